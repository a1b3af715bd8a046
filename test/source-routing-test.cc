// Whole runs of encoded-path and slickflow.

#include <fmt/ranges.h>

#include <set>

#include "support/contract.h"

namespace weft::test {
namespace {

using testing::AllOf;

/// A datagram each millisecond, from the first host of a fat-tree to the last.
std::string Stream(const std::string& scheme, const std::string& settings, int k = 4) {
  return fmt::format(R"(duration = "0.4s"
      topology = {{kind = "fat-tree", k = {}, detection = "3ms"}}
      forwarding = {{scheme = "{}", {} = {{{}}}}}
      traffic = [{{kind = "udp", from = "h1", to = "h{}", rate = "8Mbps", packet_size = 1000, stop = "0.39s"}}]
      )",
                     k, scheme, scheme, settings, k * k * k / 4);
}

std::string CutOf(size_t hop, const char* at = "0.1s") {
  return fmt::format("{{at='{}', link_down={{flow=1, hop={}}}}}", at, hop);
}

TEST(SlickFlow, SurvivesAnyOneCutAloneAndReturnsWithTheLink) {
  for (const auto& [k, settings] : {std::pair(4, ""), {8, ""}, {4, ", header = 'shim', avoid = 'switch'"}}) {
    const std::string scenario = Stream("slickflow", std::string("restoration = 'none'") + settings, k);
    const Results calm = Simulate(scenario);
    EXPECT_EQ(calm["/scheme_figures/protected_share"], 1);
    const std::vector<std::string> path = Split(calm.Flow().Text("path"));
    ASSERT_EQ(path.size(), 7U);
    for (size_t hop = 2; hop <= 5; ++hop) {
      const Results run = Simulate(scenario, {fmt::format("event=[{}, {{at='0.2s', link_up=['{}', '{}']}}]",
                                                          CutOf(hop), path[hop - 1], path[hop])});
      EXPECT_EQ(run.Flow()["lost_packets"], 3) << "those of the 3 ms before detection";
      // The link is out for 100 of the 390 datagrams, and until its return is detected.
      const auto carried = [&](const Results& each) {
        return each.Link(path[hop - 1], path[hop])["data_bytes"] / 1046;
      };
      EXPECT_NEAR(carried(calm) - carried(run), 101.5, 2);
    }
  }
}

TEST(EncodedPath, StopsAtACutUntilItIsRestored) {
  for (size_t hop = 2; hop <= 5; ++hop) {
    const auto lost = [&](const char* settings) {
      return Simulate(Stream("encoded-path", settings), {"event=[" + CutOf(hop) + "]"})
          .Flow()["lost_packets"];
    };
    EXPECT_EQ(lost("restoration = 'none'"), 290);
    // Detection, and a millisecond each way to the controller.
    EXPECT_NEAR(lost("restoration = 'precomputed', compute_time = '20ms'"), 5.5, 1);
    EXPECT_NEAR(lost("restoration = 'computed', compute_time = '20ms'"), 25.5, 1);
  }
}

TEST(SlickFlow, ASecondCutDropsUntilItIsRestored) {
  const std::string cuts = fmt::format("event=[{}, {}]", CutOf(3), CutOf(4, "0.2s"));
  const Results alone = Simulate(Stream("slickflow", "restoration = 'none'"), {cuts});
  EXPECT_EQ(alone.Flow()["lost_packets"], 3 + 190);
  EXPECT_EQ(alone["/frames/dropped/loop"], 0);
  const Results helped = Simulate(Stream("slickflow", ""), {cuts});
  EXPECT_NEAR(helped.Flow()["lost_packets"], 3 + 5.5, 1);
  EXPECT_EQ(helped["/frames/dropped/loop"], 0);
  EXPECT_EQ(
      Simulate(Stream("slickflow", ""), {"event=[" + CutOf(3) + "]"})["/scheme_figures/restored_routes"], 0);
}

TEST(SlickFlow, ASecondAlternativeOrOneRoundTheSwitchSurvivesMore) {
  const auto lost = [](const std::string& settings, const std::string& events) {
    return Simulate(Stream("slickflow", "restoration = 'none', header = 'shim'" + settings, 6),
                    {"event=[" + events + "]"})
        .Flow()["lost_packets"];
  };
  const std::string twoAtOneSwitch = CutOf(3) + ", " + CutOf(3, "0.2s");
  EXPECT_EQ(lost("", twoAtOneSwitch), 3 + 190);
  EXPECT_EQ(lost(", alternatives = 2", twoAtOneSwitch), 3 + 3);
  // From a core, the shortest way round the link leads back to the same aggregation switch.
  const std::string lastAgg = Split(Simulate(Stream("slickflow", "", 6)).Flow().Text("path")).at(4);
  const std::string failure = fmt::format("{{at='0.1s', switch_down='{}'}}", lastAgg);
  EXPECT_EQ(lost("", failure), 290);
  EXPECT_EQ(lost(", avoid = 'switch'", failure), 3);
}

TEST(SlickFlow, ProtectsWhatFitsAndAShimCountsOnTheWire) {
  // With bytes, the lengths and labels of four hops leave room for five labels more: one alternative of
  // three.
  const Results tight = Simulate(Stream("slickflow", "label_bits = 8"));
  EXPECT_EQ(tight["/scheme_figures/protected_share"], 0.5);
  const Results wide = Simulate(Stream("slickflow", "label_bits = 8, header = 'shim'"));
  EXPECT_EQ(wide["/scheme_figures/protected_share"], 1);
  const std::vector<std::string> path = Split(wide.Flow().Text("path"));
  const auto added = [&](const Results& run, size_t hop) {
    return run.Link(path[hop - 1], path[hop])["data_bytes"] / 390 - 1046;
  };
  // Ten fixed bytes, then two more labels, three lengths and alternatives of 3, 4 and 3, made even.
  EXPECT_EQ(added(wide, 2), 10 + 16);
  EXPECT_EQ(added(wide, 5), 10);
  EXPECT_EQ(added(wide, 6), 0);
  EXPECT_EQ(added(tight, 3), 4);
}

TEST(EncodedPath, ACoreHoldsOneEntryForEachNeighbour) {
  for (const char* pattern : {"shift", "all-to-all"}) {
    const Results run = Simulate("topology = {kind = 'fat-tree', k = 4}\nforwarding.scheme = 'encoded-path'",
                                 {fmt::format("traffic=[{{kind='ping', pattern='{}'}}]", pattern)});
    EXPECT_TRUE(run.AllCompleted());
    EXPECT_EQ(run["/scheme_figures/max_core_entries"], 4);
  }
}

TEST(EncodedPath, DrawsFromThePathsAskedFor) {
  const auto paths = [](const std::string& settings) {
    const Results run =
        Simulate(fmt::format(R"(forwarding = {{scheme = "encoded-path", encoded-path = {{{}}}}}
        topology = {{kind = "mesh", switches = 4, hosts_per_switch = 8}}
        traffic = [{{kind = "ping", pattern = "all-pairs", gap = "1ms"}}])",
                             settings));
    std::set<std::string> seen;
    for (const Row& flow : run.flows) {
      const std::vector<std::string> path = Split(flow.Text("path"));
      if (path[1] == "s1" && path[path.size() - 2] == "s2")
        seen.insert(fmt::format("{}", fmt::join(path.begin() + 2, path.end() - 2, "")));
    }
    return seen;
  };
  using testing::ElementsAre;
  EXPECT_THAT(paths(""), ElementsAre(""));
  EXPECT_THAT(paths("paths = 'disjoint'"), ElementsAre("", "s3", "s4"));
  EXPECT_THAT(paths("paths = 'k-shortest', path_count = 5"), ElementsAre("", "s3", "s3s4", "s4", "s4s3"));
}

TEST(EncodedPath, WhatDoesNotFitIsRefusedWithASettingThatFits) {
  const std::string line = R"(forwarding.scheme = "encoded-path"
      topology = {kind = "line", switches = 15}
      traffic = [{kind = "ping", pattern = "one-to-all", from = "h1"}])";
  const auto set = [](const std::string& setting) { return "forwarding.encoded-path." + setting; };
  EXPECT_TRUE(Simulate(line, {"topology.switches=14"}).AllCompleted()) << "13 hops, as in the thesis";
  EXPECT_THAT(Refusal(line), AllOf(HasSubstr("s.toml:1:"), HasSubstr("has 14 hops"),
                                   HasSubstr("set label_bits = 2, or header = \"shim\"")));
  EXPECT_TRUE(Simulate(line, {set("label_bits=2")}).AllCompleted());
  EXPECT_THAT(Refusal(line, {"topology.switches=70", "forwarding.scheme=slickflow"}),
              HasSubstr("; set header = \"shim\""));
  EXPECT_TRUE(Simulate(line, {"topology.switches=70", set("header=shim")}).AllCompleted());
  EXPECT_TRUE(Simulate(line, {"topology.switches=49", "forwarding.scheme=slickflow"}).AllCompleted())
      << "with no room for lengths";

  EXPECT_THAT(Refusal(line, {set("label_bits=1")}), HasSubstr("cannot name port 3; set label_bits = 2"));
  EXPECT_THAT(Refusal(line, {set("label_bits=9")}), HasSubstr("needs header = \"shim\""));
  EXPECT_THAT(Refusal(line, {"topology.kind=ring", set("paths=disjoint")}), HasSubstr("has 14 hops"));
  const std::string wide = "topology={kind='leaf-spine', spines=1, leaves=256, hosts_per_leaf=1}";
  EXPECT_THAT(Refusal(line, {wide}), HasSubstr("cannot name port 256; set header = \"shim\""));
  EXPECT_TRUE(Simulate(line, {wide, set("header=shim")}).AllCompleted());
  // The cheapest path is not the one of fewest hops.
  EXPECT_THAT(Refusal(line, {"topology={kind='ring', switches=15, overrides=[['s1', 's15', {cost=100}]]}"}),
              HasSubstr("has 14 hops"));
}

TEST(EncodedPath, APathThatAFailureMakesTooLongIsCounted) {
  const Results run = Simulate(R"(duration = "0.2s"
      forwarding.scheme = "encoded-path"
      topology = {kind = "ring", switches = 15}
      traffic = [{kind = "udp", from = "h1", to = "h2", rate = "1Mbps"}]
      event = [{at = "0.1s", link_down = ["s1", "s2"]}])");
  EXPECT_GT(run["/scheme_figures/too_long_routes"], 0);
  EXPECT_EQ(run["/scheme_figures/restored_routes"], 0);
}

TEST(SlickFlow, WorksWithStaticArpMarksAndRules) {
  const std::string incast = R"(forwarding.scheme = "slickflow"
      topology = {kind = "fat-tree", k = 4, fabric_rate = "100Mbps", ecn_threshold = "10p"}
      hosts = {arp = "static", tcp = "dctcp"}
      traffic = [{from = "h1", to = "h16", size = "2MB"}])";
  for (const char* header : {"addresses", "shim"}) {
    const Results run = Simulate(incast, {fmt::format("forwarding.slickflow.header={}", header)});
    EXPECT_TRUE(run.AllCompleted());
    EXPECT_EQ(run["/frames/dropped/queue_full"], 0) << "marks keep the queue short";
  }
  EXPECT_TRUE(
      Simulate(incast, {"rule=[{switch='edge1', flow='ip,nw_src=10.0.0.1,actions=normal'}]"}).AllCompleted());
  const Results barred =
      Simulate(incast, {"duration=0.1s", "rule=[{switch='edge8', flow='ip,nw_src=10.0.0.1,actions=drop'}]"});
  EXPECT_EQ(barred.Flow()["delivered_bytes"], 0);
  EXPECT_GT(barred["/frames/dropped/rule"], 0);
}

TEST(SlickFlow, APacketWithAForgedSourceStillArrives) {
  const Results run = Simulate(R"(forwarding.scheme = "slickflow"
      topology = {kind = "line", switches = 3}
      traffic = [{kind = "packet", from = "h1", to = "h3", src = "198.51.100.7", protocol = "udp"}])");
  EXPECT_EQ(ReadCsv(run.folder + "/packets.csv").at(0).Text("fate"), "delivered");
}

TEST(SourceRouting, TheOtherSettingsKeepTheContract) {
  uint64_t seed = 0;
  for (const Subject& subject : std::vector<Subject>{{"encoded-path", "light", "paths=disjoint"},
                                                     {"encoded-path", "light", "paths=k-shortest"},
                                                     {"encoded-path", "light", "restoration=computed"},
                                                     {"slickflow", "light", "header=shim"},
                                                     {"slickflow", "light", "alternatives=2"},
                                                     {"slickflow", "light", "avoid=switch"},
                                                     {"virtual-mac", "light", "choice=hops"},
                                                     {"virtual-mac", "light", "choice=load"}}) {
    const std::string topology = RandomGraph(++seed);
    EXPECT_THAT(Connects(subject, topology), testing::IsEmpty()) << subject;
    EXPECT_THAT(Recovers(subject, topology, seed), testing::IsEmpty()) << subject;
  }
}

TEST(SlickFlow, TheDissectorShowsThePathAndItsAlternatives) {
  REQUIRE_JUDGE("tshark", "--version");
  // From b the way is port 2 and then c's port 3, or else round by d.
  const std::string scenario = R"(duration = "0.3s"
      traffic = [{kind = "ping", from = "h1", to = "h2", count = 2, interval = "0.2s"}]
      event = [{at = "0.1s", link_down = ["b", "c"]}]
      output.pcap = ["b", "h2"]
      [topology]
      kind = "custom"
      hosts = ["h1", "h2", "h3"]
      links = [["h1", "a"], ["a", "b"], ["b", "c"], ["b", "d"], ["c", "h3"], ["c", "z"],
               ["d", "z", {cost = 2}], ["z", "h2"]])";
  const auto show = [](const Results& run, const std::string& port, const std::vector<std::string>& fields) {
    std::vector<std::string> words{"tshark",
                                   "-X",
                                   "lua_script:" + InSource("wireshark/weft-routes.lua"),
                                   "-Y",
                                   "icmp.type == 8",
                                   "-r",
                                   run.folder + "/pcap/" + port + ".pcap",
                                   "-T",
                                   "fields"};
    for (const std::string& field : fields) words.insert(words.end(), {"-e", field});
    return Split(Execute(words).out, '\n').at(0);
  };
  for (const char* settings : {"{}", "{header='shim'}"}) {
    const Results run =
        Simulate(scenario, {"forwarding.scheme=slickflow", fmt::format("forwarding.slickflow={}", settings)});
    EXPECT_EQ(show(run, "b-eth1", {"weft_route.path", "weft_route.alternative"}), "2 3\t3 2,1 3 2");
    EXPECT_EQ(show(run, "b-eth3", {"weft_route.path", "weft_route.on_alternative"}), "2\t1");
  }
  const Results run = Simulate(scenario, {"forwarding.scheme=encoded-path"});
  EXPECT_EQ(show(run, "b-eth1", {"weft_route.path", "vlan.id", "eth.src"}), "2 3\t2\t03:00:00:00:00:00");
  EXPECT_EQ(show(run, "h2", {"eth.src", "eth.dst", "eth.type"}),
            "00:00:00:00:00:01\t00:00:00:00:00:02\t0x0800");
}

}  // namespace
}  // namespace weft::test
