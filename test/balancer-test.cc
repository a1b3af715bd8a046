// How each balancer works. balancer-findings-test.cc has what comes of it.

#include <numeric>

#include "analysis/analysis.h"
#include "balancing/balancers/capacity.h"
#include "balancing/hedera/placement.h"
#include "hosts/tcp/plb.h"
#include "report/io/run-summary.h"
#include "scenario/register-balancer.h"
#include "support/contract.h"
#include "topologies/generators.h"

namespace weft::test {
namespace {

/// Two leaves with two hosts each, and two spines.
constexpr const char* kTwoSpines = R"(
    topology = {kind = "leaf-spine", leaves = 2, spines = 2, hosts_per_leaf = 2}
    hosts = {arp = "static"}
)";

/// Many flows of one datagram each.
constexpr const char* kManyDatagrams =
    "traffic=[{kind='udp', size=1, pattern='shift', flows=16000, gap='1us'}]";

class LastPort : public Balancer {
  size_t Pick(const Frame& /*frame*/, const NextHops& hops) override { return hops.Count() - m_fromEnd; }
  void Declare(Section& section) override { section.Add("from_end", m_fromEnd, "Which port."); }

  uint64_t m_fromEnd = 1;
};

TEST(Balancers, OneOfAProgramsOwnGetsItsKeysRoutesFloodsAndFailures) {
  RegisterBalancer<LastPort>("last-port");
  const std::string text = kTwoSpines + std::string("traffic = [{kind = 'ping', from = 'h1', to = 'h4'}]");
  const auto pathWith = [&](const char* fromEnd) {
    return Simulate(text, {"forwarding.scheme=last-port", fromEnd}).Flow().Text("path");
  };
  EXPECT_EQ(pathWith("forwarding.last-port.from_end=1"), "h1 leaf1 spine2 leaf2 h4");
  EXPECT_EQ(pathWith("forwarding.last-port.from_end=2"), "h1 leaf1 spine1 leaf2 h4");
  EXPECT_THAT([&] { pathWith("forwarding.last-port.from_end=0"); },
              testing::ThrowsMessage<std::logic_error>(HasSubstr("picked 2, but Pick must return an index")));
  EXPECT_THAT(Recovers({"last-port", "light"}, RandomGraph(1), 1), testing::IsEmpty());
  EXPECT_THAT(SimulateOnThreads(2, text, {"forwarding.scheme=last-port"}).warnings,
              HasSubstr("the balancer does not say that its copies share nothing"));
}

TEST(Balancers, TheOneInScratchIsShortAndGivesASlowUplinkItsShare) {
  EXPECT_LT(Split(ReadBytes(InSource("scratch/soonest.cc")), '\n').size(), 40U);
  const TempFolder folder;
  folder.Write("s.toml", kTwoSpines + std::string(R"(
      forwarding = {scheme = "soonest"}
      traffic = [{kind = "udp", from = ["h1", "h2"], to = "h4", size = "3MB", rate = "470Mbps"}])"));
  Succeed(
      {InBuild("scratch/soonest"), "run", "s.toml", "--out", "out", "--no-report", "--threads", "2", "--set",
       "topology.overrides=[['leaf1','spine1',{rate='200Mbps'}], ['leaf1','spine2',{rate='800Mbps'}]]"},
      folder.Path());
  const Results run(folder / "out");
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(Json::parse(ReadBytes(folder / "out/run.json"))["threads"], 2);
  EXPECT_NEAR(run.Link("leaf1", "spine1")["frames"] / run["/frames/delivered"], 0.2, 0.02);
}

TEST(Balancers, SprayingSpreadsOneFlowEvenlyOverEveryCore) {
  const Results run = Simulate(
      "topology = {k = 4}\ntraffic = [{kind = 'udp', from = 'h1', to = 'h16', size = "
      "4000, packet_size = 1}]",
      {"forwarding.scheme=spray", "hosts.arp=static"});
  for (const auto& [core, agg] :
       {std::pair("core1", "agg7"), {"core2", "agg7"}, {"core3", "agg8"}, {"core4", "agg8"}})
    EXPECT_NEAR(run.Link(core, agg)["frames"], 1000, 4 * std::sqrt(750)) << core;
}

TEST(Balancers, DrillKeepsQueuesShortWithASecondChoiceWhetherDrawnOrRemembered) {
  const auto meanQueue = [](const char* keys) {
    const Results run = Simulate(R"(
        duration = "20ms"
        topology = {kind = "leaf-spine", leaves = 2, spines = 8, hosts_per_leaf = 8, queue = "1000p"}
        hosts = {arp = "static"}
        traffic = [{kind = "udp", pattern = "shift", rate = "860Mbps", gap = "1.7us"}])",
                                 {fmt::format("forwarding={{scheme='drill', drill={{{}}}}}", keys)});
    double sum = 0;
    for (const Row& link : run.links)
      sum += link.Text("from") == "leaf1" && link.Text("kind") == "fabric" ? link["mean_queue_bytes"] : 0;
    return sum / 8;
  };
  const double blind = meanQueue("samples=1, memory=false");
  for (const char* keys : {"samples=1", "memory=false", ""}) EXPECT_LT(2 * meanQueue(keys), blind) << keys;
  // There are as many uplinks as hosts, so one is always free.
  EXPECT_EQ(meanQueue("samples=200"), 0);
}

TEST(Balancers, ALinkThatHasLostCarrierDoesNotDrawTheTrafficOfThoseThatSeekIdleOnes) {
  for (const char* scheme : {"forwarding.scheme=drill", "forwarding.scheme=conga"}) {
    const Results run = Simulate(kTwoSpines + std::string(R"(
        traffic = [{kind = "udp", from = "h1", to = "h4", size = "10kB", flows = 100, gap = "0.1ms", start = "1ms"}]
        event = [{at = "0s", link_down = ["leaf1", "spine1"]}])"),
                                 {scheme});
    EXPECT_LE(run.Link("leaf1", "spine1")["drops"], 3) << scheme;
  }
}

TEST(Balancers, TheFlowletsThatAreAliveCountAsEntries) {
  const auto entries = [](const char* gap) {
    return Simulate(kTwoSpines + std::string("traffic = [{kind = 'udp', size = 1, from = 'h1', to = 'h4', "
                                             "flows = 100, gap = '10us'}]"),
                    {"forwarding.scheme=letflow", gap})["/state/max_entries"];
  };
  EXPECT_EQ(entries("forwarding.letflow.gap=75us"), 4 + 8);
  EXPECT_EQ(entries("forwarding.letflow.gap=1s"), 4 + 100);
}

TEST(Balancers, AUsualGapThatIsShorterThanAFrameGetsAWarning) {
  const std::string text = kTwoSpines + std::string("traffic = [{from = 'h1', to = 'h4', size = 1}]");
  EXPECT_THAT(Simulate(text, {"forwarding.scheme=conga", "topology.rate=100Mbps"}).warnings,
              HasSubstr("takes 124us to send a full frame, so with the default gap of 100us"));
  EXPECT_EQ(Simulate(text, {"forwarding.scheme=letflow", "topology.rate=100Mbps"}).warnings, "");
  EXPECT_THAT(ReadBytes(Simulate(text, {"forwarding.scheme=letflow", "topology.rate=100Gbps"}).folder +
                        "/scenario.toml"),
              HasSubstr("gap = \"100us\""));
}

TEST(Conga, RefusesAnyNetworkButALeafSpineWithTheReason) {
  const auto refusal = [](const char* topology) { return Refusal(topology, {"forwarding.scheme=conga"}); };
  EXPECT_THAT(
      refusal("topology = {k = 4}"),
      HasSubstr("conga needs a leaf-spine, but \"agg1\" and \"core1\" are linked, and neither has hosts"));
  EXPECT_THAT(refusal("topology = {kind = 'ring'}"),
              HasSubstr("\"s1\" and \"s2\" are linked, and both have"));
  EXPECT_THAT(refusal("topology = {kind = 'bcube'}"), HasSubstr("the host \"h1\" has several links"));
  EXPECT_THAT(refusal("topology = {kind = 'leaf-spine', spines = 256}"), HasSubstr("more than 255 uplinks"));
  EXPECT_THAT(Connects({"conga", "light"}, "topology = {k = 4, levels = 2}\n"), testing::IsEmpty());
}

TEST(Conga, ItsTagCostsEightBytesBetweenTheLeavesAndMarksStillReachTheSender) {
  const Results run = Simulate(
      kTwoSpines + std::string("traffic = [{from = ['h1', 'h2'], to = 'h4', size = '2MB'}]"),
      {"forwarding.scheme=conga", "topology.spines=1", "topology.ecn_threshold=20p", "hosts.tcp=dctcp"});
  const Row& last = run.Link("leaf2", "h4");
  const Row& before = run.Link("spine1", "leaf2");
  EXPECT_EQ(before["frames"], last["frames"]);
  EXPECT_EQ(before["bytes"], last["bytes"] + 8 * last["frames"]);
  EXPECT_GT(run.Link("leaf1", "spine1")["marked_frames"], 100);
  EXPECT_EQ(run["/frames/dropped/queue_full"], 0);
}

/// The first leaf sees nothing of the congestion, which the third makes on the way down from spine1.
TEST(Conga, AvoidsDistantCongestionOnlyIfFramesComeBackWithTheNews) {
  const auto shareOfSpine1 = [](const char* answers) {
    const Results run = Simulate(
        R"(
        duration = "50ms"
        forwarding = {scheme = "conga", conga = {ageing = "5ms"}}
        hosts = {arp = "static"}
        traffic = [{kind = "udp", from = "h3", to = "h4", rate = "800Mbps"},
                   {kind = "udp", from = "h1", to = "h2", size = 100, gap = "50us", flows = 1000}]
        [topology]
        kind = "custom"
        hosts = ["h1", "h2", "h3", "h4"]
        links = [["h1", "a"], ["h2", "b"], ["h4", "b"], ["h3", "c"], ["a", "spine1"], ["a", "spine2"],
                 ["b", "spine1"], ["b", "spine2"], ["c", "spine1"]])",
        {answers});
    return run.Link("a", "spine1")["frames"] / run.Link("h1", "a")["frames"];
  };
  EXPECT_NEAR(shareOfSpine1("seed=1"), 0.5, 0.07);
  EXPECT_LT(shareOfSpine1("traffic.3={kind='udp', from='h2', to='h1', packet_size=100, rate='20Mbps'}"),
            0.05);
}

TEST(Conga, TsharkReadsALinksLoadInTheTagAndInTheFeedback) {
  REQUIRE_JUDGE("tshark", "--version");
  // The estimate is a sawtooth from 0.8 of the load to all of it. Here that is 4.1 to 5.1 eighths, and a
  // frame.
  const Results run = Simulate(kTwoSpines + std::string(R"(
      duration = "3ms"
      traffic = [{kind = "udp", from = "h1", to = "h4", rate = "6.1Gbps"},
                 {kind = "ping", from = "h4", to = "h1", start = "2ms", interval = "77us", count = 10}]
      output = {pcap = ["spine1"]})"),
                               {"forwarding.scheme=conga", "topology.spines=1", "topology.rate=10Gbps"});
  const std::string capture = run.folder + "/pcap/spine1-eth1.pcap";
  const auto level = testing::AnyOf("1\t4", "1\t5");
  EXPECT_THAT(Dissect(capture, {"-Y", "udp && frame.time_epoch > 0.002", "-T", "fields", "-e", "conga.uplink",
                                "-e", "conga.congestion"}),
              testing::AllOf(testing::SizeIs(testing::Gt(400U)), testing::Each(level)));
  EXPECT_THAT(Dissect(capture, {"-Y", "icmp.type == 8", "-T", "fields", "-e", "conga.fed_uplink", "-e",
                                "conga.fed_congestion"}),
              testing::AllOf(testing::SizeIs(10), testing::Each(level)));
  EXPECT_THAT(Dissect(capture, {"-Y", "_ws.malformed || ip.checksum.status != 1"}), testing::IsEmpty());
}

/// By the max-flow min-cut theorem, from every cut of a small graph whose links lead to higher numbers.
uint64_t SmallestCut(const std::vector<std::vector<balancers::Pipe>>& pipes, uint32_t from, uint32_t to) {
  uint64_t least = ~uint64_t{0};
  for (uint32_t side = 0; side < 1U << pipes.size(); ++side) {
    if ((side >> from & 1) == 0 || (side >> to & 1) != 0) continue;
    uint64_t cut = 0;
    for (uint32_t node = 0; node < pipes.size(); ++node) {
      for (const balancers::Pipe& pipe : pipes[node])
        cut += (side >> node & 1) != 0 && (side >> pipe.to & 1) == 0 ? pipe.capacity : 0;
    }
    least = std::min(least, cut);
  }
  return least;
}

TEST(Wcmp, TheCapacityBehindAHopIsThatOfTheSmallestCut) {
  constexpr uint32_t kLast = 7;
  for (uint64_t seed = 1; seed <= 200; ++seed) {
    Random random(seed, "pipes");
    std::vector<std::vector<balancers::Pipe>> pipes(kLast + 1);
    pipes[0] = {{1, 1 + random.Below(40)}, {2, 1 + random.Below(40)}};
    for (uint32_t node = 1; node < kLast; ++node) {
      for (int i = 0; i < 3; ++i)
        pipes[node].push_back(
            {node + 1 + static_cast<uint32_t>(random.Below(kLast - node)), 1 + random.Below(9)});
    }
    const auto pipesFrom = [&](uint32_t node, std::vector<balancers::Pipe>& out) { out = pipes[node]; };
    EXPECT_THAT(balancers::CapacitiesBehind(0, kLast, pipesFrom),
                testing::ElementsAre(std::min(pipes[0][0].capacity, SmallestCut(pipes, 1, kLast)),
                                     std::min(pipes[0][1].capacity, SmallestCut(pipes, 2, kLast))))
        << seed;
  }
}

TEST(Wcmp, IsEcmpInAWholeFatTree) {
  const auto flows = [](const char* scheme) {
    return ReadBytes(
        Simulate("topology = {k = 4}\ntraffic = [{pattern = 'random', size = '20kB', flows = 200}]", {scheme})
            .folder +
        "/flows.csv");
  };
  EXPECT_EQ(flows("forwarding.scheme=wcmp"), flows("forwarding.scheme=ecmp"));
}

TEST(Wcmp, TheAnalysisPredictsTheLoadsOfARunWherePathsMeetAgainBeforeASlowLink) {
  const TempFolder folder;
  const std::string text =
      "topology = {k = 4, overrides = [['agg7', 'edge8', {rate = '200Mbps'}], ['agg1', 'core1', {rate = "
      "'300Mbps'}]]}\nforwarding = {scheme = 'wcmp'}\nhosts = {arp = 'static'}";
  const Json row =
      Json::parse(Analyze(folder.Write("s.toml", text), {kManyDatagrams}, true).text)["schemes"]["wcmp"];
  const Results run = Simulate(text, {kManyDatagrams});
  ASSERT_EQ(row["load"]["links"].size(), run.links.size());
  for (const Json& link : row["load"]["links"]) {
    const double expected = link["flows"];
    EXPECT_NEAR(run.Link(link["from"], link["to"])["frames"], expected, 4 * std::sqrt(expected)) << link;
  }
  // 2,000 flows go to that rack, and its slow link has a sixth of the capacity.
  EXPECT_NEAR(run.Link("agg7", "edge8")["frames"], 2000.0 / 6, 4 * std::sqrt(2000.0 / 6));
}

TEST(Wcmp, ItsWeightsFollowAChangeOfRateAfterTheRerouteDelay) {
  const auto share = [](const char* delay) {
    const Results run = Simulate(
        kTwoSpines +
            std::string("event = [{at = '0s', link_change = ['spine1', 'leaf2'], rate = '250Mbps'}]"),
        {"forwarding.scheme=wcmp", kManyDatagrams, delay});
    return run.Link("leaf1", "spine1")["frames"] / 8000;
  };
  EXPECT_NEAR(share("forwarding.wcmp.reroute_delay=1s"), 0.5, 0.025);
  EXPECT_NEAR(share("forwarding.wcmp.reroute_delay=8ms"), (0.5 + 0.2) / 2, 0.025);
}

TEST(Hedera, EstimatesTheMaxMinFairSharesOfTheHostsLinks) {
  // Hosts 0 and 1 send three flows each. Host 0 also receives three, which leaves host 2 two thirds for its
  // other.
  const std::vector<hedera::FlowHosts> flows{{0, 1}, {0, 2}, {0, 3}, {1, 0}, {1, 0},
                                             {1, 2}, {2, 0}, {2, 3}, {3, 1}, {3, 1}};
  EXPECT_THAT(
      hedera::EstimateDemands(flows, {3, 3, 3, 3}),
      testing::Pointwise(testing::DoubleNear(1e-9), std::vector<double>{1, 1, 1, 1, 1, 1, 1, 2, 1, 1}));
  EXPECT_THAT(hedera::EstimateDemands({{0, 1}, {0, 2}}, {10, 1, 10}), testing::ElementsAre(1, 9));
}

TEST(Hedera, FirstFitFillsThePathsInOrderAndTurnsBackFromADeadEnd) {
  const Topology topology = MakeFatTree(4, 3, {});
  const sdn::Wiring wiring(topology);
  const auto id = [&](const char* name) { return wiring.IdOf(topology.NodeNamed(name)); };
  hedera::Reservations links(wiring.GetGraph(), [](const sdn::Hop& /*hop*/) { return 1.0; });
  const auto coreFor = [&](const char* from, const char* to, double demand) {
    const std::optional<sdn::Path> path = links.FirstFit(id(from), id(to), demand);
    return path ? wiring.NodeOf(path->at(1).to).name : "none";
  };
  for (int third = 0; third < 3; ++third) EXPECT_EQ(coreFor("edge1", "edge8", 1.0 / 3), "core1");
  EXPECT_EQ(coreFor("edge2", "edge7", 1), "core2");
  EXPECT_EQ(coreFor("edge3", "edge8", 1), "core3");
  EXPECT_EQ(coreFor("edge5", "edge8", 0.1), "none");
}

/// Hedera reads every 10 ms.
Results UnderHedera(const std::string& rest, Sets sets = {}) {
  sets.insert(sets.begin(), {"forwarding={scheme='hedera', hedera={interval='10ms'}}", "hosts.arp=static"});
  return Simulate("topology = {k = 4}\n" + rest, sets);
}

TEST(Hedera, PlacesOnlyFlowsAboveATenthOfALinkAndNoFrameWaitsForTheController) {
  const auto placements = [](const char* rate) {
    const Results run =
        UnderHedera("duration = '35ms'\ntraffic = [{kind = 'udp', from = 'h1', to = 'h16'}]", {rate});
    EXPECT_LT(run.Flow()["setup_s"], 100e-6);
    EXPECT_EQ(run.Flow()["lost_packets"], 0);
    // Three rounds, with a question to each of the eight edge switches and its answer.
    EXPECT_EQ(run["/control/messages"], 3 * 16 + 4 * run["/scheme_figures/placements"]);
    return run["/scheme_figures/placements"];
  };
  EXPECT_EQ(placements("traffic.1.rate=90Mbps"), 0);
  EXPECT_EQ(placements("traffic.1.rate=110Mbps"), 1);
}

TEST(Hedera, APlacedFlowLeavesABrokenPathAndItsEntriesGoWhenItEnds) {
  const Results run = UnderHedera(R"(
      duration = "200ms"
      traffic = [{kind = "udp", from = "h1", to = "h16", rate = "200Mbps", stop = "150ms"}]
      event = [{at = "25ms", link_down = ["agg1", "core1"]}]
      watch = [{tables_at = "20ms"}, {tables_at = "140ms"}, {tables_at = "190ms"}])");
  std::map<std::string, std::string> switches;
  for (const Row& entry : ReadCsv(run.folder + "/tables.csv")) {
    if (entry.Text("entry").find("udp") != std::string::npos)
      switches[entry.Text("time_s")] += entry.Text("switch") + " ";
  }
  EXPECT_EQ(switches["0.02"], "edge1 agg1 agg7 core1 ");
  EXPECT_EQ(switches["0.14"], "edge1 agg1 agg7 core2 ");
  EXPECT_EQ(switches["0.19"], "edge1 ");
  EXPECT_LT(run.Flow()["max_gap_s"], 0.01);
}

TEST(Hedera, PlacesNoFlowOnALinkThatHasBecomeTooSlowForIt) {
  const Results run = UnderHedera(R"(
      duration = "60ms"
      warmup = "40ms"
      traffic = [{kind = "udp", from = "h1", to = "h16"}]
      event = [{at = "25ms", link_change = ["agg1", "core1"], rate = "200Mbps"}])");
  EXPECT_EQ(run["/scheme_figures/placements"], 2);
  EXPECT_NEAR(run.Link("agg1", "core2")["utilization"], 1, 0.01);
}

TEST(Hedera, ItsQuestionsDoNotKeepTheNetworkFromSettling) {
  const auto settled = [](const char* interval) {
    return UnderHedera("duration = '1ms'", {interval})["/convergence/time_s"];
  };
  EXPECT_EQ(settled("forwarding.hedera.interval=2.2ms"), settled("forwarding.hedera.interval=1h"));
}

TEST(Hedera, SaysSoIfItNeverHadItsTurnOrCannotHaveOne) {
  const std::string text = "topology = {k = 4}\ntraffic = [{from = 'h1', to = 'h16', size = '2MB'}]";
  EXPECT_THAT(Simulate(text, {"forwarding.scheme=hedera"}).warnings,
              HasSubstr("the run ended before hedera first read the flows"));
  EXPECT_THAT(Refusal(text, {"forwarding={scheme='hedera', hedera={interval='2ms'}}"}),
              HasSubstr("set forwarding.hedera.interval above 2.1ms"));
}

TEST(PlbRule, MovesAfterSoManyCongestedRoundsInARowAndSoonerWhenIdle) {
  HostSettings settings;
  settings.plb.rounds = 5;
  Plb plb(settings);
  uint64_t acknowledged = 0;
  plb.OnAck(++acknowledged, false, 100);
  const auto round = [&](int marked) {
    for (int i = 0; i < 100; ++i, ++acknowledged) plb.OnAck(acknowledged + 1, i < marked, acknowledged + 100);
  };
  for (const int marked : {26, 100, 100, 100, 25, 26, 26, 26, 26}) {
    round(marked);
    EXPECT_FALSE(plb.Reconsider(false)) << marked;
  }
  round(26);
  EXPECT_TRUE(plb.Reconsider(false));
  for (int rounds = 1; rounds <= 3; ++rounds) {
    round(50);
    EXPECT_EQ(plb.Reconsider(true), rounds == 3);
  }
  plb.OnTimeout();
  for (int rounds = 0; rounds < 10; ++rounds) round(100);
  EXPECT_FALSE(plb.Reconsider(true));
  EXPECT_EQ(plb.Label(), 3);
}

TEST(PlbRule, ATimeoutTakesAFlowOffASilentlyFailedPathLongBeforeTheRoutesDo) {
  const auto under = [](const char* repath) {
    return Simulate(kTwoSpines + std::string(R"(
        traffic = [{from = "h1", to = "h4", size = "1MB"}]
        event = [{at = "2ms", link_down = {flow = 1, hop = 2}, one_way = true}]
        output = {pcap = ["h4"]})"),
                    {"forwarding.scheme=ecmp", "topology.spines=8", "topology.ecn_threshold=50p", repath});
  };
  EXPECT_GT(under("hosts.repath=none").Flow()["max_gap_s"], 0.35);
  const Results run = under("hosts.repath=plb");
  EXPECT_LT(run.Flow()["max_gap_s"], 0.05);
  EXPECT_GE(run.Flow()["repaths"], 1);
  EXPECT_EQ(run.Flow()["repaths"], run.Flow()["timeouts"]);
  REQUIRE_JUDGE("tshark", "--version");
  EXPECT_THAT(Dissect(run.folder + "/pcap/h4.pcap", {"-Y", "ip.flags.rb == 1"}),
              testing::SizeIs(testing::Gt(100U)));
  EXPECT_THAT(Dissect(run.folder + "/pcap/h4.pcap", {"-Y", "_ws.malformed || ip.checksum.status != 1"}),
              testing::IsEmpty());
}

TEST(PlbRule, WarnsWhereItCanDoNothing) {
  const std::string text = kTwoSpines + std::string("traffic = [{from = 'h1', to = 'h4', size = 1}]");
  EXPECT_THAT(Simulate(text, {"hosts.repath=plb"}).warnings,
              testing::AllOf(HasSubstr("plb gets no marks without topology.ecn_threshold"),
                             HasSubstr("plb cannot move a flow under arp-path")));
  EXPECT_THAT(Simulate(text, {"hosts.repath=plb", "hosts.stack=ns3"}).warnings,
              HasSubstr("repath has no effect"));
}

}  // namespace
}  // namespace weft::test
