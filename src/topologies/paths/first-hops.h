#pragma once

#include <cstdint>
#include <vector>

#include "topologies/paths/shortest-paths.h"
#include "topologies/topology.h"

namespace weft {

/// For every port of the nodes that forward, the targets to which it begins a shortest path.
///
/// Where all links weigh the same, one search by breadth serves 64 targets, each in a bit of its own (Then
/// and others, "The More the Merrier: Efficient Multi-Source Graph Traversal").
class FirstHops {
 public:
  static constexpr unsigned kWidestBits = 6;

  /// A node's ports, port 1 first. Each has a bit for each target of the last search.
  struct Ports {
    const uint64_t* targets;
    size_t count;
  };

  /// `weights` has one for each direction: above zero, or kUnreachable. Hosts with one link are left out, and
  /// a path can only begin or end at a stub.
  FirstHops(const Topology& topology, const std::vector<uint64_t>& weights);

  /// How many targets it is worth searching for at once.
  size_t Width() const { return m_equalWeights ? size_t{1} << kWidestBits : 1; }
  /// The targets are those of `nodes` whose bits are set in `chosen`.
  void Search(const NodeId* nodes, uint64_t chosen);
  Ports PortsOf(NodeId node) const {
    return {m_targets.data() + m_firstPort[node], m_firstPort[node + 1] - m_firstPort[node]};
  }

 private:
  /// A way into a node.
  struct Way {
    NodeId from;
    uint32_t port;  ///< at that node, as an index of m_targets
  };

  void SearchByBreadth(const NodeId* nodes, uint64_t chosen);
  void SearchByWeight(NodeId target, uint64_t bit);

  std::vector<uint32_t> m_firstPort;  ///< by node, and then the end
  std::vector<uint32_t> m_firstWay;   ///< the same
  std::vector<Way> m_ways;
  std::vector<uint64_t> m_weights;  ///< of those
  std::vector<bool> m_stubs;
  bool m_equalWeights = true;
  std::vector<uint64_t> m_targets;
  std::vector<uint64_t> m_reached;  ///< by node
  std::vector<uint64_t> m_reaching;
  ShortestPaths m_search;
};

}  // namespace weft
