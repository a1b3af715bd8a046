#pragma once

#include <string>
#include <vector>

#include "experiment/scenario.h"

namespace weft {

/// A file that a scenario has read, and that its saved form needs beside it.
struct InputCopy {
  std::string name;  ///< relative to the saved scenario, within inputs/
  std::string bytes;
};

inline std::vector<InputCopy> InputsOf(const Scenario& /*scenario*/) { return {}; }

}  // namespace weft
