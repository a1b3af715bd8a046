#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/flat-table.h"
#include "fabric/port.h"
#include "network/network.h"
#include "topologies/paths/distances.h"

namespace weft {

/// The tables of every ECMP switch: for each rack, the ports that begin a shortest path to it, and one tree
/// for broadcasts. The routes to a rack are computed when a frame first needs them.
class EcmpRoutes {
 public:
  /// Ports, ending at `first` + `count`.
  struct Ports {
    const PortNumber* first;
    size_t count;
  };

  explicit EcmpRoutes(const Network& network);

  /// From now on the routes reflect the link's present state and cost.
  void Reconsider(LinkId link);

  /// The number by which the routes know a node that forwards.
  uint32_t IndexOf(NodeId node) const { return m_indexOf[node]; }

  /// None if the destination is unknown or cannot be reached.
  Ports NextHops(uint32_t index, MacAddress destination) {
    Host* host = m_hosts.Find(destination.bits);
    if (host == nullptr) return {nullptr, 0};
    if (host->routes == nullptr) {
      if (host->index == index) return {&host->lastHop[1], 1};
      host->routes = RoutesTo(host->index);
    }
    // An index, because the processor could not foresee a branch.
    const std::array<const PortNumber*, 2> groups{m_groups.data() + host->routes[index],
                                                  host->lastHop.data()};
    const PortNumber* group = groups[host->index == index ? 1 : 0];
    return {group + 1, *group};
  }

  /// The ports of a switch that are on the broadcast tree or lead to a host, in order.
  const std::vector<PortNumber>& TreePorts(uint32_t index);
  uint64_t HostCount() const { return m_hosts.Size(); }
  /// A switch's next hops for each host that it can reach, for Switch::ListEntries.
  std::vector<ListedEntry> ListEntries(uint32_t index);

 private:
  struct Host {
    uint32_t index = 0;                   ///< of its switch
    std::array<PortNumber, 2> lastHop{};  ///< a group of one port
    const uint32_t* routes = nullptr;     ///< its rack's row of m_toRack, once that has been asked for
  };

  PathFinder& Finder();
  const uint32_t* RoutesTo(uint32_t rack);
  uint32_t Intern(const std::vector<PortNumber>& group);
  void BuildTree();

  FlatTable<Host> m_hosts;
  std::vector<std::vector<uint32_t>>
      m_toRack;                      ///< by the rack's switch and then any switch: where its group is
  std::vector<PortNumber> m_groups;  ///< each distinct group: its size, and then its ports
  FlatTable<uint32_t> m_groupsByHash;
  std::vector<std::vector<PortNumber>> m_treePorts;
  const Network& m_network;
  std::vector<uint32_t> m_indexOf;
  std::vector<uint64_t> m_weights;
  std::unique_ptr<PathFinder> m_finder;
};

}  // namespace weft
