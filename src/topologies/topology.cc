#include "topologies/topology.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace weft {

NodeId Topology::AddNode(const std::string& name) {
  if (name.empty()) throw std::invalid_argument("a node needs a name");
  if (std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; })) {
    throw std::invalid_argument("the name " + Quoted(name) + " has a control character");
  }
  if (m_nodes.size() == kMostNodes) {
    throw std::invalid_argument(fmt::format("the topology is past the limit of {} nodes", kMostNodes));
  }
  const auto id = static_cast<NodeId>(m_nodes.size());
  if (!m_ids.emplace(name, id).second) throw std::invalid_argument(Quoted(name) + " is listed twice");
  m_nodes.emplace_back().name = name;
  return id;
}

NodeId Topology::AddHost(const std::string& name) {
  constexpr uint32_t kNetwork = 10 << 24;
  const NodeId id = AddNode(name);
  m_hosts.push_back(id);
  Node& host = m_nodes[id];
  host.isHost = true;
  host.mac = {m_hosts.size()};
  host.ip = {kNetwork + static_cast<uint32_t>(m_hosts.size())};
  return id;
}

NodeId Topology::AddSwitch(const std::string& name) { return AddNode(name); }

LinkId Topology::AddLink(NodeId a, NodeId b, const LinkProperties& properties) {
  if (a == b)
    throw std::invalid_argument(fmt::format("the link joins {} to itself", Quoted(m_nodes[a].name)));
  if (m_links.size() == kMostLinks) {
    throw std::invalid_argument(fmt::format("the topology is past the limit of {} links", kMostLinks));
  }
  if (std::max(m_nodes[a].ports.size(), m_nodes[b].ports.size()) == kMostPorts) {
    throw std::invalid_argument(
        fmt::format("the topology is past the limit of {} links per node", kMostPorts));
  }
  const auto id = static_cast<LinkId>(m_links.size());
  m_links.push_back({a, b, properties, std::nullopt});
  m_nodes[a].ports.push_back({b, 2 * id});
  m_nodes[b].ports.push_back({a, 2 * id + 1});
  return id;
}

LinkId Topology::PlaceFor(NodeId host, NodeId at) {
  for (const Attachment& port : m_nodes[at].ports) {
    if (port.peer == host) return port.Link();
  }
  const Link own = m_links[m_nodes[host].ports.at(0).Link()];
  const LinkId id = own.a == host ? AddLink(host, at, own.properties) : AddLink(at, host, own.properties);
  m_spareLinks.push_back(id);
  m_nodes[host].otherPlaces.push_back(m_nodes[host].ports.back());
  m_nodes[host].ports.pop_back();
  return id;
}

void Topology::MoveHost(NodeId host, LinkId link) {
  for (Attachment& place : m_nodes[host].otherPlaces) {
    if (place.Link() == link) return std::swap(place, m_nodes[host].ports[0]);
  }
}

size_t Topology::ForwarderCount() const {
  return SwitchCount() + static_cast<size_t>(std::count_if(m_hosts.begin(), m_hosts.end(),
                                                           [&](NodeId host) { return Forwards(host); }));
}

size_t Topology::FabricLinkCount() const {
  return static_cast<size_t>(
      std::count_if(m_links.begin(), m_links.end(), [&](const Link& link) { return IsFabric(link); }));
}

size_t Topology::ForwarderLinkCount() const {
  return static_cast<size_t>(
      std::count_if(m_links.begin(), m_links.end(), [&](const Link& link) { return JoinsForwarders(link); }));
}

std::optional<NodeId> Topology::FirstMultihomed() const {
  const auto found =
      std::find_if(m_hosts.begin(), m_hosts.end(), [&](NodeId host) { return Forwards(host); });
  if (found == m_hosts.end()) return std::nullopt;
  return *found;
}

bool Topology::IsBarred(NodeId a, NodeId b) const {
  const auto bars = [&](NodeId entry) { return IsStub(entry) && entry != a && entry != b; };
  return bars(EntryOf(a)) || bars(EntryOf(b));
}

std::optional<NodeId> Topology::Find(const std::string& name) const {
  const auto found = m_ids.find(name);
  if (found == m_ids.end()) return std::nullopt;
  return found->second;
}

NodeId Topology::NodeNamed(const std::string& name) const {
  if (const auto id = Find(name)) return *id;
  std::vector<std::string> names;
  for (const Node& node : m_nodes) names.push_back(node.name);
  throw std::invalid_argument(fmt::format("unknown node {}{}", Quoted(name), Suggest(name, names)));
}

uint32_t Topology::HostIndex(NodeId host) const {
  return static_cast<uint32_t>(std::lower_bound(m_hosts.begin(), m_hosts.end(), host) - m_hosts.begin());
}

NodeId Topology::HostNamed(const std::string& name) const {
  const auto id = Find(name);
  if (id && m_nodes[*id].isHost) return *id;
  std::vector<std::string> names;
  for (const NodeId host : m_hosts) names.push_back(m_nodes[host].name);
  if (id)
    throw std::invalid_argument(
        fmt::format("{} is a switch, not a host{}", Quoted(name), Suggest(name, names)));
  throw std::invalid_argument(fmt::format("unknown host {}{}", Quoted(name), Suggest(name, names)));
}

std::vector<LinkId> Topology::LinksBetween(const std::string& a, const std::string& b) const {
  const Node& first = m_nodes[NodeNamed(a)];
  const NodeId second = NodeNamed(b);
  std::vector<LinkId> links;
  for (const auto* ports : {&first.ports, &first.otherPlaces}) {
    for (const Attachment& port : *ports) {
      if (port.peer == second) links.push_back(port.Link());
    }
  }
  if (!links.empty()) return links;
  std::vector<std::string> neighbours;
  for (const Attachment& port : first.ports) neighbours.push_back(m_nodes[port.peer].name);
  throw std::invalid_argument(
      fmt::format("no link joins {} to {}{}", Quoted(a), Quoted(b), Suggest(b, neighbours)));
}

}  // namespace weft
