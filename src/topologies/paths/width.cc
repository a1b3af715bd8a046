#include "topologies/paths/width.h"

#include <algorithm>
#include <set>

#include "topologies/paths/distances.h"

namespace weft {

std::vector<NodeId> ForwardersOf(const Topology& topology) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < topology.Nodes().size(); ++node) {
    if (topology.Forwards(node)) nodes.push_back(node);
  }
  return nodes;
}

std::vector<NodeId> EntriesOf(const Topology& topology) {
  std::set<NodeId> entries;
  for (const NodeId host : topology.Hosts()) {
    if (topology.Forwards(topology.EntryOf(host))) entries.insert(topology.EntryOf(host));
  }
  return {entries.begin(), entries.end()};
}

void SearchFromEach(const Topology& topology, const std::vector<NodeId>& sources,
                    const std::function<NodeId(NodeId)>& search) {
  constexpr size_t kMostSteps = 500'000;
  const size_t affordable = std::max<size_t>(kMostSteps / (topology.Links().size() + 1), 4);
  if (sources.size() <= affordable) {
    for (const NodeId source : sources) search(source);
    return;
  }
  const size_t sample = affordable / 2;
  for (size_t i = 0; i < sample; ++i) search(search(sources[i * sources.size() / sample]));
}

Width MeasureWidth(const Topology& topology, const std::vector<uint64_t>& weights,
                   const std::vector<NodeId>& ends) {
  PathFinder finder(topology, weights);
  std::vector<uint64_t> hops(topology.Nodes().size());
  Width width;
  SearchFromEach(topology, ends, [&](NodeId source) {
    const std::vector<uint64_t>& distances = finder.DistancesFrom(source);
    for (const NodeId node : finder.Reached()) {
      hops[node] = 0;
      for (const PathFinder::Edge& edge : finder.EdgesOf(node)) {
        if (finder.LeadsToSource(node, edge)) hops[node] = std::max(hops[node], hops[edge.peer] + 1);
      }
    }
    NodeId farthest = source;
    for (const NodeId end : ends) {
      if (distances[end] == kUnreachable) continue;
      width.weight = std::max(width.weight, distances[end]);
      if (hops[end] > hops[farthest]) farthest = end;
    }
    if (hops[farthest] > width.hops) width = {hops[farthest], source, farthest, width.weight};
    return farthest;
  });
  return width;
}

}  // namespace weft
