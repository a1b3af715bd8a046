#pragma once

#include <optional>
#include <vector>

#include "network/network-queues.h"

namespace weft {

/// A cycle of paused queues, each of which waits for the next.
struct Deadlock {
  struct Queue {
    uint32_t direction;  ///< of the link on which it sends
    Priority priority;

    friend bool operator<(Queue a, Queue b) {
      return std::pair(a.direction, a.priority) < std::pair(b.direction, b.priority);
    }
  };

  std::vector<Queue> cycle;
  Duration since;  ///< the simulator's time at which the last of their pauses began
};

/// Stops the simulator when pauses hold each other for good. It only measures: no switch could see this.
///
/// It looks when a pause has had to be repeated. A cycle of paused links is not enough, since that often
/// clears. It takes away every paused queue that would resume once all the frames that can still move have
/// left, until nothing changes. Whatever remains can never resume.
class DeadlockWatch {
 public:
  DeadlockWatch(const Network& network, NetworkQueues& queues);
  DeadlockWatch(const DeadlockWatch&) = delete;
  DeadlockWatch& operator=(const DeadlockWatch&) = delete;

  const std::optional<Deadlock>& Found() const { return m_found; }
  /// For the end of a run, which may come before any pause is repeated.
  void LookNow() { Look(false); }

 private:
  using Queues = std::set<Deadlock::Queue>;

  void OnAlarm();
  void Look(bool onlyRepeated);
  Queues PausedQueues(bool onlyRepeated) const;
  bool KeepStuck(Queues& queues) const;
  Deadlock CycleIn(const Queues& stuck) const;
  const PauseControl& AskerOf(Deadlock::Queue queue) const {
    return m_queues.At(queue.direction ^ 1).Pauses();
  }
  SharedBuffer::InletId InletOf(Deadlock::Queue queue) const;

  const Network& m_network;
  const NetworkQueues& m_queues;
  std::optional<Deadlock> m_found;
  Duration m_lastLook{0};
  Alarm m_look = Alarm::For<&DeadlockWatch::OnAlarm>(this);
};

}  // namespace weft
