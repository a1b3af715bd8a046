#pragma once

// The files that a scenario reads. A written scenario refers to copies of them under inputs/.

#include <string>
#include <vector>

#include "scenario/scenario.h"

namespace weft {

/// A file that a scenario has read, and that its saved form needs beside it.
struct InputCopy {
  std::string name;  ///< relative to the saved scenario, within inputs/
  std::string bytes;
};

/// Gives the copies of different files different names. Call it once all are loaded.
void NameCopies(Scenario& scenario);
std::vector<InputCopy> InputsOf(const Scenario& scenario);
/// Makes WriteScenario give the full paths of the files themselves, for a scenario that is shown and not
/// saved.
void CiteOriginals(Scenario& scenario);

}  // namespace weft
