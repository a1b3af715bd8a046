#pragma once

#include <array>
#include <string>

#include "report/statistics/analysis.h"

namespace weft {

constexpr std::array<const char*, 4> kStudyTables{"runs.csv", "statistics.csv", "differences.csv",
                                                  "percentiles.csv"};

/// The text of kStudyTables and kSlowdownTable, by their names.
std::map<std::string, std::string> StudyTables(const Analysis& analysis);
/// Writes all of them or none.
Warnings WriteStudyTables(const Analysis& analysis, const std::string& folder);

}  // namespace weft
