#include "study/study-folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <thread>

#include "report/folder/draft-folder.h"
#include "report/folder/own-files.h"
#include "report/folder/protected-inputs.h"
#include "report/io/files.h"
#include "report/io/study-manifest.h"
#include "report/io/study-sources.h"
#include "report/statistics/study-tables.h"
#include "run/code-id.h"
#include "run/run.h"
#include "settings/text/words.h"
#include "study/precision.h"
#include "study/sweep-plan.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// Other files may be there, such as a scheduler's logs.
void RefuseOthersFiles(const fs::path& path) {
  if (fs::exists(path) && !fs::is_directory(path))
    throw InputError({path}, "this is a file, not a folder for results");
  std::vector<const char*> entries{"summary.json", "scenario.toml", "inputs",     "runs", "plots",
                                   "report.html",  "failed",        "superseded", "slurm"};
  entries.insert(entries.end(), kStudyTables.begin(), kStudyTables.end());
  entries.push_back("study.json");
  // In this order, since another shard may be starting, and it writes the record first.
  const auto taken =
      std::find_if(entries.begin(), entries.end(), [&](const char* entry) { return IsTaken(path / entry); });
  if (taken != entries.end() && !OwnFiles(path).Lists("study.json"))
    throw InputError({path / *taken}, "this is not from a sweep; choose another folder with --out");
}

/// Moves the report to a new folder in superseded/, with a copy of what it was made from. Returns its path.
std::string KeepStudy(OwnFiles& own, const std::string& path, bool withReport) {
  NamedBytes copies;
  for (const std::string& name :
       own.Listed([](const std::string& each) { return each == "study.json" || IsOfScenario(each); })) {
    if (own.Owns(name)) copies[name] = FileBytes(fs::path(path) / name);
  }
  std::string aside = CreateSuperseded(path, "study");
  try {
    OwnFiles(aside).Write(copies, IsNoFile);
  } catch (const std::system_error&) {
    rmdir(aside.c_str());
    throw;
  }
  if (withReport) own.MoveTo(aside, own.Movable(IsOfReport));
  return aside;
}

void RequireFolderForRun(const std::string& path) {
  if (IsTaken(path) && !IsRealFolder(path))
    throw InputError({path},
                     "a run's folder has to go here, but this is a file or a link; move or rename it");
}

/// Weft's own, and any that would be in the way of the next run because they are damaged or edited.
std::vector<std::string> FilesToSetAside(const std::string& run, const OwnFiles& own) {
  std::vector<std::string> names = own.Movable([](const std::string& name) { return !IsEssential(name); });
  for (const std::string& name : FilesUnder(run)) {
    const bool ours = own.Lists(name) || (!own.HasRecord() && !StartsWith(name, "inputs/"));
    if (!ours || !IsEssential(name)) continue;
    const std::string path = fs::path(run) / name;
    if (IsProtectedInput(path)) {
      throw InputError({path},
                       "this is an input of the sweep, but its run has to be made again; "
                       "copy it elsewhere and use the copy, or choose another folder with --out");
    }
    names.insert(name == "summary.json" ? names.begin() : names.end(), name);
  }
  return names;
}

/// A report takes runs from any build, but a sweep stands for the program that is running.
void InspectAsOwn(StudyRun& run, const std::string& path) {
  Inspect(run, path);
  const std::string code = run.HasResults() ? CodeIdOf(run.folder) : "";
  if (code.empty() || code == CodeId()) return;
  run.status = StudyRun::Status::Outdated;
  run.problem = "it was made by another build of the program, with other code";
}

/// Refuses, before anything has changed, a sweep that would have to move one of its own inputs.
void RequireInputsCanStay(Study study, const SweepPlan& plan, const std::string& path) {
  std::error_code absent;
  const std::string runs = fs::weakly_canonical(path + "/runs", absent).string() + "/";
  const std::vector<std::string> inputs = plan.Inputs();
  const auto within = [&](const std::string& input) {
    return StartsWith(fs::weakly_canonical(input, absent).string(), runs);
  };
  if (std::none_of(inputs.begin(), inputs.end(), within)) return;
  for (StudyRun& run : study.runs) {
    InspectAsOwn(run, path);
    if (run.status == StudyRun::Status::Outdated) FilesToSetAside(run.folder, OwnFiles(run.folder));
  }
}

}  // namespace

Study Preview(const std::string& path, const SweepPlan& plan) {
  Study study = plan.GetStudy();
  std::error_code absent;
  if (!fs::exists(ManifestPath(path), absent)) return study;
  for (StudyRun& run : study.runs) {
    run.folder = RunPath(path, run.name);
    InspectAsOwn(run, path);
  }
  return study;
}

StudyFolder::StudyFolder(const std::string& path) : m_path(path), m_study(ReadManifest(path)) {}

StudyFolder::StudyFolder(const std::string& path, const SweepPlan& plan)
    : m_path(path), m_study(plan.GetStudy()) {
  try {
    RefuseOthersFiles(path);
    fs::create_directories(path);
  } catch (const fs::filesystem_error& error) {
    throw InputError({path}, "cannot hold results: " + error.code().message());
  }
  for (StudyRun& run : m_study.runs) run.folder = RunPath(path, run.name);
  ProtectInputs(plan.Inputs());
  const FolderLock lock(path, "");
  Claim(plan);
  RequireInputsCanStay(m_study, plan, path);
  Save(plan);
}

void StudyFolder::Claim(const SweepPlan& plan) {
  m_claim = std::make_shared<FolderClaim>(m_path, plan.Identity());
  // The runs of a sweep that has just been killed take a moment to follow it.
  for (int tries = 0; m_claim->IsContested(); ++tries) {
    if (tries == 20) {
      m_claim.reset();
      throw InputError({m_path},
                       "another sweep is running in this folder; wait for it, or choose another with --out");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void StudyFolder::Save(const SweepPlan& plan) {
  const std::optional<Study> earlier = ManifestIfAny(m_path);
  std::error_code absent;
  const bool inPlace = fs::equivalent(plan.Path(), m_path + "/scenario.toml", absent);
  NamedBytes files;
  if (!inPlace) {
    files = plan.SavedFiles();
    m_study.labels = plan.SavedLabels();
  } else if (earlier) {
    m_study.title = earlier->title;
    m_study.labels = earlier->labels;
  }
  const bool otherScenario = !inPlace && earlier && earlier->scenario != files.at("scenario.toml");
  const bool otherStudy = !earlier || IdentityOf(*earlier) != IdentityOf(m_study);
  files["study.json"] = ManifestText(m_study);

  OwnFiles own(m_path);
  NamedBytes needed = files;
  for (const char* table : kStudyTables) needed.emplace(table, "");
  own.Require(needed);
  const auto keepEarlier = [&] {
    const bool reported = otherStudy && !own.Movable(IsOfReport).empty();
    if (!reported && !(otherScenario && (otherStudy || !own.HasRecord()))) return;
    const std::string aside = KeepStudy(own, m_path, reported);
    // The user may have edited the saved scenario into this one.
    const char* what = !reported                           ? "scenario is"
                       : IsTaken(aside + "/scenario.toml") ? "scenario, tables and plots are"
                                                           : "tables and plots are";
    m_warnings.push_back(fmt::format(
        "this replaces the earlier sweep{} in {}; its {} now in {}",
        earlier ? fmt::format(" {} of {} runs", Quoted(earlier->title), earlier->runs.size()) : "", m_path,
        what, aside));
  };
  own.Write(
      files,
      [&](const std::string& name) {
        return (!inPlace && IsOfScenario(name)) || (otherStudy && IsOfReport(name));
      },
      keepEarlier);
  if (inPlace && otherStudy && !plan.IsAsWritten())
    m_warnings.push_back(
        Place{plan.Path()}.Say("this file is an input, so Weft does not change it; to repeat the study from "
                               "it, give the same --set options"));
}

const StudyRun& StudyFolder::Inspect(size_t run) {
  InspectAsOwn(m_study.runs[run], m_path);
  return m_study.runs[run];
}

void StudyFolder::SetAside(size_t run) const { SetAsideNamed(m_study.runs[run].name); }

void StudyFolder::SetAsideNamed(const std::string& name) const {
  const std::string folder = RunPath(m_path, name);
  if (!IsBegunRun(folder)) return;
  RequireFolderForRun(folder);
  OwnFiles own(folder);
  const std::vector<std::string> names = FilesToSetAside(folder, own);
  if (names.empty()) return own.Remove(IsAnyFile);
  const std::string aside = CreateSuperseded(m_path, name);
  if (names.size() + (own.HasRecord() ? 1 : 0) == FilesUnder(folder).size()) {
    std::error_code error;
    fs::rename(folder, aside, error);
    if (fs::exists(folder)) throw std::system_error(error, "cannot move " + folder);
    return;
  }
  own.MoveTo(aside, names);
  own.Remove(IsAnyFile);
}

void StudyFolder::WithdrawReport() const {
  const FolderLock lock(m_path, "");
  OwnFiles own(m_path);
  if (!own.Movable(IsOfReport).empty()) KeepStudy(own, m_path, true);
}

Warnings StudyFolder::Make(size_t run, const std::function<Scenario()>& load, size_t threads) {
  const StudyRun& entry = m_study.runs[run];
  const FolderLock lock(m_path, entry.name);
  if (Inspect(run).HasResults()) return {};
  Tidy(run);
  Scenario scenario = load();
  const DraftFolder draft(m_path, entry.name);
  RunOptions options{draft.Path(), false, false, "wheel", {}, true};
  options.threads = threads;
  RunOutcome outcome = RunScenario(scenario, options);
  if (outcome.failure) throw std::runtime_error(*outcome.failure);
  if (!outcome.wrongFates.empty()) throw std::runtime_error(outcome.wrongFates[0]);
  SetAside(run);
  fs::create_directories(fs::path(entry.folder).parent_path());
  // This fails if the user has files there.
  if (rename(draft.Path().c_str(), entry.folder.c_str()) == 0) return outcome.warnings;
  RequireFolderForRun(entry.folder);
  for (const std::string& warning : OwnFiles(entry.folder).Take(draft.Path(), IsAnyFile))
    outcome.warnings.push_back(warning);
  return outcome.warnings;
}

void StudyFolder::NoteFailure(size_t run, const std::string& cause) const {
  const std::string note = FailureName(m_study.runs[run].name);
  if (cause.empty() && !IsTaken(m_path + "/" + note)) return;
  const FolderLock lock(m_path, "");
  try {
    OwnFiles(m_path).Write(cause.empty() ? NamedBytes{} : NamedBytes{{note, cause + "\n"}},
                           [&](const std::string& name) { return name == note; });
  } catch (const std::runtime_error&) {
    return;  // the run then counts as missing
  }
}

void StudyFolder::Tidy(size_t run) const { DraftFolder::ClearIfDead(m_path, m_study.runs[run].name); }

StudyReport StudyFolder::Gather(size_t threads, bool page) const {
  const FolderLock lock(m_path, "");
  Study study = StudyOfSweep(m_path);
  // Only where there are no locks can another sweep have come in between.
  const auto same = [](const StudyRun& a, const StudyRun& b) { return a.fingerprint == b.fingerprint; };
  if (m_claim && m_study.precision.empty() &&
      !std::equal(study.runs.begin(), study.runs.end(), m_study.runs.begin(), m_study.runs.end(), same))
    throw std::runtime_error("another sweep has taken over " + m_path +
                             "; run this one again, with another --out");
  // Where each machine has locks of its own, the draft of a run that is being made elsewhere looks dead.
  std::set<std::string> awaited;
  for (const StudyRun& run : study.runs) {
    if (!run.HasResults()) awaited.insert(run.name);
  }
  for (const std::string& name : DraftFolder::NamesIn(m_path)) {
    if (awaited.count(name) == 0) DraftFolder::ClearIfDead(m_path, name);
  }
  return ReportWithPrecision(std::move(study), {m_path, threads, page});
}

}  // namespace weft
