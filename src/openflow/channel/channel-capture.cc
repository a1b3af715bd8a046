#include "openflow/channel/channel-capture.h"

#include "fabric/wire/headers.h"
#include "openflow/wire/codec.h"

namespace weft::of {

void ChannelCapture::Record(uint32_t datapathId, bool toController, const Message& message) {
  constexpr size_t kLongestSegment = 32768;
  constexpr uint32_t kNetwork = 0xac100000;
  const Octets bytes = Encode(message);
  std::array<uint32_t, 2>& sequences = m_sequences[datapathId];
  const uint32_t from = toController ? datapathId : 0;
  const uint32_t to = datapathId - from;
  for (size_t done = 0; done < bytes.size(); done += kLongestSegment) {
    const size_t length = std::min(bytes.size() - done, kLongestSegment);
    struct Headers {
      wire::Ethernet ethernet;
      wire::Ipv4 ip;
      wire::Tcp tcp;
    };
    // Zeros round the sum up to whole words.
    Octets frame(sizeof(Headers) + length + 3);
    std::copy_n(&bytes[done], length, &frame[sizeof(Headers)]);
    auto& [ethernet, ip, tcp] = *reinterpret_cast<Headers*>(frame.data());
    ethernet.destination = SwitchAddress(to);
    ethernet.source = SwitchAddress(from);
    ethernet.type = wire::Ethernet::kIpv4;
    ip.versionAndLength = 0x45;
    ip.totalLength = static_cast<uint16_t>(sizeof ip + sizeof tcp + length);
    ip.timeToLive = 64;
    ip.protocol = wire::Ipv4::kTcp;
    ip.source = {kNetwork + from};
    ip.destination = {kNetwork + to};
    ip.checksum = wire::Checksum(&ip, sizeof ip);
    tcp.ports.source = toController ? 49152 : 6653;
    tcp.ports.destination = toController ? 6653 : 49152;
    tcp.sequence = sequences[toController ? 1 : 0];
    tcp.acknowledgement = sequences[toController ? 0 : 1];
    tcp.offset = 5 << 4;
    tcp.flags = wire::Tcp::kAck;
    tcp.window = 0xffff;
    tcp.checksum =
        wire::Checksum(&tcp, sizeof tcp + length + 3,
                       uint64_t{kNetwork + from} + (kNetwork + to) + ip.protocol + sizeof tcp + length);
    sequences[toController ? 1 : 0] += static_cast<uint32_t>(length);
    m_file.Write(frame.data(), frame.size() - 3, frame.size() - 3);
  }
}

}  // namespace weft::of
