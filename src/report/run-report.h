#pragma once

// What a person sees of one run, made from its result folder alone.

#include <string>

namespace weft {

/// The closing table: flows, completion times by size class, and the fate of the frames.
std::string DescribeRun(const std::string& folder);

/// Fills plots/ with completion time by size class, throughput over time and around each failure, and link
/// load; a plot with nothing to show is left out. Returns a line that says what went wrong, or nothing.
std::string PlotRun(const std::string& folder);

}  // namespace weft
