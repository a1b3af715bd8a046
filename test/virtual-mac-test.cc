#include <fmt/ranges.h>

#include "support/results.h"

namespace weft::test {
namespace {

const std::string kScheme = "forwarding.scheme = 'virtual-mac'\n";
const std::string kTriangle = kScheme + "topology = {kind = 'ring', switches = 3, hosts_per_switch = 2}\n";
const std::string kThreeTrees =
    "forwarding.virtual-mac.trees=[[['s1','s2'],['s2','s3']], [['s2','s3'],['s3','s1']], "
    "[['s3','s1'],['s1','s2']]]";

TEST(VirtualMac, InTheFourScenariosOfTheThesisAllPairsConnectAndEveryLinkIsUsed) {
  const std::string centre =
      "{kind = 'custom', hosts = ['h1', 'h2', 'h3'], links = [['h1', 'a'], ['h2', 'b'], ['h3', 'c'], ['a', "
      "'b'], "
      "['b', 'c'], ['c', 'a'], ['a', 'm'], ['b', 'm'], ['c', 'm']]}";
  for (const std::string& topology :
       std::vector<std::string>{"{kind = 'line', switches = 2}", "{kind = 'line', switches = 3}",
                                "{kind = 'ring', switches = 3}", "{kind = 'mesh', switches = 4}", centre}) {
    for (int seed = 1; seed <= 3; ++seed) {
      const Results run = Simulate(kScheme + "traffic = [{kind = 'ping', pattern = 'all-to-all'}]",
                                   {"topology=" + topology, fmt::format("seed={}", seed)});
      EXPECT_TRUE(run.AllCompleted()) << topology;
      for (const Row& link : run.links)
        EXPECT_GT(link["data_bytes"] + run.Link(link.Text("to"), link.Text("from"))["data_bytes"], 0)
            << topology;
    }
  }
}

TEST(VirtualMac, AddressesAndArpBodiesAreRewritten) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run = Simulate(kScheme + R"(topology = {kind = "line", switches = 2, hosts_per_switch = 2}
      traffic = [{kind = "ping", from = "h1", to = "h4"}]
      output.pcap = ["h1", "s1"])");
  const auto show = [&](const std::string& port) {
    return Split(Execute({"tshark", "-r", run.folder + "/pcap/" + port + ".pcap", "-Y",
                          "arp.opcode == 2 || icmp.type == 8", "-T", "fields", "-E", "separator=/s", "-e",
                          "eth.src", "-e", "eth.dst", "-e", "arp.src.hw_mac", "-e", "arp.dst.hw_mac"})
                     .out,
                 '\n');
  };
  EXPECT_THAT(show("s1-eth3"),
              testing::ElementsAre("12:34:56:01:02:02 12:34:56:01:01:01 12:34:56:01:02:02 12:34:56:01:01:01",
                                   "12:34:56:01:01:01 12:34:56:01:02:02  "));
  EXPECT_THAT(show("h1"),
              testing::ElementsAre("12:34:56:01:02:02 00:00:00:00:00:01 12:34:56:01:02:02 00:00:00:00:00:01",
                                   "00:00:00:00:00:01 12:34:56:01:02:02  "));
}

TEST(VirtualMac, TrafficRecoversThoughCachesHoldTheOldAddresses) {
  const std::string scenario = kTriangle + R"(duration = "0.3s"
      traffic = [{kind = "udp", pattern = "all-to-all", rate = "8Mbps", packet_size = 1000, stop = "0.29s"}]
      event = [{at = "0.1s", link_down = ["s1", "s2"]}])";
  const std::string oneTree = "forwarding.virtual-mac.trees=[[['s1','s2'],['s2','s3']]]";
  // Two of the three trees break. A lone tree is mended instead.
  for (const auto& [sets, moves] : {std::pair(Sets{kThreeTrees}, 4),
                                    {{kThreeTrees, "hosts.arp=static"}, 4},
                                    {{kThreeTrees, "hosts.stack=ns3"}, 4},
                                    {{kThreeTrees, "forwarding.virtual-mac.choice=load"}, 4},
                                    {{oneTree}, 0}}) {
    const Results run = Simulate(scenario, sets);
    EXPECT_EQ(run["/scheme_figures/tree_changes"], moves);
    EXPECT_GT(run["/frames/dropped/link_down"], 0);
    // Far less than a host waits before it asks again.
    for (const Row& flow : run.flows) EXPECT_GE(flow["delivered_bytes"], 280'000) << sets.back();
  }
}

TEST(VirtualMac, ByHopsEachHostTakesTheTreeAroundItsOwnSwitch) {
  const std::string pings = kTriangle + "traffic = [{kind = 'ping', pattern = 'all-to-all'}]";
  const auto longest = [&](const std::string& choice) {
    size_t most = 0;
    for (const Row& flow : Simulate(pings, {kThreeTrees, "forwarding.virtual-mac.choice=" + choice}).flows)
      most = std::max(most, Split(flow.Text("path")).size() - 2);
    return most;
  };
  EXPECT_EQ(longest("hops"), 2U);
  EXPECT_EQ(longest("random"), 3U);
}

TEST(VirtualMac, ByLoadALateHostAvoidsTheBusyTree) {
  // The first two hosts take one tree each, so only the counters can tell the trees apart.
  for (const char* busy : {"from = 'h1', to = 'h3'", "from = 'h3', to = 'h1'"}) {
    const std::string late = busy[9] == '1' ? "from = 'h2', to = 'h4'" : "from = 'h4', to = 'h2'";
    const Results run = Simulate(kScheme + fmt::format(R"(duration = "0.4s"
        forwarding.virtual-mac.choice = "load"
        topology = {{kind = "leaf-spine", spines = 2, leaves = 2, hosts_per_leaf = 2}}
        traffic = [{{kind = "udp", {}, rate = "50Mbps"}}, {{kind = "udp", {}, rate = "1Mbps", start = "0.3s"}}])",
                                                       busy, late));
    EXPECT_NE(Split(run.flows[0].Text("path")).at(2), Split(run.flows[1].Text("path")).at(2));
  }
}

TEST(VirtualMac, WhatAByteCannotNumberIsRefused) {
  const std::string key = "forwarding.virtual-mac.";
  EXPECT_THAT(Refusal(kTriangle, {"topology.switches=256"}),
              HasSubstr("256 switches are too many; an address has one byte"));
  EXPECT_THAT(Refusal(kTriangle, {"topology.hosts_per_switch=254"}),
              HasSubstr("the 256 ports of \"s1\" are too many"));
  EXPECT_THAT(Refusal(kTriangle, {key + "tree_count=256"}), HasSubstr("256 trees are too many"));
  const std::vector<std::string> trees(256, "[['s1','s2'],['s2','s3']]");
  EXPECT_THAT(Refusal(kTriangle, {fmt::format("{}trees=[{}]", key, fmt::join(trees, ","))}),
              HasSubstr("256 trees are too many"));
  const Results run =
      Simulate(kTriangle + "traffic = [{kind = 'ping', pattern = 'all-to-all'}]", {key + "tree_count=255"});
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(run["/scheme_figures/trees"], 255);
}

TEST(VirtualMac, AWrongTreeIsRefusedAtItsLine) {
  const auto refusal = [](const std::string& links) {
    return Refusal(kTriangle + "forwarding.virtual-mac.trees = [[['s1', 's2'],\n" + links + "]]");
  };
  EXPECT_THAT(refusal("['s2', 's3'], ['s3', 's1']"),
              HasSubstr("s.toml:4: [\"s3\", \"s1\"] closes a loop in tree 1"));
  EXPECT_THAT(refusal(""), HasSubstr("s.toml:3: tree 1 does not join \"s1\" to \"s3\""));
  EXPECT_THAT(refusal("['s2', 's9']"), testing::AllOf(HasSubstr("s.toml:4:"), HasSubstr("s9")));
  EXPECT_THAT(refusal("['s2', 's3', 2]"), HasSubstr("s.toml:4: there is no link 2"));
  EXPECT_THAT(refusal("['h1', 's1']"), HasSubstr("s.toml:4: a tree lists only links between switches"));
  EXPECT_THAT(refusal("'s3'"), testing::AllOf(HasSubstr("s.toml:4:"), HasSubstr("a link like")));
}

}  // namespace
}  // namespace weft::test
