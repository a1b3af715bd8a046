#include "topologies/paths/reach.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace weft {
namespace {

constexpr uint32_t kUnplaced = std::numeric_limits<uint32_t>::max();

}  // namespace

Reachability::Reachability(Stage stage) : m_stage(std::move(stage)), m_topology(m_stage.GetTopology()) {
  FindIslands();
  FindParts();
}

void Reachability::FindIslands() {
  m_islands.assign(m_topology.Nodes().size(), kUnplaced);
  for (NodeId root = 0; root < m_islands.size(); ++root) {
    if (m_islands[root] != kUnplaced) continue;
    m_islands[root] = root;
    if (m_topology.IsStub(root)) continue;
    for (std::vector<NodeId> open{root}; !open.empty();) {
      const NodeId node = open.back();
      open.pop_back();
      for (const Topology::Attachment& port : m_topology.GetNode(node).ports) {
        if (m_topology.IsStub(port.peer) || !m_stage.Works(port.Link())) continue;
        if (std::exchange(m_islands[port.peer], root) == kUnplaced) open.push_back(port.peer);
      }
    }
  }
}

std::vector<NodeId> Reachability::IslandsOf(NodeId node) const {
  if (!m_topology.IsStub(node)) return {m_islands[node]};
  std::vector<NodeId> islands;
  for (const Topology::Attachment& port : m_topology.GetNode(node).ports) {
    if (!m_topology.IsStub(port.peer) && m_stage.Works(port.Link())) islands.push_back(m_islands[port.peer]);
  }
  std::sort(islands.begin(), islands.end());
  islands.erase(std::unique(islands.begin(), islands.end()), islands.end());
  return islands;
}

void Reachability::FindParts() {
  std::vector<uint32_t> hostsAround(m_islands.size());
  for (const NodeId host : m_topology.Hosts()) {
    for (const NodeId island : IslandsOf(host)) ++hostsAround[island];
  }
  // By island, the one that names its part. An island that no host chooses goes with a stub that touches it.
  std::vector<NodeId> leaders(m_islands.size(), kUnplaced);
  for (const NodeId host : m_topology.Hosts()) {
    const std::vector<NodeId> islands = IslandsOf(host);
    const auto best = std::max_element(islands.begin(), islands.end(),
                                       [&](NodeId a, NodeId b) { return hostsAround[a] < hostsAround[b]; });
    const NodeId leader = best != islands.end() ? *best : host;
    leaders[m_islands[host]] = leaders[leader] = leader;
    for (const NodeId island : islands) {
      if (leaders[island] == kUnplaced) leaders[island] = leader;
    }
  }
  std::vector<uint32_t> numbers(m_islands.size(), kUnplaced);
  uint32_t count = 0;
  for (const NodeId island : m_islands) {
    uint32_t& number = numbers[leaders[island] != kUnplaced ? leaders[island] : island];
    if (number == kUnplaced) number = count++;
    m_parts.push_back(number);
  }
}

bool Reachability::Joins(NodeId a, NodeId b) const {
  if (m_parts[a] == m_parts[b]) return true;
  const std::vector<Topology::Attachment>& ports = m_topology.GetNode(a).ports;
  const auto direct = [&](const Topology::Attachment& port) {
    return port.peer == b && m_stage.Works(port.Link());
  };
  if (std::any_of(ports.begin(), ports.end(), direct)) return true;
  const std::vector<NodeId> here = IslandsOf(a);
  const std::vector<NodeId> there = IslandsOf(b);
  return std::find_first_of(here.begin(), here.end(), there.begin(), there.end()) != here.end();
}

}  // namespace weft
