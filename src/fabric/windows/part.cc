#include "fabric/windows/part.h"

#include <algorithm>

#include "engine/division.h"
#include "engine/event-loop.h"

namespace weft {
namespace {

constexpr Arrival kNoArrival{kNever, nullptr, nullptr, 0, 0};

// Each stage asks for what the memory of the one before leads to, so many arrivals later.
constexpr unsigned kFetchStages = 7;
constexpr ptrdiff_t kFetchStride = 2;
/// The first is furthest ahead, for its memory is the least likely to be in any cache.
constexpr ptrdiff_t LeadOf(unsigned stage) {
  return (kFetchStages - stage + (stage == 0 ? 3 : 0)) * kFetchStride;
}
/// In a network that fits the cache, where only the first stage runs.
constexpr ptrdiff_t kShortLead = 3;
constexpr auto kEachStage = std::make_integer_sequence<unsigned, kFetchStages>();

}  // namespace

Part::Part(const Plan& plan, const TieOrder& ties, TimingWheel& wheel, TimingWheel* wholeRun)
    : m_wheel(wheel),
      m_wholeRun(wholeRun),
      m_nodeMask(IsDivided() ? 0 : kWholeRun),
      m_fetches(plan.fetches),
      m_calendar(plan.calendar),
      m_ties(ties),
      m_order(ties, plan.calendar.slotBits, IsDivided()),
      m_slot(int64_t{1} << plan.calendar.slotBits),
      m_sorted{kNoArrival} {
  m_next = m_last = m_sorted.data();
}

Part::~Part() {
  for (; m_next != m_last; ++m_next) Frames().Return(m_next->frame);
  while (m_calendar.Next() != kNever) {
    const size_t count = m_calendar.TakeNext(m_unsorted);
    for (size_t i = 0; i < count; ++i) Frames().Return(m_unsorted[i].frame);
  }
  while (IsHolding()) static_cast<Alarm*>(m_held.next)->Cancel();
}

inline bool Part::MustStop() const { return m_wholeRun != nullptr && LoopDriver::IsStopped(); }

template <unsigned kStage>
[[gnu::always_inline]] inline void Part::Fetch(const Arrival* arrival) {
  const Frame& frame = *arrival->frame;
  const Port& from = *arrival->from;
  Fetched& fetched = m_fetched[reinterpret_cast<uintptr_t>(arrival) / sizeof(Arrival) % m_fetched.size()];
  if constexpr (kStage == 0) {
    Prefetch(&frame, 1);
    Prefetch(&from.m_counters, 1);
  } else if constexpr (kStage == 1) {
    Prefetch(from.m_peerOwner, 128);
    if (const Trail* trail = Frames().TrailOf(frame)) Prefetch(trail, 1);
    fetched = {{nullptr, from.m_peerOwner != nullptr}, nullptr};
  } else {
    if constexpr (kStage == 2) {
      if (const Trail* trail = Frames().TrailOf(frame)) {
        Prefetch(trail->data(), 1);
        Prefetch(&from.m_id, 1);
      }
    }
    if constexpr (kStage == kFetchStages - 1) {
      if (const Port* out = fetched.out) out->m_waiting.FetchAhead(out->m_busyUntil > arrival->due);
    }
    if constexpr (kStage > 2) {
      if (fetched.forecast.out != nullptr) {
        fetched.out = *std::exchange(fetched.forecast.out, nullptr);
        fetched.out->Expect();
      }
    }
    if (kStage == kFetchStages - 1 || !fetched.forecast.more) return;
    fetched.forecast = from.m_peerOwner->Foresee(frame, from.m_peerNumber, kStage - 2);
    if (fetched.forecast.out != nullptr) Prefetch(fetched.forecast.out, 1);
  }
}

template <unsigned... kStages>
void Part::FetchFirst(std::integer_sequence<unsigned, kStages...> /*stages*/) {
  const auto run = [this](auto stage) {
    for (ptrdiff_t i = 0; i < std::min(LeadOf(stage), m_last - m_next); ++i) Fetch<stage>(m_next + i);
  };
  (run(std::integral_constant<unsigned, kStages>()), ...);
}

template <unsigned... kStages>
[[gnu::always_inline]] inline void Part::FetchAhead(std::integer_sequence<unsigned, kStages...> /*stages*/) {
  const Arrival* next = m_next;
  const ptrdiff_t left = m_last - next;
  ((LeadOf(kStages) < left ? Fetch<kStages>(next + LeadOf(kStages)) : void()), ...);
}

void Part::Load() {
  m_loadedUntil = m_calendar.Next() + m_slot;
  const size_t count = m_calendar.TakeNext(m_unsorted);
  if (m_sorted.size() <= count) m_sorted.resize(m_unsorted.size());
  m_order.Sort(m_unsorted.data(), count, m_sorted.data());
  m_next = m_sorted.data();
  m_last = m_next + count;
  m_last->due = kNever;
  if (m_fetches && count > 1) FetchFirst(kEachStage);
}

[[gnu::always_inline]] inline void Part::Land(detail::Clock& clock) {
  const Arrival& arrival = *m_next++;
  clock.context = arrival.node;
  clock.node = arrival.node | m_nodeMask;
  ++clock.events;
  arrival.from->Land(FramePtr(arrival.frame));
}

/// The common case: instants that have nothing but arrivals. The first is due before `end`.
template <bool kFetches>
void Part::LandUntil(Duration end) {
  detail::Clock& clock = *detail::clock;
  const bool alone = m_wholeRun != nullptr;
  do {
    const Duration now = clock.now = m_next->due;
    do {
      if constexpr (kFetches) {
        FetchAhead(kEachStage);
      } else if (m_last - m_next > kShortLead) {
        Fetch<0>(m_next + kShortLead);
      }
      Land(clock);
      if (alone && LoopDriver::IsStopped()) {
        m_amid = m_next->due == now;
        m_instant = now;
        return;
      }
      // A node may have set an alarm for the end of this instant. No other node can tell if it rings early.
      if (m_next->due == now && m_nodeMask == 0 && m_next->node != clock.node && m_wheel.Horizon() <= now)
        return;
    } while (m_next->due == now);
  } while (m_next->due < std::min(end, m_wheel.Horizon()) && (!alone || m_journal.Empty()));
}

void Part::Ring(WheelEntry& first) {
  auto& alarm = static_cast<Alarm&>(first);
  m_wheel.Remove(first);
  detail::clock->now = m_instant = alarm.due;
  if (alarm.m_place != 0 &&
      (IsHolding() || m_next->due == m_instant || m_wheel.FirstUntil(m_instant) != nullptr))
    return alarm.LinkBefore(m_held);
  alarm.RingOn(*detail::clock);
}

void Part::RankTies() {
  Arrival* end = std::find_if(m_next, m_last, [&](const Arrival& each) { return each.due != m_instant; });
  std::sort(m_next, end, [this](const Arrival& a, const Arrival& b) { return m_order.RanksBelow(a, b); });
}

/// The held alarms and the arrivals of the present instant, by rank.
void Part::RunTies() {
  detail::Clock& clock = *detail::clock;
  clock.now = m_instant;
  if (!std::exchange(m_amid, true)) {
    m_ties.Sort(m_held);
    RankTies();
  }
  const uint64_t salt = m_ties.SaltAt(m_instant);
  while (IsHolding() || m_next->due == m_instant) {
    if (MustStop()) return;
    auto* alarm = IsHolding() ? static_cast<Alarm*>(m_held.next) : nullptr;
    if (alarm == nullptr || (m_next->due == m_instant &&
                             TieOrder::Rank(salt, m_next->place) < TieOrder::Rank(salt, alarm->m_place))) {
      Land(clock);
    } else {
      alarm->Unlink();
      alarm->RingOn(clock);
    }
  }
  m_amid = false;
}

void Part::Run(Duration end) {
  detail::Clock& clock = *detail::clock;
  clock.wheel = &m_wheel;
  clock.journal = &m_journal;
  const bool alone = m_wholeRun != nullptr;
  if (m_amid) RunTies();
  while (!MustStop()) {
    if (IsHolding()) {
      WheelEntry* first = m_wheel.FirstUntil(m_instant);
      if (first != nullptr) {
        Ring(*first);
      } else {
        RunTies();
      }
      continue;
    }
    if (alone && !m_journal.Empty() && m_next->due != clock.now && m_wheel.FirstUntil(clock.now) == nullptr) {
      clock.wheel = m_wholeRun;  // for the alarms that the actions set
      m_journal.Replay();
      clock.wheel = &m_wheel;
      end = std::min(end, m_wholeRun->Horizon());
      continue;
    }
    const bool loaded = m_next != m_last;
    const Duration next = loaded ? m_next->due : m_calendar.Next();
    // Alarms come before the arrivals of their instant, but those must be at hand.
    if (WheelEntry* first =
            m_wheel.FirstUntil(std::min(loaded ? next : next - Duration(1), end - Duration(1)))) {
      Ring(*first);
    } else if (next >= end) {
      return;
    } else if (!loaded) {
      Load();
    } else if (m_fetches) {
      LandUntil<true>(end);
    } else {
      LandUntil<false>(end);
    }
    if (alone) detail::PollIfDue();
  }
}

std::vector<Arrival> Part::Recall(const Port& from, Duration until) {
  std::vector<Arrival> found;
  if (until < Now()) return found;
  Arrival* kept =
      std::stable_partition(m_next, m_last, [&](const Arrival& each) { return each.from != &from; });
  found.assign(kept, m_last);
  m_last = kept;
  m_last->due = kNever;
  m_calendar.Recall(from, until, found);
  std::sort(found.begin(), found.end(), [](const Arrival& a, const Arrival& b) { return a.due < b.due; });
  return found;
}

void Part::Restore(const Arrival& arrival) {
  if (arrival.due >= m_loadedUntil) return m_calendar.Add(arrival);
  *m_last++ = arrival;
  m_last->due = kNever;
  std::sort(m_next, m_last, [this](const Arrival& a, const Arrival& b) { return m_order.Precedes(a, b); });
  if (m_amid) RankTies();
}

}  // namespace weft
