#include "cli/commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <filesystem>

#include "analysis/analysis.h"
#include "cli/export-file.h"
#include "cli/reference/command-line.h"
#include "cli/sweep-progress.h"
#include "cli/ticker.h"
#include "engine/cores.h"
#include "report/folder/own-files.h"
#include "report/folder/protected-inputs.h"
#include "scenario/scenario-inputs.h"
#include "settings/activity.h"
#include "settings/text/text-file.h"
#include "study/sweep-plan.h"
#include "topologies/export.h"

namespace weft::cli {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupted{false};

/// A file's name may hold a line end, which would end a comment.
std::string OneLine(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == '\x7f'; }, ' ');
  return text;
}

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
  return jobs > 0 ? jobs : std::max<size_t>(UsableCores() / std::max<size_t>(threads, 1), 1);
}

void Warn(const Warnings& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "weft: warning: {}\n", warning);
}

Scenario Load(const Arguments& arguments, Extent extent) {
  Scenario scenario = WhileShowing(
      !arguments.quiet, [&] { return LoadScenario(arguments.scenario, arguments.Assignments(), extent); });
  Warn(scenario.warnings);
  // Nothing is replaced otherwise, and a large scenario takes time to read.
  if (arguments.force || !arguments.exportTo.empty()) ProtectInputsOf(arguments);
  return scenario;
}

void CatchInterruptions() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = true; });
}

bool Interrupted() { return interrupted; }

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
  if (swept) CheckRuns(plan, arguments.Jobs(), true);
  Scenario scenario = WhileShowing(true, [&] { return plan.Load(0); });
  Warn(plan.GetWarnings());
  if (!swept) Warn(scenario.warnings);
  scenario.study = plan.Settings();
  CiteOriginals(scenario);
  for (const std::string& input : swept ? plan.InputsRead() : scenario.inputsRead)
    fmt::print("# read {}\n", OneLine(input));
  fmt::print("{}", WriteScenario(scenario));
  return kDone;
}

int Topo(const Arguments& arguments) {
  const Scenario scenario = Load(arguments, Extent::Topology);
  if (!arguments.exportTo.empty()) {
    ProtectInputs(InputPathsOf(scenario));
    Warn(WhileShowing(true, [&] {
      const Activity activity("exporting the topology");
      return WriteExport(arguments.exportTo, ExportTopology(scenario.topology, arguments.exportTo));
    }));
  }
  fmt::print("{}", WhileShowing(true, [&] {
               const Activity activity("measuring the topology");
               return DescribeTopology(scenario.topology, arguments.json);
             }));
  return kDone;
}

int Analyze(const Arguments& arguments) {
  const AnalysisText analysis = WhileShowing(true, [&] {
    const Activity activity("analysing the schemes");
    return weft::Analyze(arguments.scenario, arguments.Assignments(), arguments.json);
  });
  Warn(analysis.warnings);
  fmt::print("{}", analysis.text);
  return kDone;
}

int Reference(const Arguments& arguments) {
  if (arguments.man) {
    fmt::print("{}", ManPage(DescribeCommandLine()));
  } else if (!arguments.completion.empty()) {
    fmt::print("{}", CompletionFor(arguments.completion, DescribeCommandLine()));
  } else {
    fmt::print("{}", arguments.schema ? ScenarioSchema() : SettingsReference());
  }
  return kDone;
}

}  // namespace weft::cli
