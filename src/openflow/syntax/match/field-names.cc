#include "openflow/syntax/match/field-names.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "openflow/syntax/word-syntax.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

using NameTable = std::map<std::string, FieldName, std::less<>>;

/// The specification's names, where they are not those of ovs-ofctl.
const NameTable& SpecificationNames() {
  static const NameTable names{{"ipv4_src", {Field::Ipv4Src}},       {"ipv4_dst", {Field::Ipv4Dst}},
                               {"icmpv4_type", {Field::Icmpv4Type}}, {"icmpv4_code", {Field::Icmpv4Code}},
                               {"ipv6_flabel", {Field::Ipv6Label}},  {"ipv6_nd_target", {Field::NdTarget}},
                               {"ipv6_nd_sll", {Field::NdSll}},      {"ipv6_nd_tll", {Field::NdTll}}};
  return names;
}

const NameTable& AllNames() {
  static const NameTable all = [] {
    NameTable names{{"dl_src", {Field::EthSrc}},
                    {"dl_dst", {Field::EthDst}},
                    {"dl_type", {Field::EthType}},
                    {"dl_vlan", {Field::VlanVid, FieldName::VlanId}},
                    {"vlan_tci", {Field::VlanVid, FieldName::VlanTag}},
                    {"dl_vlan_pcp", {Field::VlanPcp}},
                    {"nw_tos", {Field::IpDscp, FieldName::Tos}},
                    {"nw_ecn", {Field::IpEcn}},
                    {"nw_proto", {Field::IpProto}},
                    {"nw_src", {Field::Ipv4Src}},
                    {"nw_dst", {Field::Ipv4Dst}},
                    {"tp_src", {Field::TcpSrc}},
                    {"tp_dst", {Field::TcpDst}},
                    {"in_port_oxm", {Field::InPort}},
                    {"tunnel_id", {Field::TunnelId}}};
    names.insert(SpecificationNames().begin(), SpecificationNames().end());
    for (size_t i = 0; i < kFieldCount; ++i)
      names.emplace(FactsOf(static_cast<Field>(i)).name, FieldName{static_cast<Field>(i)});
    return names;
  }();
  return all;
}

/// Whether ovs-ofctl knows a long name like NXM_OF_ETH_DST. `rest` is in lower case.
bool IsLongName(std::string_view prefix, std::string_view rest, Field field) {
  if (prefix == "NXM_OF_") {
    return IsOneOf(rest, {"in_port", "eth_src", "eth_dst", "eth_type", "vlan_tci", "ip_src", "ip_dst",
                          "ip_proto", "ip_tos", "arp_op", "arp_spa", "arp_tpa", "tcp_src", "tcp_dst",
                          "udp_src", "udp_dst", "icmp_type", "icmp_code"});
  }
  if (prefix == "NXM_NX_") {
    return IsOneOf(rest, {"tun_id", "ipv6_src", "ipv6_dst", "ipv6_label", "ip_ecn", "arp_sha", "arp_tha",
                          "tcp_flags", "icmpv6_type", "icmpv6_code", "nd_target", "nd_sll", "nd_tll"});
  }
  std::string_view own = field == Field::TunnelId ? "tunnel_id" : FactsOf(field).name;
  for (const auto& [name, meaning] : SpecificationNames()) {
    if (meaning.field == field) own = name;
  }
  return prefix == "OXM_OF_" && rest == own;
}

FieldName ReadLongName(std::string_view name, Remarks& remarks) {
  constexpr size_t kPrefix = 7;
  if (name.size() <= kPrefix || !SameWord(name.substr(1, 3), "xm_")) return ReadName(name, remarks);
  const std::string rest = Lower(name.substr(kPrefix));
  Remarks unused;
  const FieldName found = ReadName(rest == "ip_tos" ? "nw_tos" : rest, unused);
  const bool capitals = std::none_of(name.begin(), name.end(), [](char c) { return c >= 'a' && c <= 'z'; });
  if (!capitals || !IsLongName(name.substr(0, kPrefix), rest, found.field))
    remarks.Tolerate("it does not know the name " + Excerpt(name),
                     fmt::format("write {}", FactsOf(found.field).name));
  return found;
}

unsigned WidthOf(const FieldName& name, std::string_view written) {
  if (name.form == FieldName::VlanTag || IsOneOf(written, {"in_port", "NXM_OF_IN_PORT"})) return 16;
  if (name.form == FieldName::Tos) return 8;
  return name.field == Field::VlanVid ? 12 : FactsOf(name.field).bits;
}

/// A field that is kept in the place of another.
struct Sharer {
  Field field;
  Field place;
};

constexpr std::array<Sharer, 13> kSharers{{{Field::ArpOp, Field::IpProto},
                                           {Field::ArpSpa, Field::Ipv4Src},
                                           {Field::ArpTpa, Field::Ipv4Dst},
                                           {Field::UdpSrc, Field::TcpSrc},
                                           {Field::UdpDst, Field::TcpDst},
                                           {Field::SctpSrc, Field::TcpSrc},
                                           {Field::SctpDst, Field::TcpDst},
                                           {Field::Icmpv4Type, Field::TcpSrc},
                                           {Field::Icmpv4Code, Field::TcpDst},
                                           {Field::Icmpv6Type, Field::TcpSrc},
                                           {Field::Icmpv6Code, Field::TcpDst},
                                           {Field::NdSll, Field::ArpSha},
                                           {Field::NdTll, Field::ArpTha}}};

}  // namespace

std::optional<FieldName> FindName(std::string_view name) {
  const auto found = AllNames().find(name);
  return found != AllNames().end() ? std::optional(found->second) : std::nullopt;
}

bool IsExtensionField(std::string_view name) {
  for (const char* family : {"reg", "xreg", "xxreg", "ct_", "nsh_", "tun_"}) {
    if (StartsWith(name, family)) return true;
  }
  return IsOneOf(
      name, {"pkt_mark", "skb_priority", "dp_hash", "recirc_id", "conj_id", "packet_type", "actset_output",
             "nw_ttl", "mpls_ttl", "ip_frag", "nw_frag", "nd_reserved", "nd_options_type"});
}

FieldName ReadName(std::string_view name, Remarks& remarks, std::vector<std::string> others) {
  const std::string lower = Lower(name);
  const std::optional<FieldName> found = FindName(lower);
  if (!found) {
    if (IsExtensionField(lower)) RefuseExtension(name);
    for (const auto& each : AllNames()) others.push_back(each.first);
    RefuseText(name, "a field of OpenFlow 1.3" + Suggest(lower, others));
  }
  if (SpecificationNames().count(lower) > 0)
    remarks.Tolerate("it does not know the name " + lower,
                     fmt::format("write {}", FactsOf(found->field).name));
  ExpectLowerCase(name, remarks);
  return *found;
}

Subfield ReadSubfield(std::string_view text, Remarks& remarks) {
  const std::string_view written = text.substr(0, text.find('['));
  const FieldName name = ReadLongName(written, remarks);
  const unsigned width = WidthOf(name, written);
  std::string_view range = text.substr(written.size());
  if (range.empty() || range == "[]") return {name, 0, width};
  if (range.back() != ']') RefuseText(text, "some bits of a field, like eth_dst[40] or ip_src[8..31]");
  range = range.substr(1, range.size() - 2);
  const size_t dots = range.find("..");
  const auto bit = [&](std::string_view digits) {
    return static_cast<unsigned>(ReadDecimal(digits, width - 1, "a bit of " + Excerpt(written), remarks));
  };
  const unsigned first = bit(range.substr(0, dots));
  const unsigned last = dots == std::string_view::npos ? first : bit(range.substr(dots + 2));
  if (first > last) RefuseText(text, "a range of bits with the lowest first");
  return {name, first, last - first + 1, last - first + 1 == width};
}

Field PlaceOf(Field field) {
  for (const Sharer& sharer : kSharers) {
    if (sharer.field == field) return sharer.place;
  }
  return field;
}

Field FieldFor(Field field, const Match& match) {
  const auto fits = [&](Field candidate) {
    const FieldFacts& facts = FactsOf(candidate);
    const Term* needed = Find(match, facts.needs);
    if (needed == nullptr) return false;
    const bool reverseArp = facts.either == 0x0806 && needed->value == 0x8035;
    return needed->value == facts.either || needed->value == facts.orElse || reverseArp;
  };
  const Field place = PlaceOf(field);
  for (const Sharer& sharer : kSharers) {
    if (sharer.place == place && fits(sharer.field)) return sharer.field;
  }
  return fits(place) ? place : field;
}

std::optional<Field> FindField(std::string_view name, const Match& match) {
  const std::optional<FieldName> found = FindName(name);
  if (!found || found->form != FieldName::Plain) return std::nullopt;
  // Only these names say no more than the place.
  const bool general = StartsWith(name, "nw_") || StartsWith(name, "tp_") || StartsWith(name, "icmp_");
  const Field field = general ? FieldFor(found->field, match) : found->field;
  return name[0] == 'n' || FactsOf(field).bytes == FactsOf(found->field).bytes ? field : found->field;
}

Field ParseField(std::string_view name, const Match& match) {
  Remarks unused;
  const Subfield subfield = ReadSubfield(name, unused);
  if (!subfield.whole || subfield.name.form != FieldName::Plain)
    RefuseText(name, "a whole field of OpenFlow 1.3");
  const std::string plain = Lower(name.substr(0, name.find('[')));
  return FindField(plain.substr(plain.substr(1, 3) == "xm_" ? 7 : 0), match).value_or(subfield.name.field);
}

}  // namespace weft::of
