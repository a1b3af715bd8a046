#pragma once

#include <map>
#include <string>

#include "run/simulation.h"

namespace weft {

struct RunOptions {
  std::string folder;
  bool replace = false;  ///< earlier results in the folder
  bool plots = true;     ///< and the page
  std::string scheduler = "wheel";
  Simulation::Observer observer;
  bool isDraft = false;  ///< the folder is an empty draft of the caller's, so the run needs none of its own
};

struct RunOutcome {
  Simulation::Ending ending;
  Duration simulated;
  Warnings warnings;
  std::vector<std::string> wrongFates;  ///< of injected packets; any fails the run
  Warnings hostWaits = {};              ///< where the hosts' timers or windows have decided much of a figure
};

/// scenario.toml and the files that it reads, each by its name within a result folder.
std::map<std::string, std::string> SavedForm(Scenario& scenario);
void SaveScenario(Scenario& scenario, const std::string& folder);

/// Simulates a scenario and writes its result folder, even if the run is interrupted.
RunOutcome RunScenario(Scenario& scenario, const RunOptions& options);

}  // namespace weft
