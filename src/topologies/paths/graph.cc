#include "topologies/paths/graph.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <set>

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
    if (!graph.Passes(at, to)) return;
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

void Graph::MarkStub(SwitchId at) {
  m_stubs[at] = true;
  Forget();
}

void Graph::CopyStubs(const Graph& other) {
  if (m_stubs == other.m_stubs) return;
  m_stubs = other.m_stubs;
  Forget();
}

const Hop* Graph::Find(SwitchId at, uint16_t port) const {
  const auto found = PlaceOf(m_hops[at], port);
  return found != m_hops[at].end() && found->out == port ? &*found : nullptr;
}

void Graph::Forget() {
  for (const SwitchId id : m_measured) m_distances[id].clear();
  m_measured.clear();
  m_pathCounts.clear();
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

const std::vector<PathCount>& Graph::UnevenPathCountsTo(SwitchId to) const {
  const auto [known, fresh] = m_pathCounts.try_emplace(to);
  if (!fresh) return known->second;
  const std::vector<uint64_t>& distances = DistancesTo(to);
  std::vector<std::pair<uint64_t, SwitchId>> nearestFirst;
  for (SwitchId at = 1; at < distances.size(); ++at) {
    if (distances[at] != kNoPath) nearestFirst.emplace_back(distances[at], at);
  }
  std::sort(nearestFirst.begin(), nearestFirst.end());

  std::vector<PathCount> counts(distances.size());
  counts[to] = PathCount::One();
  bool even = true;
  for (const auto& [distance, at] : nearestFirst) {
    const PathCount* previous = nullptr;
    for (const Hop& hop : m_hops[at]) {
      if (hop.cost > distance || distances[hop.to] != distance - hop.cost || !Passes(hop.to, to)) continue;
      counts[at] += counts[hop.to];
      even = even && (previous == nullptr || *previous == counts[hop.to]);
      previous = &counts[hop.to];
    }
  }
  if (!even) known->second = std::move(counts);
  return known->second;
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

std::vector<Hop> SpanningLinks(const Graph& graph, std::vector<Hop> wished) {
  const std::vector<Hop> all = LinksOf(graph);
  wished.insert(wished.end(), all.begin(), all.end());
  const auto ofStub = [&](const Hop& link) { return graph.IsStub(link.from) || graph.IsStub(link.to); };
  // The trees must be whole before the stubs choose.
  std::stable_partition(wished.begin(), wished.end(), [&](const Hop& link) { return !ofStub(link); });
  boost::disjoint_sets_with_storage<> trees(graph.SwitchCount() + 1);
  std::set<std::pair<SwitchId, SwitchId>> attached;
  std::vector<Hop> links;
  for (const Hop& link : wished) {
    const SwitchId a = trees.find_set(link.from);
    const SwitchId b = trees.find_set(link.to);
    if (graph.Find(link.from, link.out) == nullptr || a == b) continue;
    if (!ofStub(link)) {
      trees.union_set(a, b);
    } else if (!attached.insert(std::minmax(a, b)).second) {
      continue;
    }
    links.push_back(link);
  }
  return links;
}

Graph WithLinks(const Graph& graph, const std::vector<Hop>& links) {
  Graph part(graph.SwitchCount());
  part.CopyStubs(graph);
  for (const Hop& link : links) part.Join(link);
  return part;
}

}  // namespace weft::sdn
