#pragma once

// What the readers of the formats of flow lists share. Faults throw std::invalid_argument.

#include <map>
#include <tuple>

#include "settings/text/text-table.h"
#include "traffic/formats/flow-list.h"

namespace weft {

class FlowListReader {
 public:
  FlowListReader(TextTable& table, const HostDirectory& hosts, std::string_view timeUnit, uint64_t room,
                 Warnings& warnings)
      : m_table(table), m_hosts(hosts), m_timeUnit(timeUnit), m_room(room), m_warnings(warnings) {}

  TextTable& Table() { return m_table; }
  FlowList& List() { return m_list; }
  uint32_t HostCount() const { return m_hosts.count; }
  /// At the first row of a list in `format`, reads what stands above it.
  void Begin(std::string_view format);
  /// Warns if a title or a comment gives a column another unit than the one that it is read in.
  /// `used` is empty for sizes that are bytes by default.
  void CheckUnit(Measured measured, std::string_view used, std::string_view remedy);
  /// For sizes in packets.
  void CheckPacketSize();
  /// As CheckUnit, for a format whose sizes are bytes, and whose times are in `timeUnit` unless that is
  /// empty.
  void CheckFixedUnits(std::string_view timeUnit);
  /// Refuses a list that is too long before it is read.
  void Expect(uint64_t flows);
  void Warn(std::string_view message) { m_warnings.push_back(m_table.Where().Say(message)); }

  /// The nth host, from 0.
  uint32_t NthHost(uint64_t index) const;
  /// A node of the topology file, or the nth host if no file has numbered the nodes.
  uint32_t NumberedHost(uint64_t number) const;
  /// By name, or else by number.
  uint32_t AnyHost(std::string_view cell);

  /// A time in a column whose unit is open. If neither the scenario nor a comment names one, it is `usual`,
  /// with a warning that ends in `why`.
  Duration BareTime(std::string_view cell, std::string_view usual, std::string_view why);
  uint64_t Size(std::string_view cell, std::string_view unit);
  uint16_t Port(std::string_view cell);
  /// `flow.profile` is set from `variant`.
  void Add(Flow flow, FlowList::Variant variant = {});
  /// Gives the warnings that depend on the whole list.
  void Finish();

 private:
  using VariantKey = std::tuple<int, int, uint64_t, uint64_t, bool, std::optional<uint64_t>>;

  TextTable& m_table;
  const HostDirectory& m_hosts;
  std::string_view m_timeUnit;
  uint64_t m_room;
  Warnings& m_warnings;
  FlowList m_list;
  std::map<VariantKey, uint32_t> m_variants;
  std::unordered_map<std::string, uint32_t> m_known;
  std::optional<uint64_t> m_lowestIndex;  ///< of the hosts that AnyHost had to count
  bool m_warnedOfTimes = false;
  bool m_warnedOfFractions = false;
  std::vector<TableNote> m_notes;
  std::string m_notedTimeUnit;
  bool m_titled = false;
};

// Each Is... asks whether the table's row is the first of the format, and each Read... starts at that row.
bool IsCsvHeader(TextTable& table);
void ReadCsvFlows(FlowListReader& reader);
bool IsHtsimHeader(TextTable& table);
void ReadHtsimFlows(FlowListReader& reader);

}  // namespace weft
