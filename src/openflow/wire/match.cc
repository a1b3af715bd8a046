#include "openflow/wire/match.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace weft::of {
namespace {

using F = Field;
constexpr F kNone = F::Foreign;

// Beyond the specification, Open vSwitch masks transport ports and the fields of neighbour discovery, sets
// the metadata, and finds ARP's fields in RARP too.
constexpr std::array<FieldFacts, kFieldCount + 1> kFields{{
    {"in_port", 4, 32, false, false, kNone, 0, 0},
    {"in_phy_port", 4, 32, false, false, F::InPort, 0, 0},
    {"metadata", 8, 64, true, true, kNone, 0, 0},
    {"eth_dst", 6, 48, true, true, kNone, 0, 0},
    {"eth_src", 6, 48, true, true, kNone, 0, 0},
    {"eth_type", 2, 16, false, true, kNone, 0, 0},
    {"vlan_vid", 2, 13, true, true, kNone, 0, 0},
    {"vlan_pcp", 1, 3, false, true, F::VlanVid, 0, 0},
    {"ip_dscp", 1, 6, false, true, F::EthType, 0x0800, 0x86dd},
    {"ip_ecn", 1, 2, false, true, F::EthType, 0x0800, 0x86dd},
    {"ip_proto", 1, 8, false, true, F::EthType, 0x0800, 0x86dd},
    {"ip_src", 4, 32, true, true, F::EthType, 0x0800, 0x0800},
    {"ip_dst", 4, 32, true, true, F::EthType, 0x0800, 0x0800},
    {"tcp_src", 2, 16, true, true, F::IpProto, 6, 6},
    {"tcp_dst", 2, 16, true, true, F::IpProto, 6, 6},
    {"udp_src", 2, 16, true, true, F::IpProto, 17, 17},
    {"udp_dst", 2, 16, true, true, F::IpProto, 17, 17},
    {"sctp_src", 2, 16, true, true, F::IpProto, 132, 132},
    {"sctp_dst", 2, 16, true, true, F::IpProto, 132, 132},
    {"icmp_type", 1, 8, false, true, F::IpProto, 1, 1},
    {"icmp_code", 1, 8, false, true, F::IpProto, 1, 1},
    {"arp_op", 2, 16, false, true, F::EthType, 0x0806, 0x8035},
    {"arp_spa", 4, 32, true, true, F::EthType, 0x0806, 0x8035},
    {"arp_tpa", 4, 32, true, true, F::EthType, 0x0806, 0x8035},
    {"arp_sha", 6, 48, true, true, F::EthType, 0x0806, 0x8035},
    {"arp_tha", 6, 48, true, true, F::EthType, 0x0806, 0x8035},
    {"ipv6_src", 16, 128, true, true, F::EthType, 0x86dd, 0x86dd},
    {"ipv6_dst", 16, 128, true, true, F::EthType, 0x86dd, 0x86dd},
    {"ipv6_label", 4, 20, true, true, F::EthType, 0x86dd, 0x86dd},
    {"icmpv6_type", 1, 8, false, true, F::IpProto, 58, 58},
    {"icmpv6_code", 1, 8, false, true, F::IpProto, 58, 58},
    {"nd_target", 16, 128, true, true, F::Icmpv6Type, 135, 136},
    {"nd_sll", 6, 48, true, true, F::Icmpv6Type, 135, 135},
    {"nd_tll", 6, 48, true, true, F::Icmpv6Type, 136, 136},
    {"mpls_label", 4, 20, false, true, F::EthType, 0x8847, 0x8848},
    {"mpls_tc", 1, 3, false, true, F::EthType, 0x8847, 0x8848},
    {"mpls_bos", 1, 1, false, true, F::EthType, 0x8847, 0x8848},
    {"pbb_isid", 3, 24, true, true, F::EthType, 0x88e7, 0x88e7},
    {"tun_id", 8, 64, true, true, kNone, 0, 0},
    {"ipv6_exthdr", 2, 9, true, false, F::EthType, 0x86dd, 0x86dd},
    {"tcp_flags", 2, 12, true, false, F::IpProto, 6, 6},
    {"an unknown field", 16, 128, false, false, kNone, 0, 0},
}};

void CheckPrerequisite(const Match& match, const FieldFacts& facts) {
  if (facts.needs == kNone) return;
  const Term* needed = Find(match, facts.needs);
  std::string wanted;
  if (facts.needs == F::InPort) {
    if (needed != nullptr) return;
  } else if (facts.needs == F::VlanVid) {
    if (needed != nullptr && needed->value != 0) return;
  } else {
    if (needed != nullptr && (needed->value == facts.either || needed->value == facts.orElse)) return;
    const auto text = [&](uint16_t value) {
      return facts.needs == F::EthType ? fmt::format("{:#06x}", value) : fmt::to_string(value);
    };
    wanted = "=" + text(facts.either) + (facts.either == facts.orElse ? "" : " or " + text(facts.orElse));
  }
  throw Refusal(ErrorCode::BadPrerequisite, fmt::format("a match on {} also needs a match on {}{}",
                                                        facts.name, FactsOf(facts.needs).name, wanted));
}

}  // namespace

const FieldFacts& FactsOf(Field field) { return kFields[static_cast<size_t>(field)]; }

const Term* Find(const Match& match, Field field) {
  const auto found =
      std::find_if(match.begin(), match.end(), [&](const Term& term) { return term.field == field; });
  return found == match.end() ? nullptr : &*found;
}

Wide MatchedValue(const Match& match, Field field) {
  const Term* term = Find(match, field);
  return term != nullptr ? term->value : 0;
}

void CheckMatch(const Match& match) {
  for (const Term& term : match) {
    const FieldFacts& facts = FactsOf(term.field);
    const auto require = [&](bool holds, ErrorCode error, std::string_view cause) {
      if (!holds) throw Refusal(error, fmt::format("{} {}", facts.name, cause));
    };
    require(!term.IsMisshapen(), ErrorCode::BadMatchLength, "has the wrong length");
    require(term.field != F::Foreign, ErrorCode::BadField, "is in the match");
    require(Find(match, term.field) == &term, ErrorCode::DuplicateField, "is matched twice");
    const bool trivial = term.Significant() == 0 || term.Significant() == facts.AllBits();
    require(!term.masked || facts.maskable || trivial, ErrorCode::BadMask, "cannot have a mask");
    require(term.value <= facts.AllBits(), ErrorCode::BadValue, "is too large");
    require((term.value & ~term.mask) == 0, ErrorCode::BadWildcards, "has bits set outside its mask");
    CheckPrerequisite(match, facts);
  }
}

bool Covers(const Match& wide, const Match& narrow) {
  return std::all_of(wide.begin(), wide.end(), [&](const Term& term) {
    const Wide bits = term.Significant();
    const Term* other = Find(narrow, term.field);
    return bits == 0 ||
           (other != nullptr && (bits & ~other->mask) == 0 && (other->value & bits) == term.value);
  });
}

bool Overlap(const Match& a, const Match& b) {
  return std::all_of(a.begin(), a.end(), [&](const Term& term) {
    const Term* other = Find(b, term.field);
    return other == nullptr || ((term.value ^ other->value) & term.mask & other->mask) == 0;
  });
}

}  // namespace weft::of
