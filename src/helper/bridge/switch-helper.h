#pragma once

#include <ns3/net-device-container.h>
#include <ns3/node.h>

#include "fabric/switch.h"
#include "helper/scheme-factory.h"

namespace weft {

/// Makes a node a switch over ns-3's own devices, as ns3::BridgeHelper makes it a bridge. Unlike such
/// bridges, these switches may be joined in loops.
///
///     SwitchHelper("arp-path").Install(node, devices);
class SwitchHelper {
 public:
  /// Throws InputError, with the reason, unless the scheme's switches can work with no map of the network.
  explicit SwitchHelper(std::string scheme = "arp-path");

  /// A setting of the scheme, such as LockTime, for the switches that are installed from now on.
  void SetSchemeAttribute(const std::string& name, const ns3::AttributeValue& value) {
    m_schemes.Set(name, value);
  }

  /// The devices become the switch's ports, in that order. It gets power when the simulator next runs.
  /// Returns the node's own port on the switch, which can be given an IP address. Throws InputError.
  ns3::NetDeviceContainer Install(const ns3::Ptr<ns3::Node>& node,
                                  const ns3::NetDeviceContainer& devices) const;
  ns3::NetDeviceContainer Install(const std::string& nodeName, const ns3::NetDeviceContainer& devices) const;

  /// The switch behind a device that Install has returned, or null for any other.
  static ns3::Ptr<Switch> SwitchOf(const ns3::Ptr<ns3::NetDevice>& device);

 private:
  std::string m_scheme;
  SchemeFactory m_schemes;
};

}  // namespace weft
