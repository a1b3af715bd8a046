#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "run/simulation.h"

namespace weft {

struct RunOutcome {
  Simulation::Ending ending;
  Duration simulated;
  Warnings warnings;
  std::vector<std::string> wrongFates;  ///< of injected packets; any fails the run
  Warnings hostWaits = {};              ///< where the hosts' timers or windows have decided much of a figure
  /// Why the whole run is void, as when no switch reached its outside controller.
  std::optional<std::string> failure = {};
};

struct RunOptions {
  std::string folder;
  bool replace = false;  ///< earlier results in the folder
  bool plots = true;     ///< and the page
  std::string scheduler = "wheel";
  Simulation::Observer observer;
  bool isDraft = false;  ///< the folder is an empty draft of the caller's, so the run needs none of its own
  /// For a program that may end its process in mid-run. It is given a function that removes what the run has
  /// begun to write, and later an empty one, when that must no longer be called.
  std::function<void(std::function<void()>)> onDraft = {};
  /// The tables are in the folder, and only the plots are still to come.
  std::function<void(const RunOutcome&)> onSaved = {};
  size_t threads = 1;  ///< 0 for as many as will pay
  /// May change how the run uses the processor, as tests do to put a small one on several threads.
  std::function<void(ThreadPlan&)> revise = {};
  /// All is written, and only a large network is left to free. A program may end its process here instead.
  std::function<void(const RunOutcome&)> onDone = {};
};

/// scenario.toml and the files that it reads, each by its name within a result folder.
std::map<std::string, std::string> SavedForm(Scenario& scenario);
void SaveScenario(Scenario& scenario, const std::string& folder);

/// Simulates a scenario and writes its result folder, even if the run is interrupted. Such a run gets no
/// plots.
RunOutcome RunScenario(Scenario& scenario, const RunOptions& options);

}  // namespace weft
