#include "network/network.h"

#include <algorithm>

#include "engine/event-loop.h"
#include "topologies/numbering.h"

namespace weft {
namespace {

void RequireId(const std::string& kind, uint32_t id, size_t count) {
  if (id >= count)
    throw std::out_of_range("the network has no " + kind + " with the id " + std::to_string(id));
}

}  // namespace

Network::Network(Topology topology, std::shared_ptr<Scheme> scheme, const NetworkSettings& settings,
                 const ns3::NodeContainer& nodes)
    : m_topology(std::move(topology)), m_scheme(std::move(scheme)), m_settings(settings) {
  m_nodes.resize(m_topology.Nodes().size());
  if (nodes.GetN() != 0 && nodes.GetN() != m_nodes.size())
    throw std::invalid_argument("a network needs one ns-3 node for each node of its topology");
  for (NodeId id = 0; id < m_nodes.size(); ++id)
    m_nodes[id].node = nodes.GetN() != 0 ? nodes.Get(id) : ns3::CreateObject<ns3::Node>();
  for (const NodeId host : m_topology.Hosts()) {
    m_nodes[host].hostPort = AddPort(host, false);
    m_nodes[host].hostPort->SetMac(m_topology.GetNode(host).mac);
  }
  AddSwitches();

  // The ports of a switch are made one after another, so that they share pages of memory.
  std::vector<ns3::Ptr<Port>> ports(2 * m_topology.Links().size());
  for (const NodeId node : m_forwarders) {
    for (const Topology::Attachment& port : m_topology.GetNode(node).ports)
      ports[port.direction] = ns3::CreateObject<Port>();
  }
  const auto end = [&](NodeId node, uint32_t direction) {
    if (m_topology.Forwards(node)) return AddPort(node, true, ports[direction]);
    if (!m_topology.IsSpare(direction / 2)) return m_nodes[node].hostPort;
    ns3::Ptr<Port> standIn = AddPort(node, false);
    standIn->SetMac(m_topology.GetNode(node).mac);
    return standIn;
  };
  m_links.resize(m_topology.Links().size());
  for (LinkId id = 0; id < m_links.size(); ++id) {
    const Topology::Link& link = m_topology.GetLink(id);
    const ns3::Ptr<Port> first = end(link.a, 2 * id);
    m_links[id].link = ns3::CreateObject<Link>();
    m_links[id].link->Connect(*first, *end(link.b, 2 * id + 1), link.properties, id, settings.seed);
    m_links[id].vacant = m_topology.IsSpare(id);
    if (m_links[id].vacant) m_links[id].link->SetState(LinkState::Down);
    m_links[id].link->SetDetection(settings.fabric.detection);
  }
  for (const NodeId host : m_topology.Hosts()) {
    if (m_topology.Forwards(host))
      ns3::CreateObject<Link>()->ConnectInternally(HostPort(host), *AddPort(host, true));
  }
  if (settings.queues) m_queues = std::make_unique<NetworkQueues>(*this, *settings.queues);
  if (m_queues && m_queues->Plan().lossless != 0)
    m_deadlocks = std::make_unique<DeadlockWatch>(*this, *m_queues);
  m_scheme->Prepare(*this);
  m_powerOn.Set(Now());
}

Network::~Network() = default;

void Network::AddSwitches() {
  for (NodeId node = 0; node < m_nodes.size(); ++node) {
    if (m_topology.Forwards(node)) m_forwarders.push_back(node);
  }
  std::stable_partition(m_forwarders.begin(), m_forwarders.end(),
                        [&](NodeId node) { return !m_topology.GetNode(node).isHost; });
  const NetworkSize size{m_forwarders.size(), 2 * m_topology.Links().size() + m_topology.Hosts().size()};
  const std::vector<uint32_t> ids = DatapathIdsOf(m_topology);
  // All are numbered before any is made, because MakeSwitch may ask about any of them.
  for (uint32_t index = 0; index < m_forwarders.size(); ++index) {
    m_nodes[m_forwarders[index]].index = index;
    m_datapathIds.Add(ids[m_forwarders[index]]);
  }
  for (const NodeId node : m_forwarders) {
    const ns3::Ptr<Switch> made = m_scheme->MakeSwitch(*this, node);
    made->ExpectPorts(m_topology.GetNode(node).ports.size() + 1);
    made->SetMac(SwitchAddress(ids[node]));
    made->SetDelay(m_settings.fabric.switchDelay);
    made->SetRandom(Random(m_settings.seed, "switch", IndexOf(node) + 1));
    made->SetNetworkSize(size);
    if (m_topology.IsStub(node)) made->MakeStub();
    m_nodes[node].node->AddDevice(made);
    m_nodes[node].forwarder = made;
  }
}

ns3::Ptr<Port> Network::AddPort(NodeId node, bool ofSwitch, ns3::Ptr<Port> port) {
  port->SetMtu(static_cast<uint16_t>(m_settings.fabric.mtu));
  m_nodes[node].node->AddDevice(port);
  if (ofSwitch) {
    port->SetMac(GetSwitch(node)->Mac());
    GetSwitch(node)->AddPort(*port);
  }
  return port;
}

void Network::PowerOn() {
  for (const NodeId node : m_forwarders) GetSwitch(node)->SetPower(m_nodes[node].state == LinkState::Up);
}

NodeId Network::IdOf(const ns3::Ptr<ns3::Node>& node) const {
  const auto found = std::find_if(m_nodes.begin(), m_nodes.end(),
                                  [&](const BuiltNode& built) { return built.node == node; });
  if (found == m_nodes.end()) throw std::invalid_argument("the node is not in this network");
  return static_cast<NodeId>(found - m_nodes.begin());
}

ns3::Time Network::ReadyAt() const {
  // Upwards to a whole microsecond, because ns-3 may count in larger steps than Weft does.
  return ToTime(std::chrono::ceil<std::chrono::microseconds>(m_builtAt + m_scheme->ConvergenceBound(*this)));
}

void Network::SetHostAddresses(const std::vector<HostAddress>& addresses) {
  for (auto each = addresses.rbegin(); each != addresses.rend(); ++each)
    m_topology.GetNode(each->host).ip = each->ip;
  m_scheme->SetHostAddresses(*this, addresses);
}

std::optional<NodeId> Network::FindDatapath(uint32_t id) const {
  const std::optional<uint32_t> index = m_datapathIds.IndexOf(id);
  if (!index || *index >= m_forwarders.size()) return std::nullopt;
  return m_forwarders[*index];
}

std::optional<Network::Socket> Network::SocketOf(NodeId host) const {
  const NodeId node = m_topology.EntryOf(host);
  if (!m_topology.Forwards(node)) return std::nullopt;
  return Socket{node, HostPort(host).InUse().Peer()->Number()};
}

std::vector<Network::Socket> Network::SwitchPortsOf(LinkId link) const {
  std::vector<Socket> sockets;
  for (const uint32_t direction : {2 * link, 2 * link + 1}) {
    const NodeId node = m_topology.Head(direction ^ 1);
    if (m_topology.Forwards(node)) sockets.push_back({node, PortOf(direction).Number()});
  }
  return sockets;
}

ns3::NodeContainer Network::Hosts() const {
  ns3::NodeContainer hosts;
  for (const NodeId host : m_topology.Hosts()) hosts.Add(m_nodes[host].node);
  return hosts;
}

ns3::NetDeviceContainer Network::HostDevices() const {
  ns3::NetDeviceContainer devices;
  for (const NodeId host : m_topology.Hosts()) devices.Add(m_nodes[host].hostPort);
  return devices;
}

void Network::SetLinkState(LinkId link, LinkState state) {
  RequireId("link", link, m_links.size());
  m_links[link].own = state;
  m_links[link].onlyFrom.reset();
  UpdateLink(link);
}

void Network::FailOneWay(uint32_t direction) {
  RequireId("link", direction / 2, m_links.size());
  BuiltLink& link = m_links[direction / 2];
  const auto from = static_cast<uint8_t>(direction % 2);
  if (link.own == LinkState::Up) {
    link.own = LinkState::Silent;
    link.onlyFrom = from;
  } else if (link.onlyFrom != from) {
    link.onlyFrom.reset();
  }
  UpdateLink(direction / 2);
}

void Network::SetSwitchState(NodeId node, LinkState state) {
  RequireId("node", node, m_nodes.size());
  if (GetSwitch(node) == nullptr)
    throw std::invalid_argument(m_topology.GetNode(node).name + " is not a switch");
  SetNodeState(node, state);
}

void Network::SetHostState(NodeId host, LinkState state) {
  RequireId("node", host, m_nodes.size());
  if (!m_topology.GetNode(host).isHost)
    throw std::invalid_argument(m_topology.GetNode(host).name + " is not a host");
  SetNodeState(host, state);
}

void Network::MoveHost(NodeId host, LinkId link) {
  const std::vector<Topology::Attachment>& ports = m_topology.GetNode(host).ports;
  const LinkId left = ports.at(0).Link();
  m_topology.MoveHost(host, link);
  HostPort(host).Divert(PortOf(ports[0].direction));
  m_links[left].vacant = true;
  UpdateLink(left);
}

void Network::PlugIn(NodeId host) {
  const LinkId link = m_topology.GetNode(host).ports.at(0).Link();
  m_links[link].vacant = false;
  UpdateLink(link);
}

void Network::SetNodeState(NodeId node, LinkState state) {
  m_nodes[node].state = state;
  Switch* inside = GetSwitch(node);
  // In this order the switch sees neither its links go nor, before it starts, come back.
  if (inside != nullptr && state != LinkState::Up) inside->SetPower(false);
  for (const Topology::Attachment& port : m_topology.GetNode(node).ports) UpdateLink(port.Link());
  if (inside != nullptr && state == LinkState::Up) inside->SetPower(true);
}

void Network::SetLinkProperties(LinkId link, const LinkProperties& properties) {
  RequireId("link", link, m_links.size());
  GetLink(link).SetProperties(properties);
  const LinkProperties before = std::exchange(m_topology.GetLink(link).properties, properties);
  const auto differs = [&](uint32_t end) {
    return before.RateFrom(end).bitsPerSecond != properties.RateFrom(end).bitsPerSecond;
  };
  if (differs(0) || differs(1)) m_scheme->RateChanged(*this, link);
}

void Network::SetLinkCost(LinkId link, uint64_t cost) {
  RequireId("link", link, m_links.size());
  m_topology.GetLink(link).cost = cost;
  m_scheme->LinkChanged(*this, link);
}

void Network::UpdateLink(LinkId link) {
  const Topology::Link& ends = m_topology.GetLink(link);
  const LinkState ofEnds =
      m_links[link].vacant ? LinkState::Down : std::max(m_nodes[ends.a].state, m_nodes[ends.b].state);
  const LinkState before = GetLink(link).State();
  if (m_links[link].onlyFrom && ofEnds == LinkState::Up) {
    GetLink(link).FailOneWay(*m_links[link].onlyFrom);
  } else {
    GetLink(link).SetState(std::max(m_links[link].own, ofEnds));
  }
  if (GetLink(link).State() != before) m_scheme->LinkChanged(*this, link);
}

}  // namespace weft
