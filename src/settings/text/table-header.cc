#include "settings/text/table-header.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "settings/text/words.h"

namespace weft {
namespace {

Measured MeasuredIn(std::string_view cell) { return MeasuredBy(Heading(cell).Name()); }

bool OpensBracket(std::string_view cell) { return cell.find_first_of("([") == 0; }

bool LeavesBracketOpen(std::string_view cell) {
  const size_t last = cell.find_last_of("()[]");
  return last != std::string_view::npos && OpensBracket(cell.substr(last));
}

/// "ms" of "[ms]" or "in ms". Empty for a cell that only fills its place in a row of units.
std::string_view BareUnit(std::string_view cell) {
  if (cell.size() > 1 && cell.find_first_of("([{<") == 0) cell = Trim(cell.substr(1, cell.size() - 2));
  if (SameWord(cell.substr(0, 3), "in ")) cell.remove_prefix(3);
  const bool filler = cell.find_first_not_of("-_.") == std::string_view::npos ||
                      IsOneOf(cell, {"\u2013", "\u2014", "n/a", "na", "none", "1", "0-1", "0..1", "fraction",
                                     "probability", "ratio", "unitless", "dimensionless", "unit", "units"});
  if (filler) return "";
  return IsOneOf(cell, {"percent", "pct"}) ? "%" : cell;
}

bool Suits(std::string_view heading, std::string_view unit) {
  const Measured measured = MeasuredIn(heading);
  return measured == Measured::Share ? unit == "%" : IsUnitOf(measured, UnitSpelt(unit));
}

/// Between spaces, a row of units has no empty cells to show the columns, so each goes to the next that it
/// suits.
std::vector<std::string> UnitsInOrder(const std::vector<std::string>& header,
                                      const std::vector<std::string>& row) {
  std::vector<std::string> units(header.size());
  size_t column = 0;
  for (const std::string& cell : row) {
    const std::string_view unit = BareUnit(cell);
    if (unit.empty()) continue;
    while (column < header.size() && !Suits(header[column], unit)) ++column;
    if (column == header.size()) return {};
    units[column++] = unit;
  }
  return column == 0 ? std::vector<std::string>() : units;
}

}  // namespace

std::vector<std::string> HeaderCells(const std::vector<std::string_view>& row, bool spaced) {
  constexpr size_t kWidest = 200;
  if (row.size() > kWidest) return {};
  std::vector<std::string> cells;
  for (size_t i = 0; i < row.size(); ++i) {
    const std::string_view cell = row[i];
    if (spaced && !cells.empty()) {
      std::string& last = cells.back();
      const bool unitFollows = IsOneOf(cell, {"in", "/"}) && i + 1 < row.size() &&
                               (row[i + 1] == "%" || !UnitSpelt(row[i + 1]).empty());
      const bool bracket = OpensBracket(cell) && !OpensBracket(last);
      const bool startTime = IsOneOf(last, {"start", "arrival"}) && Heading(cell).Is({"time"});
      const bool ownUnit = cell.size() > 1 && UnitSpelt(cell) != "packets" && Heading(last).Unit().empty() &&
                           Suits(last, cell);
      if (unitFollows || ownUnit || bracket || startTime || LeavesBracketOpen(last)) {
        last.append(" ").append(cell);
        if (unitFollows) last.append(" ").append(row[++i]);
        continue;
      }
    }
    if (!cell.empty() && IsDigit(cell[0]) && cell != "0-1" && cell != "0..1") return {};
    cells.emplace_back(cell);
  }
  return cells;
}

void JoinLongNames(std::vector<std::string>& header, size_t columns) {
  for (size_t i = 0; i + 1 < header.size() && header.size() > columns && columns > 0; ++i) {
    if (!IsOneOf(header[i], {"flow", "message", "object", "file", "data", "cumulative"}) ||
        MeasuredIn(header[i + 1]) == Measured::Nothing)
      continue;
    header[i] += ' ' + header[i + 1];
    header.erase(header.begin() + static_cast<ptrdiff_t>(i) + 1);
  }
}

bool NamesMeasures(const std::vector<std::string>& header) {
  // Two cells may be a link between nodes with names such as "start".
  return std::any_of(header.begin(), header.end(), [&](const std::string& cell) {
    const Measured measured = MeasuredIn(cell);
    return header.size() > 2 ? measured != Measured::Nothing
                             : measured == Measured::Size || measured == Measured::Share;
  });
}

std::vector<std::string> UnitsBelow(const std::vector<std::string>& header,
                                    const std::vector<std::string>& row, bool spaced) {
  if (row.size() > header.size() || !NamesMeasures(header)) return {};
  if (spaced && row.size() < header.size()) return UnitsInOrder(header, row);
  std::vector<std::string> units(header.size());
  bool found = false;
  for (size_t i = 0; i < row.size(); ++i) {
    const std::string_view unit = BareUnit(row[i]);
    const bool measured = MeasuredIn(header[i]) != Measured::Nothing;
    // The header of the table may stand below a title of as many cells.
    if (UnitSpelt(unit).empty() && MeasuredIn(row[i]) == Measured::Size) return {};
    if (IsOneOf(row[i], {"cdf", "src", "source", "from"})) return {};
    if (unit.empty() || (!measured && (unit.size() == 1 || UnitSpelt(unit).empty()) && unit != "%")) continue;
    // A unit that is not known goes into the header too, whose reader then says so.
    units[i] = unit;
    found |= measured && (Suits(header[i], unit) || row[0].empty() || OpensBracket(row[i]));
  }
  return found ? units : std::vector<std::string>();
}

void AddUnits(std::vector<std::string>& header, const std::vector<std::string>& units) {
  for (size_t i = 0; i < units.size(); ++i) {
    if (units[i].empty()) continue;
    const std::string own = Heading(header[i]).Unit();
    if (own.empty()) {
      header[i] += fmt::format(" ({})", units[i]);
    } else if (own != UnitSpelt(units[i])) {
      throw std::invalid_argument(
          fmt::format("the column {} has the unit {} in the row below it; keep the unit that is right",
                      Excerpt(header[i]), Excerpt(units[i])));
    }
  }
}

void AddStatedUnits(std::vector<std::string>& header, const std::vector<TableNote>& notes) {
  std::map<Measured, std::optional<StatedUnit>> found;
  for (std::string& cell : header) {
    const Heading heading(cell);
    const Measured measured = MeasuredBy(heading.Name());
    if (measured == Measured::Nothing || !heading.Unit().empty()) continue;
    if (found.count(measured) == 0) found[measured] = UnitStatedIn(notes, measured);
    const std::optional<StatedUnit>& stated = found[measured];
    if (stated && stated->clear) cell += fmt::format(" ({})", stated->unit == "h" ? "hours" : stated->unit);
  }
}

}  // namespace weft
