#include "study/slurm.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "report/folder/own-files.h"
#include "report/io/csv.h"
#include "report/io/files.h"
#include "report/io/programs.h"
#include "report/io/quoting.h"
#include "run/results/result-folder.h"
#include "run/run.h"
#include "settings/text/text-file.h"
#include "settings/text/words.h"
#include "study/slurm-programs.h"

namespace weft {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// In a submission's folder: ID;CLUSTER on one line, and the number of tasks on the next.
constexpr const char* kJobFile = "/job.txt";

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
  Words command{program, "task", submission.folder};
  if (options.threads > 1) {
    // First, so that the user's own options have the last word.
    array.insert(array.begin(), fmt::format("--cpus-per-task={}", options.threads));
    command.push_back(fmt::format("--threads={}", options.threads));
  }
  if (limit > 0) {
    array.push_back(fmt::format("--array=0-{}{}", submission.tasks - 1,
                                options.atOnce ? fmt::format("%{}", *options.atOnce) : ""));
  }
  const std::string task = fmt::format("{} \"$(({} + 1))/{}\"", ShellCommand(command),
                                       limit > 0 ? "SLURM_ARRAY_TASK_ID" : "0", submission.tasks);
  SlurmJob job;
  try {
    SaveRuns(submission.folder, plan, runs);
    // While there is still a way back, this takes the room that the job's id will need.
    WriteFile(submission.folder + kJobFile, "\n");
    job = SubmitScript(submission.folder, "task", task, array, limit > 0 ? "-%a" : "");
  } catch (const std::exception&) {
    fs::remove_all(submission.folder);
    throw;
  }

  submission.arrayJob = job.id;
  WriteFile(submission.folder + kJobFile, fmt::format("{};{}\n{}\n", job.id, job.cluster, submission.tasks));
  if (job.id.empty()) {
    throw std::runtime_error(
        "sbatch accepted the runs but did not print the job's id, so no job will gather the results; when "
        "the job has ended, run: " +
        OwnCommand({"report", study}));
  }

  Words gather{program, "report", study, "--jobs", "1"};
  if (!options.page) gather.emplace_back("--no-report");
  const Words dependent = OptionsToFollow(job, ResourceOptions(settings));
  try {
    submission.gatherJob = SubmitScript(submission.folder, "gather", ShellCommand(gather), dependent, "").id;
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
