#include "openflow/syntax/match/match-syntax.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "openflow/syntax/field-syntax.h"
#include "openflow/syntax/match/vlan-match.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

using F = Field;

/// Each stands for an EtherType, and perhaps an IP protocol.
const std::map<std::string, std::pair<uint16_t, uint8_t>>& Shorthands() {
  static const std::map<std::string, std::pair<uint16_t, uint8_t>> shorthands{
      {"ip", {0x0800, 0}},      {"ipv4", {0x0800, 0}},   {"ip4", {0x0800, 0}},    {"icmp", {0x0800, 1}},
      {"tcp", {0x0800, 6}},     {"udp", {0x0800, 17}},   {"sctp", {0x0800, 132}}, {"ipv6", {0x86dd, 0}},
      {"ip6", {0x86dd, 0}},     {"icmp6", {0x86dd, 58}}, {"tcp6", {0x86dd, 6}},   {"udp6", {0x86dd, 17}},
      {"sctp6", {0x86dd, 132}}, {"arp", {0x0806, 0}},    {"rarp", {0x8035, 0}},   {"mpls", {0x8847, 0}},
      {"mplsm", {0x8848, 0}}};
  return shorthands;
}

/// The places in the order that ovs-ofctl sends them. Each comes after those that it needs.
constexpr std::array kPlaceOrder{
    F::InPort,   F::InPhysicalPort, F::EthSrc,    F::EthDst,  F::EthType,    F::VlanVid,  F::VlanPcp,
    F::MplsTc,   F::MplsBos,        F::MplsLabel, F::Ipv4Src, F::Ipv4Dst,    F::Ipv6Src,  F::Ipv6Dst,
    F::IpDscp,   F::IpEcn,          F::Ipv6Label, F::IpProto, F::TcpSrc,     F::TcpDst,   F::TcpFlags,
    F::NdTarget, F::ArpSha,         F::ArpTha,    F::PbbIsid, F::Ipv6ExtHdr, F::TunnelId, F::Metadata};

bool IsOfTheTag(F field) { return field == F::VlanVid || field == F::VlanPcp; }

bool SaysArp(const Word& word) {
  if (word.key != "dl_type" && word.key != "eth_type") return word.key == "arp";
  Remarks unused;
  return word.value != "*" && !word.value.empty() && ReadTerm(F::EthType, word.value, unused).value == 0x0806;
}

class MatchReader {
 public:
  MatchReader(std::vector<std::string> others, bool isArp, Remarks& remarks)
      : m_others(std::move(others)), m_isArp(isArp), m_remarks(remarks) {}

  void Read(const Word& word) {
    if (const auto shorthand = Shorthands().find(word.key); shorthand != Shorthands().end()) {
      if (!word.value.empty() && word.value != "*") throw std::invalid_argument(word.key + " takes no value");
      ExpectLowerCase(word.written, m_remarks);
      IgnoreValue(word, m_remarks);
      Put({F::EthType, shorthand->second.first});
      if (shorthand->second.second != 0) Put({F::IpProto, shorthand->second.second});
    } else if (word.written == "eth") {
      IgnoreValue(word, m_remarks);
    } else if (word.value == "*" && !FindName(word.key)) {
      // Every value of an extension is as good as none.
      if (!IsExtensionField(word.key))
        m_remarks.Tolerate(Excerpt(word.key) + " is not a field", "it is ignored; leave it out");
    } else if (word.key.find('[') != std::string::npos) {
      PutBits(ReadSubfield(word.written, m_remarks), word);
    } else {
      PutField(word);
    }
  }

  Match Finish() {
    for (const Term& term : m_vlan.Terms()) m_places.emplace(term.field, term);
    // The protocol says what the other fields are, wherever it is written.
    Match match;
    for (const F place : {F::EthType, F::IpProto}) Settle(place, match);
    for (const F place : kPlaceOrder) Settle(place, match);
    const auto rank = [](const Term& term) {
      // In ARP, the operation comes before the addresses.
      const F place = term.field == F::ArpOp ? F::MplsLabel : PlaceOf(term.field);
      return std::find(kPlaceOrder.begin(), kPlaceOrder.end(), place);
    };
    std::stable_sort(match.begin(), match.end(),
                     [&](const Term& a, const Term& b) { return rank(a) < rank(b); });
    return match;
  }

 private:
  void PutField(const Word& word) {
    if (!FindName(word.key)) {
      for (const auto& shorthand : Shorthands()) m_others.push_back(shorthand.first);
      ReadName(word.key, m_remarks, m_others);
    }
    const FieldName name = ReadName(word.written.empty() ? word.key : word.written, m_remarks);
    if (word.value.empty())
      throw std::invalid_argument(fmt::format("{0} needs a value, as in {0}=VALUE", word.key));
    if (name.field == F::InPhysicalPort || name.field == F::PbbIsid || name.field == F::Ipv6ExtHdr)
      m_remarks.BeyondOpenVswitch(word.key);
    if (word.value == "*") return PutNumber(name, 0, 0);
    if (m_isArp && word.key == "nw_proto") return PutOperation(word.value);
    if (name.form == FieldName::Plain) {
      const Term term = ReadTerm(name.field, word.value, m_remarks);
      return IsOfTheTag(name.field) ? PutNumber(name, term.value, term.mask) : Put(term);
    }
    const auto [value, mask] =
        ReadMaskedNumber(word.value, name.form == FieldName::Tos ? 1 : 2, word.key, m_remarks);
    PutNumber(name, value, mask);
  }

  /// ARP's operation has two bytes, of which the name nw_proto covers only one.
  void PutOperation(std::string_view text) {
    const auto [value, mask] = ReadMaskedNumber(text, 2, "nw_proto", m_remarks);
    const bool masked = text.find('/') != std::string_view::npos;
    if (value > 0xff || (masked && mask > 0xff))
      m_remarks.Tolerate("nw_proto has only one byte", "write arp_op");
    Put(MaskedTerm(F::ArpOp, value, mask == 0xff ? 0xffff : mask));
  }

  void PutNumber(const FieldName& name, Wide value, Wide mask) {
    if (IsOfTheTag(name.field))
      return m_vlan.Set(name, static_cast<uint16_t>(value), static_cast<uint16_t>(mask));
    if (name.form == FieldName::Plain || mask == 0) return Put(MaskedTerm(name.field, value, mask));
    if (mask != 0xff) throw std::invalid_argument("nw_tos cannot have a mask");
    if (value % 4 != 0) m_remarks.Doubt("the two lowest bits of nw_tos are ignored; match them with nw_ecn");
    Put({F::IpDscp, value >> 2});
  }

  /// Several words may each give some bits of one field.
  void PutBits(const Subfield& part, const Word& word) {
    const Wide ones = ~Wide{0} >> (128 - part.count);
    Wide value = Wide{ReadNumber(word.value, static_cast<uint64_t>(ones), Excerpt(word.written), m_remarks)}
                 << part.first;
    Wide mask = ones << part.first;
    const F field = part.name.field;
    if (part.name.form == FieldName::VlanId || !FactsOf(field).maskable) {
      if (!part.whole || part.count % 8 != 0)
        throw std::invalid_argument(Excerpt(word.written) +
                                    " cannot have a mask; write the field's name without brackets");
      if (field == F::InPort) return Put({field, ReadPort(FormatValue(field, value), m_remarks)});
    }
    if (IsOfTheTag(field)) return m_vlan.SetBits(static_cast<uint16_t>(value), static_cast<uint16_t>(mask));
    const auto earlier = m_places.find(PlaceOf(field));
    if (earlier != m_places.end() && part.name.form == FieldName::Plain &&
        (earlier->second.mask & mask) == 0) {
      value |= earlier->second.value;
      mask |= earlier->second.mask;
      m_places.erase(earlier);
    }
    if (field == F::TcpFlags) return Put({field, value, mask});
    PutNumber(part.name, value, mask);
  }

  void Put(const Term& term) {
    const auto earlier = m_places.find(PlaceOf(term.field));
    if (earlier == m_places.end()) {
      if (term.mask != 0) m_places.emplace(PlaceOf(term.field), term);
      return;
    }
    const std::string_view name = FactsOf(earlier->second.field).name;
    if (term.mask == 0) {
      m_remarks.Doubt(fmt::format(
          "the value of {} is ignored, because a later word allows any value; write only one of the two",
          name));
      m_places.erase(earlier);
    } else if (earlier->second.value != term.value ||
               (earlier->second.masked ? earlier->second.mask : 0) != (term.masked ? term.mask : 0)) {
      throw std::invalid_argument(fmt::format("{} is given two different values", name));
    }
  }

  /// Moves the term in this place, if there is one, to the match, as a field of the protocol that it has so
  /// far.
  void Settle(F place, Match& earlier) {
    const auto held = m_places.extract(place);
    if (held.empty()) return;
    Term term = held.mapped();
    const F written = term.field;
    const F field = FieldFor(written, earlier);
    const std::string_view name = FactsOf(field).name;
    if (field != written) {
      term = term.masked ? MaskedTerm(field, term.value, term.mask & FactsOf(field).AllBits())
                         : Term(field, term.value);
      const bool icmp = (written == F::Icmpv4Type || written == F::Icmpv4Code) && FactsOf(field).bytes == 1;
      if (written != PlaceOf(written) && !icmp)
        m_remarks.Doubt(fmt::format("with this protocol {0} means {1}; write {1} if that is what you mean",
                                    FactsOf(written).name, name));
    }
    if (field == F::ArpOp) term.value = ArpOperation(term.value, m_remarks);
    const std::string_view lacking = Lacking(field, earlier);
    if (lacking.empty()) return earlier.push_back(term);
    m_remarks.Doubt(
        fmt::format("{} is ignored, as it is by ovs-ofctl; it needs {} in the match", name, lacking));
  }

  /// Open vSwitch asks more of a match than the specification does.
  static std::string_view Lacking(F field, const Match& earlier) {
    const auto is = [&](F other, uint16_t value) {
      return Find(earlier, other) != nullptr && Find(earlier, other)->value == value;
    };
    const bool neighbour = FactsOf(field).needs == F::Icmpv6Type;
    if (is(F::EthType, 0x86dd) && is(F::IpProto, 1) && (field == F::Icmpv4Type || field == F::Icmpv4Code))
      return "icmp";
    if (is(F::EthType, 0x0800) && is(F::IpProto, 58) &&
        (field == F::Icmpv6Type || field == F::Icmpv6Code || neighbour))
      return "icmp6";
    return neighbour && Find(earlier, F::Icmpv6Code) != nullptr && !is(F::Icmpv6Code, 0) ? "icmp_code=0" : "";
  }

  std::vector<std::string> m_others;
  bool m_isArp;
  Remarks& m_remarks;
  std::map<F, Term> m_places;
  VlanMatch m_vlan{m_remarks};
};

}  // namespace

Match ReadMatch(const std::vector<Word>& words, std::vector<std::string> others, Remarks& remarks) {
  MatchReader reader(std::move(others), std::any_of(words.begin(), words.end(), SaysArp), remarks);
  for (const Word& word : words) reader.Read(word);
  return reader.Finish();
}

Match ParseMatch(const std::vector<Word>& words, std::vector<std::string> others) {
  Remarks unused;
  return ReadMatch(words, std::move(others), unused);
}

}  // namespace weft::of
