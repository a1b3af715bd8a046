#pragma once

#include <cstdint>
#include <vector>

#include "topologies/paths/stage.h"

namespace weft {

/// Which hosts of a topology can reach each other. Where there are stubs that is more than a division into
/// parts, since a stub can talk with two hosts that cannot talk with each other.
class Reachability {
 public:
  /// The topology must outlive it.
  explicit Reachability(const Topology& topology) : Reachability(Stage(topology)) {}
  explicit Reachability(Stage stage);

  /// Whether a path joins two hosts.
  bool Joins(NodeId a, NodeId b) const;
  /// For each node, the number of its part, from 0. All the hosts of a part can reach each other. A stub is
  /// in the part, of those that it touches, that could have the most hosts.
  const std::vector<uint32_t>& Parts() const { return m_parts; }

 private:
  void FindIslands();
  void FindParts();
  /// Those of the node's neighbours if it is a stub, and otherwise its own. In order, each once.
  std::vector<NodeId> IslandsOf(NodeId node) const;

  Stage m_stage;
  const Topology& m_topology;
  /// An island is what stays connected without the stubs. It is known by its first node; a stub is alone.
  std::vector<NodeId> m_islands;
  std::vector<uint32_t> m_parts;
};

}  // namespace weft
