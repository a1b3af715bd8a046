#include "engine/crew.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>

#include "engine/cores.h"

namespace weft {
namespace {

constexpr uint64_t kDismissed = ~uint64_t{0};

void Relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

}  // namespace

template <class Test>
void Crew::Bell::Await(Test done, WallClock::duration spin) {
  constexpr int kLooksPerReading = 16;
  for (const auto end = WallClock::now() + spin; WallClock::now() < end;) {
    for (int look = 0; look < kLooksPerReading; ++look) {
      if (done()) return;
      Relax();
    }
  }
  std::unique_lock lock(m_mutex);
  ++m_sleepers;
  m_changed.wait(lock, done);
  --m_sleepers;
}

void Crew::Bell::Ring() {
  if (m_sleepers == 0) return;
  // A sleeper that has counted itself holds the mutex until it really waits.
  { const std::lock_guard lock(m_mutex); }
  m_changed.notify_all();
}

Crew::Crew(size_t threads, std::function<void(size_t)> enter, std::function<void(size_t)> work)
    : m_enter(std::move(enter)),
      m_work(std::move(work)),
      m_tasks(threads),
      m_spins(threads <= UsableCores()) {
  try {
    for (size_t thread = 1; thread < threads; ++thread)
      m_threads.emplace_back([this, thread] { Serve(thread); });
  } catch (const std::system_error& error) {
    Dismiss();
    throw std::runtime_error("cannot start " + std::to_string(threads) + " threads: " + error.what());
  }
}

Crew::~Crew() { Dismiss(); }

void Crew::Dismiss() {
  m_round = kDismissed;
  m_begun.Ring();
  for (std::thread& thread : m_threads) thread.join();
}

void Crew::RunRound() {
  m_unfinished = m_tasks.size();
  const uint64_t round = ++m_round;
  m_begun.Ring();
  m_finished.Await([this] { return m_unfinished == 0; }, Work(0, round));
  for (Task& task : m_tasks) {
    if (task.failure) std::rethrow_exception(std::exchange(task.failure, nullptr));
  }
}

void Crew::Serve(size_t thread) {
  m_enter(thread);
  WallClock::duration spin{0};
  for (uint64_t round = 0;; spin = Work(thread, round)) {
    m_begun.Await([&] { return m_round != round; }, spin);
    round = m_round;
    if (round == kDismissed) return;
  }
}

Crew::WallClock::duration Crew::Work(size_t thread, uint64_t round) {
  // Waking a thread takes some tens of microseconds, so a much longer spin could save little.
  constexpr WallClock::duration kShortestSpin = std::chrono::microseconds(10);
  constexpr WallClock::duration kLongestSpin = std::chrono::microseconds(500);
  const auto begin = WallClock::now();
  for (size_t i = 0; i < m_tasks.size(); ++i) {
    const size_t index = (thread + i) % m_tasks.size();
    Task& task = m_tasks[index];
    uint64_t before = round - 1;
    if (task.begun != before || !task.begun.compare_exchange_strong(before, round)) continue;
    try {
      m_work(index);
    } catch (...) {
      task.failure = std::current_exception();
    }
    if (--m_unfinished == 0) m_finished.Ring();
  }
  if (!m_spins) return {};
  return std::clamp((WallClock::now() - begin) / 3, kShortestSpin, kLongestSpin);
}

}  // namespace weft
