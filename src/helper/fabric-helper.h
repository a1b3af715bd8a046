#pragma once

#include <ns3/node.h>

#include "helper/network-helper.h"

namespace weft {

/// Builds a network on nodes that the program has made:
///
///     FabricHelper fabric;
///     fabric.Connect(a, b);
///     auto network = fabric.Install(hosts, "ecmp");
///
/// The network calls each node by its name in ns3::Names, or else by its id, as in "node3".
class FabricHelper : public NetworkHelper {
 public:
  FabricHelper() : NetworkHelper(TopologySettings()) {}

  /// Plans a link, with the rate, delay, queue and loss that are set at this moment. Returns the id that it
  /// will have in the network. Throws InputError.
  LinkId Connect(const ns3::Ptr<ns3::Node>& a, const ns3::Ptr<ns3::Node>& b);

  /// Makes the links, and a switch of each linked node that is not in `hosts`. The network lives at least
  /// until Simulator::Destroy. Throws InputError.
  std::shared_ptr<Network> Install(const ns3::NodeContainer& hosts, const std::string& scheme) const;
  std::shared_ptr<Network> Install(const ns3::NodeContainer& hosts, std::shared_ptr<Scheme> scheme) const;

 private:
  struct Planned {
    ns3::Ptr<ns3::Node> a;
    ns3::Ptr<ns3::Node> b;
    LinkProperties properties;
    std::optional<Rate> fabricRate;
  };

  std::shared_ptr<Network> Wire(const ns3::NodeContainer& hosts, const SchemeFactory::Made& scheme,
                                Warnings& warnings) const;
  bool HasUnusedSettings() const;

  std::vector<Planned> m_planned;
};

}  // namespace weft
