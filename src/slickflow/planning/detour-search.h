#pragma once

#include <optional>

#include "topologies/paths/graph.h"

namespace weft::slickflow {

/// Finds shortest paths that leave a few links or a switch out. It is A* guided by the distances of the whole
/// graph, so in a rich topology it looks at little more than the path that it returns.
class DetourSearch {
 public:
  /// From where `shunned[0]` starts. It uses none of those hops, nor the switch `closed`, which may be 0.
  /// `salt` chooses among equals.
  std::optional<sdn::Path> Find(const sdn::Graph& graph, const std::vector<sdn::Hop>& shunned,
                                sdn::SwitchId closed, sdn::SwitchId to, uint64_t salt);

 private:
  struct Visit {
    uint64_t search = 0;
    uint64_t cost = 0;
    const sdn::Hop* via = nullptr;
  };

  std::vector<Visit> m_visits;
  uint64_t m_search = 0;
};

}  // namespace weft::slickflow
