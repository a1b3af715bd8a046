#include "fabric/wire/packets.h"

#include <ns3/header.h>

#include "fabric/ledger.h"
#include "fabric/wire/headers.h"

namespace weft {
namespace {

/// Puts bytes in front of a packet's zeros, which ns-3 then keeps without storing them. To a packet that
/// lists its headers for printing, it can pass for a header of another type.
class RawHeader : public ns3::Header {
 public:
  /// ns-3 makes one of these when it prints a packet.
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id =
        ns3::TypeId("weft::RawHeader").SetParent<Header>().SetGroupName("Weft").AddConstructor<RawHeader>();
    return id;
  }

  RawHeader() = default;
  RawHeader(const uint8_t* bytes, size_t size, ns3::TypeId type = GetTypeId())
      : m_bytes(bytes), m_size(static_cast<uint32_t>(size)), m_type(type) {}

  ns3::TypeId GetInstanceTypeId() const override { return m_type; }
  uint32_t GetSerializedSize() const override { return m_size; }
  void Serialize(ns3::Buffer::Iterator start) const override { start.Write(m_bytes, m_size); }
  uint32_t Deserialize(ns3::Buffer::Iterator /*start*/) override { return m_size; }
  void Print(std::ostream& out) const override { out << "bytes of a frame"; }

 private:
  const uint8_t* m_bytes = nullptr;
  uint32_t m_size = 0;
  ns3::TypeId m_type = GetTypeId();
};

std::array<uint8_t, Frame::kLongest>& PacketBytes() {
  static std::array<uint8_t, Frame::kLongest> bytes;
  return bytes;
}

/// How many of the packet's first bytes must be replaced to give the frame's payload, which is as long.
size_t ChangedLength(const ns3::Packet& packet, const Frame& frame) {
  const auto compared = static_cast<uint32_t>(frame.Stored() - wire::kNetwork);
  const uint8_t* before = PacketBytes().data();
  const uint8_t* after = frame.Data() + wire::kNetwork;
  size_t length = packet.CopyData(PacketBytes().data(), compared);
  if (std::memcmp(before, after, length) == 0) return 0;
  while (before[length - 1] == after[length - 1]) --length;
  return length;
}

/// Gives the packet's first `changed` bytes the frame's values. The headers that it lists keep their types.
void Rewrite(ns3::Packet& packet, const Frame& frame, size_t changed) {
  std::vector<std::pair<size_t, ns3::TypeId>> ends;
  size_t covered = 0;
  for (auto items = packet.BeginItem(); covered < changed && items.HasNext();) {
    const ns3::PacketMetadata::Item item = items.Next();
    if (item.type != ns3::PacketMetadata::Item::HEADER || item.isFragment) break;
    ends.emplace_back(covered += item.currentSize, item.tid);
  }
  const auto replaced = static_cast<uint32_t>(std::max(covered, changed));
  uint8_t* bytes = PacketBytes().data();
  packet.CopyData(bytes, replaced);
  std::memcpy(bytes, frame.Data() + wire::kNetwork, changed);
  packet.RemoveAtStart(replaced);
  if (covered < changed) packet.AddHeader(RawHeader(bytes + covered, changed - covered));
  for (size_t i = ends.size(); i-- > 0;) {
    const size_t start = i == 0 ? 0 : ends[i - 1].first;
    packet.AddHeader(RawHeader(bytes + start, ends[i].first - start, ends[i].second));
  }
}

/// Switches answer ARP requests, and ns-3 may check that such a packet lists the header that it removes.
ns3::TypeId ArpHeaderType() {
  static const ns3::TypeId type = [] {
    ns3::TypeId found;
    return ns3::TypeId::LookupByNameFailSafe("ns3::ArpHeader", &found) ? found : RawHeader::GetTypeId();
  }();
  return type;
}

ns3::Ptr<ns3::Packet> PlainPacket(const Frame& frame) {
  const size_t arp = wire::EthernetOf(frame).type == wire::Ethernet::kArp ? sizeof(wire::Arp) : 0;
  const uint8_t* bytes = frame.Data() + wire::kNetwork;
  auto packet = ns3::Create<ns3::Packet>(static_cast<uint32_t>(frame.Length() - frame.Stored()));
  packet->AddHeader(RawHeader(bytes + arp, frame.Stored() - wire::kNetwork - arp));
  if (arp > 0) packet->AddHeader(RawHeader(bytes, arp, ArpHeaderType()));
  return packet;
}

}  // namespace

FramePtr ToFrame(const ns3::Packet& packet, MacAddress destination, MacAddress source, uint16_t type) {
  // Enough for any TCP or UDP header, so that a view of one never reaches past the stored bytes.
  constexpr size_t kHeaders = 82;
  std::array<uint8_t, Frame::kLongest>& bytes = PacketBytes();
  static const std::array<uint8_t, Frame::kLongest> zeros{};
  const size_t size = packet.CopyData(bytes.data(), packet.GetSize());
  const bool blank = size > kHeaders && std::memcmp(&bytes[kHeaders], zeros.data(), size - kHeaders) == 0;
  const size_t stored = blank ? kHeaders : size;
  FramePtr frame = NewFrame(wire::kNetwork + size, wire::kNetwork + stored);
  wire::WriteEthernet(*frame, destination, source, type);
  std::memcpy(frame->Data() + wire::kNetwork, bytes.data(), stored);
  return frame;
}

FramePtr ToFrameWithTags(const ns3::Packet& packet, MacAddress destination, MacAddress source,
                         uint16_t type) {
  FramePtr frame = ToFrame(packet, destination, source, type);
  Frames().SetPacket(*frame, packet.Copy());
  return frame;
}

ns3::Ptr<ns3::Packet> ToPacket(const Frame& frame) {
  const ns3::Ptr<const ns3::Packet> original = Frames().PacketOf(frame);
  if (!original) return PlainPacket(frame);
  ns3::Ptr<ns3::Packet> packet = original->Copy();
  if (std::max<size_t>(wire::kNetwork + packet->GetSize(), Frame::kMinimumLength) != frame.Length()) {
    packet->RemoveAtEnd(packet->GetSize());
    packet->AddAtEnd(PlainPacket(frame));
  } else if (const size_t changed = ChangedLength(*packet, frame)) {
    Rewrite(*packet, frame, changed);
  }
  return packet;
}

}  // namespace weft
