#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace weft {

/// Threads that do the same few tasks in many short rounds. The calling thread is the first of them.
///
/// Each has a task of its own, and then takes any that no other has begun. So a thread that the system has
/// put aside holds nobody up, unless it is in the middle of a task. A thread that waits spins for only a
/// fraction of the time that it has just worked, and not at all if there are more threads than cores.
class Crew {
 public:
  /// Each new thread calls `enter` once, with its number from 1. There are as many tasks as threads.
  Crew(size_t threads, std::function<void(size_t thread)> enter, std::function<void(size_t task)> work);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  /// Returns when each task has been done once. If any has thrown, this throws the same.
  void RunRound();

 private:
  using WallClock = std::chrono::steady_clock;

  /// Where threads wait for a change of some atomic value.
  class Bell {
   public:
    template <class Test>
    void Await(Test done, WallClock::duration spin);
    void Ring();

   private:
    std::atomic<uint32_t> m_sleepers{0};
    std::mutex m_mutex;
    std::condition_variable m_changed;
  };

  struct alignas(64) Task {
    std::atomic<uint64_t> begun{0};  ///< in this round
    std::exception_ptr failure;
  };

  void Serve(size_t thread);
  /// Returns how long the thread may then spin.
  WallClock::duration Work(size_t thread, uint64_t round);
  void Dismiss();

  std::function<void(size_t)> m_enter;
  std::function<void(size_t)> m_work;
  std::vector<Task> m_tasks;
  bool m_spins;
  alignas(64) std::atomic<uint64_t> m_round{0};
  Bell m_begun;
  alignas(64) std::atomic<size_t> m_unfinished{0};
  Bell m_finished;
  std::vector<std::thread> m_threads;
};

}  // namespace weft
