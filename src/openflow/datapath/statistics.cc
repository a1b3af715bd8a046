// A datapath's answers to multipart requests.

#include "openflow/datapath/datapath.h"
#include "openflow/wire/codec.h"
#include "openflow/wire/layouts.h"

namespace weft::of {
namespace {

using E = ErrorCode;

Element Numbers(uint16_t type, const std::vector<uint32_t>& numbers, size_t width) {
  Element element{type, {}};
  WireIo io(element.body);
  for (uint32_t number : numbers) io.Number(number, width);
  return element;
}

/// The headers of the fields that `chosen` accepts.
Element FieldList(uint16_t type, bool (*chosen)(const FieldFacts&), bool withMasks) {
  Element element{type, {}};
  for (size_t i = 0; i < kFieldCount; ++i) {
    Term term(static_cast<Field>(i), 0);
    if (!chosen(FactsOf(term.field))) continue;
    term.masked = withMasks && FactsOf(term.field).maskable;
    const size_t start = element.body.size();
    WireIo io(element.body);
    io(term);
    element.body.resize(start + (term.field == Field::TcpFlags ? 8 : 4));
  }
  return element;
}

uint32_t StandardActions() {
  uint32_t bits = 0;
  for (unsigned type = 0; type < 32; ++type) bits |= IsStandard(type) ? 1U << type : 0;
  return bits;
}

/// The properties of a table-miss entry are left out, which means that they are the same.
std::vector<TableFeatures> DescribeTables(size_t entries) {
  std::vector<uint32_t> actions;
  for (uint32_t type = 0; type < 32; ++type) {
    if (IsStandard(type)) actions.push_back(type << 16 | 4);
  }
  const auto any = [](const FieldFacts&) { return true; };
  std::vector<TableFeatures> tables;
  for (uint8_t id = 0; id < kFilterTable; ++id) {
    std::vector<uint32_t> later;
    for (uint32_t next = id + 1U; next < kFilterTable; ++next) later.push_back(next);
    std::vector<uint32_t> instructions;
    for (uint32_t type = later.empty() ? 2 : 1; type <= Instruction::Meter; ++type)
      instructions.push_back(type << 16 | 4);
    tables.push_back({id,
                      "",
                      ~uint64_t{0},
                      ~uint64_t{0},
                      0,
                      static_cast<uint32_t>(entries),
                      {Numbers(0, instructions, 4), Numbers(2, later, 1), Numbers(4, actions, 4),
                       Numbers(6, actions, 4), FieldList(8, any, true), FieldList(10, any, false),
                       FieldList(
                           12, [](const FieldFacts& facts) { return facts.settable; }, false),
                       FieldList(
                           14, [](const FieldFacts& facts) { return facts.settable; }, false)}});
  }
  return tables;
}

template <class Body>
std::vector<MultipartReply> InParts(Body& body) {
  return {MultipartReply{std::move(body)}};
}

template <class Item>
std::vector<MultipartReply> InParts(std::vector<Item>& items) {
  constexpr size_t kOverhead = 16;
  std::vector<MultipartReply> parts{{std::vector<Item>()}};
  size_t length = kOverhead;
  for (Item& item : items) {
    const size_t size = EncodedLength(MultipartReply{std::vector<Item>{item}}) - kOverhead;
    if (length + size > kLongestMessage) {
      parts.back().flags = kMore;
      parts.push_back({std::vector<Item>()});
      length = kOverhead;
    }
    length += size;
    std::get<std::vector<Item>>(parts.back().body).push_back(std::move(item));
  }
  return parts;
}

}  // namespace

void Datapath::AnswerInParts(const MultipartRequest& request, uint32_t xid, Connection& from) {
  MultipartReply::Body body = Gather(request);
  for (MultipartReply& part : std::visit([](auto& whole) { return InParts(whole); }, body))
    from.Send({std::move(part), xid});
}

MultipartReply::Body Datapath::Gather(const MultipartRequest& request) {
  switch (request.part) {
    case Part::Description:
      return SwitchDescription{"Weft", "Simulated switch", "Weft", "None", m_name.substr(0, 255)};
    case Part::Flows:
      return FlowsOf(request.filter);
    case Part::Aggregate: {
      AggregateStatistics sum;
      for (const FlowStatistics& flow : FlowsOf(request.filter))
        sum = {{sum.tally.packets + flow.tally.packets, sum.tally.bytes + flow.tally.bytes}, sum.flows + 1};
      return sum;
    }
    case Part::Tables: {
      std::vector<TableStatistics> tables;
      for (uint8_t id = 0; id < kFilterTable; ++id) {
        const FlowTable& table = m_tables->Table(id);
        tables.push_back({id, static_cast<uint32_t>(table.Size()), table.lookups, table.matches});
      }
      return tables;
    }
    case Part::Ports:
      return PortsOf(request.id);
    case Part::Queues:
      return QueuesOf(request.id, request.queue);
    case Part::Groups:
    case Part::GroupDescriptions:
      return GroupsOf(request);
    case Part::GroupFeatures: {
      GroupFeatures features{15, 15};
      features.mostGroups.fill(Tables::kMostGroups);
      features.actions.fill(StandardActions());
      return features;
    }
    case Part::Meters:
    case Part::MeterDescriptions:
      return MetersOf(request);
    case Part::MeterFeatures:
      return MeterFeatures{Tables::kMostMeters, 1 << Band::Drop | 1 << Band::RemarkDscp, 15,
                           Tables::kMostBands, 3};
    case Part::TableFeatures:
      Require(request.tables.empty(), E::FixedTableFeatures, "the tables' features are fixed");
      return DescribeTables(m_tables->EntriesPerTable());
    case Part::PortDescriptions:
      return DescribePorts();
    default:
      throw Refusal(request.part == Part::Experimenter ? E::BadExperimenter : E::BadMultipart,
                    "the request is unknown");
  }
}

std::vector<FlowStatistics> Datapath::FlowsOf(const FlowFilter& filter) {
  CheckMatch(filter.match);
  std::vector<FlowStatistics> flows;
  for (const FlowEntry* entry : m_tables->Select(filter)) {
    flows.push_back({entry->table, AgeOf(entry->added), entry->priority, entry->idleTimeout,
                     entry->hardTimeout, entry->flags, entry->cookie, entry->tally, entry->match,
                     entry->instructions});
  }
  return flows;
}

/// These are the links' own counters, so they include what a hybrid switch forwards by itself. A frame that
/// the wire loses has been sent, and neither end knows that it was lost.
std::vector<PortStatistics> Datapath::PortsOf(uint32_t port) const {
  const auto tally = [](const PortCounters& counters, const WireLosses& lost) {
    const uint64_t frames = counters.frames - lost.frames;
    return Tally{frames, counters.bytes - lost.bytes - frames * Frame::kFcsLength};
  };
  std::vector<PortStatistics> ports;
  for (PortNumber number = 1; number <= m_switch.PortCount(); ++number) {
    if (port != kAny && port != number) continue;
    const Port& own = m_switch.GetPort(number);
    ports.push_back({number,
                     tally(own.Peer()->Counters(), own.Peer()->LostOnWire()),
                     tally(own.Counters(), {}),
                     0,
                     own.Counters().drops - own.LostOnWire().frames,
                     {},
                     AgeOf(m_started)});
  }
  return ports;
}

std::vector<QueueStatistics> Datapath::QueuesOf(uint32_t port, uint32_t queue) const {
  Require(port == kAny || IsPort(port), E::BadQueuePort, "the port does not exist");
  std::vector<QueueStatistics> found;
  for (const auto& [number, queues] : m_queues) {
    for (const auto& [id, each] : queues.Queues()) {
      if ((port == kAny || port == number) && (queue == kAny || queue == id))
        found.push_back({number, id, each.sent, each.drops, AgeOf(m_started)});
    }
  }
  Require(queue == kAny || !found.empty(), E::BadQueue, "the queue does not exist");
  return found;
}

MultipartReply::Body Datapath::GroupsOf(const MultipartRequest& request) {
  std::vector<GroupDescription> descriptions;
  std::vector<GroupStatistics> statistics;
  const std::vector<FlowEntry*> entries = m_tables->Select({});
  for (const auto& each : m_tables->Groups()) {
    const uint32_t id = each.first;
    if (request.part == Part::GroupDescriptions) {
      descriptions.push_back(each.second.description);
    } else if (request.id == kAllGroups || request.id == id) {
      uint32_t references = 0;
      for (const FlowEntry* entry : entries) references += Uses(*entry, Action::Group, id) ? 1 : 0;
      for (const auto& other : m_tables->Groups()) references += Refers(other.second.description, id) ? 1 : 0;
      statistics.push_back(
          {id, references, each.second.tally, AgeOf(each.second.added), each.second.bucketTallies});
    }
  }
  return request.part == Part::Groups ? MultipartReply::Body(std::move(statistics)) : std::move(descriptions);
}

MultipartReply::Body Datapath::MetersOf(const MultipartRequest& request) {
  std::map<uint32_t, uint32_t> users;
  for (const FlowEntry* entry : m_tables->Select({})) ++users[MeterOf(*entry)];
  std::vector<MeterDescription> descriptions;
  std::vector<MeterStatistics> statistics;
  for (const auto& [id, meter] : m_tables->Meters()) {
    if (request.id != kAny && request.id != id) continue;
    descriptions.push_back(meter.Description());
    statistics.push_back({id, users[id], meter.tally, AgeOf(meter.added), meter.bandTallies});
  }
  return request.part == Part::Meters ? MultipartReply::Body(std::move(statistics)) : std::move(descriptions);
}

}  // namespace weft::of
