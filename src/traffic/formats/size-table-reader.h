#pragma once

// The rows of a size table, and what stands above them. Faults throw std::invalid_argument.

#include <optional>
#include <string>
#include <vector>

#include "settings/text/text-table.h"
#include "traffic/size-distribution.h"

namespace weft {

/// A size table, before a unit is chosen for it.
struct WrittenSizes {
  struct Mean {
    double number;
    double step;       ///< of its last digit
    std::string unit;  ///< empty if it gives none
    int line;
  };

  std::vector<SizeDistribution::Point> points;  ///< sizes as written, and probabilities up to 1
  std::string unit;                             ///< as from UnitSpelt, if the file clearly states one
  int unitLine = 0;
  std::string unknownHeading;  ///< over the sizes, if it is not understood
  int headerLine = 0;          ///< 0 if there is no header
  bool allWhole = true;        ///< whether every number is written in digits alone
  std::optional<Mean> mean;
  std::vector<TableNote> notes;
};

WrittenSizes ReadWrittenSizes(TextTable& table, Warnings& warnings);

}  // namespace weft
