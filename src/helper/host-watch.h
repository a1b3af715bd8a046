#pragma once

#include <map>
#include <set>

#include "network/network.h"

namespace weft {

/// Follows what a program does with the hosts of a network. It tells the scheme of their IPv4 addresses, and
/// warns the user of what the scheme cannot serve.
///
/// It stands for the operator who configures the routers or the controller, and so reads the hosts' stacks.
/// ns-3 does not announce a new address. So it looks at power-on, and again when a host's frame names an
/// address that is not where it was.
class HostWatch {
 public:
  explicit HostWatch(Network& network);
  ~HostWatch();

 private:
  void OnSending(Frame& frame);
  bool IsInPlace(IpAddress ip) const;
  /// None if the host has no IPv4 stack.
  std::optional<std::vector<IpAddress>> AddressesOf(NodeId host) const;
  void Look();
  void CheckDevice(NodeId host);
  void WarnOnce(const std::string& text);

  Network& m_network;
  Carried m_carried;  ///< with each thing that the user has been warned of
  std::map<uint32_t, NodeId> m_holders;
  std::set<std::string> m_warned;
  Alarm m_look = Alarm::For<&HostWatch::Look>(this);
};

}  // namespace weft
