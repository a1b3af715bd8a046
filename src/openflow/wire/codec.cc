// How messages lie on the wire. The functions are static so that WireIo finds them by their arguments.

#include "openflow/wire/codec.h"

#include "openflow/wire/layouts.h"

namespace weft::of {

static void Layout(WireIo& io, Hello& hello) { io.List(hello.elements); }
static void Layout(WireIo& io, EchoRequest& echo) { io.Rest(echo.data); }
static void Layout(WireIo& io, EchoReply& echo) { io.Rest(echo.data); }
static void Layout(WireIo& io, SwitchConfig& config) { io(config.flags, config.missLength); }
static void Layout(WireIo& io, AsyncConfig& config) {
  io(config.packetIn, config.portStatus, config.flowRemoved);
}
static void Layout(WireIo& io, Malformed& malformed) { io.Rest(malformed.bytes); }

static void Layout(WireIo& io, Error& error) {
  io(error.code);
  io.Rest(error.data);
}

static void Layout(WireIo& io, Experimenter& message) {
  io(message.experimenter, message.type);
  io.Rest(message.data);
}

static void Layout(WireIo& io, FeaturesReply& features) {
  io(features.datapathId, features.buffers, features.tables, features.auxiliary);
  io.Pad(2);
  io(features.capabilities, features.reserved);
}

static void Layout(WireIo& io, PacketIn& in) {
  io(in.buffer, in.length, in.reason, in.table, in.cookie, in.match);
  io.Pad(2);
  io.Rest(in.data);
}

static void Layout(WireIo& io, FlowRemoved& flow) {
  io(flow.cookie, flow.priority, flow.reason, flow.table, flow.age, flow.idleTimeout, flow.hardTimeout,
     flow.tally, flow.match);
}

static void Layout(WireIo& io, PortStatus& status) {
  io(status.reason);
  io.Pad(7);
  io(status.description);
}

static void Layout(WireIo& io, PacketOut& out) {
  io(out.buffer, out.inPort);
  io.Block(io.Position() + 8, ErrorCode::BadLength, [&] {
    io.Pad(6);
    io.List(out.actions);
  });
  io.Rest(out.data);
}

static void Layout(WireIo& io, FlowMod& mod) {
  io(mod.cookie, mod.cookieMask, mod.table, mod.command, mod.idleTimeout, mod.hardTimeout, mod.priority,
     mod.buffer, mod.outPort, mod.outGroup, mod.flags);
  io.Pad(2);
  io(mod.match);
  io.List(mod.instructions);
}

static void Layout(WireIo& io, GroupMod& mod) {
  io(mod.command, mod.group.type);
  io.Pad(1);
  io(mod.group.id);
  io.List(mod.group.buckets);
}

static void Layout(WireIo& io, MeterMod& mod) {
  io(mod.command, mod.meter.flags, mod.meter.id);
  io.List(mod.meter.bands);
}

static void Layout(WireIo& io, PortMod& mod) {
  io(mod.port);
  io.Pad(4);
  io(mod.address);
  io.Pad(2);
  io(mod.config, mod.mask, mod.advertise);
  io.Pad(4);
}

static void Layout(WireIo& io, TableMod& mod) {
  io(mod.table);
  io.Pad(3);
  io(mod.config);
}

static void Layout(WireIo& io, QueueConfigRequest& request) {
  io(request.port);
  io.Pad(4);
}

void Layout(WireIo& io, QueueProperty& property) {
  const size_t start = io.Position();
  io(property.type);
  io.Block(start, ErrorCode::BadLength, [&] {
    io.Pad(4);
    if (property.type != QueueProperty::MinRate && property.type != QueueProperty::MaxRate)
      return io.Rest(property.foreign);
    io(property.perMille);
    io.Pad(6);
  });
}

static void Layout(WireIo& io, QueueDescription& queue) {
  const size_t start = io.Position();
  io(queue.id, queue.port);
  io.Block(start, ErrorCode::BadLength, [&] {
    io.Pad(6);
    io.List(queue.properties);
  });
}

static void Layout(WireIo& io, QueueConfigReply& reply) {
  io(reply.port);
  io.Pad(4);
  io.List(reply.queues);
}

static void Layout(WireIo& io, RoleClaim& claim) {
  io(claim.role);
  io.Pad(4);
  io(claim.generation);
}

static void Layout(WireIo& io, Message& message) {
  if (!message.spoken.empty()) return io.Rest(message.spoken);
  if (auto* malformed = message.As<Malformed>()) return Layout(io, *malformed);
  auto type = static_cast<uint8_t>(message.body.index());
  io(message.version, type);
  io.Block(0, ErrorCode::BadLength, [&] {
    io(message.xid);
    Require(message.version == kVersion || type <= 1, ErrorCode::BadVersion, "the version is not 1.3");
    Require(type < kMessageKinds - 1, ErrorCode::BadType, "the type is unknown");
    if (io.Reading()) Become(message.body, type);
    std::visit(
        [&](auto& body) {
          if constexpr (!std::is_empty_v<std::decay_t<decltype(body)>>) Layout(io, body);
        },
        message.body);
  });
}

static Octets EncodeAnyLength(const Message& message) {
  Octets bytes;
  WireIo io(bytes);
  Layout(io, const_cast<Message&>(message));
  return bytes;
}

Octets Encode(const Message& message) {
  Octets bytes = EncodeAnyLength(message);
  if (bytes.size() > kLongestMessage)
    throw std::length_error("an OpenFlow message is longer than 65,535 bytes");
  return bytes;
}

size_t EncodedLength(const Message& message) {
  WireIo io;
  Layout(io, const_cast<Message&>(message));
  return io.Position();
}

Message Decode(const uint8_t* bytes, size_t size) {
  Message message;
  try {
    Require(size >= kHeaderLength, ErrorCode::BadLength, "the header is too short");
    WireIo header(bytes + 4, 4);
    header(message.xid);
    WireIo io(bytes, size);
    Layout(io, message);
    Require(io.Left() == 0, ErrorCode::BadLength, "bytes follow the message");
  } catch (const Refusal& refusal) {
    return {Malformed{refusal.code, {bytes, bytes + size}}, message.xid};
  }
  return message;
}

Message ErrorFor(const Message& request, ErrorCode code) {
  // The specification asks for at least 64 bytes. Tools can print a request only if it is whole.
  constexpr size_t kMostQuoted = 1024;
  Octets quoted = EncodeAnyLength(request);
  quoted.resize(std::min(quoted.size(), kMostQuoted));
  return {Error{code, std::move(quoted)}, request.xid};
}

}  // namespace weft::of
