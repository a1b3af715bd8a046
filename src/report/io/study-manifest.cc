#include "report/io/study-manifest.h"

#include <boost/uuid/name_generator_sha1.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <fstream>

#include "report/folder/digest.h"
#include "report/folder/file-record.h"
#include "report/io/files.h"
#include "report/io/run-summary.h"

namespace weft {
namespace {

namespace fs = std::filesystem;
using Status = StudyRun::Status;

bool EndsInNewline(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return file.seekg(-1, std::ios::end).get() == '\n';
}

bool HasNs3Hosts(std::string_view savedScenario) {
  return savedScenario.find("\n[hosts]\nstack = \"ns3\"\n") != std::string_view::npos;
}

/// A saved scenario as release 0.1 would have written it, if it asks for nothing that is newer. A run that
/// 0.1 has made then has the fingerprint that the same run has today.
std::string InFormat1IfAble(std::string_view savedScenario) {
  constexpr std::string_view kFormat2 = "format = 2\n";
  if (savedScenario.rfind(kFormat2, 0) != 0 ||
      savedScenario.find("\nprofile = \"classic\"\n") == std::string::npos)
    return std::string(savedScenario);
  std::string text = "format = 1\n" + std::string(savedScenario.substr(kFormat2.size()));
  for (const std::string_view line :
       {"ties = \"scheduled\"", "relay = true", "profile = \"classic\"", "jitter = \"0s\""}) {
    const size_t at = text.find(fmt::format("\n{}\n", line));
    if (at != std::string::npos) text.erase(at, line.size() + 1);
  }
  return text;
}

std::string FactOf(const std::string& run, const char* key, std::string_view otherwise) {
  Json facts = Json::parse(FileBytes(run + "/run.json"), nullptr, false);
  return facts.is_object() && facts[key].is_string() ? facts[key].get<std::string>() : std::string(otherwise);
}

/// Empty if the folder holds what the run should be.
std::string FaultOf(const StudyRun& run, const Json& summary) {
  const std::string version = VersionOf(run.folder);
  if (!summary.is_object() || version.empty()) return "its files are damaged";
  for (const char* table : {"/flows.csv", "/links.csv", "/throughput.csv"}) {
    if (!EndsInNewline(run.folder + table)) return "its files are damaged";
  }
  if (summary.value("interrupted_by", Json()) == "signal") return "it was interrupted";
  const std::string ns3 = Ns3HostsOf(run.folder);
  const std::string found =
      Fingerprint(version, FileBytes(run.folder + "/scenario.toml"), SavedInputs(run.folder), ns3);
  if (found == run.fingerprint) return "";
  const auto sameVersion = run.fingerprint.rfind(fmt::format("{} ", ModelOf(version)), 0) == 0;
  if (!sameVersion) return "it was made by version " + Quoted(version);
  if (ns3.empty()) return "it was made from other settings";
  return "it was made from other settings, or with another ns-3 (it used " + Quoted(ns3) + ")";
}

}  // namespace

std::string_view ModelOf(std::string_view version) { return version == "0.2.0" ? "0.1.0" : version; }

std::string Fingerprint(std::string_view version, std::string_view scenario,
                        const std::map<std::string, std::string>& inputs, std::string_view ns3) {
  boost::uuids::uuid digest{};
  const auto add = [&](std::string_view bytes) {
    digest = boost::uuids::name_generator_sha1(digest)(bytes.data(), bytes.size());
  };
  add(InFormat1IfAble(scenario));
  if (ns3 != kFirstNs3 && HasNs3Hosts(scenario)) add(ns3);
  for (const auto& [name, bytes] : inputs) {
    add(name);
    add(bytes);
  }
  return fmt::format("{} {:02x}", ModelOf(version), fmt::join(digest.begin(), digest.end(), ""));
}

std::map<std::string, std::string> SavedInputs(const std::string& run) {
  std::map<std::string, std::string> inputs;
  const std::vector<std::string> names = FilesUnder(run + "/inputs");
  const std::string scenario = names.empty() ? "" : FileBytes(run + "/scenario.toml");
  for (const fs::path name : names) {
    const fs::path cited = "inputs" / name;
    if (scenario.find(Quoted(cited.string())) != std::string::npos) inputs[cited] = FileBytes(run / cited);
  }
  return inputs;
}

std::string VersionOf(const std::string& run) { return FactOf(run, "version", ""); }

std::string CodeIdOf(const std::string& run) { return FactOf(run, "code_id", ""); }

std::string Ns3HostsOf(const std::string& run) {
  return HasNs3Hosts(FileBytes(run + "/scenario.toml")) ? FactOf(run, "ns3_version", kFirstNs3) : "";
}

std::string ManifestPath(const std::string& folder) { return folder + "/study.json"; }

std::string RunPath(const std::string& folder, const std::string& name) { return folder + "/runs/" + name; }

std::string FailurePath(const std::string& folder, const std::string& name) {
  return folder + "/" + FailureName(name);
}

std::string FailureName(const std::string& name) { return "failed/" + name + ".txt"; }

std::string ManifestText(const Study& study) {
  Json manifest{{"format", kResultFormat},
                {"version", study.version},
                {"title", study.title},
                {"command", study.command},
                {"keys", study.keys},
                {"plots", WritePlots(study.plots)},
                {"scenario_format", study.scenarioFormat},
                {"runs", Json::array()}};
  if (!study.precision.empty()) manifest["precision"] = study.precision;
  if (!study.labels.empty()) manifest["labels"] = study.labels;
  for (const StudyRun& run : study.runs)
    manifest["runs"].push_back(
        {{"name", run.name}, {"values", run.values}, {"fingerprint", run.fingerprint}});
  return manifest.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string IdentityOf(const Study& study) {
  Study bare;
  bare.keys = study.keys;
  bare.runs = study.runs;
  bare.plots = study.plots;
  bare.precision = study.precision;
  return TextDigest(ManifestText(bare));
}

Study ReadManifest(const std::string& folder) {
  const std::string path = ManifestPath(folder);
  const InputError unknown({path}, "this is not a study in a format that this version of Weft knows");
  Study study;
  try {
    const Json manifest = Json::parse(ReadTextFile(path, uint64_t{1} << 30));
    if (manifest.at("format") != kResultFormat) throw InputError(unknown);
    manifest.at("version").get_to(study.version);
    manifest.at("title").get_to(study.title);
    manifest.at("command").get_to(study.command);
    manifest.at("keys").get_to(study.keys);
    study.scenarioFormat = manifest.value("scenario_format", study.scenarioFormat);
    study.precision = manifest.value("precision", "");
    study.labels = manifest.value("labels", study.labels);
    Warnings none;
    study.plots = ReadPlots(ParseToml(manifest.at("plots").get<std::string>(), path), none);
    for (const Json& run : manifest.at("runs")) {
      const std::string name = run.at("name");
      study.runs.push_back({name, RunPath(folder, name), run.at("values"), run.at("fingerprint")});
      if (study.runs.back().values.size() != study.keys.size() || name.empty() || name[0] == '.' ||
          name.find('/') != std::string::npos) {
        throw InputError(unknown);
      }
    }
  } catch (const Json::exception&) {
    throw InputError(unknown);
  }
  study.scenario = FileBytes(folder + "/scenario.toml");
  return study;
}

std::optional<Study> ManifestIfAny(const std::string& folder) {
  std::error_code absent;
  if (!fs::is_regular_file(ManifestPath(folder), absent)) return std::nullopt;
  try {
    return ReadManifest(folder);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool IsBegunRun(const std::string& folder) {
  const auto has = [&](const char* name) { return IsTaken(folder + "/" + name); };
  return has(kRecordFile) || has("run.json") || (has("summary.json") && has("flows.csv"));
}

void Inspect(StudyRun& run, const std::string& folder) {
  if (!IsBegunRun(run.folder)) {
    run.problem = FileBytes(FailurePath(folder, run.name));
    run.status = run.problem.empty() ? Status::Missing : Status::Failed;
    run.problem.erase(run.problem.find_last_not_of('\n') + 1);
    return;
  }
  const Json summary = Json::parse(FileBytes(run.folder + "/summary.json"), nullptr, false);
  run.problem = FaultOf(run, summary);
  run.status = run.problem.empty() ? Status::Complete : Status::Outdated;
  if (run.status == Status::Complete && summary.value("status", Json()) != "complete") {
    run.status = Status::Interrupted;
    run.problem = DescribeStop(summary.value("interrupted_by", Json())) + " stopped it";
  }
}

}  // namespace weft
