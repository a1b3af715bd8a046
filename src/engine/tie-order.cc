#include "engine/tie-order.h"

#include <ns3/simulator.h>

#include <algorithm>

#include "engine/journal.h"

namespace weft {

TieOrder::TieOrder(uint64_t seed) : m_salt(Random(seed, "ties").Next()) { detail::ties = this; }

TieOrder::~TieOrder() {
  detail::ties = nullptr;
  Release(m_ofNodes);
  Sort(m_placed);
  Release(m_placed);
}

void TieOrder::Sort(WheelLink& alarms) const {
  if (alarms.next == alarms.previous) return;
  std::vector<std::pair<uint64_t, Alarm*>> ranked;
  for (WheelLink* link = alarms.next; link != &alarms; link = link->next) {
    auto* alarm = static_cast<Alarm*>(link);
    ranked.emplace_back(Rank(SaltAt(alarm->due), alarm->m_place), alarm);
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  alarms = {&alarms, &alarms};
  for (const auto& [rank, alarm] : ranked) alarm->LinkBefore(alarms);
}

void TieOrder::Hold(Alarm& alarm) {
  alarm.LinkBefore(alarm.m_place != 0 ? m_placed : m_ofNodes);
  m_roundEnd.SetNoLaterThan(alarm.due);
}

/// ns-3 cannot say whether another event is due. None is, once this alarm has rung twice with none between.
void TieOrder::EndRound() {
  const uint64_t events = ns3::Simulator::GetEventCount();
  if (std::exchange(m_eventsAtEnd, events) + 1 == events) {
    if (m_ofNodes.next != &m_ofNodes) {
      Release(m_ofNodes);
    } else if (m_placed.next != &m_placed) {
      Sort(m_placed);
      Release(m_placed);
    } else {
      if (Journal* journal = detail::clock->journal) journal->Replay();
      return;
    }
  }
  m_roundEnd.Set(Now());
}

void TieOrder::Release(WheelLink& alarms) {
  while (alarms.next != &alarms) {
    auto* alarm = static_cast<Alarm*>(alarms.next);
    alarm->Set(alarm->due);
    alarm->m_place |= Alarm::kInOrder;
  }
}

}  // namespace weft
