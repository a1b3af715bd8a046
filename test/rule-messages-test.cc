// What Weft says about rules and access lists that are wrong, or probably not what was meant.

#include "openflow/syntax/rule-syntax.h"
#include "openflow/wire/codec.h"
#include "support/samples.h"

namespace weft::test {
namespace {

using testing::AllOf;
using testing::Not;

const std::string kOneSwitch =
    "duration = '1s'\ntopology = {kind = 'line', switches = 1, hosts_per_switch = 2}\nforwarding.scheme = "
    "'openflow'\n";
const std::string kWithRuleFile = kOneSwitch + "rule = [{file = 'f'}]\n";
const std::string kWithAclFile = kOneSwitch + "acl = [{file = 'f'}]\n";

std::string RuleWarnings(const std::string& rules) { return WarningsOf(ReadWith(kWithRuleFile, rules)); }
std::string AclWarnings(const std::string& json) { return WarningsOf(ReadWith(kWithAclFile, json)); }
of::Octets RuleBytes(const std::string& rule) { return of::Encode(of::ParseRules(rule, {}).at(0).mod); }

TEST(RuleMessages, OtherSpellingsOfOvsOfctlAreAcceptedInSilence) {
  for (const auto& [rule, plain] : std::map<std::string, std::string>{
           {"dl_vlan=7,actions=set_vlan_vid:8,output:2", "dl_vlan=7,actions=set_field:4104->vlan_vid,2"},
           {"dl_vlan=7,actions=set_vlan_pcp:3,output:2", "dl_vlan=7,actions=set_field:3->vlan_pcp,2"},
           {"icmp,tp_src=8,actions=drop", "icmp,icmp_type=8,actions="},
           {"udp,tcp_dst=53,actions=drop", "udp,udp_dst=53,actions="},
           {"in_port=1,actions=output:65531", "in_port=1,actions=flood"},
           {"group_id=1,type=all,bucket=weight:0,actions=output:2", "group_id=1,type=all,bucket=2"},
           {"ip4,ip_dst[24..31]=10,actions = s1-eth2", "ip,nw_dst=10.0.0.0/8,actions=2"},
           {"OFPST_FLOW reply (OF1.3) (xid=0x2): arp actions=1", "arp,actions=1"},
           // Open vSwitch sends these as extensions.
           {"eth,actions=enqueue:2:5", "actions=set_queue:5,2,set_queue:0"},
           {"actions=write_actions(enqueue(2,5))", "actions=write_actions(set_queue:5,2)"},
           {"ip,actions=set_field:32->nw_tos,load:0xa000001->NXM_OF_IP_DST[]",
            "ip,actions=mod_nw_tos:32,mod_nw_dst:10.0.0.1"},
           {"dl_vlan=1,actions=load:5->OXM_OF_VLAN_VID[]", "dl_vlan=1,actions=mod_vlan_vid:5"}}) {
    EXPECT_EQ(RuleWarnings(rule), "") << rule;
    EXPECT_EQ(RuleBytes(rule), RuleBytes(plain)) << rule;
  }
}

TEST(RuleMessages, ADoubtfulRuleIsAcceptedWithItsLineTheCauseAndWhatToWrite) {
  struct Doubtful {
    std::string rule, meaning, cause, advice;
  };
  for (const auto& [rule, meaning, cause, advice] : std::vector<Doubtful>{
           {"priority=1,dl_type=0800,actions=drop", "priority=1,dl_type=800,actions=", "not an octal",
            "0x800"},
           {"priority=010,actions=1", "priority=8,actions=1", "the octal number 8", "write 10"},
           {"in_port=1,actions=set_field:4196->vlan_vid,output:2", "", "setting vlan_vid needs",
            "vlan_tci=0x1000/0x1000"},
           {"in_port=1,actions=mod_nw_dst:10.0.0.9", "", "mod_nw_dst needs", "put ip in the match"},
           {"actions=output:s9-eth2", "actions=2", R"("s1" has no port named "s9-eth2")", "write 2"},
           {"in_port=1,actions=push_vlan:0x8100,set_field:100->vlan_vid,output:2",
            "in_port=1,actions=push_vlan:0x8100,set_field:4196->vlan_vid,2", "lacks the bit 0x1000",
            "set_field:4196->vlan_vid"},
           {"vlan_vid=100,actions=1", "", "never matches", "dl_vlan=100"},
           {"in_port=3,actions=1", "", "never matches", "numbered from 1"},
           {"ip,ipv4_dst=10.0.0.1,actions=1", "ip,nw_dst=10.0.0.1,actions=1", "does not know",
            "write ip_dst"},
           {"TCP,actions=1", "tcp,actions=1", "capital letters", R"(write "tcp")"},
           {"udp,actions=set_field:7->tp_dst", "udp,actions=mod_tp_dst:7", "means tcp_dst", "write udp_dst"},
           {"arp,nw_proto=258,actions=1", "arp,arp_op=2,actions=1", "only the low byte", "up to 255"},
           {"ipv6,nw_proto=1,icmp_type=8,actions=1", "ipv6,nw_proto=1,actions=1", "icmp_type is ignored",
            "needs icmp"},
           {"priority=1,priority=2,actions=1", "priority=2,actions=1", "given twice", "write it once"},
           {"actions=drop,goto_table:1", "actions=goto_table:1", "drop must stand alone", "leave out"},
           {"mpls,actions=copy_ttl_in", "", "cannot dump", "leave it out"},
           {"group_id=1,type=all,bucket=1,2", "", "only one of each kind", "a bucket for each port"},
           {"meter=1,kbps,band=type=drop,rate=9,burst_size=5", "", "needs the flag burst", "write burst"},
           {"actions=1\npriority=32768,actions=2", "", R"(replaces it (f:3: "priority=32768)",
            "different priorities"}}) {
    EXPECT_THAT(RuleWarnings("# first\n" + rule),
                AllOf(testing::StartsWith("f:2: "), HasSubstr(cause), HasSubstr(advice)));
    EXPECT_EQ(RuleBytes(rule), RuleBytes(meaning.empty() ? rule : meaning)) << rule;
  }
}

TEST(RuleMessages, WhatOvsOfctlWouldDropOrCutIsRefused) {
  for (const auto& [rule, cause] : std::map<std::string, std::string>{
           {"tp_dst=80,actions=1", "also needs a match on ip_proto=6"},
           {"ipv6,nw_dst=10.0.0.1,actions=1", "also needs a match on eth_type=0x0800"},
           {"ip,nw_dst=10.0.0.300,actions=1", "not an IPv4 address"},
           {"dl_vlan=5000,actions=1", "0 to 4095"},
           {"tcp,tp_dst= 80,actions=1", "needs a value"},
           {"actions=set_vlan_vid:5", "needs a VLAN tag"},
           {"delete in_port=1", "can only add"},
           {"reg0=1,actions=1", "an extension of Open vSwitch"},
           {"actions=resubmit(,1)", "an extension of Open vSwitch"}}) {
    EXPECT_THAT(RefusalWith(kWithRuleFile, rule), AllOf(testing::StartsWith("f:1: "), HasSubstr(cause)));
  }
}

TEST(RuleMessages, AWrongMaskGetsTheOneThatWasProbablyMeant) {
  for (const auto& [match, advice] : std::map<std::string, std::string>{
           {"ip,nw_src=10.0.0.0/0.0.0.255", "you probably meant 10.0.0.0/255.255.255.0"},
           {"ip,nw_dst=10.0.1.0/0.0.254.255", "you probably meant 10.0.1.0/255.255.1.0"},
           {"ip,nw_dst=10.0.0.7/0.0.0.0", "you probably meant 10.0.0.7/255.255.255.255"},
           {"arp,arp_tpa=10.1.0.9/0.0.255.255", "you probably meant 10.1.0.0/255.255.0.0"},
           {"ipv6,ipv6_src=2001:db8::/::ffff:ffff:ffff:ffff",
            "you probably meant 2001:db8::/ffff:ffff:ffff:ffff::"},
           {"dl_src=0:1:2:0:0:0/0:0:0:ff:ff:ff", "you probably meant 00:01:02:00:00:00/ff:ff:ff:00:00:00"},
           {"tcp,tp_dst=0x1000/0xff", "you probably meant 0x1000/0xff00"},
           {"ip,nw_dst=10.0.0.7/24", "write 10.0.0.0/24 for the network, or 10.0.0.7 for one address"},
           {"ip,nw_dst=10.0.0.7/255.255.0.0", "write 10.0.0.0/255.255.0.0"},
           {"metadata=0x12/0xf0", "write 0x10/0xf0"}}) {
    EXPECT_THAT(RuleWarnings(match + ",actions=1"), AllOf(testing::StartsWith("f:1: "), HasSubstr(advice)));
  }
  for (const std::string match : {"ip,nw_src=0.0.0.1/0.0.0.1", "ip,nw_src=0.0.0.0/0",
                                  "ip,nw_src=10.0.0.0/255.0.0.255", "dl_dst=1:0:0:0:0:0/1:0:0:0:0:0"}) {
    EXPECT_EQ(RuleWarnings(match + ",actions=1"), "");
  }
  EXPECT_THAT(WarningsOf(ReadWith(kOneSwitch + "[[acl]]\naction = 'drop'\nsrc = '10.0.0.0/0.0.0.255'", "")),
              AllOf(HasSubstr("s.toml:6: src: "), HasSubstr("looks inverted"),
                    HasSubstr("meant 10.0.0.0/255.255.255.0")));
  for (const auto& [key, advice] : std::map<std::string, std::string>{
           {R"("dst": "10.0.0.0/0.255.255.255")", "meant 10.0.0.0/255.0.0.0"},
           {R"("dst": "10.0.0.2/8")", "write 10.0.0.0/8"},
           {R"("refuse": ["10.0.0.0/0.0.0.3"])", "meant 10.0.0.0/255.255.255.252"},
           {R"("dst_mac": "2:0:0:0:0:0/0:0:0:0:0:ff")", "meant 02:00:00:00:00:00/ff:ff:ff:ff:ff:00"}}) {
    EXPECT_THAT(AclWarnings("[{\"action\": \"controller\",\n" + key + "}]"),
                AllOf(HasSubstr("f:2: "), HasSubstr(advice)));
  }
}

TEST(RuleMessages, NothingInAnAccessListIsIgnoredInSilence) {
  for (const auto& [json, cause] : std::map<std::string, std::string>{
           {R"({"default": "drop", "acl": [{"action": "permit"}]})", R"("default" is ignored)"},
           {"[]", "no entries"},
           {R"([{"action": "drop", "in_port": 3}])", "no switch has a port 3"},
           {R"([{"action": "drop", "rate": "1Mbps"}])", "rate"},
           {R"([{"action": "drop", "tcp_flags": "+syn-syn"}])", "given twice"},
           {R"([{"action": "police", "rate": "1400bps"}])", "rounded to 1kbps"},
           {R"([{"action": "police", "rate": "1Mbps", "burst": "1kB", "peak_burst": "2kB"}])",
            "burst has no effect"}}) {
    EXPECT_THAT(AclWarnings(json), AllOf(testing::StartsWith("f:1: "), HasSubstr(cause)));
  }
  EXPECT_EQ(
      AclWarnings(R"({"acl": [{"action": "police", "rate": "1Mbps", "in_port": 2, "src": "10.0.0.0/8"}]})"),
      "");
}

TEST(RuleMessages, AnAccessListMayHaveTheSpellingsOfOtherPrograms) {
  const Scenario scenario =
      ReadWith(kWithAclFile, R"([{"action": "drop", "protocol": "UDP", "dst_port": 53.0}])");
  EXPECT_EQ(scenario.openFlow.acl.at(0).protocol->number, 17);
  EXPECT_EQ(scenario.openFlow.acl.at(0).destinationPort->last, 53);
  EXPECT_THAT(RefusalWith(kWithAclFile, R"([{"action": "drop", "dst_port": 53.5}])"),
              HasSubstr("0 to 65535"));
}

TEST(RuleMessages, EveryBadLineIsNamedUpToTwenty) {
  const auto namesLines = AllOf(HasSubstr("f:1: "), Not(HasSubstr("f:2: ")), HasSubstr("\nf:3: "));
  EXPECT_THAT(RefusalWith(kWithRuleFile, "actions=outptu:1\nactions=1\nnw_dts=1,actions=2"), namesLines);
  EXPECT_THAT(RefusalWith(kWithRuleFile, "ip,actions=7\nactions=1\ntp_dst=1,actions=2"), namesLines);
  EXPECT_THAT(
      RefusalWith(
          kWithAclFile,
          "[{\"action\": \"deny\"},\n{\"action\": \"drop\"},\n{\"action\": \"drop\", \"src\": \"h9\"}]"),
      namesLines);
  std::string bad;
  std::string doubtful;
  for (int line = 1; line <= 100; ++line) {
    bad += "actions=nothing\n";
    doubtful += fmt::format("priority={},actions=pop_vlan\n", line);
  }
  EXPECT_THAT(RefusalWith(kWithRuleFile, bad),
              AllOf(HasSubstr("f:20: "), Not(HasSubstr("f:21: ")), HasSubstr("more errors")));
  EXPECT_THAT(RuleWarnings(doubtful),
              AllOf(HasSubstr("f:20: "), Not(HasSubstr("f:21: ")), HasSubstr("80 in all")));
}

TEST(RuleMessages, EachEncodingAndLineEndGivesTheSameRules) {
  for (const std::string& form : SavedForms("# café\nip,actions=1\n\narp actions=2\n")) {
    const Scenario scenario = ReadWith(kWithRuleFile, form);
    EXPECT_EQ(scenario.openFlow.rules.at(0).flow, "ip,actions=1\narp actions=2\n");
    EXPECT_EQ(WarningsOf(scenario), "");
  }
}

TEST(RuleMessages, ProseAndLogsAreNeitherRulesNorAnAccessList) {
  for (const std::string text :
       {"Dear all,\nthe actions of the group are listed below.\nNo further action is needed\n",
        "Take no action\n",
        "2024-05-01 10:00:01 INFO switch=s1 action=drop src=10.0.0.1\n2024-05-01 10:00:02 INFO done\n",
        "access-list 1 deny 10.0.0.0 0.0.0.255\n", "-A INPUT -p tcp --dport 22 -j DROP\n",
        "action,src\ndrop,h1\n", "[[acl]]\naction = \"drop\"\n", R"({"nodes": [], "links": []})", "[1, 2]",
        "OFPST_PORT reply (OF1.3) (xid=0x2): 1 ports\n  port  1: rx pkts=0, bytes=0\n"}) {
    EXPECT_THAT(RefusalWith(kWithRuleFile, text), testing::StartsWith("f:")) << text;
    EXPECT_THAT(RefusalWith(kWithAclFile, text), testing::StartsWith("f:")) << text;
  }
  EXPECT_THAT(RefusalWith(kWithRuleFile, "100 0.5\n200 1\n"),
              HasSubstr("is not a rule, and neither is any other line"));
}

TEST(RuleMessages, NoSampleOfAnotherKindIsRulesOrAnAccessList) {
  REQUIRE_SAMPLES();
  for (const char* kind : {"cdf/", "topologies/", "flows/"}) {
    for (const Sample& sample : Samples(kind)) {
      const std::string bytes = ReadBytes(sample.path);
      EXPECT_THAT(RefusalWith(kWithRuleFile, bytes), testing::StartsWith("f:")) << sample.path;
      EXPECT_THAT(RefusalWith(kWithAclFile, bytes), testing::StartsWith("f:")) << sample.path;
    }
  }
}

}  // namespace
}  // namespace weft::test
