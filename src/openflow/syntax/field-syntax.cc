#include "openflow/syntax/field-syntax.h"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "settings/error.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

using F = Field;
constexpr size_t kNowhere = std::string_view::npos;

[[noreturn]] void Refuse(std::string_view text, std::string_view expected) {
  throw std::invalid_argument(fmt::format("{} is not {}", Excerpt(text), expected));
}

std::optional<uint64_t> Digits(std::string_view text, int base) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::optional<uint64_t> FindNumber(std::string_view text) {
  return Lower(text.substr(0, 2)) == "0x" ? Digits(text.substr(2), 16) : Digits(text, 10);
}

const std::map<std::string, Field>& Aliases() {
  static const std::map<std::string, Field> aliases{{"dl_src", F::EthSrc},
                                                    {"dl_dst", F::EthDst},
                                                    {"dl_type", F::EthType},
                                                    {"dl_vlan_pcp", F::VlanPcp},
                                                    {"nw_ecn", F::IpEcn},
                                                    {"nw_proto", F::IpProto},
                                                    {"nw_src", F::Ipv4Src},
                                                    {"nw_dst", F::Ipv4Dst},
                                                    {"ipv4_src", F::Ipv4Src},
                                                    {"ipv4_dst", F::Ipv4Dst},
                                                    {"tp_src", F::TcpSrc},
                                                    {"tp_dst", F::TcpDst},
                                                    {"tunnel_id", F::TunnelId},
                                                    {"icmpv4_type", F::Icmpv4Type},
                                                    {"icmpv4_code", F::Icmpv4Code},
                                                    {"ipv6_flabel", F::Ipv6Label},
                                                    {"ipv6_nd_target", F::NdTarget},
                                                    {"ipv6_nd_sll", F::NdSll},
                                                    {"ipv6_nd_tll", F::NdTll}};
  return aliases;
}

/// Each stands for an EtherType, and perhaps an IP protocol.
const std::map<std::string, std::pair<uint16_t, uint8_t>>& Shorthands() {
  static const std::map<std::string, std::pair<uint16_t, uint8_t>> shorthands{
      {"ip", {0x0800, 0}},     {"ipv4", {0x0800, 0}},   {"icmp", {0x0800, 1}},  {"tcp", {0x0800, 6}},
      {"udp", {0x0800, 17}},   {"sctp", {0x0800, 132}}, {"ipv6", {0x86dd, 0}},  {"ip6", {0x86dd, 0}},
      {"icmp6", {0x86dd, 58}}, {"tcp6", {0x86dd, 6}},   {"udp6", {0x86dd, 17}}, {"sctp6", {0x86dd, 132}},
      {"arp", {0x0806, 0}},    {"rarp", {0x8035, 0}},   {"mpls", {0x8847, 0}},  {"mplsm", {0x8848, 0}}};
  return shorthands;
}

std::vector<std::string> FieldNames() {
  std::vector<std::string> names;
  for (size_t i = 0; i < kFieldCount; ++i) names.emplace_back(FactsOf(static_cast<Field>(i)).name);
  for (const auto& [name, field] : Aliases()) names.push_back(name);
  return names;
}

Wide ParseMac(std::string_view text) {
  Wide bits = 0;
  std::string_view rest = text;
  for (int left = 6; left > 0; --left) {
    const size_t end = left > 1 ? rest.find(':') : rest.size();
    const std::optional<uint64_t> byte = end <= 2 ? Digits(rest.substr(0, end), 16) : std::nullopt;
    if (!byte) Refuse(text, "a MAC address like 00:00:00:00:00:01");
    bits = bits << 8 | *byte;
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  return bits;
}

Wide ParseIp(std::string_view text, const FieldFacts& facts, bool isMask) {
  if (isMask && Digits(text, 10)) {
    const uint64_t length = ParseNumber(text, facts.bits, "the prefix length");
    return length == 0 ? 0 : facts.AllBits() << (facts.bits - length) & facts.AllBits();
  }
  std::array<uint8_t, 16> bytes{};
  if (inet_pton(facts.bytes == 4 ? AF_INET : AF_INET6, std::string(text).c_str(), bytes.data()) != 1)
    Refuse(text, facts.bytes == 4 ? "an IPv4 address" : "an IPv6 address");
  Wide bits = 0;
  for (size_t i = 0; i < facts.bytes; ++i) bits = bits << 8 | bytes[i];
  return bits;
}

Wide ParseValue(Field field, std::string_view text, bool isMask) {
  const FieldFacts& facts = FactsOf(field);
  if (field == F::InPort || field == F::InPhysicalPort) return ParsePort(text);
  if (facts.bytes == 6) return ParseMac(text);
  if (facts.bytes == 16 || field == F::Ipv4Src || field == F::Ipv4Dst || field == F::ArpSpa ||
      field == F::ArpTpa)
    return ParseIp(text, facts, isMask);
  const Wide most = isMask ? ~Wide{0} >> (128 - 8 * facts.bytes) : facts.AllBits();
  return ParseNumber(text, static_cast<uint64_t>(most), facts.name) & facts.AllBits();
}

/// "+syn-ack" leaves the other flags free; "syn|ack" has them clear.
Term ParseFlags(std::string_view text) {
  const std::vector<std::string> names{"fin", "syn", "rst", "psh",   "ack",   "urg",
                                       "ece", "cwr", "ns",  "[200]", "[400]", "[800]"};
  const bool partial = text[0] == '+' || text[0] == '-';
  Wide value = 0;
  Wide mask = 0;
  for (size_t at = partial ? 1 : 0; at <= text.size();) {
    const size_t end = std::min(text.find_first_of(partial ? "+-" : "|", at), text.size());
    const std::string name = Lower(text.substr(at, end - at));
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) Refuse(name, "a TCP flag" + Suggest(name, names));
    const Wide bit = Wide{1} << (found - names.begin());
    mask |= bit;
    if (!partial || text[at - 1] == '+') value |= bit;
    at = end + 1;
  }
  return partial ? Term(F::TcpFlags, value, mask) : Term(F::TcpFlags, value);
}

void Put(Match& match, const Term& term) {
  const Term* earlier = Find(match, term.field);
  if (earlier != nullptr && (earlier->value != term.value || earlier->mask != term.mask))
    throw std::invalid_argument(fmt::format("{} is given two different values", FactsOf(term.field).name));
  if (earlier == nullptr && term.mask != 0) match.push_back(term);
}

Term Masked(Field field, Wide value, Wide mask) {
  return mask == FactsOf(field).AllBits() ? Term(field, value) : Term(field, value & mask, mask);
}

/// The names that are not simply a field. Returns whether the word is one.
bool PutSpecial(Match& match, const Word& word) {
  if (const auto shorthand = Shorthands().find(word.key); shorthand != Shorthands().end()) {
    if (!word.value.empty()) throw std::invalid_argument(word.key + " takes no value");
    Put(match, {F::EthType, shorthand->second.first});
    if (shorthand->second.second != 0) Put(match, {F::IpProto, shorthand->second.second});
  } else if (word.key == "dl_vlan") {
    const bool none = FindNumber(word.value) == 0xffff;
    Put(match, {F::VlanVid, none ? 0 : kVlanPresent | ParseNumber(word.value, 0xfff, word.key)});
  } else if (word.key == "nw_tos") {
    Put(match, {F::IpDscp, ParseNumber(word.value, 255, word.key) >> 2});
  } else if (word.key == "vlan_tci") {
    const Term tci = ParseTerm(F::TcpSrc, word.value);  // any field of 16 bits would do
    Put(match, Masked(F::VlanVid, tci.value & 0x1fff, tci.mask & 0x1fff));
    if (tci.mask >> 13 != 0 && tci.value != 0)
      Put(match, Masked(F::VlanPcp, tci.value >> 13, tci.mask >> 13));
  } else {
    return false;
  }
  return true;
}

/// Where the word that starts at `at` ends.
size_t EndOfWord(std::string_view text, size_t at) {
  int depth = 0;
  bool quoted = false;
  for (; at < text.size(); ++at) {
    const char c = text[at];
    quoted ^= c == '"';
    if (quoted) continue;
    if (depth == 0 && (c == ',' || c == ' ' || c == '\t')) break;
    if (c == '(') ++depth;
    if (c == ')' && --depth < 0) break;
  }
  if (depth != 0 || quoted) throw std::invalid_argument("the brackets or quotes do not pair up");
  return at;
}

}  // namespace

uint64_t ParseNumber(std::string_view text, uint64_t most, std::string_view what) {
  const std::optional<uint64_t> number = FindNumber(text);
  if (number && *number <= most) return *number;
  throw std::invalid_argument(
      fmt::format("{} takes a number from 0 to {}, not {}", what, most, Excerpt(text)));
}

std::optional<uint32_t> FindPort(std::string_view text) {
  static const std::map<std::string, uint32_t> kNames{
      {"in_port", kInPort}, {"table", kTable},           {"normal", kNormal}, {"flood", kFlood},
      {"all", kAllPorts},   {"controller", kController}, {"local", kLocal},   {"any", kAny}};
  if (const auto named = kNames.find(Lower(text)); named != kNames.end()) return named->second;
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"') text = text.substr(1, text.size() - 2);
  if (const size_t suffix = text.rfind("-eth"); suffix != kNowhere) text.remove_prefix(suffix + 4);
  const std::optional<uint64_t> number = FindNumber(text);
  return number && *number <= kAny ? std::optional(static_cast<uint32_t>(*number)) : std::nullopt;
}

uint32_t ParsePort(std::string_view text) {
  if (const std::optional<uint32_t> port = FindPort(text)) return *port;
  Refuse(text, "a port like 2, s1-eth2 or controller");
}

std::optional<Field> FindField(std::string_view name, const Match& match) {
  const auto is = [&](Field field, uint16_t value) {
    return Find(match, field) != nullptr && Find(match, field)->value == value;
  };
  const auto second = [](Field first, bool yes) {
    return static_cast<Field>(static_cast<int>(first) + (yes ? 1 : 0));
  };
  if (name == "tp_src" || name == "tp_dst") {
    if (is(F::IpProto, 17)) return second(F::UdpSrc, name == "tp_dst");
    if (is(F::IpProto, 132)) return second(F::SctpSrc, name == "tp_dst");
  }
  if (is(F::IpProto, 58) && (name == "icmp_type" || name == "icmp_code"))
    return second(F::Icmpv6Type, name == "icmp_code");
  if (is(F::EthType, 0x0806) && (name == "nw_src" || name == "nw_dst"))
    return second(F::ArpSpa, name == "nw_dst");
  if (is(F::EthType, 0x0806) && name == "nw_proto") return F::ArpOp;
  if (const auto alias = Aliases().find(std::string(name)); alias != Aliases().end()) return alias->second;
  for (size_t i = 0; i < kFieldCount; ++i) {
    if (FactsOf(static_cast<Field>(i)).name == name) return static_cast<Field>(i);
  }
  return std::nullopt;
}

Field ParseField(std::string_view name, const Match& match) {
  // Open vSwitch also writes NXM_OF_ETH_DST[] and the like.
  std::string plain = Lower(name);
  if (plain.size() > 9 && plain.substr(1, 3) == "xm_" && plain.substr(plain.size() - 2) == "[]")
    plain = plain.substr(7, plain.size() - 9);
  if (const std::optional<Field> field = FindField(plain, match)) return *field;
  Refuse(name, "a whole field of OpenFlow 1.3" + Suggest(plain, FieldNames()));
}

Term ParseTerm(Field field, std::string_view text) {
  if (field == F::TcpFlags && !text.empty() && (text[0] < '0' || text[0] > '9')) return ParseFlags(text);
  const size_t slash = text.find('/');
  const Wide value = ParseValue(field, text.substr(0, slash), false);
  return slash == kNowhere ? Term(field, value)
                           : Masked(field, value, ParseValue(field, text.substr(slash + 1), true));
}

std::vector<Word> SplitWords(std::string_view text) {
  std::vector<Word> words;
  for (size_t at = 0; (at = text.find_first_not_of(", \t", at)) != kNowhere;) {
    const std::string_view word = text.substr(at, EndOfWord(text, at) - at);
    at += word.size();
    const size_t mark = std::min(word.find_first_of("=:("), word.size());
    std::string_view value = word.substr(std::min(mark + 1, word.size()));
    if (mark < word.size() && word[mark] == '(' && word.back() == ')') value.remove_suffix(1);
    words.push_back({Lower(word.substr(0, mark)), value});
  }
  return words;
}

Match ParseMatch(const std::vector<Word>& words, std::vector<std::string> others) {
  Match match;
  // What a name means can depend on the EtherType and then on the protocol, wherever they are written.
  const auto stage = [](const Word& word) {
    if (Shorthands().count(word.key) > 0 || FindField(word.key, {}) == F::EthType) return 0;
    return FindField(word.key, {}) == F::IpProto ? 1 : 2;
  };
  std::vector<Word> ordered = words;
  std::stable_sort(ordered.begin(), ordered.end(),
                   [&](const Word& a, const Word& b) { return stage(a) < stage(b); });
  for (const Word& word : ordered) {
    if (word.value == "*" || PutSpecial(match, word)) continue;
    if (const std::optional<Field> field = FindField(word.key, match)) {
      Put(match, ParseTerm(*field, word.value));
      continue;
    }
    for (const std::string& name : FieldNames()) others.push_back(name);
    for (const auto& shorthand : Shorthands()) others.push_back(shorthand.first);
    Refuse(word.key, "a field of OpenFlow 1.3" + Suggest(word.key, others));
  }
  // A priority implies a tag.
  if (Find(match, F::VlanPcp) != nullptr && Find(match, F::VlanVid) == nullptr)
    match.emplace_back(F::VlanVid, kVlanPresent, kVlanPresent);
  // The specification has each field come after those that it needs.
  std::sort(match.begin(), match.end(), [](const Term& a, const Term& b) { return a.field < b.field; });
  return match;
}

}  // namespace weft::of
