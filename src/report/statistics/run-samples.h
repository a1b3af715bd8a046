#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "report/statistics/measures.h"
#include "report/statistics/statistics.h"

namespace weft {

/// What statistics need from one run's result files.
struct RunSamples {
  using ByClass = std::array<std::vector<double>, kAllSizes + 1>;

  /// Throws InputError.
  explicit RunSamples(const std::string& folder);

  std::string scheme;
  /// The numbers of summary.json by their dotted names, then those worked out here. NaN if it does not apply.
  std::vector<std::pair<std::string, double>> figures;
  std::array<ByClass, kQuantities.size()> samples;  ///< each in rising order
};

}  // namespace weft
