#pragma once

#include <string>

namespace weft {

/// The closing table of one run, from its result folder alone: flows, completion times by size class, and
/// the fate of the frames.
std::string DescribeRun(const std::string& folder);

}  // namespace weft
