#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "cli/progress-bar.h"
#include "settings/units.h"

namespace weft::cli {

/// Shows the program's Activity from a thread of its own, so that the line moves however long one step takes.
/// Nothing else may print while it lives.
class Ticker {
 public:
  explicit Ticker(bool shown);
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker();

  /// From now until the next call of this or of Advance, an interruption calls `lastWords` on any thread and
  /// ends the process. That is for the times in which there is nothing to save. It may be empty.
  void AbandonWith(std::function<void()> lastWords);
  /// The simulation has come this far.
  void Advance(double done, Duration simulated);

 private:
  struct Progress {
    double done;
    Duration simulated;
    const char* activity;
  };

  void Tick();
  void Draw();
  void AbandonIfInterrupted();

  ProgressBar m_bar;
  std::chrono::steady_clock::time_point m_start = std::chrono::steady_clock::now();
  std::mutex m_mutex;
  std::condition_variable m_wake;
  std::function<void()> m_lastWords;
  std::optional<Progress> m_progress;
  bool m_ending = false;
  std::thread m_thread;
};

/// Returns what `work` does, and shows meanwhile what that is busy with.
template <class Work>
auto WhileShowing(bool shown, Work work) {
  const Ticker ticker(shown);
  return work();
}

}  // namespace weft::cli
