// Scenarios with [[rule]] and [[queue]].

#include <fmt/ranges.h>

#include "openflow/syntax/rule-syntax.h"
#include "openflow/wire/codec.h"
#include "support/results.h"

namespace weft::test {
namespace {

const std::string kLine = "topology = {kind = 'line', switches = 2}\nforwarding.scheme = 'openflow'\n";

/// h1 - a = b - h2, with two links between the switches: ports 2 and 3 of each.
const std::string kTwoWays = R"(
    topology = {kind = "custom", hosts = ["h1", "h2"], links = [["h1", "a"], ["h2", "b"], ["a", "b"], ["a", "b"]]}
    forwarding.scheme = "openflow"
)";

std::string AfterFirst(const std::string& text, const std::string& mark) {
  return text.substr(text.find(mark) + mark.size());
}

TEST(RuleSyntax, MeansWhatItMeansToOvsOfctl) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  for (const char* flow :
       {"priority=10,ip,nw_dst=10.0.0.2,actions=drop", "in_port=1 actions=2,3",
        "table=3,cookie=0xab,idle_timeout=5,hard_timeout=9,send_flow_rem,actions=NORMAL",
        "tcp,nw_src=10.1.2.3/12,tp_dst=0x1000/0xf000,tcp_flags=+syn-ack,actions=controller",
        "tp_src=53,udp6,ipv6_dst=fe80::1/64,ipv6_label=7,actions=mod_tp_dst:54,CONTROLLER:128",
        "dl_type=0x800,nw_proto=132,tp_dst=9,nw_tos=32,nw_ecn=1,actions=mod_nw_tos:8,mod_nw_ttl:3",
        "ip,actions=dec_ttl,flood",
        "arp,nw_proto=1,nw_src=10.0.0.1,arp_tha=00:00:00:00:00:01/ff:00:00:00:00:ff,actions=in_port",
        "icmp6,icmp_type=135,nd_target=::2,nd_sll=0a:0b:0c:0d:0e:0f,actions=set_field:::1->ipv6_src,all",
        "dl_vlan=7,dl_vlan_pcp=2,actions=mod_vlan_vid:8,strip_vlan,output:1",
        "dl_vlan=0xffff,actions=mod_vlan_vid:9,local", "vlan_tci=0x1000/0x1000,actions=pop_vlan",
        "icmp,icmp_code=3,actions=mod_dl_src:0:1:2:3:4:5,mod_nw_dst:1.2.3.4",
        "mpls,mpls_label=5,mpls_tc=1,mpls_bos=1,actions=set_mpls_ttl(9),dec_mpls_ttl,pop_mpls:0x0800",
        "tun_id=0x10/0xf0,metadata=1,actions=meter:3,set_queue:2,group:4",
        "actions=clear_actions,write_actions(output:1),write_metadata:0x1/0xff,goto_table:9"}) {
    const of::Octets bytes = of::Encode(of::ParseFlow(flow));
    const Finished ours = Execute({"ovs-ofctl", "ofp-print", fmt::format("{:02x}", fmt::join(bytes, ""))});
    const Finished theirs = Execute({"ovs-ofctl", "-O", "OpenFlow13", "parse-flow", flow});
    ASSERT_EQ(theirs.status, 0) << flow << theirs.err;
    const std::string printed = AfterFirst(theirs.out, "ADD ");
    EXPECT_EQ(AfterFirst(ours.out, "ADD "), printed) << flow;
    // And what it prints reads back as the same rule.
    if (printed.find("idle:") != std::string::npos) continue;  // a dump has idle_timeout
    EXPECT_EQ(of::Encode(of::ParseRules(printed, {}).at(0).mod), bytes) << printed;
  }
}

TEST(Rules, ABadOneNamesItsLineAndTheCause) {
  for (const auto& [rule, cause] : std::map<std::string, std::string>{
           {"flow = 'ip,nw_dts=10.0.0.1,actions=1'", "\"nw_dst\""},
           {"flow = 'ip'", "needs actions"},
           {"flow = 'actions=outptu:1'", "\"output\""},
           {"flow = 'nw_dst=10.0.0.1,actions=1'", "also needs a match on eth_type=0x0800"},
           {"flow = 'actions=output:3'", "no port 3"},
           {"flow = 'actions=goto_table:0'", "would loop"},
           {"flow = 'priority=70000,actions=1'", "0 to 65535"},
           {"flow = 'ip,arp,actions=1'", "two different values"},
           {"group = 'group_id=1,type=all,bucket=group:1'", "would loop"},
           {"meter = 'meter=1,kbps'", "needs a band"},
           {"switch = 'h1'\nflow = 'actions=1'", "not a switch"}}) {
    EXPECT_THAT(Refusal(fmt::format("{}[[rule]]\n{}", kLine, rule)),
                testing::AllOf(HasSubstr("s.toml:4: "), HasSubstr(cause)));
  }
  const TempFolder folder;
  const std::string file = folder.Write("rules.txt", "# two\r\nactions=1\r\n\r\nactions=9\r\n");
  EXPECT_THAT(Refusal(kLine + fmt::format("rule = [{{file = '{}'}}]", file)), HasSubstr("rules.txt:4: "));
  EXPECT_THAT(
      Simulate(kLine + fmt::format("rule = [{{file = '{}'}}]", folder.Write("empty.txt", ""))).warnings,
      HasSubstr("s.toml:3: the block has no rules"));
}

TEST(Rules, ADumpIsReadAndSavedWithTheScenario) {
  const TempFolder folder;
  folder.Write("dump.txt", R"(OFPST_FLOW reply (OF1.3) (xid=0x2):
 cookie=0x0, duration=3.2s, table=0, n_packets=7, n_bytes=686, idle_age=1, priority=5,ip actions=meter:1,group:2
 cookie=0x0, duration=3.1s, table=0, n_packets=0, n_bytes=0, arp actions=FLOOD
OFPST_GROUP_DESC reply (OF1.3) (xid=0x2):
 group_id=2,type=indirect,bucket=actions=group:1
 group_id=1,type=all,bucket=actions=output:"s1-eth1",bucket=actions=output:2
OFPST_METER_CONFIG reply (OF1.3) (xid=0x2):
meter=1 pktps bands=
type=drop rate=100
)");
  folder.Write("s.toml",
               kLine + "rule = [{file = 'dump.txt'}]\ntraffic = [{kind = 'ping', from = 'h1', to = 'h2'}]");
  ASSERT_EQ(Weft({"run", folder / "s.toml", "--out", folder / "out", "--no-report"}).status, 0);
  EXPECT_TRUE(Results(folder / "out").AllCompleted());
  const Row first = ReadCsv(folder / "out/rules.csv").at(0);
  EXPECT_EQ(std::pair(first["hits"], first["bytes"]), std::pair(2.0, 2.0 * 98));
  EXPECT_EQ(FilesOf(Simulate(ReadBytes(folder / "out/scenario.toml")).folder), FilesOf(folder / "out"));
}

TEST(Rules, ThatLoopEndInACountedDropOrAStorm) {
  const std::string ping = "hosts.arp = 'static'\ntraffic = [{kind = 'ping', from = 'h1', to = 'h2'}]\n";
  EXPECT_EQ(Simulate(kTwoWays + ping +
                     "rule = [{flow = \"in_port=2,actions=3\\npriority=1,actions=push_vlan:0x8100,2\"}]")
                ["/frames/dropped/loop"],
            1);
  EXPECT_GT(Simulate(kTwoWays + ping + "rule = [{flow = 'actions=2,3,in_port'}]")["/frames/dropped/loop"], 1);
  EXPECT_EQ(
      Simulate(kTwoWays + ping + "rule = [{flow = 'actions=flood'}]", {"hosts.arp=dynamic", "duration=1s"})
          .summary.at("/interrupted_by"),
      "storm");
}

TEST(Rules, AFastFailoverGroupMovesAFlowAndMovesItBack) {
  const Results run = Simulate(kTwoWays + R"(
      duration = "3s"
      hosts.arp = "static"
      traffic = [{kind = "udp", from = "h1", to = "h2", rate = "800kbps", packet_size = 1000, start = "5ms"}]
      event = [{at = "1s", link_down = ["a", "b", 1]}, {at = "1.5s", link_up = ["a", "b", 1]}]
      rule = [{switch = "b", flow = "actions=1"},
              {switch = "a", flow = "actions=group:1", group = "group_id=1,type=ff,bucket=watch_port:2,2,bucket=watch_port:3,3"}])");
  EXPECT_EQ(run.Flow()["lost_packets"], 0);
  EXPECT_EQ(run.links.at(4)["frames"], 250);
  EXPECT_EQ(run.links.at(6)["frames"], 50);
}

const std::string kThreeSenders = R"(
    duration = "0.5s"
    topology = {kind = "custom", hosts = ["h1", "h2", "h3", "h4"], rate = "100Mbps", links = [["h1", "a"], ["h2", "a"], ["h3", "a"], ["a", "b"], ["b", "h4"]]}
    forwarding.scheme = "openflow"
    hosts.arp = "static"
)";

TEST(Rules, DctcpIsMarkedUnderTagsAndInQueues) {
  const std::string text = kThreeSenders + R"(
      traffic = [{pattern = "all-to-one", to = "h4"}]
      rule = [{switch = "a", flow = "priority=1,actions=push_vlan:0x8100,set_queue:1,4\nin_port=4,actions=normal"},
              {switch = "b", flow = "in_port=1,actions=pop_vlan,2\nin_port=2,actions=1"}]
  )";
  for (const char* queues : {"", "queue = [{id = 1}]"}) {
    const Results run =
        Simulate(text + queues, {"hosts.tcp=dctcp", "topology.ecn_threshold=10p", "topology.queue=50p"});
    EXPECT_GT(run.Link("a", "b")["marked_frames"], 100) << queues;
    EXPECT_EQ(run["/frames/dropped/queue_full"], 0) << queues;
    EXPECT_GT(run.Link("a", "b")["utilization"], 0.99) << queues;
  }
}

TEST(Queues, GetTheirMinimumKeepToTheirMaximumAndShareTheRest) {
  const auto shares = [](const std::string& queues) {
    const Results run = Simulate(kThreeSenders + R"(
        traffic = [{kind = "udp", pattern = "all-to-one", to = "h4", rate = "90Mbps", packet_size = 1472}]
        rule = [{switch = "a", flow = "in_port=1,actions=enqueue:4:1\nin_port=2,actions=set_queue:2,4\nin_port=3,actions=4"},
                {switch = "b", flow = "actions=2"}]
        queue = )" + queues);
    std::vector<long> megabits;
    for (const Row& flow : run.flows)
      megabits.push_back(std::lround(flow["delivered_bytes"] * 1538 / 1472 * 8 / 0.5e6));
    return megabits;
  };
  EXPECT_THAT(shares("[{id = 1}, {id = 2}]"), testing::ElementsAre(33, 33, 33));
  EXPECT_THAT(shares("[{id = 1, min_rate = '40Mbps'}, {id = 2}]"), testing::ElementsAre(60, 20, 20));
  EXPECT_THAT(shares("[{id = 1, max_rate = '10Mbps'}, {id = 2}]"), testing::ElementsAre(10, 45, 45));
  EXPECT_THAT(shares("[{id = 1, priority = 1, max_rate = '70Mbps'}, {id = 2, min_rate = '20Mbps'}]"),
              testing::ElementsAre(70, 25, 5));
}

}  // namespace
}  // namespace weft::test
