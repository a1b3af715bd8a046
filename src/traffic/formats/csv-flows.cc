// Tables of flows with named columns, of which Weft's own flows.csv is one.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "settings/text/words.h"
#include "traffic/formats/flow-list-reader.h"
#include "traffic/formats/size-table.h"

namespace weft {
namespace {

enum Role : size_t {
  Source,
  Destination,
  Size,
  Start,
  Kind,
  Port,
  Class,
  Pace,
  Sent,
  Replies,
  Result,
  Unknown
};

Role RoleOf(const Heading& heading) {
  if (heading.Is({"src", "source", "from", "sender", "srchost", "srcid", "fromnodeid"})) return Source;
  if (heading.Is({"dst", "destination", "dest", "to", "target", "receiver", "dsthost", "dstid", "tonodeid"}))
    return Destination;
  if (heading.Is({"size", "bytes", "flowsize"})) return Size;
  if (heading.Is({"start", "starttime", "time", "arrival", "arrivaltime"})) return Start;
  if (heading.Is({"kind", "protocol", "proto"})) return Kind;
  if (heading.Is({"port", "dport", "dstport"})) return Port;
  if (heading.Is({"priority"})) return Class;
  if (heading.Is({"rate"})) return Pace;
  if (heading.Is({"sent"}) && heading.Unit() == "packets") return Sent;
  if (heading.Is({"replies"})) return Replies;
  const bool result = heading.Is({"id", "flowid", "fct", "delivered", "status", "lost", "setup", "maxgap",
                                  "idealfct", "ackedfct", "meanrtt", "maxrtt", "arpwait", "timeouts",
                                  "repaths", "reordered", "reorderedpackets"});
  return result ? Result : Unknown;
}

/// For a role that no column has by one of its usual names.
Role LooseRoleOf(const Heading& heading) {
  if (heading.Is({"objectsize", "messagesize", "msgsize", "filesize", "transfersize", "datasize", "length",
                  "flowlength", "payload", "volume", "packets", "pkts"}) ||
      (IsUnitOf(Measured::Size, heading.Unit()) &&
       (heading.Is({"", "data", "flow"}) || UnitSpelt(heading.Name()) == heading.Unit())))
    return Size;
  if (MeasuredBy(heading.Name()) == Measured::Start || heading.Is({"begin", "startat", "t"})) return Start;
  if (heading.Is({"datarate", "sendrate", "sendingrate", "flowrate", "bitrate"})) return Pace;
  return Unknown;
}

class CsvFlows {
 public:
  explicit CsvFlows(FlowListReader& reader) : m_reader(reader), m_table(reader.Table()) {}

  void ReadHeader() {
    m_width = m_table.Cells().size();
    std::vector<size_t> others;
    for (size_t i = 0; i < m_width; ++i) {
      const Role role = RoleOf(Heading(m_table.Cell(i)));
      if (role < Result) Take(role, i);
      if (role == Unknown) others.push_back(i);
    }
    std::vector<size_t> unused;
    for (const size_t i : others) {
      const Role role = LooseRoleOf(Heading(m_table.Cell(i)));
      if (role != Unknown && !m_columns[role]) {
        Take(role, i);
      } else {
        unused.push_back(i);
      }
    }
    for (const size_t i : unused) RefuseIfNeeded(m_table.Cell(i));
    if (!m_columns[Size]) throw std::invalid_argument("no column gives the size; name one size_bytes");
    WarnOfUnused(unused);
    CheckUnits();
  }

  void ReadRow() {
    if (m_table.Cells().size() > m_width) {
      throw std::invalid_argument(
          fmt::format("the row has {} cells but the header has {}; a comma within a cell needs quotes",
                      m_table.Cells().size(), m_width));
    }
    const auto host = [&](std::string_view cell) { return m_reader.AnyHost(cell); };
    Flow flow{0s, kEndless, Read(Source, host), Read(Destination, host)};
    if (m_columns[Start]) flow.start = Read(Start, [&](std::string_view cell) { return StartOf(cell); });
    if (Has(Size)) flow.size = Read(Size, [&](std::string_view cell) { return SizeOf(cell); });
    FlowList::Variant variant;
    if (Has(Kind)) variant.kind = Read(Kind, KindOf);
    if (Has(Port)) variant.port = Read(Port, [&](std::string_view cell) { return m_reader.Port(cell); });
    if (Has(Class)) variant.priority = Read(Class, PriorityIn);
    if (Has(Pace)) {
      variant.rate = Read(Pace, [&](std::string_view cell) {
        return ParseForeignRate(m_table.Plain(cell), m_columns[Pace]->unit);
      });
    }
    // A result does not list its count, but shows it if it ran to the end.
    const Role shown = variant.kind == FlowKind::Ping ? Sent : Replies;
    if (flow.size != kEndless && variant.kind && Repeats(*variant.kind) && Has(shown)) {
      const uint64_t count = Read(shown, [&](std::string_view cell) { return m_table.Whole(cell); });
      if (count > 0 && flow.size % count == 0) variant.count = count;
    }
    m_reader.Add(flow, variant);
  }

 private:
  struct Column {
    size_t index;
    std::string name;
    std::string unit;
  };

  void Take(Role role, size_t index) {
    const std::string_view cell = m_table.Cell(index);
    if (const std::optional<Column>& other = m_columns[role]) {
      throw std::invalid_argument(
          fmt::format("the columns {} and {} mean the same; keep one", Excerpt(other->name), Excerpt(cell)));
    }
    m_columns[role] = {index, std::string(cell), Heading(cell).Unit()};
  }

  /// A column such as "start (ticks)" cannot be left out, if no other says the same.
  void RefuseIfNeeded(std::string_view cell) const {
    const Heading beforeBracket(cell.substr(0, cell.find_first_of("([/")));
    const std::string name = Lower(beforeBracket.Name());
    Role role = RoleOf(beforeBracket);
    if (role == Unknown)
      role = StartsWith(name, "start") ? Start : StartsWith(name, "size") ? Size : LooseRoleOf(beforeBracket);
    if ((role != Size && role != Start) || m_columns[role]) return;
    throw std::invalid_argument(
        fmt::format("the column {} is not understood; name it like {}", Excerpt(cell),
                    role == Size ? "size_bytes or \"size (kB)\"" : "start_s or \"start (ms)\""));
  }

  bool IsOfARun() const {
    const TextTable::Row& cells = m_table.Cells();
    const auto has = [&](std::string_view name) { return std::count(cells.begin(), cells.end(), name) > 0; };
    return has("fct_s") && has("delivered_bytes") && has("status");
  }

  void WarnOfUnused(const std::vector<size_t>& unused) {
    constexpr size_t kMostNamed = 10;
    const bool ofARun = IsOfARun();
    std::vector<std::string> names;
    for (const size_t i : unused) {
      const std::string_view cell = m_table.Cell(i);
      // In a run's own table these are results. In any other they may be wishes.
      if (ofARun && Heading(cell).Is({"end", "path", "group"})) continue;
      // A data frame numbers its rows in a first column with no name.
      if (cell.empty() && i == 0) continue;
      names.push_back(cell.empty() ? fmt::format("column {}, which has no name", i + 1) : Excerpt(cell));
    }
    if (names.empty()) return;
    // So a sentence with "from", "to" and "size" in it is not an empty list.
    if (m_table.IsSpaced() && m_table.CountRest() == 0)
      throw std::invalid_argument("the file has text, but no flows");
    const size_t more = names.size() - std::min(names.size(), kMostNamed);
    names.resize(names.size() - more);
    m_reader.Warn(
        fmt::format("these columns are not used: {}{}{}", fmt::join(names, ", "),
                    more > 0 ? fmt::format(" and {} more", more) : "",
                    m_columns[Start] ? "" : "; no column gives the start, so all flows start at once"));
  }

  /// A unit that a comment states clearly is in the header by now, unless that has its own.
  void CheckUnits() {
    const std::string& size = m_columns[Size]->unit;
    m_reader.CheckUnit(Measured::Size, size, "put the right unit in the header");
    if (size == "packets") m_reader.CheckPacketSize();
    for (const auto& [role, measured] : {std::pair(Start, Measured::Start), {Pace, Measured::Rate}}) {
      if (m_columns[role] && !m_columns[role]->unit.empty())
        m_reader.CheckUnit(measured, m_columns[role]->unit, "put the right unit in the header");
    }
    if (m_columns[Start]) m_reader.List().timeUnit = m_columns[Start]->unit;
  }

  bool Has(Role role) const { return m_columns[role] && !m_table.Cell(m_columns[role]->index).empty(); }

  template <class Parse>
  std::invoke_result_t<Parse, std::string_view> Read(Role role, Parse parse) {
    try {
      if (!Has(role)) throw std::invalid_argument("the cell is empty");
      return parse(m_table.Cell(m_columns[role]->index));
    } catch (const std::invalid_argument& cause) {
      throw std::invalid_argument(fmt::format("column {}: {}", Excerpt(m_columns[role]->name), cause.what()));
    }
  }

  Duration StartOf(std::string_view cell) {
    const std::string& unit = m_columns[Start]->unit;
    if (!unit.empty()) return ParseForeignDuration(m_table.Plain(cell), unit);
    return m_reader.BareTime(cell, "s", "put the unit in the header, as in start_s, or give time_unit");
  }

  uint64_t SizeOf(std::string_view cell) {
    const std::string& unit = m_columns[Size]->unit;
    if (unit != "packets") return m_reader.Size(cell, unit);
    const uint64_t packets = m_table.Whole(cell);
    if (packets > kLargestFlow.count / SizeUnit::kPacket.count)
      throw std::invalid_argument("the size is too large");
    return packets * SizeUnit::kPacket.count;
  }

  static uint64_t PriorityIn(std::string_view cell) {
    return std::min(AsWhole(cell).value_or(FlowList::kForeignPriority), FlowList::kForeignPriority);
  }

  static FlowKind KindOf(std::string_view cell) {
    const std::vector<std::string>& names = FlowKindNames();
    const auto found = std::find(names.begin(), names.end(), Lower(cell));
    if (found == names.end())
      throw std::invalid_argument(Excerpt(cell) + " is not known" + Suggest(cell, names));
    return static_cast<FlowKind>(found - names.begin());
  }

  FlowListReader& m_reader;
  TextTable& m_table;
  std::array<std::optional<Column>, Result> m_columns;
  size_t m_width = 0;
};

}  // namespace

bool IsCsvHeader(TextTable& table) {
  const auto has = [&](Role role) {
    return std::any_of(table.Cells().begin(), table.Cells().end(), [&](std::string_view cell) {
      const Heading heading(
          cell.substr(0, role == Size || role == Start ? cell.find_first_of("([") : cell.size()));
      return RoleOf(heading) == role || LooseRoleOf(heading) == role;
    });
  };
  // A title may well have "from" and "to" in it, among other words.
  return has(Source) && has(Destination) && (has(Size) || has(Start) || table.Cells().size() == 2);
}

void ReadCsvFlows(FlowListReader& reader) {
  reader.Begin("a CSV flow list");
  CsvFlows flows(reader);
  flows.ReadHeader();
  reader.Expect(reader.Table().CountRest());
  while (reader.Table().Next()) flows.ReadRow();
}

}  // namespace weft
