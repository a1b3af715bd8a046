#pragma once

#include <map>

#include "network/network.h"

namespace weft {

/// Keeps a scheme told of the IPv4 addresses that a program has given to the hosts of a network.
///
/// It stands for the operator who configures the routers or the controller, and so reads the hosts' stacks.
/// ns-3 does not announce a new address. So it looks at power-on, and again when a host's ARP request names
/// an address that is not where it was.
class AddressWatch {
 public:
  explicit AddressWatch(Network& network);
  ~AddressWatch();

 private:
  void OnSending(Frame& frame);
  bool IsInPlace(IpAddress ip) const;
  /// None if the host has no IPv4 stack.
  std::optional<std::vector<IpAddress>> AddressesOf(NodeId host) const;
  void Look();

  Network& m_network;
  std::map<uint32_t, NodeId> m_holders;
  Alarm m_look = Alarm::For<&AddressWatch::Look>(this);
};

}  // namespace weft
