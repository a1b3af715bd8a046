#include "support/random-rules.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "engine/random.h"
#include "support/results.h"

namespace weft::test {
namespace {

/// A field as the manual of ovs-ofctl describes it.
struct DrawnField {
  const char* names;      ///< for a match; the first also for set_field
  const char* protocols;  ///< the shorthands that have it; empty for all
  char type;              ///< n for a number, m a MAC address, 4 and 6 an IP address, p a port, f TCP's flags
  unsigned bits;
  bool maskable;
  bool settable;
  const char* longName;
};

constexpr const char* kDrawnIp = "ip tcp udp sctp icmp ipv6 tcp6 udp6 sctp6 icmp6 solicit advert";
constexpr const char* kDrawnIpv4 = "ip tcp udp sctp icmp";
constexpr const char* kDrawnIpv6 = "ipv6 tcp6 udp6 sctp6 icmp6 solicit advert";

const std::vector<DrawnField>& DrawnFields() {
  static const std::vector<DrawnField> fields{
      {"in_port in_port_oxm", "", 'p', 3, false, false, "NXM_OF_IN_PORT"},
      {"metadata", "", 'n', 64, true, false, "OXM_OF_METADATA"},
      {"tun_id tunnel_id", "", 'n', 64, true, true, "NXM_NX_TUN_ID"},
      {"eth_src dl_src", "", 'm', 48, true, true, "NXM_OF_ETH_SRC"},
      {"eth_dst dl_dst", "", 'm', 48, true, true, "OXM_OF_ETH_DST"},
      {"ip_dscp nw_tos", kDrawnIp, 'n', 6, false, true, "OXM_OF_IP_DSCP"},
      {"nw_ecn ip_ecn", kDrawnIp, 'n', 2, false, true, "NXM_NX_IP_ECN"},
      {"nw_src ip_src", kDrawnIpv4, '4', 32, true, true, "NXM_OF_IP_SRC"},
      {"ip_dst nw_dst", kDrawnIpv4, '4', 32, true, true, "OXM_OF_IPV4_DST"},
      {"ipv6_src", kDrawnIpv6, '6', 128, true, true, "NXM_NX_IPV6_SRC"},
      {"ipv6_dst", kDrawnIpv6, '6', 128, true, true, "OXM_OF_IPV6_DST"},
      {"ipv6_label", kDrawnIpv6, 'n', 20, true, true, "OXM_OF_IPV6_FLABEL"},
      {"tcp_src tp_src", "tcp tcp6", 'n', 16, true, true, "NXM_OF_TCP_SRC"},
      {"tp_dst tcp_dst", "tcp tcp6", 'n', 16, true, true, "OXM_OF_TCP_DST"},
      {"tcp_flags", "tcp tcp6", 'f', 12, true, false, "NXM_NX_TCP_FLAGS"},
      {"udp_src tp_src", "udp udp6", 'n', 16, true, true, "OXM_OF_UDP_SRC"},
      {"udp_dst tp_dst tcp_dst", "udp udp6", 'n', 16, true, true, "NXM_OF_UDP_DST"},
      {"sctp_src tp_src", "sctp sctp6", 'n', 16, true, true, "OXM_OF_SCTP_SRC"},
      {"sctp_dst tp_dst udp_dst", "sctp sctp6", 'n', 16, true, true, "OXM_OF_SCTP_DST"},
      {"icmp_type tp_src", "icmp", 'n', 8, false, true, "NXM_OF_ICMP_TYPE"},
      {"icmp_code tp_dst", "icmp", 'n', 8, false, true, "OXM_OF_ICMPV4_CODE"},
      {"icmpv6_type icmp_type", "icmp6", 'n', 8, false, true, "NXM_NX_ICMPV6_TYPE"},
      {"icmpv6_code icmp_code", "icmp6", 'n', 8, false, true, "OXM_OF_ICMPV6_CODE"},
      {"nd_target", "solicit advert", '6', 128, false, true, "NXM_NX_ND_TARGET"},
      {"nd_sll", "solicit", 'm', 48, false, true, "OXM_OF_IPV6_ND_SLL"},
      {"nd_tll", "advert", 'm', 48, false, true, "NXM_NX_ND_TLL"},
      {"arp_op nw_proto", "arp", 'n', 8, false, true, "NXM_OF_ARP_OP"},
      {"arp_spa nw_src", "arp", '4', 32, true, true, "NXM_OF_ARP_SPA"},
      {"arp_tpa nw_dst ip_dst", "arp", '4', 32, true, true, "OXM_OF_ARP_TPA"},
      {"arp_sha", "arp", 'm', 48, true, true, "NXM_NX_ARP_SHA"},
      {"arp_tha", "arp", 'm', 48, true, true, "OXM_OF_ARP_THA"},
      {"mpls_label", "mpls mplsm", 'n', 20, false, true, "OXM_OF_MPLS_LABEL"},
      {"mpls_tc", "mpls mplsm", 'n', 3, false, true, "OXM_OF_MPLS_TC"},
      {"mpls_bos", "mpls mplsm", 'n', 1, false, false, "OXM_OF_MPLS_BOS"}};
  return fields;
}

class RuleDrawer {
 public:
  RuleDrawer(uint64_t seed, uint64_t index) : m_random(seed, "rule", index) {}

  void Draw(RandomRule& rule) {
    m_careless = OneIn(3) ? 0 : 12 + m_random.Below(40);
    rule.kind = Pick("flow flow flow flow flow flow group group meter");
    rule.text = Joined(rule.kind == "flow" ? Flow() : (rule.kind == "group" ? Group() : Meter()));
    if (m_careless > 0 && OneIn(5)) Mistype(rule.text);
    rule.damaged = m_damaged;
  }

 private:
  using Words = std::vector<std::string>;

  bool OneIn(uint64_t count) { return m_random.Below(count) == 0; }
  bool Slip() {
    const bool slip = m_careless > 0 && OneIn(m_careless);
    m_damaged |= slip;
    return slip;
  }
  std::string Pick(const std::string& choices) {
    const Words words = Split(choices);
    return words[m_random.Below(words.size())];
  }
  bool Among(const std::string& protocols) const {
    return protocols.empty() || (" " + protocols + " ").find(" " + m_protocol + " ") != std::string::npos;
  }

  /// In the pattern, #N. stands for a number of N bits, and % with a letter for a Part.
  std::string Fill(const std::string& pattern) {
    std::string text;
    for (size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i] == '#') {
        text += Number(std::stoul(pattern.substr(i + 1)));
        i = pattern.find('.', i);
      } else {
        text += pattern[i] == '%' ? Part(pattern[++i]) : std::string(1, pattern[i]);
      }
    }
    return text;
  }

  /// A port, the id of a group or a meter, a VLAN id with its bit, a type of service, a rate, or an address.
  std::string Part(char mark) {
    if (mark == 'p') return Port();
    if (mark == 'i') return Slip() ? Number(32) : Spelt(1 + m_random.Below(3));
    if (mark == 'v') return Spelt(m_random.Below(4096) + (Slip() ? 0 : 4096));
    if (mark == 't') return Spelt(m_random.Below(64) * 4 + (Slip() ? 1 : 0));
    if (mark == 'r') return Slip() ? Number(32) : Spelt(1 + m_random.Below(100'000));
    return Address(mark);
  }

  std::string Spelt(uint64_t number) {
    if (Slip())
      return fmt::format(
          fmt::runtime(Pick("0{} 00{} -{} {}k {}.0 {:x} 0x0x{:x} {}/ 0b{:b} \"{}\" * 0x -1 0")), number);
    return fmt::format(fmt::runtime(Pick("{} {} {} {} {} {} {:#x} {:#x} {:#X} 0x{:08x} 0{:o} +{}")), number);
  }

  std::string Number(unsigned long bits) {
    if (Slip()) bits = std::min<unsigned long>(64, bits + 1 + m_random.Below(12));
    const uint64_t all = ~uint64_t{0} >> (64 - std::min<unsigned long>(bits, 64));
    const uint64_t shape = m_random.Below(8);
    if (shape < 2) return Spelt(shape == 0 ? 0 : all);
    const uint64_t number = m_random.Next() & all;
    return Spelt(shape < 5 ? number : number >> m_random.Below(std::min<unsigned long>(bits, 64)));
  }

  std::string Port() {
    if (Slip())
      return Pick(
          "0 9 0x2 010 +3 -1 65279 65280 65527 65529 65535 65536 70000 4294967039 4294967040 4294967296 any "
          "none unset table s2-eth1 s1-eth9 s1-eth02 \"2\" eth1");
    if (!OneIn(3)) return std::to_string(1 + m_random.Below(8));
    return Pick(
        "s1-eth2 \"s1-eth7\" local LOCAL in_port normal NORMAL Flood all controller CONTROLLER 65528 65531 "
        "65533 65534 4294967291 4294967293");
  }

  std::string Address(char type) {
    Words parts(type == '4' ? 4 : (type == 'm' ? 6 : 8));
    for (std::string& part : parts) {
      const uint64_t value = OneIn(3) ? 0 : m_random.Below(type == '6' ? 65536 : 256);
      part = fmt::format(fmt::runtime(type == '4' ? "{}" : Pick("{:02x} {:02x} {:x} {:02X}")), value);
    }
    if (Slip()) parts[m_random.Below(parts.size())].insert(0, Pick("0 00 3 g 0x + -"));
    if (Slip()) parts.resize(parts.size() + (OneIn(2) ? 1 : -1), "1");
    if (type == '6' && OneIn(2)) return parts[0] + "::" + (OneIn(2) ? parts[1] : "");
    return fmt::to_string(fmt::join(parts, type == '4' ? "." : (Slip() ? "-" : ":")));
  }

  std::string Flags() {
    const bool partial = OneIn(2);
    Words names = Split("fin syn rst psh ack urg ece cwr ns [200] [800]");
    m_random.Shuffle(names);
    names.resize(1 + m_random.Below(3));
    if (Slip()) names.push_back(Pick("SYN syn ack 2 push"));
    std::string text;
    for (const std::string& name : names) text += (partial ? Pick("+ -") : (text.empty() ? "" : "|")) + name;
    return text;
  }

  std::string Value(const DrawnField& field) {
    if (field.type == 'n' || (field.type == 'f' && OneIn(3))) return Number(field.bits);
    return field.type == 'f' ? Flags() : Part(field.type);
  }

  std::string Mask(const DrawnField& field) {
    if (field.type == 'n' || field.type == 'f' || field.type == 'p')
      return Slip() ? Pick("0 0xff 0xffff 0xffffffff") : Number(field.bits);
    if (field.type != 'm' && !OneIn(3)) return std::to_string(m_random.Below(field.bits + (Slip() ? 9 : 1)));
    if (OneIn(2)) return Address(field.type);
    if (field.type == '6') return Pick("ffff:ffff:: ::ffff ::");
    return Pick(field.type == '4' ? "255.255.255.0 0.0.0.255 255.255.255.255 0.0.0.0"
                                  : "01:00:00:00:00:00 ff:ff:ff:ff:ff:ff 0:0:0:0:0:0");
  }

  std::string MatchWord(const DrawnField& field) {
    std::string name = Pick(field.names);
    if (Slip())
      name = Pick(
          "ipv4_src icmpv4_type ipv6_flabel in_phy_port pbb_isid ipv6_exthdr reg0 nw_ttl ct_mark out_port "
          "udp_dst icmp_type arp_spa arp_op nd_sll");
    if (OneIn(40)) return name + "=*";
    if (field.maskable && OneIn(10)) {
      const uint64_t first = m_random.Below(field.bits + (Slip() ? 4 : 0));
      const uint64_t count = 1 + m_random.Below(std::max<uint64_t>(first + 1, field.bits) - first) % 64;
      if (OneIn(2)) name = field.longName;
      return name +
             (count == 1 ? fmt::format("[{}]=", first) : fmt::format("[{}..{}]=", first, first + count - 1)) +
             Number(count);
    }
    std::string value = name == "nw_tos" ? Part('t') : Value(field);
    const bool named = field.type == 'f' && value.find_first_of("cfnrsu[") != std::string::npos;
    if ((field.maskable && !named && OneIn(3)) || Slip()) value += "/" + Mask(field);
    return fmt::format(fmt::runtime(Pick("{}={} {}={} {}={} {}={} {}={} {}={} {}:{} {}({})")), name, value);
  }

  void AddProtocol(Words& words) {
    m_protocol = Pick(std::string("none none arp arp mpls mplsm ip tcp udp ") + kDrawnIp);
    const std::vector<std::pair<const char*, const char*>> others{
        {"none", "eth dl_type=0x88cc eth_type=0x88e7 priority=5"},
        {"ip", "ip ipv4 ip4 dl_type=0x0800 eth_type=2048 ip,nw_proto=89"},
        {"ipv6", "ipv6 ip6 dl_type=0x86dd"},
        {"arp", "arp arp dl_type=0x806"},
        {"tcp", "tcp tcp ip,nw_proto=6 ip,tcp"},
        {"udp", "udp udp ip_proto=17,dl_type=0x800"},
        {"icmp6", "icmp6 ipv6,nw_proto=58"},
        {"solicit", "icmp6,icmp_type=135 icmp6,icmpv6_type=135,icmp_code=0"},
        {"advert", "icmp6,icmpv6_type=136 tp_src=136,icmp6"}};
    std::string text = m_protocol;
    for (const auto& [protocol, spellings] : others) {
      if (m_protocol == protocol) text = Pick(spellings);
    }
    if (Slip())
      text = Pick(
          "rarp dl_type=0800 ip,nw_proto=58 ipv6,nw_proto=1 nw_proto=6 ip,arp "
          "icmp6,icmp_type=135,icmp_code=1 tcp=1 ip=*");
    for (const std::string& word : Split(text, ',')) words.push_back(word);
  }

  void AddTag(Words& words) {
    m_tags = OneIn(3) ? 1 : 0;
    if (m_tags > 0) {
      words.push_back(
          Fill(Pick("dl_vlan=#12. dl_vlan=#12. vlan_vid=%v vlan_vid=0x1000/0x1000 vlan_vid=0x1100/0x1f00 "
                    "vlan_tci=0x1000/0x1000 vlan_tci=0xb00a vlan_tci=0x7000/0xf000 dl_vlan_pcp=#3. "
                    "dl_vlan=#12.,vlan_pcp=#3. dl_vlan_pcp=#3.,vlan_vid=%v")));
    } else if (OneIn(12)) {
      words.push_back(Pick("dl_vlan=0xffff vlan_tci=0 vlan_vid=0 vlan_tci=0/0x1fff dl_vlan=*"));
    }
    while (Slip() || Slip())
      words.push_back(
          Fill(Pick("vlan_tci=#16./#16. vlan_tci=#16. vlan_vid=#13./#13. vlan_vid=#12. vlan_pcp=#3. "
                    "dl_vlan=#16./0xffff vlan_pcp=* vlan_tci[12]=1 vlan_vid[0..3]=#4. vlan_tci[13..15]=#3. "
                    "dl_vlan[]=#12.")));
  }

  std::string SetField() {
    const DrawnField* field = nullptr;
    do {
      field = &DrawnFields()[m_random.Below(DrawnFields().size())];
    } while (!(field->settable && Among(field->protocols)) && !(OneIn(8) && Slip()));
    if (field->bits <= 64 && OneIn(10)) {
      const char* bits = Slip() ? "[0]" : "[]";
      return "load:" + Number(field->bits) + "->" + field->longName + bits;
    }
    std::string value = Value(*field);
    if (Slip()) value += "/" + Mask(*field);
    const std::string name =
        Slip() ? Pick(fmt::format("{} {}[] eth_type nw_proto vlan_tci reg1", field->names, field->longName))
               : Split(field->names)[0];
    return "set_field:" + value + "->" + name;
  }

  std::string Action(bool inSet) {
    if (OneIn(4)) return SetField();
    std::string choices =
        "output:%p output:%p output=%p output(%p) OUTPUT:%p %p %p controller controller:128 "
        "controller(max_len=#16.) controller(reason=action,id=0) group:%i set_queue:#32. mod_dl_src:%m "
        "mod_dl_dst:%m set_tunnel:#64. set_tunnel64:#64. mod_vlan_vid:#12. mod_vlan_pcp:#3.";
    if (!inSet) choices += " enqueue:2:#8. enqueue(3,#8.) push_mpls:0x8847";
    if (m_tags < 2 || Slip()) choices += " push_vlan:0x8100 push_vlan:0x88a8";
    if (m_tags > 0 || Slip())
      choices +=
          " pop_vlan strip_vlan set_vlan_vid:#12. set_vlan_pcp:#3. set_field:%v->vlan_vid "
          "set_field:#3.->vlan_pcp";
    if (Among(kDrawnIp) || Slip())
      choices += " dec_ttl mod_nw_ttl:#8. set_nw_ttl:#8. mod_nw_tos:%t mod_nw_ecn:#2. set_field:%t->nw_tos";
    if (Among(kDrawnIpv4) || Slip()) choices += " mod_nw_src:%4 mod_nw_dst:%4";
    if ((Among("tcp udp sctp tcp6 udp6 sctp6") && !m_inGroup) || Slip())
      choices += " mod_tp_src:#16. mod_tp_dst:#16.";
    if (Among("mpls mplsm") || Slip())
      choices += " set_mpls_label:#20. set_mpls_tc:#3. set_mpls_ttl(#8.) dec_mpls_ttl pop_mpls:0x0800";
    if (Slip())
      choices =
          "drop resubmit(,2) note:00 exit dec_ttl(1) pop_vlan:1 controller:#16. controller(pause) "
          "controller(reason=no_match) output:NXM_NX_REG0[] push_vlan:#16. push_mpls:#16. pop_mpls:#16. "
          "copy_ttl_in push_pbb:0x88e7 pop_pbb meter:%i goto_table:9 clear_actions enqueue:%p:1 "
          "mod_nw_src:%4/32 mod_dl_src:%m/ff:ff:ff:ff:ff:ff load:#13.->OXM_OF_VLAN_VID[] "
          "set_field:#12.->dl_vlan set_field:#3.->dl_vlan_pcp apply_actions(1)";
    const std::string pattern = Pick(choices);
    const auto is = [&](const char* start) { return pattern.rfind(start, 0) == 0; };
    if (is("push_vlan") || (is("mod_vlan") && m_tags == 0)) ++m_tags;
    if ((is("pop_vlan") || is("strip_vlan")) && m_tags > 0) --m_tags;
    if (is("push_mpls") || is("pop_mpls")) m_protocol = is("push") ? "mpls" : "ip";
    return Fill(pattern);
  }

  Words Actions(bool inSet) {
    Words actions(m_random.Below(4));
    for (std::string& action : actions) action = Action(inSet);
    return actions;
  }

  Words Flow() {
    Words words;
    AddProtocol(words);
    AddTag(words);
    for (const DrawnField& field : DrawnFields()) {
      if (Among(field.protocols) ? OneIn(5) : OneIn(20) && Slip()) words.push_back(MatchWord(field));
      if (OneIn(30) && Slip()) words.push_back(MatchWord(field));
    }
    for (const std::string& option :
         Split("priority=#16. cookie=#64. idle_timeout=#16. hard_timeout=#16. importance=#16. send_flow_rem "
               "check_overlap reset_counts no_packet_counts no_byte_counts duration=1.5s n_packets=3 "
               "idle_age=0")) {
      if (OneIn(option[0] == 'p' ? 2 : 12)) words.push_back(Fill(option));
    }
    if (OneIn(4)) words.push_back("table=" + (Slip() ? Number(8) : std::to_string(m_random.Below(100))));
    if (Slip())
      words.push_back(
          Fill(Pick("cookie=1/-1 priority send_flow_rem=0 add out_group=1 n_bytes colour=* priority=#16.")));
    m_random.Shuffle(words);
    if (OneIn(30)) words.insert(words.begin(), Slip() ? Pick("modify delete") : "add");
    words.push_back(Instructions());
    return words;
  }

  std::string Instructions() {
    Words actions = Actions(false);
    if (OneIn(8)) actions.insert(actions.begin(), Fill("meter:%i"));
    if (OneIn(10)) actions.emplace_back("clear_actions");
    if (OneIn(6)) actions.push_back("write_actions(" + Joined(Actions(true)) + ")");
    if (OneIn(8)) actions.push_back(Fill(Pick("write_metadata:#64. write_metadata:#64./#64.")));
    if (OneIn(6))
      actions.push_back("goto_table:" + (Slip() ? Number(8) : std::to_string(100 + m_random.Below(154))));
    if (Slip()) m_random.Shuffle(actions);
    if (actions.empty() && OneIn(2)) actions.emplace_back("drop");
    const std::string opener = Slip() ? Pick("actions: actions, actionz= instructions=")
                                      : Pick("actions= actions= actions= action=");
    return opener + Joined(actions);
  }

  Words Group() {
    m_inGroup = true;
    const std::string type = Slip() ? Pick("ALL failover 1") : Pick("all select indirect ff fast_failover");
    Words words{"group_id=" + (Slip() ? Fill(Pick("all #32.")) : Spelt(10 + m_random.Below(1000))),
                "type=" + type};
    m_random.Shuffle(words);
    if (Slip()) words.push_back(Pick("selection_method=hash type=all command_bucket_id=1 weight=1"));
    for (uint64_t left = type == "indirect" && !Slip() ? 1 : m_random.Below(4); left > 0; --left) {
      m_protocol = Pick(kDrawnIp + std::string(" arp mpls"));
      m_tags = static_cast<int>(m_random.Below(2));
      Words parts;
      if ((type == "select" && OneIn(2)) || Slip()) parts.push_back(Fill(Pick("weight:#16. weight=#4.")));
      if (parts.empty() && OneIn(10)) parts.emplace_back("weight:0");
      if ((type[0] == 'f') != Slip())
        parts.push_back(Slip() ? Fill("watch_port:%p")
                               : Fill(Pick("watch_port:2 watch_port=s1-eth3 watch_group:%i")));
      if (Slip()) parts.push_back(Pick("bucket_id:1 watch_group:4294967295"));
      Words actions = Actions(true);
      if (actions.empty() && !Slip()) actions.emplace_back("drop");
      const std::string label = OneIn(2) ? Pick("actions= actions= action=") : "";
      parts.push_back(label + Joined(actions));
      if (Slip()) m_random.Shuffle(parts);
      const std::string opener = Slip() ? Pick("bucket: bucket, buckets=") : "bucket=";
      words.push_back(opener + Joined(parts));
    }
    return words;
  }

  Words Meter() {
    const bool bursts = OneIn(2);
    Words words{"meter=" +
                (Slip() ? Fill(Pick("all controller slowpath #32.")) : Spelt(10 + m_random.Below(1000)))};
    if (!Slip()) words.push_back(Pick("kbps pktps"));
    if (Slip()) words.push_back(Pick("kbps pktps stats=1 meter:12 meter,13 rate=5"));
    if (bursts) words.emplace_back("burst");
    if (OneIn(3)) words.emplace_back("stats");
    m_random.Shuffle(words);
    for (uint64_t band = 0, count = Slip() ? 0 : 1 + m_random.Below(3); band < count; ++band) {
      const bool remarks = OneIn(3);
      const std::string opener = (band == 0) != Slip() ? Pick("band= bands= bands=,") : "";
      words.push_back(opener + (remarks ? "type=dscp_remark" : "type=drop"));
      if (!Slip()) words.push_back(Fill(Pick("rate=%r rate=%r rate=%r rate,%r")));
      if (bursts != Slip()) words.push_back(Fill("burst_size=%r"));
      if (remarks != Slip())
        words.push_back("prec_level=" + (Slip() ? Number(8) : Spelt(1 + m_random.Below(3))));
    }
    if (Slip()) m_random.Shuffle(words);
    return words;
  }

  std::string Joined(const Words& words) {
    const std::string between =
        std::vector<std::string>{",", ",", ",", ",", ", ", " ", "\t", ",,"}[m_random.Below(8)];
    return fmt::to_string(fmt::join(words, between));
  }

  void Mistype(std::string& text) {
    m_damaged = true;
    const size_t at = m_random.Below(text.size());
    const uint64_t how = m_random.Below(5);
    const char other = " ,=:/()0189afxs-_.*"[m_random.Below(19)];
    if (how == 0) text.erase(at, 1);
    if (how == 1) text.insert(at, 1, other);
    if (how == 2) text[at] = other;
    if (how == 3) text[at] = static_cast<char>(std::toupper(text[at]));
    if (how == 4 && at > 0) std::swap(text[at - 1], text[at]);
  }

  Random m_random;
  uint64_t m_careless = 0;  ///< one choice in this many is a bad one; 0 for none
  bool m_damaged = false;
  bool m_inGroup = false;
  std::string m_protocol;
  int m_tags = 0;
};

}  // namespace

RandomRule::RandomRule(uint64_t seed, uint64_t index) { RuleDrawer(seed, index).Draw(*this); }

}  // namespace weft::test
