#include "network/deadlock-watch.h"

#include <ns3/simulator.h>

#include <algorithm>
#include <map>

#include "engine/division.h"
#include "network/network.h"

namespace weft {

DeadlockWatch::DeadlockWatch(const Network& network, NetworkQueues& queues)
    : m_network(network), m_queues(queues) {
  const Topology& topology = network.GetTopology();
  for (uint32_t direction = 0; direction < 2 * topology.Links().size(); ++direction) {
    if (!topology.JoinsForwarders(topology.GetLink(direction / 2))) continue;
    PauseControl& pauses = queues.At(direction).Pauses();
    pauses.SetLongPauseHandler([this, &pauses] {
      Defer([this, rest = pauses.RepeatTime() / 2] {
        m_look.SetNoLaterThan(std::max(WindowEnd(), m_lastLook + rest));
      });
    });
  }
}

void DeadlockWatch::OnAlarm() {
  m_lastLook = Now();
  if (m_found) return;
  Look(true);
  if (m_found) ns3::Simulator::Stop();
}

void DeadlockWatch::Look(bool onlyRepeated) {
  if (m_found) return;
  Queues queues = PausedQueues(onlyRepeated);
  while (KeepStuck(queues)) {
  }
  if (!queues.empty()) m_found = CycleIn(queues);
}

/// Only those whose pause is so old that no word to resume can still be on the wire.
DeadlockWatch::Queues DeadlockWatch::PausedQueues(bool onlyRepeated) const {
  constexpr uint64_t kFramesAhead = 4;
  const Topology& topology = m_network.GetTopology();
  const size_t frame = Frame::WireLength(wire::kNetwork + m_network.Settings().fabric.mtu);
  Queues queues;
  for (uint32_t direction = 0; direction < 2 * topology.Links().size(); ++direction) {
    const PrioritySet paused = m_queues.At(direction).Pauses().Paused();
    const Link& link = m_network.GetLink(direction / 2);
    if (paused == 0 || link.State() != LinkState::Up ||
        !topology.JoinsForwarders(topology.GetLink(direction / 2)))
      continue;
    const Duration crossing =
        link.Properties().delay + link.Properties().SlowerRate().TimeFor(kFramesAhead * frame);
    for (Priority priority = 0; priority < kPriorities; ++priority) {
      const PauseControl& asker = AskerOf({direction, priority});
      if ((paused & SetOf(priority)) != 0 && asker.IsAsking(priority) &&
          asker.AskedFor(priority) >= std::max(crossing, onlyRepeated ? asker.RepeatTime() : 0s))
        queues.insert({direction, priority});
    }
  }
  return queues;
}

SharedBuffer::InletId DeadlockWatch::InletOf(Deadlock::Queue queue) const {
  return SharedBuffer::InletOf(m_network.PortOf(queue.direction ^ 1).Number(), queue.priority);
}

/// Removes the queues that would resume even if none of `queues` sent again. Returns whether there were any.
bool DeadlockWatch::KeepStuck(Queues& queues) const {
  const Topology& topology = m_network.GetTopology();
  std::map<NodeId, std::set<SharedBuffer::Cell>> held;
  for (const Deadlock::Queue queue : queues) held[topology.Head(queue.direction)];
  for (const auto [direction, priority] : queues) {
    const auto cells = held.find(topology.Head(direction ^ 1));
    if (cells == held.end()) continue;
    m_queues.At(direction).QueueOf(priority).ForEachCell([&](auto cell) { cells->second.insert(cell); });
  }
  std::map<NodeId, std::set<SharedBuffer::InletId>> paused;
  for (const auto& [node, cells] : held) paused[node] = m_queues.BufferOf(node)->StillPausedBy(cells);
  const size_t before = queues.size();
  for (auto queue = queues.begin(); queue != queues.end();) {
    const bool stuck = paused[topology.Head(queue->direction)].count(InletOf(*queue)) > 0;
    queue = stuck ? std::next(queue) : queues.erase(queue);
  }
  return queues.size() < before;
}

/// Each stuck queue has sent frames that now wait in another, so a walk along those comes round.
Deadlock DeadlockWatch::CycleIn(const Queues& stuck) const {
  const Topology& topology = m_network.GetTopology();
  std::vector<Deadlock::Queue> walk;
  std::map<Deadlock::Queue, size_t> places;
  Deadlock::Queue here = *stuck.begin();
  while (places.try_emplace(here, walk.size()).second) {
    const Deadlock::Queue from = walk.emplace_back(here);
    const NodeId node = topology.Head(from.direction);
    size_t most = 0;
    for (const Deadlock::Queue next : stuck) {
      if (topology.Head(next.direction ^ 1) != node) continue;
      size_t frames = 0;
      m_queues.At(next.direction).QueueOf(next.priority).ForEachCell([&](auto cell) {
        frames += m_queues.BufferOf(node)->SourceOf(cell) == InletOf(from) ? 1 : 0;
      });
      if (frames > most) here = next;
      most = std::max(most, frames);
    }
  }
  Deadlock deadlock{{walk.begin() + static_cast<ptrdiff_t>(places[here]), walk.end()}, 0s};
  std::vector<Deadlock::Queue>& cycle = deadlock.cycle;
  std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.end()), cycle.end());
  for (const Deadlock::Queue queue : cycle)
    deadlock.since = std::max(deadlock.since, Now() - AskerOf(queue).AskedFor(queue.priority));
  return deadlock;
}

}  // namespace weft
