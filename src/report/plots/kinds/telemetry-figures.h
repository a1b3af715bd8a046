#pragma once

#include "report/plots/figure.h"

namespace weft {

/// Delay and queue by hop, for the first few pairs of a run's telemetry.csv. None if it has no such file.
std::vector<Figure> TelemetryFigures(const std::string& folder);

}  // namespace weft
