#pragma once

// The addresses and flow entries of `virtual-mac`. Table 0 gives a frame its virtual source. Table 1 sends it
// along the tree that this names, and restores its destination at the last switch.

#include "sdn-controller/controller.h"

namespace weft::sdn::vmac {

constexpr uint64_t kPrefix = 0x1234'5600'0000;
constexpr uint64_t kPrefixMask = 0xffff'ff00'0000;

/// 12:34:56:tree:switch:port. `tree` is an index, and the byte counts from 1.
constexpr MacAddress VirtualAddress(size_t tree, SwitchId at, PortNumber port) {
  return {kPrefix | (tree + 1) << 16 | at << 8 | port};
}

/// What one switch does for one tree.
struct Branching {
  std::vector<PortNumber> ports;   ///< of the tree, and of hosts
  std::vector<PortNumber> toward;  ///< by switch: the port that leads to its hosts, or 0

  friend bool operator==(const Branching& a, const Branching& b) {
    return a.ports == b.ports && a.toward == b.toward;
  }
};

/// Lets frames that have a virtual source into table 1.
of::FlowMod TransitEntry();
/// Covers the entries of a tree.
of::Match OnTree(size_t tree);
std::vector<of::FlowMod> TreeEntries(size_t tree, const Branching& branching);
/// They take any tree in the destination, so an address that a host has cached stays good.
std::vector<of::FlowMod> DeliveryEntries(const Host& host);

/// Gives a host's frames its virtual address. With `arp` it rewrites the body too.
of::FlowMod SourceEntry(const Host& host, size_t tree, bool arp);
/// The same for frames to a real address, as static ARP gives.
of::FlowMod PairEntry(const Host& host, size_t tree, const Host& destination);

}  // namespace weft::sdn::vmac
