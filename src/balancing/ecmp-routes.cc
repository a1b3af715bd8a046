#include "balancing/ecmp-routes.h"

#include <algorithm>
#include <utility>

namespace weft {

EcmpRoutes::EcmpRoutes(const Network& network)
    : m_toRack(network.Forwarders().size()),
      m_network(network),
      m_indexOf(network.GetTopology().Nodes().size()) {
  const Topology& topology = network.GetTopology();
  for (uint32_t index = 0; index < m_toRack.size(); ++index) m_indexOf[network.Forwarders()[index]] = index;
  for (const NodeId host : topology.Hosts()) {
    if (const auto socket = network.SocketOf(host)) {
      m_hosts[topology.GetNode(host).mac.bits] = {IndexOf(socket->node), {1, socket->port}};
    }
  }
  for (const Topology::Link& link : topology.Links()) m_weights.push_back(link.RoutingCost());
}

void EcmpRoutes::Reconsider(LinkId link) {
  const bool works = m_network.GetLink(link).State() == LinkState::Up;
  const uint64_t weight = works ? m_network.GetTopology().GetLink(link).RoutingCost() : kUnreachable;
  if (std::exchange(m_weights[link], weight) == weight) return;
  m_finder.reset();
  m_treePorts.clear();
  for (std::vector<uint32_t>& routes : m_toRack) routes.clear();
  m_hosts.ForEach([](uint64_t, Host& host) { host.routes = nullptr; });
}

PathFinder& EcmpRoutes::Finder() {
  if (!m_finder) m_finder = std::make_unique<PathFinder>(m_network.GetTopology(), m_weights);
  return *m_finder;
}

const uint32_t* EcmpRoutes::RoutesTo(uint32_t rack) {
  if (!m_toRack[rack].empty()) return m_toRack[rack].data();
  PathFinder& finder = Finder();
  finder.DistancesFrom(m_network.Forwarders()[rack]);
  std::vector<PortNumber> group;
  m_toRack[rack].reserve(m_toRack.size());
  for (const NodeId node : m_network.Forwarders()) {
    group.assign(1, 0);
    for (const PathFinder::Edge& edge : finder.EdgesOf(node)) {
      if (finder.LeadsToSource(node, edge)) group.push_back(static_cast<PortNumber>(edge.port));
    }
    group[0] = static_cast<PortNumber>(group.size() - 1);
    m_toRack[rack].push_back(Intern(group));
  }
  return m_toRack[rack].data();
}

/// A regular topology has only a few distinct groups, which then stay in the cache.
uint32_t EcmpRoutes::Intern(const std::vector<PortNumber>& group) {
  uint64_t hash = 0;
  for (const PortNumber port : group) hash = hash * 65599 + port;
  for (uint64_t key = Mix(hash) >> 1;; ++key) {
    const uint32_t* known = m_groupsByHash.Find(key);
    if (known == nullptr) {
      const auto offset = static_cast<uint32_t>(m_groups.size());
      m_groups.insert(m_groups.end(), group.begin(), group.end());
      return m_groupsByHash[key] = offset;
    }
    if (m_groups[*known] == group[0] && std::equal(group.begin(), group.end(), &m_groups[*known]))
      return *known;
  }
}

std::vector<ListedEntry> EcmpRoutes::ListEntries(uint32_t index) {
  std::vector<ListedEntry> entries;
  for (const uint64_t address : m_hosts.SortedKeys()) {
    const Ports next = NextHops(index, {address});
    if (next.count > 0)
      entries.push_back({ToString(MacAddress{address}), {next.first, next.first + next.count}});
  }
  return entries;
}

const std::vector<PortNumber>& EcmpRoutes::TreePorts(uint32_t index) {
  if (m_treePorts.empty()) BuildTree();
  return m_treePorts[index];
}

/// A breadth-first tree for each connected part, rooted at its last switch: a core, where there are cores.
/// A stub is a leaf of each tree that it touches, and the root of one that reaches only the stubs next to it.
void EcmpRoutes::BuildTree() {
  const Topology& topology = m_network.GetTopology();
  m_treePorts.resize(m_toRack.size());
  m_hosts.ForEach([&](uint64_t, const Host& host) { m_treePorts[host.index].push_back(host.lastHop[1]); });
  constexpr NodeId kNoTree = ~NodeId{0};
  std::vector<NodeId> lastRoot(topology.Nodes().size(), kNoTree);
  for (auto root = static_cast<NodeId>(lastRoot.size()); root-- > 0;) {
    const bool stub = topology.IsStub(root);
    if ((lastRoot[root] != kNoTree && !stub) || !topology.Forwards(root)) continue;
    lastRoot[root] = root;
    std::vector<NodeId> queue{root};
    for (size_t next = 0; next < queue.size(); ++next) {
      const NodeId node = queue[next];
      for (const PathFinder::Edge& edge : Finder().EdgesOf(node)) {
        const bool leaf = topology.IsStub(edge.peer);
        if (stub && (!leaf || edge.peer > root)) continue;
        if (std::exchange(lastRoot[edge.peer], root) == root) continue;
        if (!leaf) queue.push_back(edge.peer);
        const Port& down = m_network.GetSwitch(node)->GetPort(static_cast<PortNumber>(edge.port));
        m_treePorts[IndexOf(node)].push_back(down.Number());
        m_treePorts[IndexOf(edge.peer)].push_back(down.Peer()->Number());
      }
    }
  }
  for (std::vector<PortNumber>& ports : m_treePorts) std::sort(ports.begin(), ports.end());
}

}  // namespace weft
