#include "fabric/device.h"

#include <ns3/mac48-address.h>
#include <ns3/node.h>

#include "fabric/wire/headers.h"

namespace weft {

ns3::Address ToNs3(MacAddress address) {
  wire::Mac bytes{};
  bytes = address;
  ns3::Mac48Address converted;
  converted.CopyFrom(reinterpret_cast<const uint8_t*>(&bytes));
  return converted;
}

MacAddress MacAddressOf(const ns3::Address& address) {
  wire::Mac bytes{};
  ns3::Mac48Address::ConvertFrom(address).CopyTo(reinterpret_cast<uint8_t*>(&bytes));
  return bytes;
}

ns3::TypeId Device::GetTypeId() {
  static const ns3::TypeId id = ns3::TypeId("weft::Device").SetParent<NetDevice>().SetGroupName("Weft");
  return id;
}

Device::Device() = default;
Device::~Device() = default;

void Device::DoDispose() {
  m_node = nullptr;
  m_receive.Nullify();
  m_receiveAll.Nullify();
  m_linkChanged = {};
  NetDevice::DoDispose();
}

bool Device::SetMtu(uint16_t mtu) {
  if (mtu > Frame::kLongest - wire::kNetwork) return false;
  m_mtu = mtu;
  return true;
}

ns3::Ptr<ns3::Node> Device::GetNode() const { return m_node; }

void Device::SetNode(ns3::Ptr<ns3::Node> node) { m_node = node; }

ns3::Address Device::GetMulticast(ns3::Ipv4Address group) const {
  return ns3::Mac48Address::GetMulticast(group);
}

ns3::Address Device::GetMulticast(ns3::Ipv6Address group) const {
  return ns3::Mac48Address::GetMulticast(group);
}

bool Device::Send(ns3::Ptr<ns3::Packet> packet, const ns3::Address& destination, uint16_t type) {
  return SendFrom(packet, GetAddress(), destination, type);
}

void Device::AddLinkChangeCallback(ns3::Callback<void> callback) {
  m_linkChanged.ConnectWithoutContext(callback);
}

void Device::HandUp(const ns3::Ptr<ns3::Packet>& packet, MacAddress destination, MacAddress source,
                    uint16_t type) {
  PacketType kind = destination == m_mac ? PACKET_HOST : PACKET_OTHERHOST;
  if (destination.IsGroup()) kind = destination == kBroadcast ? PACKET_BROADCAST : PACKET_MULTICAST;
  if (!m_receiveAll.IsNull()) m_receiveAll(this, packet, type, ToNs3(source), ToNs3(destination), kind);
  if (kind != PACKET_OTHERHOST && !m_receive.IsNull()) m_receive(this, packet, type, ToNs3(source));
}

}  // namespace weft
