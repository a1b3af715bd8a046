#include "cli/commands.h"

#include <fmt/format.h>

#include <csignal>
#include <filesystem>

#include "cli/huge-pages.h"
#include "cli/progress-bar.h"
#include "experiment/result-folder.h"
#include "experiment/run.h"
#include "report/run-report.h"
#include "topologies/export.h"

namespace weft::cli {
namespace {

namespace fs = std::filesystem;

volatile std::sig_atomic_t interrupted = 0;

void Warn(const Warnings& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "weft: warning: {}\n", warning);
}

Scenario Load(const Arguments& arguments, Extent extent) {
  std::vector<std::string> assignments = arguments.assignments;
  if (!arguments.seed.empty()) assignments.push_back("seed=" + arguments.seed);
  Scenario scenario = LoadScenario(arguments.scenario, assignments, extent);
  Warn(scenario.warnings);
  return scenario;
}

std::string FolderFor(const Arguments& arguments, const Scenario& scenario) {
  if (!arguments.out.empty()) return arguments.out;
  const std::string name =
      fmt::format("results/{}-{}", fs::path(arguments.scenario).stem().string(), scenario.forwarding.Name());
  return arguments.force ? name : ResultFolder::CreateUnused(name);
}

}  // namespace

int Run(const Arguments& arguments) {
  PreferHugePages();
  Scenario scenario = Load(arguments, Extent::Everything);
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = 1; });
  std::signal(SIGPIPE, SIG_IGN);  // gnuplot may die

  RunOptions options{
      FolderFor(arguments, scenario), arguments.force, !arguments.noReport, arguments.scheduler, {}};
  ProgressBar bar(!arguments.quiet);
  options.observer = [&](const Simulation::Progress& progress) {
    bar.Show(progress.done, ToSeconds(progress.simulated));
    return interrupted == 0;
  };
  const RunOutcome outcome = RunScenario(scenario, options);
  bar.Clear();

  if (!arguments.quiet) {
    fmt::print("{}\n  Results     {}\n", DescribeRun(options.folder), options.folder);
    const fs::path plots = fs::path(options.folder) / "plots";
    if (fs::exists(plots)) fmt::print("  Plots       {}\n", plots.string());
    std::fflush(stdout);
  }
  Warn(outcome.warnings);
  if (outcome.ending == Simulation::Ending::Complete) return kDone;
  const bool storm = outcome.ending == Simulation::Ending::Storm;
  fmt::print(stderr, "weft: {} at {}; the results so far are in {}\n",
             storm ? "a broadcast storm (floods that circle without end) stopped the run" : "interrupted",
             ToString(outcome.simulated), options.folder);
  if (storm && scenario.forwarding.Name() == "arp-path") {
    fmt::print(stderr, "weft: forwarding.arp-path.lock_time must outlast the slowest copy of a flood\n");
  }
  return storm ? kFailed : kInterrupted;
}

int Check(const Arguments& arguments) {
  Scenario scenario = Load(arguments, Extent::Everything);
  fmt::print("{}", WriteScenario(scenario));
  return kDone;
}

int Topo(const Arguments& arguments) {
  const Scenario scenario = Load(arguments, Extent::Topology);
  if (!arguments.exportTo.empty())
    WriteFile(arguments.exportTo, ExportTopology(scenario.topology, arguments.exportTo));
  fmt::print("{}", DescribeTopology(scenario.topology, arguments.json));
  return kDone;
}

int Reference(const Arguments& /*arguments*/) {
  fmt::print("{}", SettingsReference());
  return kDone;
}

}  // namespace weft::cli
