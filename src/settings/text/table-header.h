#pragma once

// How TextTable gathers the units of a header into its cells.

#include <string>
#include <string_view>
#include <vector>

#include "settings/text/table-notes.h"

namespace weft {

/// The cells, with "size", "(kB)" or "size", "in", "kB" as one if spaces separate the columns. None if the
/// row has a number, or is too wide to be a header.
std::vector<std::string> HeaderCells(const std::vector<std::string_view>& row, bool spaced);

/// For a header between spaces that has more cells than its table has `columns`: "flow", "size" become one.
void JoinLongNames(std::vector<std::string>& header, size_t columns);

/// Whether any column is of something that has a unit.
bool NamesMeasures(const std::vector<std::string>& header);

/// A unit, or nothing, for each column of `header`. None if `row` is not a row of units.
std::vector<std::string> UnitsBelow(const std::vector<std::string>& header,
                                    const std::vector<std::string>& row, bool spaced);

/// Throws std::invalid_argument if a column has another unit already.
void AddUnits(std::vector<std::string>& header, const std::vector<std::string>& units);

/// Gives the columns that have no unit the one that the notes clearly state.
void AddStatedUnits(std::vector<std::string>& header, const std::vector<TableNote>& notes);

}  // namespace weft
