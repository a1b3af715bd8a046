#include "experiment/run.h"

#include <chrono>

#include "experiment/result-folder.h"
#include "experiment/results.h"
#include "experiment/scenario-inputs.h"
#include "report/run-report.h"

namespace weft {

RunOutcome RunScenario(Scenario& scenario, const RunOptions& options) {
  const auto begin = std::chrono::steady_clock::now();
  ResultFolder folder(options.folder, options.replace);
  WriteFile(folder.Draft() + "/scenario.toml", WriteScenario(scenario));
  for (const InputCopy& input : InputsOf(scenario)) {
    std::filesystem::create_directories(folder.Draft() + "/inputs");
    WriteFile(folder.Draft() + "/" + input.name, input.bytes);
  }

  Simulation simulation(scenario, options.scheduler);
  simulation.Run(folder.Draft(), options.observer);
  RunOutcome outcome{simulation.GetEnding(), simulation.Simulated(), simulation.GetWarnings()};
  WriteTables(simulation, folder.Draft());
  WriteEventTables(simulation, folder.Draft());
  WriteSchemeTables(simulation.GetNetwork(), folder.Draft());
  WriteSummary(simulation, folder.Draft());
  // A plot that cannot be made must not cost the results.
  try {
    const std::string problem = options.plots ? PlotRun(folder.Draft()) : "";
    if (!problem.empty()) outcome.warnings.push_back(problem);
  } catch (const std::exception& error) {
    outcome.warnings.push_back(std::string("no plots: ") + error.what());
  }
  WriteRunFacts(options.scheduler,
                std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count(),
                folder.Draft());
  folder.Commit();
  return outcome;
}

}  // namespace weft
