#include "helper/bridge/bridged-device.h"

#include <fmt/format.h>
#include <ns3/mac48-address.h>

#include <set>

#include "fabric/switch.h"
#include "fabric/wire/headers.h"
#include "fabric/wire/packets.h"
#include "helper/ns3-objects.h"

namespace weft {
namespace {

/// Up to this, the type field of a frame is its length, and an LLC header follows.
constexpr uint16_t kLongestLlcFrame = 1500;
/// IEEE 802.1AC's EtherType for such a frame. ns-3's devices take every LLC header for SNAP, and would cut a
/// BPDU short.
constexpr uint16_t kLlcEtherType = 0x8870;

/// Whether the device may be a port of one of ns-3's own bridges, or of a Network's switch.
bool MayBeOfAnotherBridge(const ns3::Ptr<ns3::NetDevice>& device) {
  const ns3::Ptr<ns3::Node> node = device->GetNode();
  for (uint32_t i = 0; node && i < node->GetNDevices(); ++i) {
    if (node->GetDevice(i)->IsBridge()) return true;
  }
  const ns3::Ptr<Port> port = ns3::DynamicCast<Port>(device);
  return port && dynamic_cast<Switch*>(port->Owner()) != nullptr;
}

bool IsBridgePort(const ns3::Ptr<ns3::NetDevice>& device) {
  return device && !device->IsBridge() &&
         (device->GetObject<BridgedDevice>() || MayBeOfAnotherBridge(device));
}

/// The other devices that hear what this one sends, and may pass it on. An access point hears only its
/// stations.
std::vector<ns3::Ptr<ns3::NetDevice>> BridgePortsBeside(const ns3::Ptr<ns3::NetDevice>& device) {
  std::vector<ns3::Ptr<ns3::NetDevice>> ports;
  const ns3::Ptr<ns3::Channel> channel = device->GetChannel();
  if (!channel || device->GetInstanceTypeId().GetName() == "ns3::WifiNetDevice") return ports;
  for (size_t i = 0; i < channel->GetNDevices(); ++i) {
    const ns3::Ptr<ns3::NetDevice> other = channel->GetDevice(i);
    if (other != device && IsBridgePort(other)) ports.push_back(other);
  }
  return ports;
}

/// Adds the ids of the nodes that frames reach from `start`, through bridges and without the `avoided`
/// channel.
void Spread(const ns3::Ptr<ns3::Node>& start, const ns3::Ptr<ns3::Channel>& avoided,
            std::set<uint32_t>& reached) {
  for (std::vector<ns3::Ptr<ns3::Node>> open{start}; !open.empty();) {
    const ns3::Ptr<ns3::Node> node = open.back();
    open.pop_back();
    for (uint32_t i = 0; i < node->GetNDevices(); ++i) {
      const ns3::Ptr<ns3::NetDevice> port = node->GetDevice(i);
      if (!IsBridgePort(port) || port->GetChannel() == avoided) continue;
      for (const ns3::Ptr<ns3::NetDevice>& next : BridgePortsBeside(port)) {
        if (reached.insert(next->GetNode()->GetId()).second) open.push_back(next->GetNode());
      }
    }
  }
}

/// Whether two of the bridges on the device's channel are also joined in some other way.
bool IsChannelInALoop(const ns3::Ptr<ns3::NetDevice>& device) {
  std::vector<ns3::Ptr<ns3::NetDevice>> ends = BridgePortsBeside(device);
  ends.push_back(device);
  std::set<uint32_t> reached;
  for (const ns3::Ptr<ns3::NetDevice>& end : ends) {
    if (!reached.insert(end->GetNode()->GetId()).second) return true;
    Spread(end->GetNode(), device->GetChannel(), reached);
  }
  return false;
}

}  // namespace

ns3::TypeId BridgedDevice::GetTypeId() {
  static const ns3::TypeId id = ns3::TypeId("weft::BridgedDevice").SetParent<Object>().SetGroupName("Weft");
  return id;
}

std::string BridgedDevice::Objection(const ns3::Ptr<ns3::Node>& node,
                                     const ns3::Ptr<ns3::NetDevice>& device) {
  if (device->GetNode() != node) return "it is not on " + NameOf(node);
  if (!ns3::Mac48Address::IsMatchingType(device->GetAddress())) return "it has no 48-bit MAC address";
  if (!device->SupportsSendFrom())
    return "it cannot send a frame with another device's source address (SendFrom), which ns-3's "
           "BridgeHelper also needs; use a CSMA device, for example";
  if (device->GetObject<BridgedDevice>()) return "it is a port of a switch already";
  return "";
}

ns3::Ptr<Port> BridgedDevice::Attach(const ns3::Ptr<ns3::NetDevice>& device, const std::string& scheme) {
  const auto bridged = ns3::CreateObject<BridgedDevice>();
  BridgedDevice* self = ns3::PeekPointer(bridged);
  device->AggregateObject(bridged);
  self->m_device = ns3::PeekPointer(device);
  self->m_scheme = scheme;
  self->m_switchEnd->SetNode(device->GetNode());
  self->m_deviceEnd->SetNode(device->GetNode());
  self->m_deviceEnd->SetOwner(self, 1);
  self->m_link->ConnectInstantly(*self->m_switchEnd, *self->m_deviceEnd,
                                 RateOf(device).value_or(LinkProperties().rate));
  device->GetNode()->RegisterProtocolHandler(ns3::MakeCallback(&BridgedDevice::FromDevice, self), 0, device,
                                             true);
  device->AddLinkChangeCallback(ns3::MakeCallback(&BridgedDevice::FollowCarrier, self));
  return self->m_switchEnd;
}

LonePort BridgedDevice::Survey(Warnings& warnings) {
  FollowCarrier();
  const ns3::Ptr<ns3::Channel> channel = m_device->GetChannel();
  // Anything may be behind a device with no channel.
  LonePort port{RateOf(m_device).value_or(m_switchEnd->GetRate()), !channel};
  bool shared = !channel || channel->GetNDevices() > 2;
  for (const ns3::Ptr<ns3::NetDevice>& other : BridgePortsBeside(m_device)) {
    port.toBridge = true;
    const ns3::Ptr<BridgedDevice> neighbour = other->GetObject<BridgedDevice>();
    shared = shared || !neighbour || other->GetNode() == m_device->GetNode();
    if (!neighbour || neighbour->m_scheme >= m_scheme) continue;
    warnings.push_back(
        fmt::format("{} runs {} and its neighbour {} runs {}; these do not understand each other, so a loop "
                    "through both will not be broken",
                    NameOf(m_device->GetNode()), m_scheme, NameOf(other->GetNode()), neighbour->m_scheme));
  }
  port.inSharedLoop = shared && port.toBridge && IsChannelInALoop(m_device);
  m_switchEnd->SetShared(shared);
  return port;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature
void BridgedDevice::FromDevice(ns3::Ptr<ns3::NetDevice> /*device*/, ns3::Ptr<const ns3::Packet> packet,
                               uint16_t type, const ns3::Address& source, const ns3::Address& destination,
                               ns3::NetDevice::PacketType /*kind*/) {
  if (packet->GetSize() > Frame::kLongest - wire::kNetwork) {
    return Tell({fmt::format("a switch has dropped a packet of {} bytes, which is more than a frame can hold",
                             packet->GetSize())});
  }
  m_deviceEnd->Transmit(ToFrameWithTags(*packet, MacAddressOf(destination), MacAddressOf(source), type));
}

void BridgedDevice::Arrive(FramePtr&& frame, PortNumber /*in*/) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const bool ownLlc = ethernet.type <= kLongestLlcFrame && !Frames().PacketOf(*frame);
  const uint16_t type = ownLlc ? kLlcEtherType : ethernet.type.Get();
  if (m_device->SendFrom(ToPacket(*frame), ToNs3(ethernet.source), ToNs3(ethernet.destination), type)) {
    Deliver(std::move(frame));
  } else {
    Drop(std::move(frame), DropReason::QueueFull);
  }
}

void BridgedDevice::FollowCarrier() {
  if (m_device != nullptr) m_link->SetState(m_device->IsLinkUp() ? LinkState::Up : LinkState::Down);
}

void BridgedDevice::DoDispose() {
  m_device = nullptr;
  m_switchEnd->Dispose();
  m_deviceEnd->Dispose();
  Object::DoDispose();
}

}  // namespace weft
