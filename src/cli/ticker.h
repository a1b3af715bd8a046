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

  /// Until the first call of Advance, an interruption calls `cleanUp` and ends the process at once. That is
  /// for the time in which there are no results to save.
  void AbandonWith(std::function<void()> cleanUp);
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
  std::function<void()> m_cleanUp;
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
