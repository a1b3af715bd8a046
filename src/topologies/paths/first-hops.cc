#include "topologies/paths/first-hops.h"

#include <algorithm>
#include <utility>

namespace weft {

FirstHops::FirstHops(const Topology& topology, const std::vector<uint64_t>& weights)
    : m_firstPort{0}, m_firstWay{0}, m_reaching(topology.Nodes().size()) {
  const size_t nodes = topology.Nodes().size();
  std::vector<uint32_t> portOf(weights.size());
  for (NodeId node = 0; node < nodes; ++node) {
    uint32_t port = m_firstPort.back();
    for (const Topology::Attachment& each : topology.GetNode(node).ports) {
      if (topology.Forwards(node)) portOf[each.direction] = port++;
    }
    m_firstPort.push_back(port);
    m_stubs.push_back(topology.IsStub(node));
  }
  for (NodeId node = 0; node < nodes; ++node) {
    for (const Topology::Attachment& each : topology.GetNode(node).ports) {
      const uint64_t weight = weights[each.direction ^ 1];
      if (weight == kUnreachable || !topology.Forwards(node) || !topology.Forwards(each.peer)) continue;
      m_ways.push_back({each.peer, portOf[each.direction ^ 1]});
      m_weights.push_back(weight);
      m_equalWeights = m_equalWeights && weight == m_weights[0];
    }
    m_firstWay.push_back(static_cast<uint32_t>(m_ways.size()));
  }
}

void FirstHops::Search(const NodeId* nodes, uint64_t chosen) {
  m_targets.assign(m_firstPort.back(), 0);
  if (m_equalWeights) return SearchByBreadth(nodes, chosen);
  for (; chosen != 0; chosen &= chosen - 1) SearchByWeight(nodes[__builtin_ctzll(chosen)], chosen & -chosen);
}

void FirstHops::SearchByBreadth(const NodeId* nodes, uint64_t chosen) {
  m_reached.assign(m_reaching.size(), 0);
  std::vector<std::pair<NodeId, uint64_t>> frontier;
  for (; chosen != 0; chosen &= chosen - 1) {
    const auto& [node, bit] = frontier.emplace_back(nodes[__builtin_ctzll(chosen)], chosen & -chosen);
    m_reached[node] |= bit;
  }
  std::vector<NodeId> next;
  while (!frontier.empty()) {
    for (const auto& [node, targets] : frontier) {
      for (uint32_t i = m_firstWay[node]; i < m_firstWay[node + 1]; ++i) {
        const Way& way = m_ways[i];
        const uint64_t fresh = targets & ~m_reached[way.from];
        if (fresh == 0) continue;
        if (m_reaching[way.from] == 0) next.push_back(way.from);
        m_reaching[way.from] |= fresh;
        m_targets[way.port] |= fresh;
      }
    }
    frontier.clear();
    for (const NodeId node : next) {
      const uint64_t targets = std::exchange(m_reaching[node], 0);
      m_reached[node] |= targets;
      if (!m_stubs[node]) frontier.emplace_back(node, targets);
    }
    next.clear();
  }
}

void FirstHops::SearchByWeight(NodeId target, uint64_t bit) {
  const auto forEachWay = [&](NodeId node, const auto& visit) {
    if (m_stubs[node] && node != target) return;
    for (uint32_t i = m_firstWay[node]; i < m_firstWay[node + 1]; ++i) visit(m_ways[i], m_weights[i]);
  };
  m_search.Search(m_reaching.size(), target, false, [&](NodeId node, const auto& visit) {
    forEachWay(node, [&](const Way& way, uint64_t weight) { visit(way.from, [weight] { return weight; }); });
  });
  for (const NodeId node : m_search.order) {
    forEachWay(node, [&](const Way& way, uint64_t weight) {
      if (m_search.distances[node] + weight == m_search.distances[way.from]) m_targets[way.port] |= bit;
    });
  }
}

}  // namespace weft
