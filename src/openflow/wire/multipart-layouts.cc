// How multipart requests and replies lie on the wire. The functions are static so that WireIo finds them by
// their arguments.

#include "openflow/wire/layouts.h"

namespace weft::of {

template <class Body>
static void Sized(WireIo& io, Body body) {
  io.Block(io.Position(), ErrorCode::BadLength, body);
}

void Layout(WireIo& io, SwitchDescription& description) {
  for (std::string* text : {&description.manufacturer, &description.hardware, &description.software})
    io.Text(*text, 256);
  io.Text(description.serial, 32);
  io.Text(description.datapath, 256);
}

static void Layout(WireIo& io, FlowStatistics& flow) {
  Sized(io, [&] {
    io(flow.table);
    io.Pad(1);
    io(flow.age, flow.priority, flow.idleTimeout, flow.hardTimeout, flow.flags);
    io.Pad(4);
    io(flow.cookie, flow.tally, flow.match);
    io.List(flow.instructions);
  });
}

void Layout(WireIo& io, AggregateStatistics& aggregate) {
  io(aggregate.tally, aggregate.flows);
  io.Pad(4);
}

static void Layout(WireIo& io, TableStatistics& table) {
  io(table.table);
  io.Pad(3);
  io(table.active, table.lookups, table.matches);
}

static void Layout(WireIo& io, PortStatistics& port) {
  io(port.port);
  io.Pad(4);
  io(port.received.packets, port.sent.packets, port.received.bytes, port.sent.bytes, port.receiveDrops,
     port.sendDrops, port.errors, port.age);
}

static void Layout(WireIo& io, QueueStatistics& queue) {
  io(queue.port, queue.queue, queue.sent.bytes, queue.sent.packets, queue.errors, queue.age);
}

static void Layout(WireIo& io, GroupStatistics& group) {
  Sized(io, [&] {
    io.Pad(2);
    io(group.id, group.references);
    io.Pad(4);
    io(group.tally, group.age);
    io.List(group.buckets);
  });
}

static void Layout(WireIo& io, GroupDescription& group) {
  Sized(io, [&] {
    io(group.type);
    io.Pad(1);
    io(group.id);
    io.List(group.buckets);
  });
}

static void Layout(WireIo& io, GroupFeatures& features) {
  io(features.types, features.capabilities, features.mostGroups, features.actions);
}

static void Layout(WireIo& io, MeterStatistics& meter) {
  const size_t start = io.Position();
  io(meter.id);
  io.Block(start, ErrorCode::BadLength, [&] {
    io.Pad(6);
    io(meter.flows, meter.tally, meter.age);
    io.List(meter.bands);
  });
}

static void Layout(WireIo& io, MeterDescription& meter) {
  Sized(io, [&] {
    io(meter.flags, meter.id);
    io.List(meter.bands);
  });
}

static void Layout(WireIo& io, MeterFeatures& features) {
  io(features.mostMeters, features.bandTypes, features.capabilities, features.mostBands,
     features.mostColours);
  io.Pad(2);
}

static void Layout(WireIo& io, TableFeatures& table) {
  Sized(io, [&] {
    io(table.table);
    io.Pad(5);
    io.Text(table.name, 32);
    io(table.metadataMatch, table.metadataWrite, table.config, table.mostEntries);
    io.List(table.properties);
  });
}

void Layout(WireIo& io, MultipartRequest& request) {
  io(request.part, request.flags);
  io.Pad(4);
  FlowFilter& filter = request.filter;
  switch (request.part) {
    case Part::Flows:
    case Part::Aggregate:
      io(filter.table);
      io.Pad(3);
      io(filter.outPort, filter.outGroup);
      io.Pad(4);
      return io(filter.cookie, filter.cookieMask, filter.match);
    case Part::Ports:
    case Part::Groups:
    case Part::Meters:
    case Part::MeterDescriptions:
      io(request.id);
      return io.Pad(4);
    case Part::Queues:
      return io(request.id, request.queue);
    case Part::TableFeatures:
      return io.List(request.tables);
    default:
      if (request.part > Part::PortDescriptions) io.Rest(request.foreign);
  }
}

template <class Item>
static void LayoutBody(WireIo& io, std::vector<Item>& items) {
  io.List(items);
}

template <class Body>
static void LayoutBody(WireIo& io, Body& body) {
  io(body);
}

static void LayoutBody(WireIo& io, Element& foreign) { io.Rest(foreign.body); }

void Layout(WireIo& io, MultipartReply& reply) {
  constexpr size_t kForeign = std::variant_size_v<MultipartReply::Body> - 1;
  auto part = static_cast<uint16_t>(reply.body.index());
  if (part == kForeign) part = std::get<kForeign>(reply.body).type;
  io(part, reply.flags);
  io.Pad(4);
  if (io.Reading()) Become(reply.body, part);
  if (io.Reading() && part >= kForeign) reply.body = Element{part, {}};
  std::visit([&](auto& body) { LayoutBody(io, body); }, reply.body);
}

}  // namespace weft::of
