#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "engine/clock.h"
#include "engine/random.h"

namespace weft {

/// While it lives, alarms that have a place and are due at one instant ring in an order that follows from the
/// seed, the instant and their places. Otherwise the port that was scheduled first once would be first for
/// ever, and would win every race for the last room in a queue.
///
/// The events of an instant run in these rounds. Each round waits until those above it have nothing left.
/// 1. Events of the whole run, as they were scheduled.
/// 2. In a divided run, the nodes' own alarms that have no place, as they were set.
/// 3. All the alarms with a place that are due by then, by their Rank.
/// 4. In a divided run, what the nodes have deferred.
///
/// It holds alarms back and sets them again in their turn, which works on any event loop. A WindowLoop keeps
/// the same order by other means. There is one TieOrder at a time.
class TieOrder {
 public:
  explicit TieOrder(uint64_t seed);
  TieOrder(const TieOrder&) = delete;
  TieOrder& operator=(const TieOrder&) = delete;
  ~TieOrder();

  /// What the ranks of an instant have in common.
  uint64_t SaltAt(Duration instant) const { return Mix(m_salt + static_cast<uint64_t>(instant.count())); }
  /// The lowest comes first. No two places have the same.
  static uint64_t Rank(uint64_t salt, uint32_t place) { return Mix(salt + place); }
  /// Puts a list of alarms that are due together in the order of their ranks.
  void Sort(WheelLink& alarms) const;

  /// An event loop calls this for an alarm that is due. Returns false if the alarm is to ring now.
  bool Holds(Alarm& alarm) {
    if ((alarm.m_place == 0 && alarm.m_node == kWholeRun) || (alarm.m_place & Alarm::kInOrder) != 0)
      return false;
    Hold(alarm);
    return true;
  }

 private:
  void Hold(Alarm& alarm);
  void EndRound();
  static void Release(WheelLink& alarms);

  uint64_t m_salt;
  WheelLink m_ofNodes{&m_ofNodes, &m_ofNodes};
  WheelLink m_placed{&m_placed, &m_placed};
  uint64_t m_eventsAtEnd = 0;  ///< ns-3's count, when m_roundEnd last rang
  Alarm m_roundEnd = Alarm::For<&TieOrder::EndRound>(this);
};

namespace detail {
inline TieOrder* ties = nullptr;
}  // namespace detail

}  // namespace weft
