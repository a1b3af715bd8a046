#pragma once

#include <string_view>

#include "openflow/wire/protocol.h"

namespace weft::of {

/// The 40 fields of the basic class, by their numbers, and the TCP flags of the ONF's extension 109.
enum class Field : uint8_t {
  InPort,
  InPhysicalPort,
  Metadata,
  EthDst,
  EthSrc,
  EthType,
  VlanVid,
  VlanPcp,
  IpDscp,
  IpEcn,
  IpProto,
  Ipv4Src,
  Ipv4Dst,
  TcpSrc,
  TcpDst,
  UdpSrc,
  UdpDst,
  SctpSrc,
  SctpDst,
  Icmpv4Type,
  Icmpv4Code,
  ArpOp,
  ArpSpa,
  ArpTpa,
  ArpSha,
  ArpTha,
  Ipv6Src,
  Ipv6Dst,
  Ipv6Label,
  Icmpv6Type,
  Icmpv6Code,
  NdTarget,
  NdSll,
  NdTll,
  MplsLabel,
  MplsTc,
  MplsBos,
  PbbIsid,
  TunnelId,
  Ipv6ExtHdr,
  TcpFlags,
  Foreign,  ///< of another class, or of the wrong length
};

constexpr size_t kFieldCount = static_cast<size_t>(Field::Foreign);
/// Set in VlanVid when the frame has a tag.
constexpr uint16_t kVlanPresent = 0x1000;

struct FieldFacts {
  std::string_view name;  ///< as ovs-ofctl has it
  uint8_t bytes;          ///< in a message
  uint8_t bits;
  bool maskable;
  bool settable;
  /// A match on this field needs one on `needs`, with either value. Foreign if it needs none.
  Field needs;
  uint16_t either;
  uint16_t orElse;

  Wide AllBits() const { return ~Wide{0} >> (128 - bits); }
};

const FieldFacts& FactsOf(Field field);

/// A field and its value: one term of a match, or what an action sets.
struct Term {
  Term() = default;
  Term(Field which, Wide is) : value(is), mask(FactsOf(which).AllBits()), field(which) {}
  Term(Field which, Wide is, Wide bits) : value(is), mask(bits), field(which), masked(true) {}

  Wide value = 0;
  Wide mask = 0;
  Field field = Field::Foreign;
  bool masked = false;  ///< the message spells out the mask
  Octets foreign;       ///< the whole of a Foreign one, as it came

  /// Whether it is Foreign only because of its length.
  bool IsMisshapen() const {
    return field == Field::Foreign && foreign[0] == 0x80 && foreign[1] == 0 && foreign[2] / 2 < 40;
  }
  /// The bits that count.
  Wide Significant() const { return mask & FactsOf(field).AllBits(); }
};

/// Terms in any order, all of which must hold.
using Match = std::vector<Term>;

const Term* Find(const Match& match, Field field);
/// 0 if the match has no term on the field.
Wide MatchedValue(const Match& match, Field field);

/// Throws Refusal for an unknown or repeated field, a bad value or mask, or a missing prerequisite.
void CheckMatch(const Match& match);

/// Whether every frame that matches `narrow` matches `wide`.
bool Covers(const Match& wide, const Match& narrow);
/// Whether some frame could match both.
bool Overlap(const Match& a, const Match& b);

}  // namespace weft::of
