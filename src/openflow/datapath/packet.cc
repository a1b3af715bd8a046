// Finding and reading a frame's fields.

#include "openflow/datapath/packet.h"

#include "fabric/ledger.h"

namespace weft::of {
namespace {

/// An IPv6 extension header's bit in Ipv6ExtHdr, and its place in the order of RFC 2460.
struct Extension {
  uint16_t bit;
  int rank;
};

constexpr uint16_t kNoNext = 1, kEsp = 2, kAuthentication = 4, kDestination = 8, kFragment = 16,
                   kRouting = 32, kHopByHop = 64, kRepeated = 128, kOutOfOrder = 256;

Extension ExtensionOf(size_t protocol) {
  switch (protocol) {
    case 0:
      return {kHopByHop, 1};
    case 60:
      return {kDestination, 2};
    case 43:
      return {kRouting, 3};
    case 44:
      return {kFragment, 4};
    case 51:
      return {kAuthentication, 5};
    case 50:
      return {kEsp, 6};
    default:
      return {0, 0};
  }
}

}  // namespace

Packet Packet::Copy() const {
  Packet copy(CopyFrame(*frame), inPort);
  copy.queue = queue;
  copy.metadata = metadata;
  copy.tunnelId = tunnelId;
  return copy;
}

Wide Packet::Get(size_t offset, size_t bytes) const {
  Wide value = 0;
  for (size_t i = 0; i < bytes; ++i) value = value << 8 | Byte(offset + i);
  return value;
}

void Packet::Parse() {
  m_headers = {};
  size_t at = 12;
  while ((Word(at) == wire::Ethernet::kVlan || Word(at) == wire::Ethernet::kServiceVlan) && Has(at, 6)) {
    m_headers.vlan = 12;
    at += 4;
  }
  m_headers.type = at;
  const size_t type = Word(at);
  at += 2;
  if (type == wire::Ethernet::kIpv4) ParseIpv4(at);
  if (type == 0x86dd) ParseIpv6(at);
  if ((type == 0x8847 || type == 0x8848) && Has(at, 4)) m_headers.mpls = at;
  if (type == 0x88e7 && Has(at, 4 + wire::kNetwork)) m_headers.pbb = at;
  constexpr uint16_t kReverseArp = 0x8035;
  if ((type == wire::Ethernet::kArp || type == kReverseArp) && Has(at, sizeof(wire::Arp)) &&
      Get(at, 6) == 0x0001'0800'0604)
    m_headers.arp = at;
}

void Packet::ParseIpv4(size_t at) {
  const size_t length = 4 * (Byte(at) & 15);
  if (length < sizeof(wire::Ipv4) || !Has(at, length)) return;
  m_headers.ipv4 = at;
  m_headers.protocol = at + 9;
  m_headers.fragment = (Word(at + 6) & 0x3fff) != 0;
  if ((Word(at + 6) & 0x1fff) == 0) m_headers.transport = at + length;
}

void Packet::ParseIpv6(size_t at) {
  if (!Has(at, 40)) return;
  m_headers.ipv6 = at;
  m_headers.protocol = at + 6;
  uint16_t& seen = m_headers.extensions;
  int rank = 0;
  int destinations = 0;
  for (at += 40;;) {
    auto [bit, next] = ExtensionOf(Byte(m_headers.protocol));
    if (bit == 0) break;
    // Destination options may come twice: before a routing header, and last.
    if (bit == kDestination && rank >= next) next = 7;
    if (bit == kDestination ? ++destinations > 2 : (seen & bit) != 0) seen |= kRepeated;
    if (next < rank) seen |= kOutOfOrder;
    seen |= bit;
    rank = next;
    if (bit == kEsp || !Has(at, 8)) return;
    m_headers.protocol = at;
    m_headers.fragment |= bit == kFragment;
    if (bit == kFragment && Word(at + 2) >= 8) return;
    const size_t units = Byte(at + 1);
    at += bit == kFragment ? 8 : (bit == kAuthentication ? 4 * (units + 2) : 8 * (units + 1));
  }
  if (Byte(m_headers.protocol) == 59) seen |= kNoNext;
  m_headers.transport = at;
}

/// Where a transport header of this protocol and length starts, or 0.
size_t Packet::Transport(size_t protocol, size_t bytes) {
  const Headers& headers = Parsed();
  return Byte(headers.protocol) == protocol && Has(headers.transport, bytes) ? headers.transport : 0;
}

/// Where a field of neighbour discovery starts, or 0.
size_t Packet::Discovery(Field field) {
  const size_t icmp = Parsed().ipv6 != 0 ? Transport(58, 24) : 0;
  const FieldFacts& facts = FactsOf(field);
  if (icmp == 0 || (Byte(icmp) != facts.either && Byte(icmp) != facts.orElse)) return 0;
  if (field == Field::NdTarget) return icmp + 8;
  for (size_t at = icmp + 24; Has(at, 8) && Byte(at + 1) != 0; at += 8 * Byte(at + 1)) {
    if (Byte(at) == (field == Field::NdSll ? 1 : 2)) return at + 2;
  }
  return 0;
}

Packet::Site Packet::Locate(Field field) {
  const Headers& at = Parsed();
  const auto in = [](size_t header, size_t offset, size_t bytes, int shift = 0) {
    return header == 0 ? Site{} : Site{header + offset, bytes, shift};
  };
  switch (field) {
    case Field::EthDst:
      return {0, 6, 0};
    case Field::EthSrc:
      return {6, 6, 0};
    case Field::EthType:
      return in(at.type, 0, 2);
    case Field::VlanVid:
      return in(at.vlan, 2, 2);
    case Field::VlanPcp:
      return in(at.vlan, 2, 2, 13);
    case Field::IpDscp:
      return at.ipv4 != 0 ? in(at.ipv4, 0, 2, 2) : in(at.ipv6, 0, 2, 6);
    case Field::IpEcn:
      return at.ipv4 != 0 ? in(at.ipv4, 0, 2) : in(at.ipv6, 0, 2, 4);
    case Field::IpProto:
      return in(at.protocol, 0, 1);
    case Field::Ipv4Src:
      return in(at.ipv4, 12, 4);
    case Field::Ipv4Dst:
      return in(at.ipv4, 16, 4);
    case Field::TcpSrc:
      return in(Transport(6, 20), 0, 2);
    case Field::TcpDst:
      return in(Transport(6, 20), 2, 2);
    case Field::TcpFlags:
      return in(Transport(6, 20), 12, 2);
    case Field::UdpSrc:
      return in(Transport(17, 8), 0, 2);
    case Field::UdpDst:
      return in(Transport(17, 8), 2, 2);
    case Field::SctpSrc:
      return in(Transport(132, 12), 0, 2);
    case Field::SctpDst:
      return in(Transport(132, 12), 2, 2);
    case Field::Icmpv4Type:
      return in(Transport(1, 4), 0, 1);
    case Field::Icmpv4Code:
      return in(Transport(1, 4), 1, 1);
    case Field::Icmpv6Type:
      return in(Transport(58, 4), 0, 1);
    case Field::Icmpv6Code:
      return in(Transport(58, 4), 1, 1);
    case Field::ArpOp:
      return in(at.arp, 6, 2);
    case Field::ArpSha:
      return in(at.arp, 8, 6);
    case Field::ArpSpa:
      return in(at.arp, 14, 4);
    case Field::ArpTha:
      return in(at.arp, 18, 6);
    case Field::ArpTpa:
      return in(at.arp, 24, 4);
    case Field::Ipv6Label:
      return in(at.ipv6, 0, 4);
    case Field::Ipv6Src:
      return in(at.ipv6, 8, 16);
    case Field::Ipv6Dst:
      return in(at.ipv6, 24, 16);
    case Field::NdTarget:
    case Field::NdSll:
    case Field::NdTll:
      return in(Discovery(field), 0, FactsOf(field).bytes);
    case Field::MplsLabel:
      return in(at.mpls, 0, 4, 12);
    case Field::MplsTc:
      return in(at.mpls, 0, 4, 9);
    case Field::MplsBos:
      return in(at.mpls, 0, 4, 8);
    case Field::PbbIsid:
      return in(at.pbb, 0, 4);
    default:
      return {};
  }
}

Wide Packet::ReadDeeper(Field field) {
  if (field == Field::InPhysicalPort) return inPort;
  if (field == Field::Metadata) return metadata;
  if (field == Field::TunnelId) return tunnelId;
  if (field == Field::Ipv6ExtHdr) return Parsed().extensions;
  const Site site = Locate(field);
  if (site.bytes == 0) return 0;
  const Wide value = Get(site.offset, site.bytes) >> site.shift & FactsOf(field).AllBits();
  // An 802.3 frame has a length there. The specification gives them all one type.
  if (field == Field::EthType && value < 0x600) return 0x5ff;
  return field == Field::VlanVid ? value | kVlanPresent : value;
}

bool Packet::Matches(const Match& match) {
  return std::all_of(match.begin(), match.end(),
                     [&](const Term& term) { return (Read(term.field) & term.mask) == term.value; });
}

uint64_t Packet::Hash(uint64_t salt) {
  const Headers& at = Parsed();
  const auto add = [&](size_t offset, size_t bytes) {
    const Wide value = Get(offset, bytes);
    salt = Mix(Mix(salt ^ static_cast<uint64_t>(value)) + static_cast<uint64_t>(value >> 64));
  };
  add(0, 12);
  if (at.ipv4 != 0) add(at.ipv4 + 12, 8);
  for (size_t address = 8; at.ipv6 != 0 && address < 40; address += 16) add(at.ipv6 + address, 16);
  for (size_t address = 14; at.arp != 0 && address <= 24; address += 10) add(at.arp + address, 4);
  if (at.protocol != 0) add(at.protocol, 1);
  if (!at.fragment && Transport(6, 4) + Transport(17, 4) + Transport(132, 4) != 0) add(at.transport, 4);
  return salt;
}

}  // namespace weft::of
