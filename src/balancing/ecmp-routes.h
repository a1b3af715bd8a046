#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/flat-table.h"
#include "fabric/port.h"
#include "network/network.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/first-hops.h"

namespace weft {

/// The tables of every ECMP switch: for each rack, the ports that begin a shortest path to it, and one tree
/// for broadcasts. The routes to a rack are computed when a frame first needs them, on whichever thread.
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
    const Host* host = m_hosts.Find(destination.bits);
    if (host == nullptr) return {nullptr, 0};
    const Row* rows = m_blocks[host->index >> m_blockBits].load(std::memory_order_acquire);
    if (rows == nullptr) {
      if (host->index == index) return {&host->lastHop[1], 1};
      rows = RowsOf(host->index >> m_blockBits);
    }
    // An index, because the processor could not foresee a branch.
    const std::array<Group, 2> groups{rows[index][host->index & ((1U << m_blockBits) - 1)], host->lastHop.data()};
    const Group group = groups[host->index == index ? 1 : 0];
    return {group + 1, *group};
  }
  /// Asks for the memory that NextHops will begin with.
  void FetchAhead(MacAddress destination) const { m_hosts.FetchAhead(destination.bits); }

  /// The ports of a switch that are on the broadcast tree or lead to a host, in order.
  const std::vector<PortNumber>& TreePorts(uint32_t index);
  uint64_t HostCount() const { return m_hosts.Size(); }
  /// A switch's next hops for each host that it can reach, for Switch::ListEntries.
  std::vector<ListedEntry> ListEntries(uint32_t index);

 private:
  using Group = const PortNumber*;  ///< its size, and then its ports
  using Row = const Group*;         ///< those of one switch, towards each switch of a block

  struct Host {
    uint32_t index = 0;                   ///< of its switch
    std::array<PortNumber, 2> lastHop{};  ///< a group of one port
  };

  /// Keeps one copy of each sequence, which never moves. A regular topology has only a few distinct groups and
  /// rows, which then stay in the cache.
  template <class Item>
  class Distinct {
   public:
    const Item* Keep(const std::vector<Item>& items);

   private:
    FlatTable<std::vector<Item>> m_byHash;
  };

  void Forget();
  const Row* RowsOf(uint32_t block);
  Row RowOf(NodeId node, uint64_t wanted);
  void BuildTree();

  FlatTable<Host> m_hosts;
  /// One search serves a block of switches with consecutive indices. For each, null or every switch's row.
  std::vector<std::atomic<const Row*>> m_blocks;
  unsigned m_blockBits = 0;
  std::atomic<bool> m_hasTree{false};
  std::vector<std::vector<PortNumber>> m_treePorts;
  const Network& m_network;
  std::vector<uint32_t> m_indexOf;
  std::vector<bool> m_isRack;       ///< by index
  std::vector<uint64_t> m_weights;  ///< by direction
  uint64_t m_usualWeight = 0;       ///< of the first link between switches

  std::mutex m_computing;
  std::vector<std::vector<Row>> m_rows;
  Distinct<PortNumber> m_groups;
  Distinct<Group> m_distinctRows;
  std::unique_ptr<FirstHops> m_search;
};

}  // namespace weft
