#include "topologies/paths/graph.h"

#include <algorithm>

#include "topologies/paths/shortest-paths.h"

namespace weft::sdn {
namespace {

template <class Hops>
auto PlaceOf(Hops& hops, uint16_t port) {
  return std::lower_bound(hops.begin(), hops.end(), port,
                          [](const Hop& hop, uint16_t out) { return hop.out < out; });
}

template <class Weights>
std::vector<uint64_t> DistancesUnder(const Graph& graph, SwitchId to, const Weights& weigh) {
  static_assert(kNoPath == kUnreachable);
  ShortestPaths search;
  search.Search(graph.SwitchCount() + 1, to, false, [&](SwitchId at, const auto& visit) {
    for (const Hop& hop : graph.HopsFrom(at)) visit(hop.to, [&] { return weigh(hop.Reversed()); });
  });
  return std::move(search.distances);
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
    m_distances[to] = DistancesUnder(*this, to, [](const Hop& hop) { return hop.cost; });
    m_measured.push_back(to);
  }
  return m_distances[to];
}

std::vector<uint64_t> Graph::DistancesTo(SwitchId to, const Weigh& weigh) const {
  return DistancesUnder(*this, to, weigh);
}

std::vector<Hop> LinksOf(const Graph& graph) {
  std::vector<Hop> links;
  for (SwitchId at = 1; at <= graph.SwitchCount(); ++at) {
    const std::vector<Hop>& hops = graph.HopsFrom(at);
    std::copy_if(hops.begin(), hops.end(), std::back_inserter(links),
                 [](const Hop& hop) { return hop.from < hop.to; });
  }
  return links;
}

}  // namespace weft::sdn
