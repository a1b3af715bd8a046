#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/sweep-plan.h"
#include "study/sweep.h"

namespace weft {

struct SlurmSubmission {
  std::string arrayJob;
  std::string gatherJob;
  size_t tasks = 0;
  std::string folder;  ///< of the scripts and the logs
};

struct SlurmOptions {
  std::optional<size_t> atOnce;  ///< the most tasks that run together
  bool page = true;
  size_t threads = 1;  ///< for each run, and so the cores of each task
};

/// Throws InputError unless sbatch is on the PATH.
void RequireSlurm();

/// Runs that earlier submissions are still to make.
struct WaitingJobs {
  size_t runs = 0;
  std::vector<std::string> jobs;
  Warnings doubts;  ///< where Slurm could not say
};

/// Takes those out of `runs`. Where Slurm cannot say whether a job has ended, it counts as waiting unless
/// `force` is set.
WaitingJobs LeaveOutWaiting(const StudyFolder& folder, std::vector<size_t>& runs, bool force);

/// Submits a job array that makes `runs`, and a job that gathers the results however its tasks end. Each
/// run's scenario and inputs are saved first, so the originals may change while the jobs wait.
SlurmSubmission SubmitToSlurm(const StudyFolder& folder, const SweepPlan& plan,
                              const std::vector<size_t>& runs, const SlurmOptions& options);

/// What a task reads from a submission's folder.
class SavedSubmission {
 public:
  /// Throws InputError.
  explicit SavedSubmission(const std::string& folder);

  StudyFolder& GetFolder() { return m_study; }
  /// The task's runs that the study still wants, and still from the same settings.
  std::vector<size_t> RunsOf(Shard task) const;
  /// Whether the run's scenario is still here, and so no earlier try of the task has made it, or failed to.
  bool Holds(size_t run) const;
  Scenario Load(size_t run) const;
  /// Removes the run's scenario and inputs.
  void Discard(const std::string& name) const;

 private:
  std::string m_folder;
  StudyFolder m_study;
};

}  // namespace weft
