#include "report/folder/unrecorded-files.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "report/folder/digest.h"
#include "report/folder/draft-folder.h"
#include "report/io/files.h"
#include "report/io/later-tables.h"
#include "report/io/run-summary.h"
#include "report/io/study-manifest.h"
#include "report/plots/gnuplot.h"
#include "settings/text/words.h"

namespace weft {
namespace {

using FileNames = std::vector<std::string>;

/// The columns are some that the table has had side by side since release 0.1.
constexpr std::array<LaterTable, 13> kReleasedRunTables{{
    {"flows.csv", "id,kind,src,dst,size_bytes,start_s,end_s,fct_s,delivered_bytes,status"},
    {"links.csv", "from,to,frames,bytes,data_bytes,drops,utilization"},
    {"throughput.csv", "start_s,end_s,delivered_bytes,throughput_bps"},
    {"events.csv", "id,at_s,event,target,silent,flows_hit"},
    {"event-throughput.csv", "event,start_s,end_s,throughput_bps"},
    {"routes.csv", "node,destination,cost,next_hop"},
    {"ports.csv", "node,port,peer,role,state"},
    {"changes.csv", "time_s,node,destination,cost,next_hop,port"},
    {"control.csv", "to,message,messages,bytes"},
    {"rules.csv", "switch,set,rule,hits,bytes"},
    {"acl.csv", "entry,name,switch,set,action,hits"},
    {"telemetry.csv", "frame,time_s,flow,src,dst,hop,switch"},
    {"packets.csv", "id,name,src,dst,start_s,expected,fate"},
}};
constexpr std::array<LaterTable, 4> kReleasedStudyTables{{
    {"runs.csv", "status,run"},
    {"statistics.csv", "figure,seeds,mean,low,high"},
    {"differences.csv", "baseline,figure,seeds,mean,low,high"},
    {"percentiles.csv", "quantity,size_class,seeds,samples,p50"},
}};

std::string HeadOfFile(const std::string& path) {
  std::string head(4096, '\0');
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return "";
  head.resize(std::ifstream(path).read(head.data(), static_cast<std::streamsize>(head.size())).gcount());
  return head;
}

bool Mentions(std::string_view text, std::string_view part) { return text.find(part) != std::string::npos; }

bool HasColumnsOf(const LaterTable& table, const std::string& folder) {
  const std::string head = HeadOfFile(table.PathIn(folder));
  return Mentions(head.substr(0, head.find('\n')), table.columns);
}

template <class Tables>
void RecogniseTables(const Tables& tables, const std::string& folder, FileNames& names) {
  for (const LaterTable& table : tables) {
    if (HasColumnsOf(table, folder)) names.emplace_back(table.name);
  }
}

/// A copy of a script under another name still has the first name in its heading.
void RecogniseIllustrations(const std::string& folder, FileNames& names) {
  if (Mentions(FileBytes(folder + "/report.html"), "<h2>Settings</h2>\n<p>Made with Weft "))
    names.emplace_back("report.html");
  for (const std::filesystem::path file : EntriesOf(folder + "/plots")) {
    const std::string stem = "plots/" + file.stem().string();
    const auto head = [&](const char* extension) {
      return HeadOfFile(fmt::format("{}/{}{}", folder, stem, extension));
    };
    if (file.extension() != ".gp" || !StartsWith(head(".gp"), ScriptHeading(file.stem()))) continue;
    names.push_back(stem + ".gp");
    for (const auto& [extension, sign] :
         {std::pair(".dat", "One block for each line of the plot."), std::pair(".svg", "Produced by GNUPLOT"),
          std::pair(".pdf", "%PDF")}) {
      if (Mentions(head(extension), sign)) names.push_back(stem + extension);
    }
  }
}

void RecogniseScenario(const std::string& folder, FileNames& names) {
  names.emplace_back("scenario.toml");
  for (const auto& input : SavedInputs(folder)) names.push_back(input.first);
}

/// Those of the nodes that the saved scenario asks for.
void RecogniseCaptures(const std::string& folder, const std::string& scenario, FileNames& names) {
  const size_t setting = scenario.find("\npcap = [");
  const std::string nodes = setting == std::string::npos
                                ? ""
                                : scenario.substr(setting, scenario.find('\n', setting + 1) - setting);
  // In the name of a file, most signs are written as %XX.
  const std::string encoded = PercentEncode(
      nodes, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_' && c != '"'; });
  for (const std::filesystem::path file : EntriesOf(folder + "/pcap")) {
    const std::string stem = file.stem();
    const size_t port = stem.rfind("-eth");
    const bool numbered = port != std::string::npos && AsWhole(stem.substr(port + 4));
    const bool asked = stem == "openflow-channel"
                           ? Mentions(scenario, "\npcap = true\n")
                           : Mentions(encoded, '"' + (numbered ? stem.substr(0, port) : stem) + '"');
    if (asked && file.extension() == ".pcap") names.push_back("pcap/" + file.string());
  }
}

/// A run.json with a seal is from a version that keeps a record. Without it, edits could not be noticed.
bool IsRunOfRelease(const std::string& folder) {
  const std::string facts = FileBytes(folder + "/run.json");
  if (!Mentions(facts, "\"peak_memory_bytes\"") || Mentions(facts, kSealTag)) return false;
  try {
    ReadSummary(folder);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

FileNames RecogniseRun(const std::string& folder) {
  FileNames names{"summary.json", "run.json"};
  RecogniseTables(kReleasedRunTables, folder, names);
  RecogniseTables(kLaterTables, folder, names);
  RecogniseIllustrations(folder, names);
  const std::string scenario = FileBytes(folder + "/scenario.toml");
  if (!StartsWith(scenario, "format = ") || !Mentions(scenario, "\n[output]\n")) return names;
  RecogniseScenario(folder, names);
  RecogniseCaptures(folder, scenario, names);
  return names;
}

void RecogniseReport(const std::string& folder, FileNames& names) {
  RecogniseTables(kReleasedStudyTables, folder, names);
  RecogniseTables(std::array{kSlowdownTable}, folder, names);
  RecogniseIllustrations(folder, names);
}

FileNames RecogniseSweep(const std::string& folder, const Study& study) {
  FileNames names{"study.json"};
  // A copy of a study.json says nothing about the files that happen to be beside it.
  const auto begun = [&](const StudyRun& run) {
    return IsTaken(run.folder + "/run.json") || IsTaken(FailurePath(folder, run.name));
  };
  if (std::none_of(study.runs.begin(), study.runs.end(), begun) && !IsTaken(folder + "/slurm/submission") &&
      DraftFolder::NamesIn(folder).empty())
    return names;
  RecogniseScenario(folder, names);
  RecogniseReport(folder, names);
  for (const StudyRun& run : study.runs) {
    if (!IsTaken(run.folder)) names.push_back(FailureName(run.name));
  }
  return names;
}

}  // namespace

std::vector<std::string> RecogniseFiles(const std::string& folder) {
  if (IsRunOfRelease(folder)) return RecogniseRun(folder);
  if (const std::optional<Study> study = ManifestIfAny(folder)) return RecogniseSweep(folder, *study);
  FileNames names;
  const auto there = [&](const LaterTable& table) { return HasColumnsOf(table, folder); };
  if (std::all_of(kReleasedStudyTables.begin(), kReleasedStudyTables.end(), there))
    RecogniseReport(folder, names);
  return names;
}

bool LacksOwnHeader(const std::string& folder, const std::string& name) {
  return std::any_of(kReleasedRunTables.begin(), kReleasedRunTables.end(), [&](const LaterTable& table) {
    return table.name == name && !HasColumnsOf(table, folder);
  });
}

}  // namespace weft
