#pragma once

#include <string>

#include "experiment/simulation.h"

namespace weft {

struct RunOptions {
  std::string folder;
  bool replace = false;  ///< earlier results in the folder
  bool plots = true;
  std::string scheduler = "wheel";
  Simulation::Observer observer;
};

struct RunOutcome {
  Simulation::Ending ending;
  Duration simulated;
  Warnings warnings;
};

/// Simulates a scenario and writes its result folder, even if the run is interrupted.
RunOutcome RunScenario(Scenario& scenario, const RunOptions& options);

}  // namespace weft
