#include "cli/commands.h"

#include <fmt/format.h>
#include <sched.h>

#include <csignal>
#include <filesystem>

#include "analysis/analysis.h"
#include "cli/export-file.h"
#include "report/folder/own-files.h"
#include "report/folder/protected-inputs.h"
#include "scenario/scenario-inputs.h"
#include "settings/text/text-file.h"
#include "study/sweep-plan.h"
#include "topologies/export.h"

namespace weft::cli {
namespace {

namespace fs = std::filesystem;

volatile std::sig_atomic_t interrupted = 0;

void ProtectInputsOf(const Arguments& arguments) {
  // A pipe cannot be read twice.
  if (!fs::is_regular_file(arguments.scenario)) return;
  Value document = ParseToml(ReadTextFile(arguments.scenario, UINT64_MAX), arguments.scenario);
  for (const std::string& assignment : arguments.Assignments()) Assign(document, assignment);
  ProtectInputs(InputPathsOf(std::move(document), arguments.scenario));
}

}  // namespace

std::vector<std::string> Arguments::Assignments() const {
  std::vector<std::string> all = assignments;
  if (!seed.empty()) all.push_back("seed=" + seed);
  return all;
}

size_t Arguments::Jobs() const {
  cpu_set_t cores;
  return jobs > 0 ? jobs : (sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1);
}

void Warn(const Warnings& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "weft: warning: {}\n", warning);
}

Scenario Load(const Arguments& arguments, Extent extent) {
  Scenario scenario = LoadScenario(arguments.scenario, arguments.Assignments(), extent);
  Warn(scenario.warnings);
  // Nothing is replaced otherwise, and a large scenario takes time to read.
  if (arguments.force || !arguments.exportTo.empty()) ProtectInputsOf(arguments);
  return scenario;
}

void CatchInterruptions() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = 1; });
}

bool Interrupted() { return interrupted != 0; }

void ShowReportPaths(const std::string& folder) {
  // A user's own files may have taken the usual names.
  const OwnFiles own(folder);
  for (const auto& [label, isPlot] : {std::pair("Plots", true), std::pair("Report", false)}) {
    for (const std::string& name : own.Listed(IsIllustration)) {
      const fs::path path = fs::path(folder) / name.substr(0, name.find('/'));
      if (fs::is_directory(path) != isPlot || !fs::exists(path)) continue;
      fmt::print("  {:<12}{}\n", label, path.string());
      break;
    }
  }
}

int Check(const Arguments& arguments) {
  SweepPlan plan(arguments.scenario, arguments.Assignments());
  const bool swept = !plan.GetStudy().keys.empty();
  if (swept) plan.Check(arguments.Jobs(), [] { return true; });
  Scenario scenario = plan.Load(0);
  Warn(plan.GetWarnings());
  if (!swept) Warn(scenario.warnings);
  scenario.study = plan.Settings();
  CiteOriginals(scenario);
  fmt::print("{}", WriteScenario(scenario));
  return kDone;
}

int Topo(const Arguments& arguments) {
  const Scenario scenario = Load(arguments, Extent::Topology);
  if (!arguments.exportTo.empty()) {
    ProtectInputs(InputPathsOf(scenario));
    Warn(WriteExport(arguments.exportTo, ExportTopology(scenario.topology, arguments.exportTo)));
  }
  fmt::print("{}", DescribeTopology(scenario.topology, arguments.json));
  return kDone;
}

int Analyze(const Arguments& arguments) {
  const AnalysisText analysis = weft::Analyze(arguments.scenario, arguments.Assignments(), arguments.json);
  Warn(analysis.warnings);
  fmt::print("{}", analysis.text);
  return kDone;
}

int Reference(const Arguments& /*arguments*/) {
  fmt::print("{}", SettingsReference());
  return kDone;
}

}  // namespace weft::cli
