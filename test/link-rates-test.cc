// Links with a rate for each direction.

#include "support/samples.h"

namespace weft::test {
namespace {

constexpr const char* kBothWays =
    "topology = {kind = 'line', switches = 2, queue = '1000p'}\nforwarding.scheme = 'ecmp'\n"
    "hosts = {arp = 'static', jitter = '0s', initial_window = 100, window = '1MB'}\n"
    "traffic = [{from = 'h1', to = 'h2', size = '146kB'}, {from = 'h2', to = 'h1', size = '146kB', start = "
    "'1s'}]";

TEST(LinkRates, EachDirectionHasItsOwnWhicheverEndIsNamedFirst) {
  for (const char* overrides :
       {"[['s1', 's2', {rate = '100Mbps', reverse_rate = '10Mbps'}]]",
        "[['s2', 's1', {rate = '10Mbps', reverse_rate = '100Mbps'}]]",
        "[['s1', 's2', {rate = '10Mbps'}], ['s2', 's1', {reverse_rate = '100Mbps'}]]"}) {
    SCOPED_TRACE(overrides);
    const Results run = Simulate(kBothWays, {std::string("topology.overrides=") + overrides});
    EXPECT_EQ(run.warnings, "");
    for (const auto& [flow, rate] : {std::pair(0, 100e6), {1, 10e6}}) {
      const double sending = 100 * WireSeconds(1500, rate);
      EXPECT_NEAR(run.flows.at(flow)["fct_s"], sending, 0.02 * sending);
      EXPECT_NEAR(run.flows.at(flow)["ideal_fct_s"], run.flows.at(flow)["fct_s"], 0.001 * sending);
    }
    const auto capacity = [&](const char* from, const char* to) {
      const Row& link = run.Link(from, to);
      return 8 * (link["bytes"] + 20 * link["frames"]) / link["utilization"] / run["/simulated_s"];
    };
    EXPECT_NEAR(capacity("s1", "s2"), 100e6, 1e3);
    EXPECT_NEAR(capacity("s2", "s1"), 10e6, 1e3);
    const Scenario saved = LoadScenario(run.folder + "/scenario.toml", {});
    EXPECT_EQ(saved.topology.GetLink(saved.topology.LinksBetween("s1", "s2")[0])
                  .properties.SlowerRate()
                  .bitsPerSecond,
              10'000'000U);
  }
}

TEST(LinkRates, TheIdealPathDependsOnTheDirection) {
  // The direct link is slow only from s1 to s2, where the way round is quicker.
  const Results run =
      Simulate(kBothWays, {"topology.kind=ring", "topology.switches=3",
                           "topology.overrides=[['s1', 's2', {rate = '10Mbps', reverse_rate = '1Gbps'}]]"});
  const double frame = WireSeconds(1500, 1e9);
  EXPECT_NEAR(run.flows.at(0)["ideal_fct_s"], 103 * frame, 2 * frame);
  EXPECT_NEAR(run.flows.at(1)["ideal_fct_s"], run.flows.at(1)["fct_s"], 0.06 * run.flows.at(1)["fct_s"]);
}

TEST(LinkRates, TwoEntriesForOneLinkGetAWarning) {
  const auto warnings = [](const std::string& set) { return WarningsOf(ReadWith(kBothWays, "", {set})); };
  const char* advice = R"(["s1", "s2", {rate = "100Mbps", reverse_rate = "10Mbps"}])";
  EXPECT_THAT(
      warnings("topology.overrides=[['s1', 's2', {rate = '100Mbps'}], ['s2', 's1', {rate = '10Mbps'}]]"),
      testing::AllOf(HasSubstr("two overrides name the link"), HasSubstr(advice)));
  EXPECT_THAT(warnings("topology.overrides=[['s1', 's2', {delay = '1us'}], ['s1', 's2', {delay = '2us'}]]"),
              HasSubstr("the later delay replaces the earlier"));
  EXPECT_EQ(warnings("topology.overrides=[['s1', 's2', {delay = '1us'}], ['s2', 's1', {cost = 2}]]"), "");
  EXPECT_THAT(
      warnings("topology={kind = 'custom', hosts = ['h1', 'h2'], links = [['h1', 's1'], ['h2', 's2'], "
               "['s1', 's2', {rate = '100Mbps'}], ['s2', 's1', {rate = '10Mbps'}]]}"),
      testing::AllOf(HasSubstr("two parallel links"), HasSubstr(advice)));
}

}  // namespace
}  // namespace weft::test
