#include <cmath>
#include <set>

#include "support/results.h"

namespace weft::test {
namespace {

constexpr const char* kEcmp = "forwarding.scheme=ecmp";

TEST(Ecmp, ConnectsAllPairsWithDynamicArpAndNoStorm) {
  for (const std::string& topology : SmallTopologies()) {
    const Results run = Simulate(topology + "traffic = [{kind = 'ping', pattern = 'all-pairs', gap = '1ms'}]",
                                 {kEcmp, "duration=0.2s"});
    EXPECT_TRUE(run.AllCompleted()) << topology;
    // For each pair, every other host gets the request; then come the reply, the echo and its reply.
    EXPECT_EQ(run["/frames/delivered"], run["/flows/total"] * (run["/topology/hosts"] - 1 + 3)) << topology;
    EXPECT_EQ(run["/frames/in_flight"], 0);
  }
}

TEST(Ecmp, SpreadsFlowsEvenlyOverEveryCore) {
  const Results run = Simulate(
      "topology = {k = 8}\ntraffic = [{kind = 'udp', size = 1, pattern = 'shift', flows = 8000, gap = "
      "'1us'}]",
      {kEcmp, "hosts.arp=static"});
  std::map<std::string, double> flowsByCore;
  for (const Row& flow : run.flows) ++flowsByCore[Split(flow.Text("path")).at(3)];
  EXPECT_EQ(flowsByCore.size(), 16U);
  for (const auto& [core, flows] : flowsByCore) EXPECT_NEAR(flows, 500, 4 * std::sqrt(500)) << core;
}

TEST(Ecmp, KeepsEachFlowOnOnePath) {
  const Results run =
      Simulate("topology = {k = 4}\ntraffic = [{kind = 'udp', size = '1MB', from = 'h1', to = 'h16'}]",
               {kEcmp, "hosts.arp=static"});
  EXPECT_EQ(
      std::count_if(run.links.begin(), run.links.end(), [](const Row& link) { return link["frames"] > 0; }),
      6);
}

TEST(Ecmp, FollowsCostsAndTheirChanges) {
  const Results run = Simulate(R"(
      topology = {kind = "ring", switches = 4, overrides = [["s1", "s2", {cost = 4}]]}
      traffic = [{kind = "ping", from = "h1", to = "h2", flows = 2, gap = "1s"}]
      event = [{at = "0.5s", link_cost = ["s1", "s2"], cost = 2}])",
                               {kEcmp});
  EXPECT_EQ(run.flows[0].Text("path"), "h1 s1 s4 s3 s2 h2");
  EXPECT_EQ(run.flows[1].Text("path"), "h1 s1 s2 h2");
}

TEST(Ecmp, ReroutesTheStatedTimeAfterAFailure) {
  const auto gap = [](const std::string& event) {
    return Simulate(
               "duration = '1s'\ntopology = {k = 4, detection = '5ms'}\n"
               "traffic = [{kind = 'udp', from = 'h1', to = 'h16', rate = '80Mbps', packet_size = 1000}]",
               {kEcmp, "forwarding.ecmp={reroute_delay='20ms', dead_time='100ms'}",
                "event=[{at='0.1s', " + event + "}]"})
        .Flow()["max_gap_s"];
  };
  for (int hop = 2; hop <= 5; ++hop) {
    EXPECT_NEAR(gap(fmt::format("link_down={{flow=1, hop={}}}", hop)), 0.025, 0.0003);
    EXPECT_NEAR(gap(fmt::format("link_down={{flow=1, hop={}}}, silent=true", hop)), 0.120, 0.0003);
  }
}

TEST(Events, ChooseTheSameRandomLinksUnderEveryScheme) {
  const auto cut = [](const Sets& sets) {
    const Results run =
        Simulate("topology = {k = 4}\nevent = [{at = '1ms', link_down = {random = 3}}]", sets);
    std::set<std::string> links;
    for (int i = 0; i < 3; ++i)
      links.insert(run.summary.at(fmt::format("/events/0/link_down/{}/0", i)) + " " +
                   run.summary.at(fmt::format("/events/0/link_down/{}/1", i)));
    return links;
  };
  EXPECT_THAT(cut({}),
              testing::AllOf(testing::SizeIs(3), testing::Each(testing::Not(testing::StartsWith("h")))));
  EXPECT_EQ(cut({}), cut({kEcmp}));
  EXPECT_NE(cut({}), cut({"seed=2"}));
}

TEST(Events, ALinkThatFailedByItselfStaysDownWhenItsSwitchReturns) {
  const Results run = Simulate(R"(
      topology = {kind = "line", switches = 3}
      traffic = [{kind = "ping", from = "h1", to = "h2", start = "1s"}, {kind = "ping", from = "h2", to = "h3", start = "1s"}]
      event = [{at = "0.1s", link_down = ["s1", "s2"]}, {at = "0.2s", switch_down = "s2"}, {at = "0.3s", switch_up = "s2"}])",
                               {kEcmp});
  EXPECT_EQ(run.flows[0].Text("status"), "failed");
  EXPECT_EQ(run.flows[1].Text("status"), "completed");
}

}  // namespace
}  // namespace weft::test
