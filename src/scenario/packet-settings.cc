#include "scenario/packet-settings.h"

#include <fmt/format.h>

#include "fabric/ledger.h"
#include "openflow/syntax/field-syntax.h"

namespace weft {
namespace {

constexpr uint8_t kSctp = 132;

size_t HeaderLength(uint8_t protocol) {
  if (protocol == wire::Ipv4::kUdp || protocol == wire::Ipv4::kIcmp) return sizeof(wire::Udp);
  return protocol == wire::Ipv4::kTcp ? sizeof(wire::Tcp) : (protocol == kSctp ? 12 : 0);
}

}  // namespace

const std::vector<std::string>& PacketSettings::FateNames() {
  static const std::vector<std::string> names{"delivered", "dropped", "controller"};
  return names;
}

void PacketSettings::Declare(Section& section) {
  const auto hasPorts = [this] {
    return HeaderLength(protocol.number) > 0 && protocol.number != wire::Ipv4::kIcmp;
  };
  section.AddChoice("kind", kind, {"packet"}, "Makes the block a single packet instead of a set of flows.");
  section.Add("name", name, "The packet's name in `packets.csv`.");
  section.Add("from", from, "The host that sends the packet. The source MAC address is this host's.");
  section.Add("to", to, "The host to whose MAC address the packet is sent.");
  section.Add("start", start, "The time at which the packet is sent.")
      .Default("100 ms after the previous packet, or after time 0");
  section.Add("protocol", protocol, "The IP protocol. An ICMP packet is an echo request.");
  section.Add("src", source, "The source IP address. It need not belong to a host.")
      .Default("the address of `from`");
  section.Add("dst", destination, "The destination IP address.").Default("the address of `to`");
  section.Add("src_port", sourcePort, 0, 65535, "The source port.").Only("to TCP, UDP and SCTP", hasPorts);
  section.Add("dst_port", destinationPort, 0, 65535, "The destination port.")
      .Only("to TCP, UDP and SCTP", hasPorts);
  section.Add("tcp_flags", tcpFlags, "The TCP flags that are set, as in `+syn+ack`.").Only("to TCP", [this] {
    return protocol.number == wire::Ipv4::kTcp;
  });
  section.Add("size", size, "The size of the payload.");
  section
      .AddChoice("expect", expect, FateNames(),
                 "What should happen to the packet: it reaches `to`, it does not reach `to`, or a switch "
                 "asks the controller about it.")
      .Default("any outcome");
}

void PacketSettings::Resolve(const Topology& topology, uint64_t mtu, Duration previous) {
  if (!from || !to)
    throw InputError(origin.table, "a packet needs from and to, as in from = \"h1\" and to = \"h2\"");
  sender = Blaming(origin.Of("from"), [&] { return topology.HostNamed(*from); });
  receiver = Blaming(origin.Of("to"), [&] { return topology.HostNamed(*to); });
  if (sender == receiver) throw InputError(origin.Of("to"), "a packet cannot go from a host to itself");
  flagBits = static_cast<uint16_t>(
      Blaming(origin.Of("tcp_flags"), [&] { return of::ParseTerm(of::Field::TcpFlags, tcpFlags); }).value);
  const uint64_t room = mtu - sizeof(wire::Ipv4) - HeaderLength(protocol.number);
  if (size.count > room)
    throw InputError(origin.Of("size"),
                     fmt::format("the payload is too large; the MTU leaves room for {} bytes", room));
  start = start.value_or(std::min<Duration>(previous + 100ms, kLongestTime));
  source = source.value_or(topology.GetNode(sender).ip);
  destination = destination.value_or(topology.GetNode(receiver).ip);
}

FramePtr PacketSettings::Make(const Topology& topology) const {
  const size_t length = HeaderLength(protocol.number) + size.count;
  FramePtr frame = NewFrame(wire::kTransport + length, Frame::kMinimumLength);
  wire::WriteEthernet(*frame, topology.GetNode(receiver).mac, topology.GetNode(sender).mac,
                      wire::Ethernet::kIpv4);
  auto& ip = wire::At<wire::Ipv4>(*frame, wire::kNetwork);
  ip.versionAndLength = 0x45;
  ip.totalLength = static_cast<uint16_t>(sizeof ip + length);
  ip.timeToLive = 64;
  ip.protocol = protocol.number;
  ip.source = *source;
  ip.destination = *destination;

  auto& tcp = wire::At<wire::Tcp>(*frame, wire::kTransport);
  if (ip.protocol == wire::Ipv4::kIcmp) {
    wire::At<wire::Echo>(*frame, wire::kTransport).type = wire::Echo::kRequest;
  } else if (HeaderLength(ip.protocol) > 0) {
    tcp.ports.source = static_cast<uint16_t>(sourcePort);
    tcp.ports.destination = static_cast<uint16_t>(destinationPort);
  }
  if (ip.protocol == wire::Ipv4::kUdp)
    wire::At<wire::Udp>(*frame, wire::kTransport).length = static_cast<uint16_t>(length);
  if (ip.protocol == wire::Ipv4::kTcp) {
    tcp.offset = static_cast<uint8_t>(5 << 4 | flagBits >> 8);
    tcp.flags = static_cast<uint8_t>(flagBits);
    tcp.window = 0xffff;
  }
  wire::FillChecksums(*frame);
  return frame;
}

}  // namespace weft
