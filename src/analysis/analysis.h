#pragma once

#include <string>
#include <vector>

#include "settings/error.h"

namespace weft {

struct AnalysisText {
  std::string text;
  Warnings warnings;
};

/// `weft analyze`: every scheme's header and tables on the scenario's topology, and the link loads and fair
/// rates of its traffic, with no packets. A scheme that could not run there says so in its row. Throws
/// InputError.
AnalysisText Analyze(const std::string& path, const std::vector<std::string>& assignments, bool json);

}  // namespace weft
