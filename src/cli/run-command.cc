#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "cli/commands.h"
#include "cli/huge-pages.h"
#include "cli/ticker.h"
#include "report/io/run-summary.h"
#include "report/run-report.h"
#include "run/results/result-folder.h"
#include "run/run.h"

namespace weft::cli {
namespace {

std::string FolderFor(const Arguments& arguments, const Scenario& scenario) {
  if (!arguments.out.empty()) return arguments.out;
  const std::string name = fmt::format(
      "results/{}-{}", std::filesystem::path(arguments.scenario).stem().string(), scenario.forwarding.Name());
  return arguments.force ? name : ResultFolder::CreateUnused(name);
}

/// Prints what the run came to, and returns the exit status.
int Conclude(const Arguments& arguments, const std::string& folder, const Scenario& scenario,
             const RunOutcome& outcome) {
  if (outcome.failure) fmt::print(stderr, "weft: error: {}\n", *outcome.failure);
  if (!arguments.quiet) {
    fmt::print("{}\n", DescribeRun(folder));
    for (const std::string& input : scenario.inputsRead) fmt::print("  Read        {}\n", input);
    fmt::print("  Results     {}\n", folder);
    ShowReportPaths(folder);
    std::fflush(stdout);
  }
  Warn(outcome.warnings);
  Warn(outcome.hostWaits);
  for (const std::string& line : outcome.wrongFates) fmt::print(stderr, "weft: error: {}\n", line);
  if (outcome.ending == Simulation::Ending::Complete)
    return outcome.wrongFates.empty() && !outcome.failure ? kDone : kFailed;
  const bool storm = outcome.ending == Simulation::Ending::Storm;
  const bool signalled = outcome.ending == Simulation::Ending::Interrupted;
  fmt::print(stderr, "weft: {} at {}; the results so far are in {}\n",
             signalled ? "interrupted" : DescribeStop(storm ? "storm" : "deadlock") + " stopped the run",
             ToString(outcome.simulated), folder);
  const std::string hint =
      scenario.forwarding.Chosen()->StormHint("forwarding." + scenario.forwarding.Name());
  if (storm && !hint.empty()) fmt::print(stderr, "weft: {}\n", hint);
  return signalled ? kInterrupted : kFailed;
}

/// An interruption before time 0, or once the tables are safe, ends the process from here.
RunOutcome RunWithProgress(const Arguments& arguments, const std::string& folder, Scenario& scenario) {
  std::optional<Ticker> ticker(std::in_place, !arguments.quiet);
  RunOptions options{folder, arguments.force, !arguments.noReport, arguments.scheduler, {}};
  options.threads = arguments.threads;
  options.onDraft = [&](const std::function<void()>& removeDraft) {
    if (!removeDraft) return ticker->AbandonWith({});
    ticker->AbandonWith([&, removeDraft] {
      removeDraft();
      if (arguments.out.empty()) rmdir(folder.c_str());  // only if it is empty
      std::fputs("weft: interrupted before time 0; no results were written\n", stderr);
    });
  };
  options.observer = [&](const Simulation::Progress& progress) {
    if (!progress.begun) return true;
    ticker->Advance(progress.done, progress.simulated);
    return !Interrupted();
  };
  options.onSaved = [&](const RunOutcome& outcome) {
    ticker->AbandonWith([&, outcome] {
      if (Conclude(arguments, folder, scenario, outcome) != kInterrupted)
        fmt::print(stderr, "weft: interrupted after the run; its tables are complete\n");
      if (!arguments.noReport) fmt::print(stderr, "weft: to make the plots, run weft report on {}\n", folder);
    });
  };
  options.onDone = [&](const RunOutcome& outcome) {
    if (!isWholeProcess) return;
    ticker.reset();
    const int status = Conclude(arguments, folder, scenario, outcome);
    std::fflush(nullptr);
    std::_Exit(status);
  };
  return RunScenario(scenario, options);
}

}  // namespace

int Run(const Arguments& arguments) {
  PreferHugePages();
  Scenario scenario = Load(arguments, Extent::Everything);
  const NetworkMemory memory(scenario.topology.Links().size(), arguments.threads != 1);
  const StudySettings& study = scenario.study;
  if (!study.sweep.empty())
    Warn({study.sweep[0].place.Say(
        "this is one run, so [sweep] has no effect; `weft sweep` makes all the runs")});
  if (study.precision)
    Warn({study.precision->origin.table.Say(
        "this is one run, so [precision] has no effect; `weft sweep` adds seeds")});
  for (const PlotSettings& plot : study.plots) {
    if (study.sweep.empty() && plot.NeedsSweep())
      Warn({plot.origin.table.Say("the plot has no effect; it needs a [sweep]")});
  }
  CatchInterruptions();
  std::signal(SIGPIPE, SIG_IGN);  // whoever reads the output may leave early

  const std::string folder = FolderFor(arguments, scenario);
  return Conclude(arguments, folder, scenario, RunWithProgress(arguments, folder, scenario));
}

}  // namespace weft::cli
