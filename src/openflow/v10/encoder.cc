#include "openflow/v10/encoder.h"

#include <functional>

#include "openflow/v10/actions.h"
#include "openflow/v10/match.h"
#include "openflow/wire/layouts.h"

namespace weft::of::v10 {
namespace {

/// Section 5.4.4. The type is in the high half. A code that 1.0 lacks becomes the nearest that it has.
uint32_t CodeOf(ErrorCode error) {
  using Code = ErrorCode;
  constexpr uint32_t kNotPermitted = 0x10005, kUnsupportedEntry = 0x30005;
  constexpr std::array<std::pair<Code, uint32_t>, 8> kMoved{{{Code::BadPacket, 0x10006},
                                                             {Code::TableFull, 0x30000},
                                                             {Code::Overlap, 0x30001},
                                                             {Code::BadFlowCommand, 0x30004},
                                                             {Code::BadModPort, 0x40000},
                                                             {Code::BadHardwareAddress, 0x40001},
                                                             {Code::BadQueuePort, 0x50000},
                                                             {Code::BadQueue, 0x50001}}};
  for (const auto& [from, to] : kMoved) {
    if (from == error) return to;
  }
  if (error <= Code::BufferUnknown || (error >= Code::BadActionType && error <= Code::TooManyActions))
    return static_cast<uint32_t>(error);
  if (error < Code::BadActionType || error > Code::BadFlowFlags) return kNotPermitted;
  return error < Code::UnknownInstruction ? static_cast<uint32_t>(Code::BadArgument) : kUnsupportedEntry;
}

/// It has no rate above 10 Gb/s, so the bits that follow the rates are four places lower.
uint32_t PortFeaturesOf(uint32_t features) { return (features & 0x7f) | (features >> 4 & 0xf80); }

void WriteItem(WireIo& out, PortDescription port) {
  Put(out, NarrowPort(port.port), port.address);
  out.Text(port.name, 16);
  Put(out, port.config | port.config10, port.state & PortDescription::kLinkDown);
  for (const uint32_t features : {port.current, port.advertised, port.supported, port.peer})
    Put(out, PortFeaturesOf(features));
}

void WriteItem(WireIo& out, const FlowStatistics& flow) {
  out.Block(out.Position(), ErrorCode::BadLength, [&] {
    Put(out, flow.table);
    out.Pad(1);
    WriteMatch(out, flow.match);
    Put(out, flow.age, flow.priority, flow.idleTimeout, flow.hardTimeout);
    out.Pad(6);
    Put(out, flow.cookie, flow.tally);
    WriteActions(out, flow.instructions);
  });
}

void WriteItem(WireIo& out, const PortStatistics& port) {
  Put(out, NarrowPort(port.port));
  out.Pad(6);
  Put(out, port.received.packets, port.sent.packets, port.received.bytes, port.sent.bytes, port.receiveDrops,
      port.sendDrops, port.errors);
}

void WriteItem(WireIo& out, const QueueStatistics& queue) {
  Put(out, NarrowPort(queue.port));
  out.Pad(2);
  Put(out, queue.queue, queue.sent.bytes, queue.sent.packets, queue.errors);
}

/// Of the properties, 1.0 has only the minimum rate.
void WriteItem(WireIo& out, const QueueDescription& queue) {
  const size_t start = out.Position();
  Put(out, queue.id);
  out.Block(start, ErrorCode::BadLength, [&] {
    out.Pad(2);
    for (const QueueProperty& property : queue.properties) {
      if (property.type == QueueProperty::MinRate) Put(out, property);
    }
  });
}

/// Visits the body of one message.
class Writer {
 public:
  Writer(uint32_t xid, const SwitchFacts& facts, Encoded& result)
      : m_xid(xid), m_facts(facts), m_result(result) {}

  void operator()(const Error& error) {
    Emit(
        Type::Error, [&](WireIo& out) { Put(out, CodeOf(error.code)); }, error.data);
  }
  void operator()(const EchoRequest& echo) { Emit(Type::EchoRequest, Nothing, echo.data); }
  void operator()(const EchoReply& echo) { Emit(Type::EchoReply, Nothing, echo.data); }
  void operator()(const BarrierReply& /*reply*/) { Emit(Type::BarrierReply, Nothing); }
  void operator()(const GetConfigReply& config) {
    Emit(Type::GetConfigReply, [&](WireIo& out) { Put(out, config.flags, config.missLength); });
  }

  void operator()(const FeaturesReply& features) {
    // Statistics of flows, tables, ports and queues; and matches on the addresses in ARP.
    constexpr uint32_t kCapabilities = 1 | 2 | 4 | 64 | 128;
    constexpr uint32_t kEveryAction = 0xfff;
    // The reply cannot come in parts. ovs-ofctl asks for the descriptions of the ports if it is full.
    constexpr size_t kMostPorts = (kLongestMessage - 32) / 48;
    Emit(Type::FeaturesReply, [&](WireIo& out) {
      Put(out, features.datapathId, features.buffers, features.tables);
      out.Pad(3);
      Put(out, kCapabilities, kEveryAction);
      for (size_t i = 0; i < std::min(m_facts.ports.size(), kMostPorts); ++i)
        WriteItem(out, m_facts.ports[i]);
    });
    if (m_facts.ports.size() > kMostPorts) m_result.lacks.insert("more than 1,364 ports in the features");
  }

  void operator()(const PacketIn& in) {
    // An entry of priority 0 that matches everything is an entry like any other.
    const bool miss = in.reason == PacketIn::NoMatch && in.miss != PacketIn::Miss::ByEntry;
    const Term* port = Find(in.match, Field::InPort);
    const auto header = [&](WireIo& out) {
      Put(out, in.buffer, in.length, NarrowPort(port != nullptr ? static_cast<uint32_t>(port->value) : kAny),
          miss ? PacketIn::NoMatch : PacketIn::ByAction);
      out.Pad(1);
    };
    Emit(Type::PacketIn, header, in.data);
  }

  void operator()(const FlowRemoved& flow) {
    Emit(Type::FlowRemoved, [&](WireIo& out) {
      WriteMatch(out, flow.match);
      Put(out, flow.cookie, flow.priority, std::min(flow.reason, FlowRemoved::Deleted));
      out.Pad(1);
      Put(out, flow.age, flow.idleTimeout);
      out.Pad(2);
      Put(out, flow.tally);
    });
  }

  void operator()(const PortStatus& status) {
    Emit(Type::PortStatus, [&](WireIo& out) {
      Put(out, status.reason);
      out.Pad(7);
      WriteItem(out, status.description);
    });
  }

  void operator()(const QueueConfigReply& reply) {
    Emit(Type::QueueConfigReply, [&](WireIo& out) {
      Put(out, NarrowPort(reply.port));
      out.Pad(6);
      for (const QueueDescription& queue : reply.queues) WriteItem(out, queue);
    });
  }

  void operator()(const MultipartReply& reply) {
    if (const auto* description = std::get_if<SwitchDescription>(&reply.body))
      Add([&](WireIo& out) { Put(out, *description); });
    if (const auto* aggregate = std::get_if<AggregateStatistics>(&reply.body))
      Add([&](WireIo& out) { Put(out, *aggregate); });
    if (const auto* tables = std::get_if<std::vector<TableStatistics>>(&reply.body)) {
      for (const TableStatistics& table : *tables) Add([&](WireIo& out) { WriteTable(out, table); });
    }
    AddEach<FlowStatistics>(reply);
    AddEach<PortStatistics>(reply);
    AddEach<QueueStatistics>(reply);
    AddEach<PortDescription>(reply);
    for (const Octets& part : m_parts) {
      const uint16_t flags = &part == &m_parts.back() ? reply.flags : kMore;
      const auto header = [&](WireIo& out) { Put(out, static_cast<Part>(reply.body.index()), flags); };
      Emit(Type::StatisticsReply, header, part);
    }
  }

  /// No request of 1.0 leads to any other.
  template <class Kind>
  void operator()(const Kind& /*other*/) {
    throw std::logic_error("a switch has no such message in OpenFlow 1.0");
  }

 private:
  static void Nothing(WireIo& /*out*/) {}

  /// What `write` lays out, or nothing if 1.0 cannot say it.
  Octets Attempt(const std::function<void(WireIo&)>& write) {
    Octets bytes;
    WireIo out(bytes);
    try {
      write(out);
    } catch (const Inexpressible& lack) {
      m_result.lacks.insert(lack.what());
      bytes.clear();
    }
    return bytes;
  }

  void Emit(Type type, const std::function<void(WireIo&)>& body, Octets rest = {}) {
    Octets bytes = Attempt([&](WireIo& out) {
      Put(out, kVersion10, type);
      out.Block(0, ErrorCode::BadLength, [&] {
        out(m_xid);
        body(out);
        out.Rest(rest);
      });
    });
    if (!bytes.empty()) m_result.messages.push_back(std::move(bytes));
  }

  /// An item of statistics. Some are longer than in 1.3, so one part may become several.
  void Add(const std::function<void(WireIo&)>& write) {
    constexpr size_t kRoom = kLongestMessage - 12;
    const Octets item = Attempt(write);
    if (m_parts.back().size() + item.size() > kRoom) m_parts.emplace_back();
    m_parts.back().insert(m_parts.back().end(), item.begin(), item.end());
  }

  template <class Item>
  void AddEach(const MultipartReply& reply) {
    const auto* items = std::get_if<std::vector<Item>>(&reply.body);
    if (items == nullptr) return;
    for (const Item& item : *items) Add([&](WireIo& out) { WriteItem(out, item); });
  }

  void WriteTable(WireIo& out, const TableStatistics& table) const {
    Put(out, table.table);
    out.Pad(3 + 32);  // it has no name
    Put(out, kAllWildcards, m_facts.entriesPerTable, table.active, table.lookups, table.matches);
  }

  uint32_t m_xid;
  const SwitchFacts& m_facts;
  Encoded& m_result;
  std::vector<Octets> m_parts{Octets()};
};

}  // namespace

Encoded Translate(const Message& message, const SwitchFacts& facts) {
  Encoded result;
  std::visit(Writer(message.xid, facts, result), message.body);
  return result;
}

}  // namespace weft::of::v10
