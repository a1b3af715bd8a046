#include "cli/sweep-progress.h"

#include "cli/commands.h"

namespace weft::cli {
namespace {

/// A sweep's runs often all have the same thing to say.
constexpr size_t kMostTold = 5;

std::string Roughly(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void CheckRuns(SweepPlan& plan, size_t jobs, bool shown) {
  // It has no Ticker, because a process with two threads cannot safely fork.
  ProgressBar bar(shown);
  const auto start = std::chrono::steady_clock::now();
  plan.Check(jobs, [&] {
    bar.ShowActivity(start, "checking every run");
    return !Interrupted();
  });
}

std::string SweepProgress::Words() const {
  std::string words = fmt::format("{} of {} runs", m_ended, m_runs);
  if (m_failed > 0) words += fmt::format(", {} failed", m_failed);
  if (m_ended == 0) return words;
  const auto since = [&](Clock::time_point time) {
    return std::chrono::duration<double>(time - m_start).count();
  };
  if (m_ended == m_runs) return words + " in " + Roughly(since(m_lastEnd));
  const double whole = since(m_lastEnd) * static_cast<double>(m_runs) / static_cast<double>(m_ended);
  return words + ", about " + Roughly(std::max(whole - since(Clock::now()), 1.0)) + " left";
}

void SweepProgress::Tick() {
  m_bar.Show(static_cast<double>(m_ended) / static_cast<double>(m_runs), [this] { return Words(); });
}

void SweepProgress::NoteEnd(const StudyRun& run, const std::vector<std::string>& warnings) {
  ++m_ended;
  m_lastEnd = Clock::now();
  const bool failed = run.status != StudyRun::Status::Complete;
  if (failed && ++m_failed <= kMostTold) {
    m_bar.Clear();
    fmt::print(stderr, "weft: {} failed: {}\n", run.name, run.problem);
  }
  if (!failed && !warnings.empty() && ++m_warned <= kMostTold) {
    m_bar.Clear();
    for (const std::string& warning : warnings) Warn({run.name + ": " + warning});
  }
  if (m_quiet || m_bar.IsOnTerminal() || (m_lastEnd < m_nextLine && m_ended < m_runs)) return;
  m_nextLine = m_lastEnd + std::max<Clock::duration>(std::chrono::seconds(5), (m_lastEnd - m_start) / 20);
  fmt::print(stderr, "weft: {}\n", Words());
}

void SweepProgress::Finish() {
  m_bar.Clear();
  if (m_warned > kMostTold) Warn({fmt::format("{} more runs had warnings", m_warned - kMostTold)});
}

}  // namespace weft::cli
