#pragma once

#include <ns3/net-device.h>
#include <ns3/traced-callback.h>

#include "fabric/address.h"

namespace weft {

ns3::Address ToNs3(MacAddress address);
MacAddress MacAddressOf(const ns3::Address& address);

/// What ns3::NetDevice asks of every Ethernet device, answered once for ports and switches.
class Device : public ns3::NetDevice {
 public:
  static ns3::TypeId GetTypeId();
  Device();
  ~Device() override;

  MacAddress Mac() const { return m_mac; }
  void SetMac(MacAddress address) { m_mac = address; }

  void SetIfIndex(uint32_t index) override { m_ifIndex = index; }
  uint32_t GetIfIndex() const override { return m_ifIndex; }
  void SetAddress(ns3::Address address) override { m_mac = MacAddressOf(address); }
  ns3::Address GetAddress() const override { return ToNs3(m_mac); }
  bool SetMtu(uint16_t mtu) override;
  uint16_t GetMtu() const override { return m_mtu; }
  ns3::Ptr<ns3::Node> GetNode() const override;
  void SetNode(ns3::Ptr<ns3::Node> node) override;

  bool IsBroadcast() const override { return true; }
  ns3::Address GetBroadcast() const override { return ToNs3(kBroadcast); }
  bool IsMulticast() const override { return true; }
  ns3::Address GetMulticast(ns3::Ipv4Address group) const override;
  ns3::Address GetMulticast(ns3::Ipv6Address group) const override;
  bool IsPointToPoint() const override { return false; }
  bool IsBridge() const override { return false; }
  bool NeedsArp() const override { return true; }
  bool SupportsSendFrom() const override { return true; }

  bool Send(ns3::Ptr<ns3::Packet> packet, const ns3::Address& destination, uint16_t type) override;
  void AddLinkChangeCallback(ns3::Callback<void> callback) override;
  void SetReceiveCallback(ReceiveCallback callback) override { m_receive = callback; }
  void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override { m_receiveAll = callback; }

 protected:
  void DoDispose() override;
  void NotifyLinkChange() { m_linkChanged(); }
  /// Gives a packet to the node's protocols, unless it is addressed to another device.
  void HandUp(const ns3::Ptr<ns3::Packet>& packet, MacAddress destination, MacAddress source, uint16_t type);

 private:
  ns3::Ptr<ns3::Node> m_node;
  ReceiveCallback m_receive;
  PromiscReceiveCallback m_receiveAll;
  ns3::TracedCallback<> m_linkChanged;
  MacAddress m_mac;
  uint32_t m_ifIndex = 0;
  uint16_t m_mtu = 1500;
};

}  // namespace weft
