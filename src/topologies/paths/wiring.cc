#include "topologies/paths/wiring.h"

#include <algorithm>

namespace weft::sdn {

Wiring::Wiring(const Topology& topology)
    : m_topology(topology), m_graph(topology.ForwarderCount()), m_ids(topology.Nodes().size()) {
  // Datapath ids go to the switches, and then to the servers that relay.
  for (const bool servers : {false, true}) {
    for (NodeId node = 0; node < m_ids.size(); ++node) {
      if (!topology.Forwards(node) || topology.GetNode(node).isHost != servers) continue;
      m_ids[node] = static_cast<SwitchId>(m_nodes.size());
      m_nodes.push_back(node);
    }
  }
  std::vector<uint16_t> portsUsed(m_ids.size());
  for (const Topology::Link& link : topology.Links()) {
    const Hop hop{m_ids[link.a], ++portsUsed[link.a], m_ids[link.b], ++portsUsed[link.b], link.RoutingCost()};
    if (topology.IsFabric(link)) m_graph.Join(hop);
  }
  m_hostCounts.resize(m_nodes.size());
  for (const NodeId host : topology.Hosts()) ++m_hostCounts[SwitchOf(host)];
  m_hostCounts[0] = 0;
  for (SwitchId id = 1; id < m_nodes.size(); ++id) {
    if (m_hostCounts[id] > 0) m_racks.push_back(id);
  }
}

OutwardSearch::OutwardSearch(const Graph& graph) : m_graph(graph) {
  for (SwitchId at = 1; at <= graph.SwitchCount(); ++at) {
    for (const Hop& hop : graph.HopsFrom(at)) m_unitCosts = m_unitCosts && hop.cost == 1;
  }
}

const std::vector<SwitchId>& OutwardSearch::From(SwitchId from) {
  m_distances.assign(m_graph.SwitchCount() + 1, kNoPath);
  m_distances[from] = 0;
  m_order.assign(1, from);
  for (size_t next = 0; next < m_order.size(); ++next) {
    for (const Hop& hop : m_graph.HopsFrom(m_order[next])) {
      if (Reached(hop.to)) continue;
      m_distances[hop.to] = m_distances[hop.from] + 1;
      m_order.push_back(hop.to);
    }
  }
  if (m_unitCosts) return m_order;
  m_distances = m_graph.DistancesTo(from, [](const Hop& hop) { return hop.cost; });
  std::stable_sort(m_order.begin(), m_order.end(),
                   [&](SwitchId a, SwitchId b) { return m_distances[a] < m_distances[b]; });
  return m_order;
}

bool NoteDeployed(Graph& deployed, const Graph& working) {
  bool added = false;
  for (SwitchId at = 1; at <= working.SwitchCount(); ++at) {
    for (const Hop& hop : working.HopsFrom(at)) {
      const Hop* known = deployed.Find(at, hop.out);
      if (known != nullptr && known->cost == hop.cost) continue;
      deployed.Join(hop);
      added = true;
    }
  }
  return added;
}

}  // namespace weft::sdn
