#pragma once

#include <functional>
#include <map>
#include <optional>

#include "openflow/datapath/tables/flow-table.h"
#include "openflow/datapath/tables/meter.h"

namespace weft::of {

/// A table that frames meet before table 0, for the firewall. It is not one of those that the switch
/// announces, and "all tables" leaves it out, so a controller that clears the switch does not open it. Its
/// entries may go to any table, and a frame that matches none goes to table 0.
constexpr uint8_t kFilterTable = 254;

struct Group {
  GroupDescription description;
  Duration added{0};
  Tally tally;
  std::vector<Tally> bucketTallies;
};

/// The flow tables, groups and meters of a switch, and the messages that change them. A change either is made
/// whole or throws Refusal. It has no clock, so rules can be tried on it before a run.
class Tables {
 public:
  static constexpr size_t kMostGroups = 1'000'000;
  static constexpr size_t kMostMeters = 1'000'000;
  static constexpr size_t kMostBands = 16;
  static constexpr size_t kLongestChain = 32;

  using Removed = std::function<void(const FlowEntry&, FlowRemoved::Reason)>;

  /// A controller may name ports and groups that a switch does not have, because Open vSwitch may get them
  /// later. In a scenario's rules that is a slip.
  enum class Manner { Strict, AsOpenVSwitch };

  /// `removed` hears of the entries that asked to be reported.
  Tables(uint32_t ports, size_t entriesPerTable, Removed removed = {}, Manner manner = Manner::Strict);

  /// A new entry also counts in `account`.
  void Modify(FlowMod&& mod, Duration now, Tally* account = nullptr);
  void Modify(const GroupMod& mod, Duration now);
  void Modify(const MeterMod& mod, Duration now);
  /// Any of those three.
  void Modify(Message&& mod, Duration now, Tally* account = nullptr);
  /// Throws Refusal for an action that this switch cannot take.
  void CheckActions(const Actions& actions, bool inPacketOut) const;

  /// Removes the entries that have an account, and what a controller has added to the access list.
  void RemoveRuleSet();
  /// Starts the timeouts and counters of the entries that have an account afresh.
  void RenewAccounted(Duration now);

  /// When Expire is next due.
  Duration NextExpiry() const { return m_expiries.empty() ? kNever : m_expiries.begin()->first.first; }
  void Expire(Duration now);

  /// The entries that a filter covers. With a priority, only one of just that match and priority.
  std::vector<FlowEntry*> Select(const FlowFilter& filter, std::optional<uint16_t> priority = {});
  /// Those of every table, the filter too, whose timeouts have not run out.
  std::vector<FlowEntry*> Living(Duration now);

  FlowTable& Table(size_t id) {
    if (id < m_tables.size()) return *m_tables[id];
    return id == kFilterTable ? m_filter : AddTablesUpTo(id);
  }
  /// Table 0, or null if nothing has used it.
  const FlowTable* First() const { return m_tables.empty() ? nullptr : m_tables[0].get(); }
  bool HasFilter() const { return m_filter.Size() > 0; }
  size_t EntriesPerTable() const { return m_entriesPerTable; }
  /// Flow entries in all tables: now, and the most at once.
  uint64_t Entries() const { return m_entries; }
  uint64_t MostEntries() const { return m_mostEntries; }

  /// Controllers often leave `watch_group` at 0 when they mean none. It means a group only if there is one of
  /// that number, other than the bucket's own.
  bool WatchesGroup(const GroupDescription& group, const Bucket& bucket) const {
    return bucket.watchGroup != kAny && (bucket.watchGroup != 0 || (group.id != 0 && m_groups.count(0) > 0));
  }

  std::map<uint32_t, Group>& Groups() { return m_groups; }
  std::map<uint32_t, Meter>& Meters() { return m_meters; }

 private:
  FlowTable& AddTablesUpTo(size_t id);
  void CheckAction(const Action& action, bool inPacketOut) const;
  void CheckInstructions(const FlowMod& mod) const;
  void CheckGroup(const GroupDescription& group) const;
  void CheckWatches(const GroupDescription& group, const Bucket& bucket) const;
  size_t ChainLength(const GroupDescription& group, uint32_t start, size_t depth,
                     std::map<uint32_t, size_t>& known) const;
  void Add(FlowMod&& mod, Duration now, Tally* account);
  void Remove(FlowEntry& entry, std::optional<FlowRemoved::Reason> reason);
  std::vector<FlowEntry*> Everything();
  void RemoveIf(FlowRemoved::Reason reason, const std::function<bool(const FlowEntry&)>& doomed);
  void Queue(FlowEntry& entry);

  std::vector<std::unique_ptr<FlowTable>> m_tables;
  FlowTable m_filter;
  std::map<uint32_t, Group> m_groups;
  std::map<uint32_t, Meter> m_meters;
  std::map<std::pair<Duration, uint64_t>, FlowEntry*> m_expiries;  ///< by time and serial
  uint32_t m_ports;
  size_t m_entriesPerTable;
  Removed m_removed;
  bool m_strict;
  uint64_t m_serial = 0;
  uint64_t m_entries = 0;
  uint64_t m_mostEntries = 0;
};

/// Whether one of the actions is of this type, with this argument; any argument if that is kAny.
bool Uses(const Actions& actions, Action::Type type, uint32_t argument);
bool Uses(const FlowEntry& entry, Action::Type type, uint32_t argument);
/// Whether a bucket of the group sends to the group `id`, or watches it.
bool Refers(const GroupDescription& group, uint32_t id);
/// The entry's meter, or 0.
uint32_t MeterOf(const FlowEntry& entry);

}  // namespace weft::of
