#pragma once

#include <optional>
#include <vector>

#include "report/plots/figure.h"
#include "report/statistics/measures.h"

namespace weft {

/// Cumulative distributions of a quantity, whose steps are in its base unit, on axes that suit them. A series
/// with no steps is left out, and so are all if every sample is zero.
Figure CdfFigure(Quantity quantity, std::vector<Series> series, std::optional<bool> logX = {},
                 std::optional<std::string> xLabel = {});

}  // namespace weft
