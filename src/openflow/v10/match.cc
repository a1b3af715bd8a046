#include "openflow/v10/match.h"

#include <bitset>

namespace weft::of::v10 {
namespace {

/// In the order of the wire, which puts each after its prerequisites.
enum Slot : size_t {
  kSlotPort,
  kSlotEthSrc,
  kSlotEthDst,
  kSlotVlan,
  kSlotPcp,
  kSlotType,
  kSlotTos,
  kSlotProtocol,
  kSlotNwSrc,
  kSlotNwDst,
  kSlotTpSrc,
  kSlotTpDst,
  kSlots,
};

struct Place {
  size_t bytes;
  size_t padding;
  int wildcard;  ///< the lowest of its bits among the wildcards
};

constexpr std::array<Place, kSlots> kPlaces{{{2, 0, 0},
                                             {6, 0, 2},
                                             {6, 0, 3},
                                             {2, 0, 1},
                                             {1, 1, 20},
                                             {2, 0, 4},
                                             {1, 0, 21},
                                             {1, 2, 5},
                                             {4, 0, 8},
                                             {4, 0, 14},
                                             {2, 0, 6},
                                             {2, 0, 7}}};
constexpr uint64_t kUntagged = 0xffff;
constexpr uint32_t kAddressBits = 32;

bool IsAddress(size_t slot) { return slot == kSlotNwSrc || slot == kSlotNwDst; }
/// An address has a count of the low bits that are ignored, and any other field has a flag.
uint32_t Unmatched(size_t slot) { return IsAddress(slot) ? kAddressBits : 1; }

struct Cell {
  uint64_t value = 0;
  uint32_t ignored = 0;
};

/// What a slot stands for, given the terms before it. Foreign if it stands for nothing. IPv6, RARP and SCTP
/// are Open vSwitch's additions.
Field FieldOf(size_t slot, const Match& match) {
  constexpr std::array kLinkFields{Field::InPort,  Field::EthSrc,  Field::EthDst,
                                   Field::VlanVid, Field::VlanPcp, Field::EthType};
  if (slot <= kSlotType) return kLinkFields[slot];
  if (slot >= kSlotTpSrc) {
    const Field source = SourcePortUnder(match);
    return source == Field::Foreign ? source
                                    : static_cast<Field>(static_cast<size_t>(source) + slot - kSlotTpSrc);
  }
  constexpr Field kNothing = Field::Foreign;
  const size_t index = slot - kSlotTos;
  const Wide type = MatchedValue(match, Field::EthType);
  if (type == 0x0800) return std::array{Field::IpDscp, Field::IpProto, Field::Ipv4Src, Field::Ipv4Dst}[index];
  if (type == 0x86dd) return std::array{Field::IpDscp, Field::IpProto, kNothing, kNothing}[index];
  const bool arp = type == 0x0806 || type == 0x8035;
  return arp ? std::array{kNothing, Field::ArpOp, Field::ArpSpa, Field::ArpTpa}[index] : kNothing;
}

void AddTerm(Match& match, Field field, const Cell& cell) {
  const Wide all = FactsOf(field).AllBits();
  if (field == Field::InPort) {
    match.emplace_back(field, WidePort(cell.value));
  } else if (field == Field::VlanVid) {
    match.emplace_back(field, cell.value == kUntagged ? 0 : kVlanPresent | (cell.value & all));
  } else if (field == Field::VlanPcp) {
    // It asks for a tag, unless the match is for frames that have none.
    if (Find(match, Field::VlanVid) == nullptr)
      match.emplace_back(Field::VlanVid, kVlanPresent, kVlanPresent);
    if (MatchedValue(match, Field::VlanVid) != 0) match.emplace_back(field, cell.value & all);
  } else if (cell.ignored > 0) {
    const Wide prefix = all << cell.ignored & all;
    match.emplace_back(field, cell.value & prefix, prefix);
  } else {
    match.emplace_back(field, (field == Field::IpDscp ? cell.value >> 2 : cell.value) & all);
  }
}

void PlaceVlan(std::array<Cell, kSlots>& cells, const Term& term, const Match& match) {
  const bool tagged = (term.value & kVlanPresent) != 0;
  if (term.value == 0 && (term.mask & kVlanPresent) != 0) {
    cells[kSlotVlan] = {kUntagged};
    cells[kSlotPcp] = {};
  } else if (tagged && term.Significant() == FactsOf(term.field).AllBits()) {
    cells[kSlotVlan] = {static_cast<uint64_t>(term.value - kVlanPresent)};
  } else if (term.Significant() != kVlanPresent || Find(match, Field::VlanPcp) == nullptr) {
    throw Inexpressible("that match on vlan_vid");
  }
}

void PlaceTerm(std::array<Cell, kSlots>& cells, const Term& term, const Match& match) {
  const std::string name(FactsOf(term.field).name);
  size_t slot = 0;
  while (slot < kSlots && FieldOf(slot, match) != term.field) ++slot;
  if (slot == kSlots) throw Inexpressible("a match on " + name);
  if (slot == kSlotVlan) return PlaceVlan(cells, term, match);
  const auto ignored = static_cast<uint64_t>(FactsOf(term.field).AllBits() & ~term.mask);
  const bool prefix = IsAddress(slot) && (ignored & (ignored + 1)) == 0;
  if (ignored != 0 && !prefix) throw Inexpressible("that mask on " + name);
  auto value = static_cast<uint64_t>(term.value);
  if (slot == kSlotPort) value = NarrowPort(static_cast<uint32_t>(value));
  if (slot == kSlotTos) value <<= 2;
  if (value >> 8 * kPlaces[slot].bytes != 0) throw Inexpressible("so large a value of " + name);
  cells[slot] = {value, static_cast<uint32_t>(std::bitset<64>(ignored).count())};
}

}  // namespace

Field SourcePortUnder(const Match& match) {
  const Wide protocol = MatchedValue(match, Field::IpProto);
  const bool ipv6 = MatchedValue(match, Field::EthType) == 0x86dd;
  if (protocol == 6) return Field::TcpSrc;
  if (protocol == 17) return Field::UdpSrc;
  if (protocol == 132) return Field::SctpSrc;
  if (protocol == 1 && !ipv6) return Field::Icmpv4Type;
  return protocol == 58 && ipv6 ? Field::Icmpv6Type : Field::Foreign;
}

FixedMatch ReadMatch(WireIo& in) {
  const auto wildcards = static_cast<uint32_t>(Get(in, 4) & kAllWildcards);
  Match terms;
  for (size_t slot = 0; slot < kSlots; ++slot) {
    const Place& place = kPlaces[slot];
    const Cell cell{Get(in, place.bytes), wildcards >> place.wildcard & (2 * Unmatched(slot) - 1)};
    in.Pad(place.padding);
    const Field field = FieldOf(slot, terms);
    if (field != Field::Foreign && cell.ignored < Unmatched(slot)) AddTerm(terms, field, cell);
  }
  return {std::move(terms), wildcards == 0};
}

void WriteMatch(WireIo& out, const Match& match) {
  std::array<Cell, kSlots> cells;
  for (size_t slot = 0; slot < kSlots; ++slot) cells[slot].ignored = Unmatched(slot);
  for (const Term& term : match) {
    if (term.Significant() != 0) PlaceTerm(cells, term, match);
  }
  uint32_t wildcards = 0;
  for (size_t slot = 0; slot < kSlots; ++slot) wildcards |= cells[slot].ignored << kPlaces[slot].wildcard;
  out(wildcards);
  for (size_t slot = 0; slot < kSlots; ++slot) {
    out.Number(cells[slot].value, kPlaces[slot].bytes);
    out.Pad(kPlaces[slot].padding);
  }
}

}  // namespace weft::of::v10
