// The commands that are about many runs.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>
#include <filesystem>
#include <set>
#include <utility>

#include "cli/commands.h"
#include "cli/huge-pages.h"
#include "cli/sweep-progress.h"
#include "cli/ticker.h"
#include "report/folder/draft-folder.h"
#include "report/folder/own-files.h"
#include "report/io/quoting.h"
#include "report/io/study-manifest.h"
#include "report/io/study-sources.h"
#include "report/plots/kinds/line-figure.h"
#include "report/run-report.h"
#include "report/statistics/host-waits.h"
#include "report/statistics/study-tables.h"
#include "run/results/result-folder.h"
#include "run/version.h"
#include "study/precision.h"
#include "study/slurm.h"

namespace weft::cli {
namespace {

namespace fs = std::filesystem;
using Status = StudyRun::Status;

bool GoOn() { return !Interrupted(); }

/// For while no run is being made, and so there is nothing to tidy.
void ExitOnInterruption() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { std::_Exit(kInterrupted); });
}

size_t CountWith(StudyFolder& folder, const std::vector<size_t>& runs,
                 std::initializer_list<Status> statuses) {
  return std::count_if(runs.begin(), runs.end(), [&](size_t run) {
    return std::count(statuses.begin(), statuses.end(), folder.Inspect(run).status) > 0;
  });
}

void Show(const StudyReport& report, const std::string& folder, const Arguments& arguments) {
  if (!arguments.quiet) {
    fmt::print("{}\n\n{}\n  Tables      {}\n", report.heading, report.comparison,
               (fs::path(folder) / "runs.csv").string());
    ShowReportPaths(folder);
    std::fflush(stdout);
  }
  Warn(report.warnings);
}

StudyReport Gather(StudyFolder& folder, const Arguments& arguments) {
  return WhileShowing(!arguments.quiet, [&] { return folder.Gather(arguments.Jobs(), !arguments.noReport); });
}

/// Returns the exit status.
int Make(StudyFolder& folder, const std::vector<size_t>& runs, const Arguments& arguments,
         const std::function<Scenario(size_t)>& load) {
  SweepProgress progress(runs.size(), arguments.quiet);
  bool failed = false;
  const auto prepare = [&](size_t run) {
    PreferHugePages();
    return load(run);
  };
  const auto ended = [&](const StudyRun& run, const Warnings& warnings) {
    failed = failed || run.status != Status::Complete;
    progress.NoteEnd(run, warnings);
  };
  const auto goOn = [&] {
    progress.Tick();
    return GoOn();
  };
  CatchInterruptions();
  const bool whole =
      MakeRuns(folder, runs,
               {arguments.Jobs(), prepare, ended, goOn, std::max<size_t>(arguments.threads, 1)}) &&
      GoOn();
  ExitOnInterruption();
  progress.Finish();
  if (whole) return failed ? kFailed : kDone;
  fmt::print(stderr, "weft: interrupted; the finished runs are in {}; run the same sweep again to continue\n",
             folder.Path());
  return kInterrupted;
}

void Submit(const StudyFolder& folder, const SweepPlan& plan, std::vector<size_t> runs,
            const Arguments& arguments) {
  // No run can have this name.
  const FolderLock lock(folder.Path(), "/slurm");
  const WaitingJobs waiting = LeaveOutWaiting(folder, runs, arguments.force);
  if (waiting.runs > 0 && !arguments.quiet) {
    fmt::print("Slurm already has {} in job {}, so {} submitted again.\n", CountOf({waiting.runs}, "run"),
               fmt::join(waiting.jobs, " and job "), runs.empty() ? "nothing is" : "those are not");
    std::fflush(stdout);
  }
  Warn(waiting.doubts);
  if (runs.empty()) return;
  const SlurmSubmission submission =
      SubmitToSlurm(folder, plan, runs,
                    {arguments.jobs > 0 ? std::optional(arguments.jobs) : std::nullopt, !arguments.noReport,
                     std::max<size_t>(arguments.threads, 1)});
  if (plan.Settings().precision) {
    Warn(
        {"with [precision], each submission is one round of seeds; when it has ended, the same command "
         "submits the next round, or says that the study is done"});
  }
  if (arguments.quiet) return;
  const size_t each = (runs.size() - 1) / submission.tasks + 1;
  fmt::print(
      "Job {} makes {} in {}{}, and then job {} gathers them.\n\n  Results     {}\n  Logs        "
      "{}\n",
      submission.arrayJob, CountOf({runs.size()}, "run"), CountOf({submission.tasks}, "task"),
      each > 1 ? fmt::format(" of up to {}", each) : "", submission.gatherJob, folder.Path(),
      submission.folder);
}

void ReportOnRun(const std::string& folder, const Arguments& arguments) {
  const std::string description = DescribeRun(folder);
  DraftFolder::ClearDeadIn(folder);
  const Warnings warnings = WhileShowing(!arguments.quiet, [&] {
    return arguments.noReport ? Warnings{} : ReportRun(folder, VersionOf(folder));
  });
  if (!arguments.quiet) {
    fmt::print("{}\n", description);
    ShowReportPaths(folder);
  }
  Warn(warnings);
  Warn(ExplainHostWaitsOf(folder));
}

std::string FolderForReport(const Arguments& arguments) {
  if (arguments.out.empty()) return ResultFolder::CreateUnused("results/report");
  const fs::path out = arguments.out;
  if (fs::exists(out) && !fs::is_directory(out)) throw InputError({out}, "this is a file, not a folder");
  const OwnFiles own(out);
  if (own.Lists("summary.json") || own.Lists("study.json"))
    throw InputError({out}, "this folder has results of its own; choose another folder for the report");
  NamedBytes tables;
  for (const char* table : kStudyTables) tables.emplace(table, "");
  own.Require(tables);
  std::vector<const char*> entries{"report.html", "plots"};
  entries.insert(entries.end(), kStudyTables.begin(), kStudyTables.end());
  for (const char* entry : entries) {
    if (!arguments.force && fs::exists(out / entry))
      throw InputError({out / entry},
                       "the report would go here; choose another folder, or add --force to replace what Weft "
                       "wrote in this one");
  }
  DraftFolder::ClearDeadIn(out);
  fs::create_directories(out);
  return out;
}

/// One `weft sweep`. It has a single round, unless [precision] asks for more seeds.
class Sweeper {
 public:
  explicit Sweeper(const Arguments& arguments)
      : m_arguments(arguments),
        m_slurm(arguments.on == "slurm"),
        m_shard(ShardOf(arguments)),
        m_plan(arguments.scenario, arguments.Assignments()),
        m_path(arguments.out.empty() ? "results/" + m_plan.GetStudy().title : arguments.out),
        m_force(arguments.force) {
    if (m_plan.GetStudy().keys.empty())
      throw InputError({arguments.scenario},
                       "there is nothing to sweep; add a [sweep] table with a line such as seed = [1, 2, 3]");
    if (m_plan.Settings().precision && m_shard.count > 1) {
      throw InputError(
          m_plan.Settings().precision->origin.table,
          "[precision] chooses the seeds from the results of all the runs, which one shard does not "
          "have; use --on slurm, or list the seeds and add --set precision=");
    }
  }

  /// Returns the exit status.
  int Run() {
    Check();
    if (m_slurm) RequireSlurm();
    // Rounds that are finished are only read, so that the folder does not go back to an earlier one.
    if (!m_force) SkipFinishedRounds();
    for (bool first = true;; first = false) {
      StudyFolder folder(m_path, m_plan);
      const std::vector<size_t> mine = m_shard.Of(m_plan.GetStudy().runs.size());
      const std::vector<size_t> pending = Pending(folder, mine, first);
      if (m_slurm && !pending.empty()) {
        Submit(folder, m_plan, pending, m_arguments);
        return kDone;
      }
      if (Make(folder, pending, m_arguments, [&](size_t run) { return m_plan.Load(run); }) == kInterrupted)
        return kInterrupted;
      if (!SkipFinishedRounds()) return Finish(folder, mine);
      if (!m_arguments.quiet) {
        fmt::print(stderr, "weft: a confidence interval is still too wide; going on to {} seeds\n",
                   m_plan.GetStudy().ValuesOf(m_plan.GetStudy().keys.size() - 1).size());
      }
    }
  }

 private:
  static Shard ShardOf(const Arguments& arguments) {
    if (arguments.shard.empty()) return {};
    const Shard shard = Shard::Parse(arguments.shard);
    if (arguments.on == "slurm")
      throw InputError({"--shard " + arguments.shard},
                       "--on slurm divides the runs itself; leave out --shard");
    return shard;
  }

  /// A login node is shared.
  size_t Jobs() const { return m_slurm ? 1 : m_arguments.Jobs(); }
  void Check() { CheckRuns(m_plan, Jobs(), !m_arguments.quiet); }

  /// Adds seeds for as long as the folder has all the runs, and they are not enough. Returns whether it did.
  bool SkipFinishedRounds() {
    bool added = false;
    while (m_plan.Settings().precision) {
      const std::optional<PrecisionVerdict> verdict = JudgePrecision(Preview(m_path, m_plan), Jobs());
      if (!verdict || verdict->state != PrecisionVerdict::State::TooWide || !m_plan.AddSeeds()) break;
      Check();
      added = true;
    }
    return added;
  }

  std::vector<size_t> Pending(StudyFolder& folder, const std::vector<size_t>& mine, bool first) {
    Warnings warnings = m_plan.GetWarnings();
    Warn(Unsaid(warnings));
    Warn(Unsaid(folder.GetWarnings()));
    std::vector<size_t> pending = PendingRuns(folder, mine, m_force, warnings);
    // A later round may be another command's, which must not find the runs from before --force.
    if (std::exchange(m_force, false) && m_plan.Settings().precision) {
      for (const std::string& name : m_plan.NamesInAllRounds()) folder.SetAsideNamed(name);
    }
    Warn(Unsaid(warnings));
    if (first && !m_arguments.quiet && !pending.empty()) {
      for (const std::string& input : m_plan.InputsRead()) fmt::print(stderr, "weft: read {}\n", input);
    }
    if (first && !m_arguments.quiet && pending.size() < mine.size())
      fmt::print(stderr, "weft: {} of {} runs are finished already\n", mine.size() - pending.size(),
                 mine.size());
    return pending;
  }

  int Finish(StudyFolder& folder, const std::vector<size_t>& mine) {
    const size_t awaited = m_shard.count == 1 ? 0
                                              : CountWith(folder, Shard{}.Of(m_plan.GetStudy().runs.size()),
                                                          {Status::Missing, Status::Outdated});
    if (awaited == 0) {
      std::signal(SIGPIPE, SIG_IGN);  // whoever reads the output may leave early
      StudyReport report = Gather(folder, m_arguments);
      report.warnings = Unsaid(report.warnings);
      Show(report, folder.Path(), m_arguments);
    } else if (!m_arguments.quiet) {
      fmt::print(stderr, "weft: {} runs are still to come; the shard that ends last writes the tables\n",
                 awaited);
    }
    return CountWith(folder, mine, {Status::Complete}) == mine.size() ? kDone : kFailed;
  }

  Warnings Unsaid(const Warnings& warnings) {
    Warnings unsaid;
    for (const std::string& warning : warnings) {
      if (m_said.insert(warning).second) unsaid.push_back(warning);
    }
    return unsaid;
  }

  const Arguments& m_arguments;
  bool m_slurm;
  Shard m_shard;
  SweepPlan m_plan;
  std::string m_path;
  bool m_force;
  std::set<std::string> m_said;
};

}  // namespace

int Sweep(const Arguments& arguments) {
  ExitOnInterruption();
  return Sweeper(arguments).Run();
}

int Task(const Arguments& arguments) {
  SavedSubmission submission(arguments.out);
  StudyFolder& folder = submission.GetFolder();
  if (ModelOf(folder.GetStudy().version) != ModelOf(Version())) {
    throw std::runtime_error(fmt::format("version {} submitted the sweep, but this is {}; submit it again",
                                         folder.GetStudy().version, Version()));
  }
  std::vector<size_t> runs = submission.RunsOf(Shard::Parse(arguments.shard));
  // What an earlier try of this task finished cannot be made again here, whichever code made it.
  runs.erase(std::remove_if(runs.begin(), runs.end(), [&](size_t run) { return !submission.Holds(run); }),
             runs.end());
  Warnings warnings;
  const std::vector<size_t> pending = PendingRuns(folder, runs, false, warnings);
  Warn(warnings);
  Arguments inTurn = arguments;
  inTurn.jobs = 1;
  const int status = Make(folder, pending, inTurn, [&](size_t run) { return submission.Load(run); });
  for (const size_t run : runs) {
    const StudyRun& made = folder.Inspect(run);
    // A task that was interrupted may be started again by Slurm.
    if (made.HasResults() || (made.status == Status::Failed && status != kInterrupted))
      submission.Discard(made.name);
  }
  return status;
}

int Report(const Arguments& arguments) {
  ExitOnInterruption();
  std::signal(SIGPIPE, SIG_IGN);  // whoever reads the output may leave early
  const std::string& first = arguments.folders[0];
  std::error_code absent;
  const bool one = arguments.folders.size() == 1;
  const bool inPlace = one && (arguments.out.empty() || fs::equivalent(first, arguments.out, absent));
  const bool sweep = one && IsSweepFolder(first);
  if (inPlace && sweep) {
    StudyFolder folder(first);
    Show(Gather(folder, arguments), first, arguments);
  } else if (inPlace && IsRunFolder(first)) {
    ReportOnRun(first, arguments);
  } else {
    Study study = sweep ? StudyOfSweep(first) : StudyOfFolders(arguments.folders);
    if (sweep) study.command = OwnCommand({"sweep", fs::path(first) / "scenario.toml"});
    const std::string folder = FolderForReport(arguments);
    const StudyReport report = WhileShowing(!arguments.quiet, [&] {
      return ReportWithPrecision(std::move(study), {folder, arguments.Jobs(), !arguments.noReport});
    });
    Show(report, folder, arguments);
  }
  return kDone;
}

}  // namespace weft::cli
