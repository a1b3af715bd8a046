#include "run/run.h"

#include <algorithm>
#include <chrono>

#include "openflow/openflow-scheme.h"
#include "report/folder/protected-inputs.h"
#include "report/report.h"
#include "report/statistics/flows/slowdown-bins.h"
#include "report/statistics/host-waits.h"
#include "run/results/result-folder.h"
#include "run/results/results.h"
#include "run/version.h"
#include "scenario/scenario-inputs.h"
#include "settings/activity.h"

namespace weft {
namespace {

/// Lets the caller remove the folder's draft, for as long as this lives.
class DraftOffer {
 public:
  DraftOffer(const RunOptions& options, ResultFolder& folder) : m_tell(options.onDraft) {
    if (m_tell) m_tell([&folder] { folder.Close(); });
  }
  DraftOffer(const DraftOffer&) = delete;
  DraftOffer& operator=(const DraftOffer&) = delete;
  ~DraftOffer() {
    if (m_tell) m_tell({});
  }

 private:
  decltype(RunOptions::onDraft) m_tell;
};

/// To free a large network takes a twentieth of its run. A divided one has nothing but memory to give back.
bool IsWorthLeaving(const Simulation& simulation) {
  constexpr size_t kLinksQuicklyFreed = 2000;
  return simulation.Threads().divided &&
         simulation.GetScenario().topology.Links().size() > kLinksQuicklyFreed;
}

}  // namespace

std::map<std::string, std::string> SavedForm(Scenario& scenario) {
  std::map<std::string, std::string> files{{"scenario.toml", WriteScenario(scenario)}};
  for (InputCopy& input : InputsOf(scenario)) files[input.name] = std::move(input.bytes);
  return files;
}

void SaveScenario(Scenario& scenario, const std::string& folder) {
  OwnFiles(folder).Write(SavedForm(scenario), IsOfScenario);
}

RunOutcome RunScenario(Scenario& scenario, const RunOptions& options) {
  const auto begin = std::chrono::steady_clock::now();
  // One run is no sweep, and the saved scenario is that of the run.
  scenario.study.sweep.clear();
  scenario.study.slurm = {};
  scenario.study.precision.reset();
  std::vector<PlotSettings>& plots = scenario.study.plots;
  plots.erase(std::remove_if(plots.begin(), plots.end(), std::mem_fn(&PlotSettings::NeedsSweep)),
              plots.end());
  ProtectInputs(InputPathsOf(scenario));
  ResultFolder folder(options.folder, options.replace, options.isDraft);
  folder.Begin(SavedForm(scenario), !scenario.events.empty());

  std::optional<DraftOffer> offer(std::in_place, options, folder);
  ThreadPlan plan = PlanThreads(scenario, options.scheduler, options.threads);
  if (options.revise) options.revise(plan);
  Simulation simulation(scenario, options.scheduler, std::move(plan));
  simulation.Run(folder.Draft(), options.observer);
  offer.reset();
  const Activity activity("writing the results");
  RunOutcome outcome{simulation.GetEnding(), simulation.Simulated(), simulation.GetWarnings(),
                     simulation.WrongFates()};
  if (simulation.OpenFlow() != nullptr && outcome.ending != Simulation::Ending::Interrupted)
    outcome.failure = simulation.OpenFlow()->Failure();
  WriteNetworkTables(simulation, folder.Draft());
  WriteEventTables(simulation, folder.Draft());
  WriteSchemeTables(simulation.GetNetwork(), folder.Draft());
  WriteSummary(simulation, folder.Draft());
  simulation.AwaitAcknowledgements();
  WriteFlowTable(simulation, folder.Draft());
  WriteSlowdownTable(folder.Draft());
  outcome.hostWaits = ExplainHostWaitsOf(folder.Draft());
  WriteRunFacts(simulation, options.scheduler,
                std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count(),
                folder.Draft());
  const bool illustrated = options.plots && outcome.ending != Simulation::Ending::Interrupted;
  for (const std::string& warning : folder.Commit(illustrated)) outcome.warnings.push_back(warning);
  if (options.onSaved) options.onSaved(outcome);
  // The tables are safe by now, whatever becomes of the plots.
  try {
    const Warnings problems = illustrated ? ReportRun(options.folder, Version()) : Warnings{};
    outcome.warnings.insert(outcome.warnings.end(), problems.begin(), problems.end());
  } catch (const std::exception& error) {
    outcome.warnings.push_back(std::string("the plots and the report page could not be made: ") +
                               error.what());
  }
  folder.Close();
  if (options.onDone && IsWorthLeaving(simulation)) options.onDone(outcome);
  return outcome;
}

}  // namespace weft
