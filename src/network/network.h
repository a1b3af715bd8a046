#pragma once

#include <ns3/net-device-container.h>
#include <ns3/node-container.h>
#include <ns3/nstime.h>

#include <memory>
#include <vector>

#include "fabric/datapath-ids.h"
#include "fabric/link.h"
#include "fabric/switch.h"
#include "network/deadlock-watch.h"
#include "network/scheme.h"
#include "topologies/topology-settings.h"

namespace weft {

struct NetworkSettings {
  FabricSettings fabric;
  uint64_t seed = 1;
  bool staticArp = false;  ///< hosts will never broadcast, so a scheme may be told where they are
  std::optional<QueuePlan> queues = {};  ///< without one, each port has a single queue that drops at its tail
};

/// A topology built in ns-3, with a scheme's switches in it. It must outlive Simulator::Run().
///
/// Each host has one port, with no protocols on it yet. A server with several links is a host and a switch on
/// one node, joined by an internal link that is the switch's last port.
class Network {
 public:
  /// The switches get power when the simulator next runs. `nodes` has one for each of the topology's; if it
  /// is empty, the network makes its own.
  Network(Topology topology, std::shared_ptr<Scheme> scheme, const NetworkSettings& settings = {},
          const ns3::NodeContainer& nodes = {});
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  const Topology& GetTopology() const { return m_topology; }
  const NetworkSettings& Settings() const { return m_settings; }
  Scheme& GetScheme() const { return *m_scheme; }

  ns3::Ptr<ns3::Node> GetNode(NodeId node) const { return m_nodes[node].node; }
  /// Throws std::invalid_argument for a node that is not in the network.
  NodeId IdOf(const ns3::Ptr<ns3::Node>& node) const;
  /// Null for a host with one link.
  Switch* GetSwitch(NodeId node) const { return ns3::PeekPointer(m_nodes[node].forwarder); }
  Port& HostPort(NodeId host) const { return *m_nodes[host].hostPort; }
  Link& GetLink(LinkId link) const { return *m_links[link].link; }
  /// The port that sends in a direction of a link; see Topology::Attachment.
  Port& PortOf(uint32_t direction) const { return GetLink(direction / 2).End(direction % 2); }
  /// Nodes that forward, in the order listed: switches, and then servers with several links.
  const std::vector<NodeId>& Forwarders() const { return m_forwarders; }
  /// Where such a node is among them. It is known before the first switch is made.
  uint32_t IndexOf(NodeId forwarder) const { return m_nodes[forwarder].index; }
  const DatapathIds& GetDatapathIds() const { return m_datapathIds; }
  std::optional<NodeId> FindDatapath(uint32_t id) const;

  /// A port of a switch.
  struct Socket {
    NodeId node;
    PortNumber port;
  };
  /// Those at the ends of a link.
  std::vector<Socket> SwitchPortsOf(LinkId link) const;
  /// Where a host is plugged in. Empty if it has no link to a switch.
  std::optional<Socket> SocketOf(NodeId host) const;

  /// Zeros for a port that obeys no pauses.
  PauseFigures PausesOf(uint32_t direction) const {
    return m_queues ? m_queues->At(direction).Pauses().Figures() : PauseFigures();
  }
  /// Null unless some priority is lossless.
  DeadlockWatch* Deadlocks() const { return m_deadlocks.get(); }

  /// The hosts and their ports, h1 first, for ns-3's own helpers.
  ns3::NodeContainer Hosts() const;
  ns3::NetDeviceContainer HostDevices() const;

  /// The time by which the scheme will have converged; see Scheme::ConvergenceBound.
  ns3::Time ReadyAt() const;
  /// Tells the scheme of all the hosts' addresses. The topology keeps the first of each host.
  void SetHostAddresses(const std::vector<HostAddress>& addresses);
  /// Keeps an object alive for as long as the network is.
  void Keep(std::shared_ptr<void> object) { m_kept.push_back(std::move(object)); }

  /// A link works while neither it nor a switch at its ends has failed.
  void SetLinkState(LinkId link, LinkState state);
  /// What SetLinkState last said, whatever the switches at its ends are doing.
  LinkState OwnLinkState(LinkId link) const { return m_links[link].own; }
  /// A switch that fails loses power, and its links fail in the same way.
  void SetSwitchState(NodeId node, LinkState state);
  /// A host's links fail in that way, and any switch inside it. What runs on the host is the caller's to
  /// stop.
  void SetHostState(NodeId host, LinkState state);
  /// A host leaves its link for another of its places, which stays down until PlugIn; see Topology::PlaceFor.
  void MoveHost(NodeId host, LinkId link);
  void PlugIn(NodeId host);
  /// Whether it is the link of a host that is not on it.
  bool IsVacant(LinkId link) const { return m_links[link].vacant; }
  /// One direction of a link fails silently, until SetLinkState; see Topology::Attachment.
  void FailOneWay(uint32_t direction);
  void SetLinkCost(LinkId link, uint64_t cost);
  void SetLinkProperties(LinkId link, const LinkProperties& properties);

 private:
  struct BuiltNode {
    ns3::Ptr<ns3::Node> node;
    ns3::Ptr<Switch> forwarder;
    ns3::Ptr<Port> hostPort;
    LinkState state = LinkState::Up;
    uint32_t index = 0;
  };
  struct BuiltLink {
    ns3::Ptr<Link> link;
    LinkState own = LinkState::Up;
    std::optional<uint8_t> onlyFrom;  ///< the end whose frames are lost, if the other's are not
    bool vacant = false;
  };

  void AddSwitches();
  ns3::Ptr<Port> AddPort(NodeId node, bool ofSwitch, ns3::Ptr<Port> port = ns3::CreateObject<Port>());
  void PowerOn();
  void SetNodeState(NodeId node, LinkState state);
  void UpdateLink(LinkId link);

  Topology m_topology;
  std::shared_ptr<Scheme> m_scheme;
  NetworkSettings m_settings;
  std::vector<BuiltNode> m_nodes;
  std::vector<BuiltLink> m_links;
  std::vector<NodeId> m_forwarders;
  DatapathIds m_datapathIds;
  std::unique_ptr<NetworkQueues> m_queues;
  std::unique_ptr<DeadlockWatch> m_deadlocks;
  Duration m_builtAt = Now();
  std::vector<std::shared_ptr<void>> m_kept;
  Alarm m_powerOn = Alarm::For<&Network::PowerOn>(this);
};

}  // namespace weft
