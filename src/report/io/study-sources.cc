#include "report/io/study-sources.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <set>

#include "report/folder/file-record.h"
#include "report/io/files.h"
#include "report/io/quoting.h"
#include "report/io/run-summary.h"
#include "report/io/study-manifest.h"
#include "report/io/toml-text.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

std::string SavedScenario(const std::string& run) { return ReadTextFile(run + "/scenario.toml", 1 << 30); }

StudyRun RunAt(const std::string& folder, const Json& summary) {
  StudyRun run{folder, folder, {}, "", StudyRun::Status::Complete};
  if (summary.value("status", Json()) == "complete") return run;
  run.status = StudyRun::Status::Interrupted;
  run.problem = "it did not run to its end";
  return run;
}

std::vector<std::string> RunsIn(const std::string& folder) {
  if (!fs::is_directory(folder)) throw InputError({folder}, "there is no such folder");
  if (IsRunFolder(folder)) return {folder};
  std::vector<std::string> runs;
  if (IsSweepFolder(folder)) {
    for (const StudyRun& run : StudyOfSweep(folder).runs) {
      if (run.HasResults()) runs.push_back(run.folder);
    }
  } else {
    for (const auto& entry : fs::directory_iterator(folder)) {
      if (entry.is_directory() && IsRunFolder(entry.path())) runs.push_back(entry.path());
    }
    std::sort(runs.begin(), runs.end());
  }
  if (runs.empty()) throw InputError({folder}, "this holds no finished run; a run's folder has summary.json");
  return runs;
}

/// A change of the code between two runs may be all that their results show.
void NoteMixedCode(const std::vector<StudyRun>& runs, std::vector<std::string>& notes) {
  std::map<std::string, std::string> firstRunOf;
  for (const StudyRun& run : runs) {
    if (run.HasResults()) firstRunOf.try_emplace(CodeIdOf(run.folder), run.name);
  }
  if (firstRunOf.size() > 1 && firstRunOf.erase("") > 0) notes.emplace_back(kUnknownCode);
  if (firstRunOf.size() < 2) return;
  const auto [one, other] = std::minmax(firstRunOf.begin()->second, firstRunOf.rbegin()->second);
  notes.push_back(fmt::format(
      "The runs were made by {} different builds of the program (compare code_id in the run.json of "
      "{} and of {}), so a difference between them may come from a change in the code.",
      firstRunOf.size(), one, other));
}

/// The value of every setting in each of some runs.
class SettingsTable {
 public:
  explicit SettingsTable(const std::vector<StudyRun>& runs) : m_runs(runs.size()) {
    for (size_t run = 0; run < runs.size(); ++run) {
      const std::string& folder = runs[run].folder;
      for (const Value& member : ParseToml(SavedScenario(folder), folder + "/scenario.toml").items) {
        if (member.key != "plot" && member.key != "output") Add(run, member.key, member);
      }
      const auto inputs = SavedInputs(folder);
      Set(run, "inputs", inputs.empty() ? "" : Fingerprint("", "", inputs).substr(1, 8));
      Set(run, "version", std::string(ModelOf(VersionOf(folder))));
      Set(run, "ns3_version", Ns3HostsOf(folder));
    }
  }

  const std::string& At(const std::string& key, size_t run) const { return m_columns.at(key)[run]; }

  /// The fewest keys, taken in order, that tell the runs apart. Others that differ, as a default does that
  /// follows from one of them, go into `following`.
  std::vector<std::string> Distinguishing(std::vector<std::string>& following) const {
    std::vector<std::string> keys;
    const auto consider = [&](const std::string& key) {
      const size_t before = Kinds(keys);
      keys.push_back(key);
      if (Kinds(keys) > before) return true;
      keys.pop_back();
      return false;
    };
    // The scheme is left until last, so that it hides no other difference between the runs.
    const auto ofScheme = [](const std::string& key) {
      return key.rfind("forwarding.", 0) == 0 && key != "forwarding.cold_start";
    };
    for (const std::string& key : m_order) {
      if (key != "seed" && !ofScheme(key) && !consider(key) && Kinds({key}) > 1) following.push_back(key);
    }
    if (m_columns.count(std::string(kSchemeKey)) > 0) keys.emplace(keys.begin(), kSchemeKey);
    for (const std::string& key : m_order) {
      if (ofScheme(key)) consider(key);
    }
    if (m_columns.count("seed") > 0) keys.emplace_back("seed");
    return keys;
  }

 private:
  void Set(size_t run, const std::string& key, std::string value) {
    const auto [column, added] = m_columns.try_emplace(key, m_runs);
    if (added) m_order.push_back(key);
    column->second[run] = std::move(value);
  }

  void Add(size_t run, const std::string& key, const Value& value) {
    if (value.kind != Value::Kind::Table && !IsListOfTables(value)) return Set(run, key, LabelOf(value));
    for (size_t i = 0; i < value.items.size(); ++i) {
      const Value& item = value.items[i];
      Add(run, key + "." + (item.key.empty() ? std::to_string(i + 1) : item.key), item);
    }
  }

  size_t Kinds(const std::vector<std::string>& keys) const {
    std::set<std::vector<std::string_view>> kinds;
    for (size_t run = 0; run < m_runs; ++run) {
      std::vector<std::string_view> values(keys.size());
      for (size_t i = 0; i < keys.size(); ++i) values[i] = At(keys[i], run);
      kinds.insert(values);
    }
    return kinds.size();
  }

  size_t m_runs;
  std::vector<std::string> m_order;
  std::map<std::string, std::vector<std::string>> m_columns;
};

}  // namespace

bool IsRunFolder(const std::string& folder) {
  return HasResult(folder, "summary.json") && !IsSweepFolder(folder);
}

bool IsSweepFolder(const std::string& folder) {
  if (!HasResult(folder, "study.json")) return false;
  // Without a record, a run's folder may have a user's file of that name.
  return IsTaken(folder + "/" + kRecordFile) || !IsTaken(folder + "/run.json") ||
         (IsTaken(folder + "/runs") && ManifestIfAny(folder));
}

Study StudyOfSweep(const std::string& folder) {
  Study study = ReadManifest(folder);
  for (StudyRun& run : study.runs) Inspect(run, folder);
  NoteMixedCode(study.runs, study.notes);
  return study;
}

Study StudyOfRun(const std::string& folder, std::string_view version) {
  Json summary = ReadSummary(folder);
  Study study;
  study.title = fmt::format("{} on {}", summary["scheme"].get<std::string>(),
                            summary["topology"]["kind"].get<std::string>());
  study.version = version;
  study.runs.push_back(RunAt(folder, summary));
  study.runs[0].name = "This run";
  study.scenario = SavedScenario(folder);
  study.command = OwnCommand({"run", "scenario.toml"});
  Warnings none;
  for (const PlotSettings& plot : ReadPlots(ParseToml(study.scenario, folder + "/scenario.toml"), none)) {
    if (!plot.NeedsSweep()) study.plots.push_back(plot);
  }
  return study;
}

Study StudyOfFolders(const std::vector<std::string>& folders) {
  std::vector<StudyRun> runs;
  for (const std::string& folder : folders) {
    for (const std::string& run : RunsIn(folder)) runs.push_back(RunAt(run, ReadSummary(run)));
  }
  const SettingsTable settings(runs);
  Study study;
  std::vector<std::string> following;
  study.keys = settings.Distinguishing(following);
  if (!following.empty())
    study.notes.push_back(fmt::format("The runs also differ in {}.", fmt::join(following, ", ")));
  NoteMixedCode(runs, study.notes);
  std::map<Coordinates, std::string> seen;
  for (size_t i = 0; i < runs.size(); ++i) {
    for (const std::string& key : study.keys) runs[i].values.push_back(settings.At(key, i));
    // Counted twice, a run would make the intervals look narrower than they are.
    const bool complete = runs[i].status == StudyRun::Status::Complete;
    if (complete && !seen.emplace(runs[i].values, runs[i].name).second) {
      study.notes.push_back(
          fmt::format("{} repeats {}, and is left out.", runs[i].name, seen.at(runs[i].values)));
      continue;
    }
    study.runs.push_back(runs[i]);
    study.command += OwnCommand({"run", runs[i].folder + "/scenario.toml"}) + "\n";
  }
  std::vector<std::string> words{"report"};
  words.insert(words.end(), folders.begin(), folders.end());
  study.command += OwnCommand(words);
  study.title = "Runs side by side";
  study.version = VersionOf(runs[0].folder);
  study.scenario = "# The scenario of the first run. The tables show how the others differ.\n" +
                   SavedScenario(runs[0].folder);
  return study;
}

}  // namespace weft
