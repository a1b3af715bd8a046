#pragma once

#include <string>
#include <utility>
#include <vector>

#include "report/plots/figure.h"

namespace weft {

/// Throughput over time, and around each failure. Each line has its look, and the folder of its run.
std::vector<Figure> RateFigures(const std::vector<std::pair<Series, std::string>>& runs);

}  // namespace weft
