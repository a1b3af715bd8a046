#pragma once

#include <cstdint>
#include <vector>

#include "topologies/paths/shortest-paths.h"
#include "topologies/topology.h"

namespace weft {

/// Shortest distances over the forwarding nodes of a topology, in a form made for many searches.
class PathFinder {
 public:
  struct Edge {
    NodeId peer;
    uint32_t port;  ///< from 1
    uint64_t weight;
  };

  /// `weights` has one for each link: above zero, or kUnreachable for a link that cannot be used. Hosts with
  /// one link are left out, and a path can only begin or end at a stub. There may instead be a weight for
  /// each direction, but then LeadsToSource does not apply.
  PathFinder(const Topology& topology, const std::vector<uint64_t>& weights);

  /// The distance from `source` to each node. It is good until the next call.
  const std::vector<uint64_t>& DistancesFrom(NodeId source);
  /// The nodes that the last search reached, nearest first.
  const std::vector<NodeId>& Reached() const { return m_search.order; }
  const std::vector<Edge>& EdgesOf(NodeId node) const { return m_edges[node]; }
  /// Whether an edge of `node` begins a shortest path to the source of the last search.
  bool LeadsToSource(NodeId node, const Edge& edge) const {
    const uint64_t beyond = m_search.distances[edge.peer];
    return beyond != kUnreachable && beyond + edge.weight == m_search.distances[node] &&
           (beyond == 0 || !m_stubs[edge.peer]);
  }

 private:
  std::vector<std::vector<Edge>> m_edges;
  std::vector<bool> m_stubs;
  bool m_equalWeights = true;
  ShortestPaths m_search;
};

/// For each node, the number of the connected part that it is in, from 0. See Reachability::Parts.
std::vector<uint32_t> Components(const Topology& topology);
uint32_t ComponentCount(const Topology& topology);

/// Over the pairs of hosts that can reach each other, in links.
struct HostDistances {
  uint64_t pairs = 0;  ///< ordered
  uint64_t diameter = 0;
  double mean = 0;
};

HostDistances MeasureHostDistances(const Topology& topology);

/// The most links between two nodes that forward, from a few searches. It is exact for trees and symmetric
/// topologies, and otherwise may be low.
uint64_t SwitchDiameter(const Topology& topology);

/// The longest that any one link takes to carry a frame of `frameLength`.
Duration SlowestCrossing(const Topology& topology, size_t frameLength);

/// An estimate, from a few searches, of the longest time between two hosts of the empty network for a frame
/// of `frameLength` to go and a small one to return. It is exact for trees and symmetric topologies.
Duration LongestRoundTrip(const Topology& topology, size_t frameLength, Duration switchDelay);

}  // namespace weft
