#pragma once

#include <optional>

#include "topologies/paths/graph.h"
#include "tree-fabrics/portland/pseudo-mac.h"

namespace weft::trees {

/// PortLand's location discovery. A switch that has ports with no switch behind them is at the edge. Edge
/// switches that share a switch above them are in one pod. A location, once given, is kept.
class Locations {
 public:
  explicit Locations(size_t switches) : m_locations(switches + 1) {}

  /// Gives each of `edges` that has none a location, if one is left.
  void Discover(const sdn::Graph& graph, const std::vector<sdn::SwitchId>& edges);
  const std::optional<Location>& Of(sdn::SwitchId id) const { return m_locations[id]; }

  /// The prefixes of a switch, given its ports toward each edge switch. The ports that most pods have in
  /// common are the default, and those that most of a pod's edge switches have are the pod's. So a whole tree
  /// needs few entries, and a failure adds the exceptions to them.
  PortTable Prefixes(sdn::SwitchId at,
                     const std::function<PortTable::Ports(sdn::SwitchId edge)>& portsToward) const;

 private:
  std::vector<std::optional<Location>> m_locations;
  std::vector<std::vector<sdn::SwitchId>> m_pods;  ///< the edge switches of each, by their positions
};

}  // namespace weft::trees
