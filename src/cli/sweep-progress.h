#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "cli/progress-bar.h"
#include "report/study.h"
#include "study/sweep-plan.h"

namespace weft::cli {

/// SweepPlan::Check, with a line that shows that it is at work.
void CheckRuns(SweepPlan& plan, size_t jobs, bool shown);

/// Tells standard error how far a sweep has come, and what went wrong on the way: with a bar on a terminal,
/// and in a log with a line now and then.
class SweepProgress {
 public:
  SweepProgress(size_t runs, bool quiet) : m_runs(runs), m_quiet(quiet), m_bar(!quiet) {}

  void Tick();
  void NoteEnd(const StudyRun& run, const std::vector<std::string>& warnings);
  void Finish();

 private:
  using Clock = std::chrono::steady_clock;

  std::string Words() const;

  size_t m_runs;
  bool m_quiet;
  ProgressBar m_bar;
  size_t m_ended = 0;
  size_t m_failed = 0;
  size_t m_warned = 0;
  Clock::time_point m_start = Clock::now();
  Clock::time_point m_lastEnd;
  Clock::time_point m_nextLine;
};

}  // namespace weft::cli
