#include "cli/ticker.h"

#include <csignal>
#include <cstdlib>

#include "cli/commands.h"
#include "engine/clock.h"
#include "report/statistics/scale.h"
#include "settings/activity.h"

namespace weft::cli {

Ticker::Ticker(bool shown) : m_bar(shown) {
  // The new thread inherits the mask, so signals reach the main thread and end its waits.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  try {
    m_thread = std::thread([this] { Tick(); });
  } catch (const std::system_error&) {
    m_ending = true;  // a limit on threads costs only the display and some promptness
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

Ticker::~Ticker() {
  {
    const std::lock_guard lock(m_mutex);
    m_ending = true;
  }
  m_wake.notify_one();
  if (m_thread.joinable()) m_thread.join();
}

void Ticker::AbandonWith(std::function<void()> lastWords) {
  const std::lock_guard lock(m_mutex);
  m_lastWords = std::move(lastWords);
  AbandonIfInterrupted();
}

void Ticker::Advance(double done, Duration simulated) {
  const std::lock_guard lock(m_mutex);
  AbandonIfInterrupted();
  m_lastWords = {};
  m_progress = {done, simulated, Activity::Current()};
}

void Ticker::Tick() {
  std::unique_lock lock(m_mutex);
  while (!m_wake.wait_for(lock, 50ms, [this] { return m_ending; })) {
    AbandonIfInterrupted();
    HurryWatch();
    Draw();
  }
}

void Ticker::Draw() {
  const char* activity = Activity::Current();
  if (m_progress && m_progress->activity == activity) {
    const double seconds = ToSeconds(m_progress->simulated);
    return m_bar.Show(m_progress->done, [&] { return TimeUnitFor(seconds).Show(seconds) + " simulated"; });
  }
  m_bar.ShowActivity(m_start, activity != nullptr ? activity : "working");
}

void Ticker::AbandonIfInterrupted() {
  if (!m_lastWords || !Interrupted()) return;
  m_bar.Clear();
  try {
    m_lastWords();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "weft: error: %s\n", error.what());
  }
  std::fflush(nullptr);
  std::_Exit(kInterrupted);
}

}  // namespace weft::cli
