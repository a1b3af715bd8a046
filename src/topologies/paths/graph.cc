#include "topologies/paths/graph.h"

#include <algorithm>
#include <queue>

namespace weft::sdn {
namespace {

template <class Hops>
auto PlaceOf(Hops& hops, uint16_t port) {
  return std::lower_bound(hops.begin(), hops.end(), port,
                          [](const Hop& hop, uint16_t out) { return hop.out < out; });
}

template <class Weights>
std::vector<uint64_t> Dijkstra(const Graph& graph, SwitchId to, const Weights& weigh) {
  std::vector<uint64_t> distances(graph.SwitchCount() + 1, kNoPath);
  using Reached = std::pair<uint64_t, SwitchId>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
  frontier.emplace(distances[to] = 0, to);
  while (!frontier.empty()) {
    const auto [distance, at] = frontier.top();
    frontier.pop();
    if (distance > distances[at]) continue;
    for (const Hop& hop : graph.HopsFrom(at)) {
      if (distances[hop.to] <= distance) continue;
      const uint64_t weight = weigh(hop.Reversed());
      if (weight != kNoPath && distance + weight < distances[hop.to])
        frontier.emplace(distances[hop.to] = distance + weight, hop.to);
    }
  }
  return distances;
}

}  // namespace

void Graph::Join(const Hop& hop) {
  Cut(hop.from, hop.out);
  Cut(hop.to, hop.in);
  for (const Hop& each : {hop, hop.Reversed()})
    m_hops[each.from].insert(PlaceOf(m_hops[each.from], each.out), each);
  Forget();
}

bool Graph::Cut(SwitchId at, uint16_t port) {
  const Hop* hop = Find(at, port);
  if (hop == nullptr) return false;
  for (const Hop& each : {*hop, hop->Reversed()})
    m_hops[each.from].erase(PlaceOf(m_hops[each.from], each.out));
  Forget();
  return true;
}

const Hop* Graph::Find(SwitchId at, uint16_t port) const {
  const auto found = PlaceOf(m_hops[at], port);
  return found != m_hops[at].end() && found->out == port ? &*found : nullptr;
}

void Graph::Forget() {
  for (const SwitchId id : m_measured) m_distances[id].clear();
  m_measured.clear();
}

const std::vector<uint64_t>& Graph::DistancesTo(SwitchId to) const {
  if (m_distances[to].empty()) {
    m_distances[to] = Dijkstra(*this, to, [](const Hop& hop) { return hop.cost; });
    m_measured.push_back(to);
  }
  return m_distances[to];
}

std::vector<uint64_t> Graph::DistancesTo(SwitchId to, const Weigh& weigh) const {
  return Dijkstra(*this, to, weigh);
}

}  // namespace weft::sdn
