#include <set>

#include "support/results.h"

namespace weft::test {
namespace {

TEST(ArpPath, ConnectsAllPairsFromColdCachesOnEveryTopology) {
  for (const std::string& topology : SmallTopologies()) {
    // At once, and spread so that locks run out and paths move. No repair is needed for either.
    for (const char* gap : {"traffic.1.gap=0s", "traffic.1.gap=0.3s"}) {
      const Results run = Simulate(topology + "traffic = [{kind = 'ping', pattern = 'all-to-all'}]",
                                   {gap, "forwarding.arp-path.repair=none", "topology.queue=1000p",
                                    "forwarding.arp-path.learn_time=1h"});
      EXPECT_TRUE(run.AllCompleted()) << topology << gap;
      EXPECT_EQ(run.warnings, "");
    }
  }
}

TEST(ArpPath, WithStaticArpRepairFindsEveryPathAndLosesNothing) {
  for (const std::string& topology : SmallTopologies()) {
    for (const char* repair :
         {"forwarding.arp-path.repair=distributed", "forwarding.arp-path.repair=path-fail"}) {
      EXPECT_TRUE(Simulate(topology + "traffic = [{kind = 'ping', pattern = 'all-to-all', gap = '10us'}]",
                           {"hosts.arp=static", repair})
                      .AllCompleted())
          << topology << repair;
    }
  }
}

TEST(ArpPath, WhenAllHostsAskAtOnceEachGetsEachBroadcastOnce) {
  // No HELLO falls in the run, so what is not part of a flow is ARP.
  const Results run = Simulate(R"(
      duration = "50ms"
      topology = {k = 8, queue = "1000p"}
      traffic = [{kind = "ping", pattern = "shift", offset = 17}])");
  ASSERT_TRUE(run.AllCompleted());
  for (const Row& link : run.links) {
    const double arp = (link["bytes"] - link["data_bytes"]) / 64;
    // A host gets the other 127 requests, and the reply to its own.
    if (link.Text("to")[0] == 'h') {
      EXPECT_EQ(arp, 128);
    }
  }
  // A switch passes each flood on once, to all ports but one: 768 ports, less 80, and the sender's is
  // counted.
  double frames = 0;
  for (const Row& link : run.links) frames += (link["bytes"] - link["data_bytes"]) / 64;
  EXPECT_EQ(frames, 128 * (1 + 80 * 7) + 128 * 6);
}

TEST(ArpPath, NoLinkCarriesMoreThanOneCopyEachWay) {
  const Results run =
      Simulate("duration = '10ms'\ntopology = {k = 8}\ntraffic = [{kind = 'ping', from = 'h1', to = 'h2'}]");
  for (const Row& link : run.links) {
    const bool carriesReply = link.Text("from") == "h2" || link.Text("to") == "h1";
    EXPECT_LE(link["bytes"] - link["data_bytes"], 64);
    EXPECT_TRUE(!carriesReply || link["bytes"] > 0);
  }
}

/// h1 and h2 are joined through b or through c; h3 can load the way through b.
constexpr const char* kDiamond = R"(
duration = "20ms"
topology = {kind = "custom", hosts = ["h1", "h2", "h3", "h4", "h5"], links = [["h1", "a"], ["h2", "d"], ["a", "b"], ["b", "d"],
            ["a", "c"], ["c", "d"], ["h3", "a"], ["h4", "b"], ["h5", "a"]]}
traffic = [{kind = "ping", from = "h1", to = "h2", start = "10ms"}]
)";

std::set<std::string> PathsOverSeeds(Sets sets) {
  std::set<std::string> paths;
  sets.emplace_back();
  for (int seed = 1; seed <= 12; ++seed) {
    sets.back() = fmt::format("seed={}", seed);
    paths.insert(Simulate(kDiamond, sets).Flow().Text("path"));
  }
  return paths;
}

TEST(ArpPath, AvoidsASlowOrCongestedLink) {
  const std::set<std::string> throughC{"h1 a c d h2"};
  EXPECT_EQ(PathsOverSeeds({}).size(), 2U);
  EXPECT_EQ(PathsOverSeeds({"topology.overrides=[['b', 'd', {delay='1.1us'}]]"}), throughC);
  EXPECT_EQ(PathsOverSeeds({"topology.overrides=[['a', 'b', {rate='100Mbps'}]]"}), throughC);
  EXPECT_EQ(PathsOverSeeds({"traffic.2={kind='udp', from='h3', to='h4', rate='500Mbps'}",
                            "traffic.3={kind='udp', from='h5', to='h4', rate='500Mbps'}"}),
            throughC);
}

TEST(ArpPath, UsesEveryCore) {
  const Results run = Simulate(
      "topology = {k = 8}\ntraffic = [{kind = 'ping', pattern = 'inter-rack', flows = 600, gap = '100us'}]");
  std::set<std::string> cores;
  for (const Row& flow : run.flows) {
    const std::vector<std::string> path = Split(flow.Text("path"));
    if (path.size() == 7) cores.insert(path[3]);
  }
  EXPECT_EQ(cores.size(), 16U);
}

/// A datagram each millisecond, across the core.
constexpr const char* kStream = R"(
duration = "3s"
topology = {k = 4}
traffic = [{kind = "udp", from = "h1", to = "h16", rate = "8Mbps", packet_size = 1000}]
)";

TEST(ArpPath, AFlowResumesAfterTheCutOfAnyLinkOnItsPath) {
  for (const char* repair : {"distributed", "path-fail"}) {
    for (const bool silent : {false, true}) {
      for (int hop = 2; hop <= 5; ++hop) {
        // While the first flood's locks hold, and after.
        for (const char* at : {"0.2005s", "1.5005s"}) {
          const Results run = Simulate(
              kStream,
              {fmt::format("forwarding.arp-path.repair={}", repair),
               fmt::format("event=[{{at='{}', link_down={{flow=1, hop={}}}, silent={}}}]", at, hop, silent)});
          SCOPED_TRACE(fmt::format("{} silent={} hop={} at={}", repair, silent, hop, at));
          EXPECT_EQ(run.summary.at("/events/0/link_down/0/0").empty(), false);
          // Three whole HELLO intervals must pass in silence.
          EXPECT_NEAR(run.Flow()["max_gap_s"], silent ? 0.35 : 0.0015, silent ? 0.053 : 0.0006);
          EXPECT_NEAR(run.Flow()["delivered_bytes"] / 1000, 3000 - 1000 * run.Flow()["max_gap_s"], 2);
        }
      }
    }
  }
}

TEST(ArpPath, WithNoRepairAFlowStaysCutUntilAHostBroadcasts) {
  const Sets cut{"forwarding.arp-path.repair=none", "event=[{at='0.5s', link_down={flow=1, hop=3}}]"};
  const Row stuck = Simulate(kStream, cut).Flow();
  EXPECT_EQ(stuck["delivered_bytes"], 500'000);
  EXPECT_NEAR(stuck["max_gap_s"], 2.5, 0.002);
  EXPECT_NEAR(Simulate(kStream, {cut[0], cut[1], "traffic.2={kind='ping', from='h16', to='h5', start='2s'}"})
                  .Flow()["max_gap_s"],
              1.5, 0.002);
  // Left alone, the sender's own ARP gives the address up and asks again: 15 to 45 s, and then 5 s and 3 s.
  EXPECT_NEAR(Simulate(kStream, {cut[0], cut[1], "duration=60s"}).Flow()["max_gap_s"], 37.5, 15.1);
}

TEST(ArpPath, RepairNeedsNothingFromASilentReceiver) {
  for (const char* repair :
       {"forwarding.arp-path.repair=distributed", "forwarding.arp-path.repair=path-fail"}) {
    for (const char* events :
         {"event=[{at='1s', switch_down='edge8'}, {at='1.1s', switch_up='edge8'}]",
          "event=[{at='1s', link_down=['h16', 'edge8']}, {at='1.1s', link_up=['h16', 'edge8']}]",
          "event=[{at='1s', switch_down='edge8', silent=true}, {at='1.1s', switch_up='edge8'}]"}) {
      EXPECT_NEAR(Simulate(kStream, {repair, events}).Flow()["max_gap_s"], 0.13, 0.031) << repair << events;
    }
    const Row sparse = Simulate(kStream, {repair, "forwarding.arp-path={learn_time='0.5s', lock_time='0.1s'}",
                                          repair, "traffic.1.rate=8kbps"})
                           .Flow();
    EXPECT_EQ(sparse["delivered_bytes"], 3000);
  }
}

TEST(ArpPath, CutsInTheMiddleOfFloodsStartNoStorm) {
  for (int seed = 1; seed <= 30; ++seed) {
    const Results run = Simulate(
        "topology = {kind = 'grid', rows = 4, columns = 4}\ntraffic = [{pattern = 'all-pairs', size = 3000, "
        "gap = '0.5us'}]",
        {fmt::format("seed={}", seed),
         fmt::format("event=[{{at='{}us', link_down={{random=1}}}}]", 2 * seed)});
    EXPECT_TRUE(run.AllCompleted()) << seed;
    EXPECT_EQ(run.summary.at("/status"), "complete");
  }
}

TEST(ArpPath, ConvergenceIsCountedApartUnlessTheStartIsCold) {
  const Results warm = Simulate("duration = '50ms'\ntopology = {k = 4}");
  EXPECT_EQ(std::tuple(warm["/convergence/frames"], warm["/frames/created"]), std::tuple(80, 0));
  const Results cold = Simulate("duration = '50ms'\ntopology = {k = 4}", {"forwarding.cold_start=true"});
  EXPECT_EQ(std::tuple(cold["/convergence/frames"], cold["/frames/created"]), std::tuple(0, 80));
}

}  // namespace
}  // namespace weft::test
