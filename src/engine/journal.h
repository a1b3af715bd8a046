#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/clock.h"

namespace weft {

/// What the events of nodes have left for the whole run to do; see Defer.
class Journal {
 public:
  template <class Action>
  void Add(Action&& action, const void* needs) {
    using Held = std::decay_t<Action>;
    constexpr bool kFits = sizeof(Held) <= kRoom;
    constexpr bool kAligns = alignof(Held) <= alignof(void*);
    if constexpr (kFits && kAligns && std::is_trivially_copyable_v<Held>) {
      if (m_end == m_limit) Grow();
      Entry& entry = *m_end++;
      entry.at = Now();
      entry.node = detail::clock->node;
      entry.needs = needs;
      entry.run = [](void* held) { (*static_cast<Held*>(held))(); };
      new (entry.action.data()) Held(std::forward<Action>(action));
    } else {
      Add([held = new Held(std::forward<Action>(action))] { (*std::unique_ptr<Held>(held))(); }, needs);
    }
  }

  bool Empty() const { return m_end == m_entries.data(); }
  size_t Size() const { return static_cast<size_t>(m_end - m_entries.data()); }

  /// Runs the actions as events of the whole run, each at the moment when it was deferred. Within an instant,
  /// the nodes come in the order of the TieOrder.
  void Replay();
  /// The same for several journals as one. Each must have had its SortTies.
  static void Replay(const std::vector<Journal*>& journals);
  void SortTies();

 private:
  static constexpr size_t kRoom = 32;

  struct alignas(64) Entry {
    Duration at;
    void (*run)(void*);
    const void* needs;
    uint32_t node;
    alignas(void*) std::array<std::byte, kRoom> action;
  };

  static bool Precedes(const Entry& a, const Entry& b);
  void Grow();

  std::vector<Entry> m_entries;
  Entry* m_end = nullptr;
  Entry* m_limit = nullptr;
  std::vector<Entry> m_tied;
  std::vector<std::pair<uint64_t, size_t>> m_ranks;
};

/// Runs an action that touches what belongs to no one node, such as a measurement or the controller's queue.
///
/// In a divided run the action waits, and runs in its turn among those of all the nodes, with Now() as it is
/// at this call. By then its node may have gone on, so the action must not read or change the node's state.
/// In any other run, and in an event of the whole run, it runs at once. `needs` is memory to fetch for it.
template <class Action>
void Defer(Action&& action, const void* needs = nullptr) {
  const detail::Clock& clock = *detail::clock;
  if (clock.node == kWholeRun) return action();
  clock.journal->Add(std::forward<Action>(action), needs);
}

}  // namespace weft
