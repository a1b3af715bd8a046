#include "topologies/paths/wiring.h"

#include <algorithm>

namespace weft::sdn {
namespace {

/// How a search reached a switch.
struct Reach {
  size_t hops = 0;
  const Hop* via = nullptr;
};

/// For each switch, the shortest path from `from` that has the most hops.
std::vector<Reach> MostHopsFrom(const Graph& graph, OutwardSearch& search, SwitchId from) {
  std::vector<Reach> reach(graph.SwitchCount() + 1);
  for (const SwitchId at : search.From(from)) {
    for (const Hop& hop : graph.HopsFrom(at)) {
      if (reach[at].hops >= reach[hop.to].hops && search.LeadsAway(hop))
        reach[hop.to] = {reach[at].hops + 1, &hop};
    }
  }
  return reach;
}

}  // namespace

Wiring::Wiring(const Topology& topology)
    : m_topology(topology), m_graph(topology.ForwarderCount()), m_ids(topology.Nodes().size()) {
  // Ids go to the switches, and then to the servers with several links.
  for (const bool servers : {false, true}) {
    for (NodeId node = 0; node < m_ids.size(); ++node) {
      if (!topology.Forwards(node) || topology.GetNode(node).isHost != servers) continue;
      m_ids[node] = static_cast<SwitchId>(m_nodes.size());
      m_nodes.push_back(node);
      if (topology.IsStub(node)) m_graph.MarkStub(m_ids[node]);
    }
  }
  std::vector<uint16_t> portsUsed(m_ids.size());
  for (const Topology::Link& link : topology.Links()) {
    const Hop hop{m_ids[link.a], ++portsUsed[link.a], m_ids[link.b], ++portsUsed[link.b], link.RoutingCost()};
    if (topology.JoinsForwarders(link)) m_graph.Join(hop);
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
  const auto search = [&](bool byCost) {
    m_search.Search(m_graph.SwitchCount() + 1, from, !byCost, [&](SwitchId at, const auto& visit) {
      if (!m_graph.Passes(at, from)) return;
      for (const Hop& hop : m_graph.HopsFrom(at)) visit(hop.to, [&] { return byCost ? hop.cost : 1; });
    });
  };
  search(false);
  if (m_unitCosts) return m_search.order;
  // Switches at the same distance stay in the order of their hops.
  std::vector<SwitchId> order = m_search.order;
  search(true);
  std::stable_sort(order.begin(), order.end(),
                   [&](SwitchId a, SwitchId b) { return m_search.distances[a] < m_search.distances[b]; });
  return m_search.order = std::move(order);
}

Path LongestShortestPath(const Wiring& wiring) {
  OutwardSearch search(wiring.GetGraph());
  Path longest;
  for (const SwitchId from : wiring.Racks()) {
    const std::vector<Reach> reach = MostHopsFrom(wiring.GetGraph(), search, from);
    SwitchId at = *std::max_element(wiring.Racks().begin(), wiring.Racks().end(),
                                    [&](SwitchId a, SwitchId b) { return reach[a].hops < reach[b].hops; });
    if (reach[at].hops <= longest.size()) continue;
    longest.resize(reach[at].hops);
    for (; at != from; at = reach[at].via->from) longest[reach[at].hops - 1] = *reach[at].via;
  }
  return longest;
}

bool NoteDeployed(Graph& deployed, const Graph& working) {
  deployed.CopyStubs(working);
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
