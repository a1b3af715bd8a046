#pragma once

#include "fabric/wire/roce.h"
#include "hosts/host-stack.h"
#include "hosts/light/light-host.h"

namespace weft {

/// One end of a reliable connection of RoCEv2. The two ends know each other's numbers from the start, as
/// programs exchange them before they send, so there is no handshake.
///
/// Every packet goes to the UDP port 4791. Its source port is there for the switches to hash, and differs for
/// the two directions.
class QueuePair : public LightHost::Socket {
 public:
  /// `port` is the client's source port.
  static SocketName NameAt(Side side, IpAddress remote, uint16_t port) {
    return {remote, wire::Bth::kUdpPort, side == Side::Client ? OtherPort(port) : port};
  }

 protected:
  QueuePair(LightHost& host, SocketName name, FlowId flow, Priority priority,
            HostPort::Sender::Listener* listener = nullptr)
      : Socket(host, name, priority),
        m_flow(flow),
        m_out(host.Out(), flow, HostPort::Sender::Kind::Card, listener) {}

  static const wire::Bth& BthOf(const Frame& frame) { return wire::At<wire::Bth>(frame, wire::Bth::kOffset); }
  /// A late packet of an earlier connection can have the same ports.
  bool IsOwn(const wire::Bth& bth) const {
    return (bth.queuePair & wire::Bth::kNumberMask) == NumberOf(m_flow);
  }
  /// The packet with these low 24 bits that is nearest to `near`. It is negative before the first.
  static int64_t Unwrapped(uint32_t bits, uint64_t near) {
    const auto ahead = static_cast<int32_t>((bits - static_cast<uint32_t>(near)) << 8) / 256;
    return static_cast<int64_t>(near) + ahead;
  }

  /// With all its headers up to the Bth, and room for an extended header of that length.
  FramePtr NewPacket(uint8_t opcode, uint64_t sequence, size_t extension, size_t payload) const {
    const bool data = opcode != wire::Bth::kAcknowledge;
    const size_t headers = sizeof(wire::Udp) + sizeof(wire::Bth) + extension;
    const size_t rest = wire::RoceFrameLength(extension + payload) - wire::kTransport - headers;
    FramePtr frame =
        Host().NewPacket(Peer(), wire::Ipv4::kUdp, headers, rest, data ? wire::Ipv4::kEcnCapable : 0);
    auto& udp = wire::At<wire::Udp>(*frame, wire::kTransport);
    udp.ports.source = OtherPort(RemotePort());
    udp.ports.destination = wire::Bth::kUdpPort;
    udp.length = static_cast<uint16_t>(headers + rest);
    auto& bth = wire::At<wire::Bth>(*frame, wire::Bth::kOffset);
    bth.opcode = opcode;
    bth.flags = static_cast<uint8_t>(wire::Bth::PaddingFor(payload) << 4);
    bth.partition = wire::Bth::kDefaultPartition;
    bth.queuePair = NumberOf(m_flow);
    bth.sequence =
        (static_cast<uint32_t>(sequence) & wire::Bth::kNumberMask) | (data ? wire::Bth::kAckRequest : 0);
    Host().Log().Annotate(*frame, m_flow, data, data);
    return frame;
  }
  void Send(FramePtr&& frame) {
    m_out.Announce();
    Host().Send(std::move(frame), Peer());
  }

  FlowId m_flow;
  HostPort::Sender m_out;

 private:
  static uint16_t OtherPort(uint16_t port) { return port ^ 0x4000; }
  /// The same at both ends. InfiniBand keeps 0 and 1 for its management.
  static uint32_t NumberOf(FlowId flow) { return flow + 1; }
};

}  // namespace weft
