#pragma once

#include "fabric/link.h"
#include "network/scheme.h"

namespace weft {

/// Makes one of ns-3's own devices a port of a Switch. The switch gets an ordinary Port, whose link takes no
/// time and ends here; the device and its channel model the real link.
///
/// It is aggregated to the device, which is how one switch's helper finds the others on a channel.
class BridgedDevice : public ns3::Object, private PortOwner {
 public:
  static ns3::TypeId GetTypeId();

  /// Why the device cannot be bridged on that node. Empty if it can.
  static std::string Objection(const ns3::Ptr<ns3::Node>& node, const ns3::Ptr<ns3::NetDevice>& device);
  /// Returns the port for the switch.
  static ns3::Ptr<Port> Attach(const ns3::Ptr<ns3::NetDevice>& device, const std::string& scheme);

  /// Looks at the device's channel, once all the program's bridges are on it.
  LonePort Survey(Warnings& warnings);

 private:
  void FromDevice(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<const ns3::Packet> packet, uint16_t type,
                  const ns3::Address& source, const ns3::Address& destination,
                  ns3::NetDevice::PacketType kind);
  void Arrive(FramePtr&& frame, PortNumber in) override;
  void FollowCarrier();
  void DoDispose() override;

  ns3::NetDevice* m_device = nullptr;
  std::string m_scheme;
  ns3::Ptr<Port> m_switchEnd = ns3::CreateObject<Port>();
  ns3::Ptr<Port> m_deviceEnd = ns3::CreateObject<Port>();
  ns3::Ptr<Link> m_link = ns3::CreateObject<Link>();
};

}  // namespace weft
