#include "openflow/datapath/tables/tables.h"

namespace weft::of {
namespace {

using E = ErrorCode;

void Program(FlowEntry& entry, Instructions instructions, uint32_t ports) {
  constexpr std::array<int, 7> kOrder{0, 6, 5, 4, 2, 3, 1};  // by type
  std::sort(instructions.begin(), instructions.end(),
            [&](const Instruction& a, const Instruction& b) { return kOrder[a.type] < kOrder[b.type]; });
  entry.onlyOutput = 0;
  if (instructions.size() == 1 && instructions[0].type == Instruction::ApplyActions) {
    const Actions& actions = instructions[0].actions;
    if (actions.size() == 1 && actions[0].type == Action::Output && actions[0].argument <= ports)
      entry.onlyOutput = actions[0].argument;
  }
  entry.instructions = std::move(instructions);
}

Duration HardDeadline(const FlowEntry& entry) {
  return entry.hardTimeout == 0 ? kNever : entry.added + 1s * entry.hardTimeout;
}

Duration Deadline(const FlowEntry& entry) {
  return std::min(HardDeadline(entry), entry.idleTimeout == 0 ? kNever : entry.used + 1s * entry.idleTimeout);
}

}  // namespace

bool Uses(const Actions& actions, Action::Type type, uint32_t argument) {
  return std::any_of(actions.begin(), actions.end(), [&](const Action& action) {
    return action.type == type && (argument == kAny || action.argument == argument);
  });
}

bool Uses(const FlowEntry& entry, Action::Type type, uint32_t argument) {
  return std::any_of(
      entry.instructions.begin(), entry.instructions.end(),
      [&](const Instruction& instruction) { return Uses(instruction.actions, type, argument); });
}

bool Refers(const GroupDescription& group, uint32_t id) {
  return std::any_of(group.buckets.begin(), group.buckets.end(), [&](const Bucket& bucket) {
    return bucket.watchGroup == id || Uses(bucket.actions, Action::Group, id);
  });
}

uint32_t MeterOf(const FlowEntry& entry) {
  const bool metered = !entry.instructions.empty() && entry.instructions[0].type == Instruction::Meter;
  return metered ? entry.instructions[0].argument : 0;
}

Tables::Tables(uint32_t ports, size_t entriesPerTable, Removed removed, Manner manner)
    : m_ports(ports),
      m_entriesPerTable(entriesPerTable),
      m_removed(std::move(removed)),
      m_strict(manner == Manner::Strict) {}

std::vector<FlowEntry*> Tables::Select(const FlowFilter& filter, std::optional<uint16_t> priority) {
  std::vector<FlowEntry*> chosen;
  const auto consider = [&](FlowEntry* entry) {
    if (entry != nullptr && ((entry->cookie ^ filter.cookie) & filter.cookieMask) == 0 &&
        Covers(filter.match, entry->match) &&
        (filter.outPort == kAny || Uses(*entry, Action::Output, filter.outPort)) &&
        (filter.outGroup == kAny || Uses(*entry, Action::Group, filter.outGroup))) {
      chosen.push_back(entry);
    }
  };
  const bool all = filter.table == kAllTables;
  for (size_t id = all ? 0 : filter.table; id < (all ? m_tables.size() : filter.table + 1U); ++id) {
    if (priority) {
      consider(Table(id).Find(filter.match, *priority));
    } else {
      for (FlowEntry& entry : Table(id).Entries()) consider(&entry);
    }
  }
  return chosen;
}

void Tables::Modify(FlowMod&& mod, Duration now, Tally* account) {
  Require(mod.command <= FlowMod::DeleteStrict, E::BadFlowCommand, "the command is unknown");
  CheckMatch(mod.match);
  const bool strict = mod.command == FlowMod::ModifyStrict || mod.command == FlowMod::DeleteStrict;
  const auto priority = strict ? std::optional(mod.priority) : std::nullopt;
  if (mod.command >= FlowMod::Delete) {
    for (FlowEntry* entry : Select(mod, priority)) Remove(*entry, FlowRemoved::Deleted);
    return;
  }
  Require(mod.table != kAllTables, E::BadFlowTable, "an entry must name one table, not all tables");
  Require(mod.flags < 2 * FlowMod::kNoByteCounts, E::BadFlowFlags, "a flag is unknown");
  CheckInstructions(mod);
  if (mod.command == FlowMod::Add) return Add(std::move(mod), now, account);
  const std::vector<FlowEntry*> chosen =
      Select({mod.table, kAny, kAny, mod.cookie, mod.cookieMask, mod.match}, priority);
  if (chosen.empty() && mod.asIn10) return Add(std::move(mod), now, account);
  for (FlowEntry* entry : chosen) {
    Program(*entry, mod.instructions, m_ports);
    // To Open vSwitch a cookie of all ones means that it stays.
    if (mod.asIn10 && mod.cookie != ~uint64_t{0}) entry->cookie = mod.cookie;
    if ((mod.flags & FlowMod::kResetCounts) != 0) entry->tally = {};
  }
}

void Tables::Modify(Message&& mod, Duration now, Tally* account) {
  if (auto* flow = mod.As<FlowMod>()) Modify(std::move(*flow), now, account);
  if (const auto* group = mod.As<GroupMod>()) Modify(*group, now);
  if (const auto* meter = mod.As<MeterMod>()) Modify(*meter, now);
}

void Tables::Add(FlowMod&& mod, Duration now, Tally* account) {
  FlowTable& table = Table(mod.table);
  FlowEntry* old = table.Find(mod.match, mod.priority);
  if ((mod.flags & FlowMod::kCheckOverlap) != 0 && !(mod.asIn10 && old != nullptr)) {
    for (const FlowEntry& other : table.Entries()) {
      Require(other.priority != mod.priority || !Overlap(other.match, mod.match), E::Overlap,
              "it overlaps an entry of the same priority");
    }
  }
  Tally tally;
  if (old != nullptr) {
    if ((mod.flags & FlowMod::kResetCounts) == 0) tally = old->tally;
    Remove(*old, std::nullopt);
  }
  Require(table.Size() < m_entriesPerTable, E::TableFull, "the table is full; see controller.table_size");
  FlowEntry& entry = table.Add(std::move(mod.match), mod.priority);
  Program(entry, std::move(mod.instructions), m_ports);
  entry.tally = tally;
  entry.account = account;
  entry.table = mod.table;
  entry.cookie = mod.cookie;
  entry.serial = ++m_serial;
  entry.added = entry.used = now;
  entry.idleTimeout = mod.idleTimeout;
  entry.hardTimeout = mod.hardTimeout;
  entry.flags = mod.flags;
  Queue(entry);
  m_mostEntries = std::max(m_mostEntries, ++m_entries);
}

void Tables::Remove(FlowEntry& entry, std::optional<FlowRemoved::Reason> reason) {
  if (reason && (entry.flags & FlowMod::kSendRemoved) != 0 && m_removed) m_removed(entry, *reason);
  m_expiries.erase({entry.queuedFor, entry.serial});
  --m_entries;
  Table(entry.table).Remove(entry);
}

std::vector<FlowEntry*> Tables::Everything() {
  std::vector<FlowEntry*> entries = Select({});
  for (FlowEntry& entry : m_filter.Entries()) entries.push_back(&entry);
  return entries;
}

std::vector<FlowEntry*> Tables::Living(Duration now) {
  std::vector<FlowEntry*> entries = Everything();
  const auto expired = [&](const FlowEntry* entry) { return Deadline(*entry) <= now; };
  entries.erase(std::remove_if(entries.begin(), entries.end(), expired), entries.end());
  return entries;
}

void Tables::RemoveIf(FlowRemoved::Reason reason, const std::function<bool(const FlowEntry&)>& doomed) {
  for (FlowEntry* entry : Everything()) {
    if (doomed(*entry)) Remove(*entry, reason);
  }
}

void Tables::RemoveRuleSet() {
  RemoveIf(FlowRemoved::Deleted,
           [](const FlowEntry& entry) { return entry.account != nullptr || entry.table == kFilterTable; });
}

void Tables::RenewAccounted(Duration now) {
  // Each is looked at again at its old deadline, and then put back.
  for (FlowEntry* entry : Everything()) {
    if (entry->account == nullptr) continue;
    entry->added = entry->used = now;
    entry->tally = {};
  }
}

void Tables::Queue(FlowEntry& entry) {
  entry.queuedFor = Deadline(entry);
  if (entry.queuedFor != kNever) m_expiries[{entry.queuedFor, entry.serial}] = &entry;
}

void Tables::Expire(Duration now) {
  while (NextExpiry() <= now) {
    FlowEntry& entry = *m_expiries.extract(m_expiries.begin()).mapped();
    if (Deadline(entry) > now) {
      Queue(entry);
    } else {
      Remove(entry, HardDeadline(entry) <= now ? FlowRemoved::HardTimeout : FlowRemoved::IdleTimeout);
    }
  }
}

void Tables::Modify(const GroupMod& mod, Duration now) {
  const uint32_t id = mod.group.id;
  Require(mod.command <= Change::Delete || mod.command == Change::AddOrModify, E::BadGroupCommand,
          "the command is unknown");
  if (mod.command == Change::Delete) {
    const bool all = id == kAllGroups;
    if (id > kHighestGroup && !all) return;
    for (const auto& [other, group] : m_groups) {
      if (!m_strict || all) break;
      Require(!Refers(group.description, id), E::ChainedGroup, "another group uses the group");
    }
    RemoveIf(FlowRemoved::GroupDeleted,
             [&](const FlowEntry& entry) { return Uses(entry, Action::Group, all ? kAny : id); });
    if (all) return m_groups.clear();
    m_groups.erase(id);
    return;
  }
  Require(id <= kHighestGroup, E::InvalidGroup, "the group's number is reserved");
  const bool exists = m_groups.count(id) > 0;
  Require(mod.command != Change::Add || !exists, E::GroupExists, "the group exists already");
  Require(mod.command != Change::Modify || exists, E::UnknownGroup, "there is no such group");
  Require(exists || m_groups.size() < kMostGroups, E::OutOfGroups, "there are too many groups");
  CheckGroup(mod.group);
  Group& group = m_groups[id];
  if (!exists) group.added = now;
  group.description = mod.group;
  group.bucketTallies.assign(mod.group.buckets.size(), {});
}

void Tables::Modify(const MeterMod& mod, Duration now) {
  const MeterDescription& meter = mod.meter;
  Require(mod.command <= Change::Delete, E::BadMeterCommand, "the command is unknown");
  if (mod.command == Change::Delete) {
    const bool all = meter.id == kAny;
    // The firewall's meters are as hidden from "all" as its table is.
    std::map<uint32_t, Meter> kept;
    for (const FlowEntry& entry : m_filter.Entries()) {
      if (all) kept.insert(m_meters.extract(MeterOf(entry)));
    }
    if (all) {
      m_meters.swap(kept);
    } else {
      m_meters.erase(meter.id);
    }
    return RemoveIf(FlowRemoved::Deleted, [&](const FlowEntry& entry) {
      return MeterOf(entry) != 0 && m_meters.count(MeterOf(entry)) == 0;
    });
  }
  Require(meter.id >= 1, E::InvalidMeter, "meters are numbered from 1");
  Require(meter.id <= kHighestMeter || meter.id == kSlowPathMeter || meter.id == kControllerMeter,
          E::InvalidMeter, "the meter's number is reserved");
  const bool exists = m_meters.count(meter.id) > 0;
  Require(mod.command != Change::Add || !exists, E::MeterExists, "the meter exists already");
  Require(mod.command != Change::Modify || exists, E::UnknownMeter, "there is no such meter");
  Require(exists || m_meters.size() < kMostMeters, E::OutOfMeters, "there are too many meters");
  Require(meter.flags < 2 * MeterDescription::kStatistics && meter.flags % 4 != 3, E::BadMeterFlags,
          "a meter must use either kbps or pktps, and no unknown flag");
  Require(meter.bands.size() <= kMostBands, E::OutOfBands, "a meter has at most 16 bands");
  for (const Band& band : meter.bands) {
    Require(band.type == Band::Drop || band.type == Band::RemarkDscp, E::BadBand,
            "the band's type is unknown");
    Require(band.rate > 0, E::BadRate, "a band needs a rate above 0");
  }
  m_meters.insert_or_assign(meter.id, Meter(meter, now));
}

FlowTable& Tables::AddTablesUpTo(size_t id) {
  while (id >= m_tables.size()) m_tables.push_back(std::make_unique<FlowTable>());
  return *m_tables[id];
}

}  // namespace weft::of
