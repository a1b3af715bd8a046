#pragma once

#include <array>
#include <vector>

#include "engine/journal.h"
#include "fabric/port.h"
#include "fabric/windows/arrival-order.h"

namespace weft {

/// The events of some nodes, which one thread runs at a time: their alarms, and the frames that reach them.
///
/// No frame can be sent into the slot of time that is running. So all the arrivals of a slot are known before
/// the first, and they run from a sorted array, while the memory of those behind them is fetched.
class Part {
 public:
  struct Plan {
    Calendar::Shape calendar;
    bool fetches = false;  ///< more than frames, which costs time where the nodes fit the cache anyway
  };

  /// `wheel` holds its alarms. A part that is the only one is given the `wholeRun`'s wheel too.
  Part(const Plan& plan, const TieOrder& ties, TimingWheel& wheel, TimingWheel* wholeRun);
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;
  ~Part();

  Calendar& GetCalendar() { return m_calendar; }
  Journal& GetJournal() { return m_journal; }

  /// None of its events is due before this.
  Duration Next() const {
    if (IsHolding() || m_amid) return m_instant;
    return std::min({m_wheel.Horizon(), m_next->due, m_calendar.Next()});
  }
  bool HasArrivals() const { return m_next->due != kNever || m_calendar.Next() != kNever; }

  /// Runs the events that are due before `end`, on this thread's clock. A part that is the only one also
  /// replays its journal after each instant, and stops for the simulator or for an event of the whole run.
  void Run(Duration end);

  /// Removes the arrivals from one port, none of which is due after `until`, and returns them in order.
  std::vector<Arrival> Recall(const Port& from, Duration until);
  /// Puts one of them back.
  void Restore(const Arrival& arrival);

 private:
  struct Fetched {
    Forecast forecast;
    const Port* out = nullptr;
  };

  bool IsHolding() const { return m_held.next != &m_held; }
  bool MustStop() const;
  void Load();
  void Ring(WheelEntry& first);
  void RankTies();
  void RunTies();
  void Land(detail::Clock& clock);
  template <bool kFetches>
  void LandUntil(Duration end);
  template <unsigned kStage>
  void Fetch(const Arrival* arrival);
  template <unsigned... kStages>
  void FetchFirst(std::integer_sequence<unsigned, kStages...> stages);
  template <unsigned... kStages>
  void FetchAhead(std::integer_sequence<unsigned, kStages...> stages);

  TimingWheel& m_wheel;
  TimingWheel* m_wholeRun;
  Arrival* m_next;
  Arrival* m_last;      ///< it stands for no arrival, and is due never
  uint32_t m_nodeMask;  ///< all ones unless the run is divided
  bool m_fetches;
  bool m_amid = false;  ///< it has stopped between the arrivals of an instant
  Duration m_instant{0};
  Duration m_loadedUntil{0};
  WheelLink m_held{&m_held, &m_held};  ///< alarms with a place, until the others of their instant have rung
  Journal m_journal;
  Calendar m_calendar;
  const TieOrder& m_ties;
  ArrivalOrder m_order;
  Duration m_slot;
  std::vector<Arrival> m_sorted;
  std::vector<Arrival> m_unsorted;
  std::array<Fetched, 32> m_fetched;
};

}  // namespace weft
