#include "fabric/wire/packets.h"

#include <ns3/header.h>

#include "fabric/ledger.h"
#include "fabric/wire/headers.h"

namespace weft {
namespace {

/// Puts bytes in front of a packet's zeros, which ns-3 then keeps without storing them.
class RawHeader : public ns3::Header {
 public:
  RawHeader(const uint8_t* bytes, uint32_t size) : m_bytes(bytes), m_size(size) {}

  ns3::TypeId GetInstanceTypeId() const override { return Header::GetTypeId(); }
  uint32_t GetSerializedSize() const override { return m_size; }
  void Serialize(ns3::Buffer::Iterator start) const override { start.Write(m_bytes, m_size); }
  uint32_t Deserialize(ns3::Buffer::Iterator /*start*/) override { return m_size; }
  void Print(std::ostream& out) const override { out << m_size << " bytes"; }

 private:
  const uint8_t* m_bytes;
  uint32_t m_size;
};

}  // namespace

FramePtr ToFrame(const ns3::Packet& packet, MacAddress destination, MacAddress source, uint16_t type) {
  // Enough for any TCP or UDP header, so that a view of one never reaches past the stored bytes.
  constexpr size_t kHeaders = 82;
  static std::array<uint8_t, Frame::kLongest> bytes;
  static const std::array<uint8_t, Frame::kLongest> zeros{};
  const size_t size = packet.CopyData(bytes.data(), packet.GetSize());
  const bool blank = size > kHeaders && std::memcmp(&bytes[kHeaders], zeros.data(), size - kHeaders) == 0;
  const size_t stored = blank ? kHeaders : size;
  FramePtr frame = NewFrame(wire::kNetwork + size, wire::kNetwork + stored);
  wire::WriteEthernet(*frame, destination, source, type);
  std::memcpy(frame->Data() + wire::kNetwork, bytes.data(), stored);
  return frame;
}

ns3::Ptr<ns3::Packet> ToPacket(const Frame& frame) {
  auto packet = ns3::Create<ns3::Packet>(static_cast<uint32_t>(frame.Length() - frame.Stored()));
  packet->AddHeader(
      RawHeader(frame.Data() + wire::kNetwork, static_cast<uint32_t>(frame.Stored() - wire::kNetwork)));
  return packet;
}

}  // namespace weft
