#include "study/slurm.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "report/folder/own-files.h"
#include "report/io/csv.h"
#include "report/io/files.h"
#include "report/io/programs.h"
#include "report/io/quoting.h"
#include "run/results/result-folder.h"
#include "run/run.h"
#include "settings/text/text-file.h"
#include "settings/text/words.h"
#include "study/child-pool.h"

namespace weft {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// The number after `name` and an equals sign.
std::optional<size_t> NumberAfter(const std::string& text, std::string_view name) {
  const size_t found = text.find(name);
  if (found == std::string::npos) return std::nullopt;
  const size_t digits = text.find_first_not_of(" =", found + name.size());
  if (digits == std::string::npos || std::isdigit(static_cast<unsigned char>(text[digits])) == 0)
    return std::nullopt;
  return std::strtoull(&text[digits], nullptr, 10);
}

/// The most tasks of an array whose indices start at 0. Zero if the site has no arrays.
size_t ArrayLimit() {
  constexpr size_t kSlurmsDefault = 1001;
  const std::string config = RunProgram({"scontrol", "show", "config"}).output;
  const size_t indices = NumberAfter(config, "\nMaxArraySize").value_or(kSlurmsDefault);
  return std::min(indices, NumberAfter(config, "max_array_tasks").value_or(indices));
}

/// sbatch takes any start of an option's name that is no other's, down to the `shortest`.
bool IsOption(std::string_view word, std::string_view shortest, std::string_view name) {
  const std::string_view given = TakeUntil(word, '=');
  return StartsWith(given, shortest) && StartsWith(name, given);
}

Words ResourceOptions(const SlurmSettings& settings) {
  constexpr uint64_t kMebibyte = 1 << 20;
  Words words{"--ntasks=1"};
  if (settings.partition) words.push_back("--partition=" + *settings.partition);
  if (settings.account) words.push_back("--account=" + *settings.account);
  if (settings.time)
    words.push_back(
        fmt::format("--time={}", std::chrono::ceil<std::chrono::minutes>(*settings.time).count()));
  if (settings.memory)
    words.push_back(fmt::format("--mem={}M", (settings.memory->count - 1) / kMebibyte + 1));
  for (const std::string& option : settings.options.value_or(Words{})) {
    // It would keep sbatch from telling the job's id, and Weft shows nothing else of what sbatch says.
    if (option != "-Q" && !IsOption(option, "--qui", "--quiet")) words.push_back(option);
  }
  return words;
}

/// Slurm reads % in the path of a log as the start of a pattern, unless the path has a backslash. Then it
/// expands nothing, and drops each backslash that is not doubled.
std::string LogOption(const std::string& folder, const std::string& name, const std::string& pattern) {
  const bool literal = folder.find('\\') != std::string::npos;
  std::string path;
  for (const char c : folder) path.append(c == (literal ? '\\' : '%') ? 2 : 1, c);
  return fmt::format("--output={}/{}{}.log", path, name, literal ? "" : pattern);
}

struct SlurmJob {
  std::string id;       ///< empty if sbatch took the job and did not say
  std::string cluster;  ///< empty for the usual one
};

/// From ID or ID;CLUSTER, which may be among a site's own remarks.
SlurmJob JobNamedIn(std::string_view answer) {
  while (!answer.empty()) {
    std::string_view line = Trim(TakeUntil(answer, '\n'));
    const std::string_view id = TakeUntil(line, ';');
    if (AsWhole(id)) return {std::string(id), std::string(line)};
  }
  return {};
}

/// Writes NAME.sh and submits it. Settings reach sbatch as arguments, for #SBATCH lines cannot quote
/// everything.
SlurmJob Submit(const std::string& folder, const std::string& name, const std::string& command, Words options,
                const std::string& logPattern) {
  const std::string script = fmt::format("{}/{}.sh", folder, name);
  WriteFile(script, "#!/bin/sh\nexec " + command + "\n");
  options.insert(options.begin(), {"sbatch", "--parsable", "--job-name=weft-" + name, "--open-mode=append",
                                   LogOption(folder, name, logPattern)});
  options.push_back(script);
  const ChildEnd end = RunProgram(options);
  SlurmJob job = JobNamedIn(end.output);
  const bool trial = std::any_of(options.begin(), options.end(), [](const std::string& word) {
    return IsOption(word, "--tes", "--test-only");
  });
  // With --wait, sbatch has the status of the job.
  if (job.id.empty() && (trial || !end.Succeeded()))
    throw std::runtime_error("Slurm did not take the job: " + end.Cause());
  return job;
}

/// A job can only depend on one of its own cluster.
Words OptionsToFollow(const SlurmJob& job, Words options) {
  if (!job.cluster.empty()) {
    const auto namesClusters = [](const std::string& word) {
      return StartsWith(word, "-M") || IsOption(word, "--cluster", "--clusters");
    };
    options.erase(std::remove_if(options.begin(), options.end(), namesClusters), options.end());
    options.push_back("--clusters=" + job.cluster);
  }
  options.push_back("--dependency=afterany:" + job.id);
  return options;
}

/// In a submission's folder: ID;CLUSTER on one line, and the number of tasks on the next.
constexpr const char* kJobFile = "/job.txt";

/// The tasks of a job that wait or run, from 0. Nothing if Slurm cannot say.
std::optional<std::set<size_t>> LivingTasks(const SlurmJob& job, size_t tasks) {
  if (job.id.empty()) return std::nullopt;
  Words words{"squeue", "--noheader", "--array", "--all", "--format=%i", "--jobs=" + job.id};
  if (!job.cluster.empty()) words.push_back("--clusters=" + job.cluster);
  const ChildEnd end = RunProgram(words);
  std::set<size_t> living;
  // Slurm forgets a job some minutes after its end.
  if (end.output.find("Invalid job id") != std::string::npos) return living;
  if (!end.Succeeded()) return std::nullopt;
  for (std::string_view rest = end.output; !rest.empty();) {
    std::string_view line = Trim(TakeUntil(rest, '\n'));
    if (line.empty() || line.find(':') != std::string::npos) continue;  // a remark, or the cluster's name
    TakeUntil(line, '_');
    const std::optional<uint64_t> task = AsWhole(line);
    for (size_t each = task.value_or(0); each < (task ? *task + 1 : tasks); ++each) living.insert(each);
  }
  return living;
}

std::string QueuedRun(const std::string& submission, const std::string& name) {
  return submission + "/queue/" + name;
}

bool IsQueued(const std::string& submission, const std::string& name) {
  return HasResult(QueuedRun(submission, name), "scenario.toml");
}

/// For each place in a submission's queue, the run of the study, if it still wants that run from the same
/// settings.
std::vector<std::optional<size_t>> QueueOf(const std::string& submission, const Study& study) {
  std::map<std::pair<std::string, std::string>, size_t> wanted;
  for (size_t run = 0; run < study.runs.size(); ++run)
    wanted[{study.runs[run].name, study.runs[run].fingerprint}] = run;
  std::vector<std::optional<size_t>> queue;
  for (CsvReader row(submission + "/queue.csv"); row.Next();) {
    const auto run = wanted.find({row.Text(row.Column("run")), row.Text(row.Column("fingerprint"))});
    queue.push_back(run == wanted.end() ? std::nullopt : std::optional(run->second));
  }
  return queue;
}

/// Takes the runs that one submission is still to make out of `pending`.
void LeaveOutWaitingIn(const std::string& submission, const Study& study, bool force,
                       std::set<size_t>& pending, WaitingJobs& waiting) {
  const std::string text = FileBytes(submission + kJobFile);
  std::string_view lines = text;
  const SlurmJob job = JobNamedIn(TakeUntil(lines, '\n'));
  const size_t tasks = AsWhole(Trim(lines)).value_or(0);
  if (tasks == 0) return;
  const std::vector<std::optional<size_t>> queue = QueueOf(submission, study);
  std::multimap<size_t, size_t> runsByTask;
  for (size_t place = 0; place < queue.size(); ++place) {
    const std::optional<size_t> run = queue[place];
    if (run && pending.count(*run) > 0 && IsQueued(submission, study.runs[*run].name))
      runsByTask.emplace(place % tasks, *run);
  }
  if (runsByTask.empty()) return;
  const std::optional<std::set<size_t>> living = LivingTasks(job, tasks);
  // The job that gathers only starts, and so only has a log, when the array has ended.
  if (!living && (force || IsTaken(submission + "/gather.log"))) return;
  const size_t before = waiting.runs;
  for (const auto& [task, run] : runsByTask) {
    if (!living || living->count(task) > 0) waiting.runs += pending.erase(run);
  }
  if (waiting.runs > before) waiting.jobs.push_back(job.id.empty() ? "(unknown)" : job.id);
  if (living) return;
  waiting.doubts.push_back(fmt::format(
      "squeue cannot say whether job {} has ended; if it has, delete {}{} and run the same command again",
      waiting.jobs.back(), submission, kJobFile));
}

void SaveRuns(const std::string& folder, const SweepPlan& plan, const std::vector<size_t>& runs) {
  std::string list = "run,fingerprint\n";
  for (const size_t index : runs) {
    const StudyRun& run = plan.GetStudy().runs[index];
    Scenario scenario = plan.Load(index);
    SaveScenario(scenario, QueuedRun(folder, run.name));
    list += CsvField(run.name) + "," + CsvField(run.fingerprint) + "\n";
  }
  WriteFile(folder + "/queue.csv", list);
}

}  // namespace

void RequireSlurm() {
  if (!IsOnPath("sbatch")) {
    throw InputError({"--on slurm"},
                     "there is no sbatch here; run this on the cluster's login node, or use --shard");
  }
}

WaitingJobs LeaveOutWaiting(const StudyFolder& folder, std::vector<size_t>& runs, bool force) {
  WaitingJobs waiting;
  std::set<size_t> pending(runs.begin(), runs.end());
  const fs::path submissions = fs::path(folder.Path()) / "slurm";
  for (const std::string& name : EntriesOf(submissions))
    LeaveOutWaitingIn(submissions / name, folder.GetStudy(), force, pending, waiting);
  runs.assign(pending.begin(), pending.end());
  return waiting;
}

SlurmSubmission SubmitToSlurm(const StudyFolder& folder, const SweepPlan& plan,
                              const std::vector<size_t>& runs, const SlurmOptions& options) {
  const SlurmSettings& settings = plan.Settings().slurm;
  const std::string study = fs::canonical(folder.Path());
  const std::string program = OwnProgram();
  const size_t limit = ArrayLimit();
  SlurmSubmission submission;
  submission.tasks =
      std::min<size_t>({runs.size(), std::max<size_t>(limit, 1), settings.tasks.value_or(SIZE_MAX)});
  submission.folder = ResultFolder::CreateUnused(study + "/slurm/submission");

  Words array = ResourceOptions(settings);
  if (limit > 0) {
    array.push_back(fmt::format("--array=0-{}{}", submission.tasks - 1,
                                options.atOnce ? fmt::format("%{}", *options.atOnce) : ""));
  }
  const std::string task =
      fmt::format("{} \"$(({} + 1))/{}\"", ShellCommand({program, "task", submission.folder}),
                  limit > 0 ? "SLURM_ARRAY_TASK_ID" : "0", submission.tasks);
  SlurmJob job;
  try {
    SaveRuns(submission.folder, plan, runs);
    // While there is still a way back, this takes the room that the job's id will need.
    WriteFile(submission.folder + kJobFile, "\n");
    job = Submit(submission.folder, "task", task, array, limit > 0 ? "-%a" : "");
  } catch (const std::exception&) {
    fs::remove_all(submission.folder);
    throw;
  }

  submission.arrayJob = job.id;
  WriteFile(submission.folder + kJobFile, fmt::format("{};{}\n{}\n", job.id, job.cluster, submission.tasks));
  if (job.id.empty()) {
    throw std::runtime_error(
        "sbatch took the runs but did not tell the job's id, so no job will gather them; when it has ended, "
        "run: " +
        OwnCommand({"report", study}));
  }

  Words gather{program, "report", study, "--jobs", "1"};
  if (!options.page) gather.emplace_back("--no-report");
  const Words dependent = OptionsToFollow(job, ResourceOptions(settings));
  try {
    submission.gatherJob = Submit(submission.folder, "gather", ShellCommand(gather), dependent, "").id;
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}. The runs are queued as job {}; when it has ended, run: {}",
                                         error.what(), submission.arrayJob, OwnCommand({"report", study})));
  }
  return submission;
}

SavedSubmission::SavedSubmission(const std::string& folder)
    : m_folder(folder), m_study(fs::weakly_canonical(fs::path(folder) / ".." / "..")) {}

std::vector<size_t> SavedSubmission::RunsOf(Shard task) const {
  const std::vector<std::optional<size_t>> queue = QueueOf(m_folder, m_study.GetStudy());
  std::vector<size_t> runs;
  for (const size_t place : task.Of(queue.size())) {
    if (const std::optional<size_t> run = queue[place]) runs.push_back(*run);
  }
  return runs;
}

bool SavedSubmission::Holds(size_t run) const {
  return IsQueued(m_folder, m_study.GetStudy().runs[run].name);
}

Scenario SavedSubmission::Load(size_t run) const {
  return LoadScenario(QueuedRun(m_folder, m_study.GetStudy().runs[run].name) + "/scenario.toml");
}

void SavedSubmission::Discard(const std::string& name) const {
  OwnFiles(QueuedRun(m_folder, name)).Remove(IsAnyFile);
  rmdir(QueuedRun(m_folder, name).c_str());
}

}  // namespace weft
