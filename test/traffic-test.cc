#include <cmath>
#include <set>

#include "scenario/scenario-traffic.h"
#include "scenario/scenario.h"
#include "support/results.h"

namespace weft::test {
namespace {

using Pairs = std::vector<std::pair<int, int>>;

std::vector<Flow> FlowsOf(const std::string& keys, const Sets& sets = {}) {
  return ParseScenario("topology = {k = 4}\ntraffic = [{" + keys + "}]", "s.toml", sets).workload.flows;
}

/// On four hosts in two racks.
Pairs PairsOf(const std::string& keys) {
  Pairs pairs;
  for (const Flow& flow :
       FlowsOf("size = 1, " + keys, {"topology={kind='line', switches=2, hosts_per_switch=2}"})) {
    pairs.emplace_back(flow.source + 1, flow.destination + 1);
  }
  return pairs;
}

TEST(Patterns, ListTheirPairs) {
  EXPECT_EQ(PairsOf("from = 'h3', to = 'h1', flows = 2"), (Pairs{{3, 1}, {3, 1}}));
  EXPECT_EQ(PairsOf("pattern = 'shift'"), (Pairs{{1, 3}, {2, 4}, {3, 1}, {4, 2}}));
  EXPECT_EQ(PairsOf("pattern = 'shift', offset = 1"), (Pairs{{1, 2}, {2, 3}, {3, 4}, {4, 1}}));
  EXPECT_EQ(PairsOf("pattern = 'all-pairs'"), (Pairs{{1, 2}, {1, 3}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}));
  EXPECT_EQ(PairsOf("pattern = 'one-to-all', from = 'h2'"), (Pairs{{2, 1}, {2, 3}, {2, 4}}));
  EXPECT_EQ(PairsOf("pattern = 'all-to-one', to = 'h3'"), (Pairs{{1, 3}, {2, 3}, {4, 3}}));
  const Pairs all = PairsOf("pattern = 'all-to-all'");
  EXPECT_EQ(all.size(), 12U);
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), 12U);
}

TEST(Patterns, RandomOnesCoverTheirPairsEvenly) {
  for (const auto& [pattern, expected] : {std::pair("random", 12), {"inter-rack", 8}}) {
    std::map<std::pair<int, int>, double> counts;
    for (const auto& pair : PairsOf(fmt::format("pattern = '{}', flows = 24000", pattern))) ++counts[pair];
    EXPECT_EQ(counts.size(), expected);
    for (const auto& [pair, count] : counts) {
      EXPECT_NE(pair.first, pair.second);
      EXPECT_NEAR(count, 24000.0 / expected, 4 * std::sqrt(24000.0 / expected));
    }
  }
}

TEST(Patterns, APermutationLeavesNoHostWithItself) {
  for (int seed = 1; seed <= 20; ++seed) {
    std::set<uint32_t> receivers;
    for (const Flow& flow : FlowsOf("pattern = 'permutation', size = 1", {fmt::format("seed={}", seed)})) {
      EXPECT_NE(flow.source, flow.destination);
      receivers.insert(flow.destination);
    }
    EXPECT_EQ(receivers.size(), 16U);
  }
}

TEST(Sizes, HaveThePublishedMeans) {
  EXPECT_NEAR(SizeDistribution::BuiltIn("web-search").Mean(), 1'711'250, 0.01);
  EXPECT_NEAR(SizeDistribution::BuiltIn("data-mining").Mean(), 7'470'236, 0.01);
}

TEST(Sizes, SamplesFollowTheirDistribution) {
  using Points = std::vector<std::pair<uint64_t, double>>;
  // Published points, and points halfway between them.
  const std::map<std::string, Points> expected{
      {"web-search",
       {{5'000, .075}, {10'000, .15}, {80'000, .53}, {600'000, .65}, {5'000'000, .9}, {20'000'000, .985}}},
      {"data-mining",
       {{1459, 0}, {1460, .5}, {2190, .55}, {7 * 1460, .8}, {137 * 1460, .85}, {66667 * 1460, .99}}}};
  for (const auto& [name, points] : expected) {
    const std::vector<Flow> flows = FlowsOf("pattern = 'random', flows = 200000, sizes = '" + name + "'");
    for (const auto& point : points) {
      const auto below = std::count_if(flows.begin(), flows.end(),
                                       [&](const Flow& flow) { return flow.size <= point.first; });
      EXPECT_NEAR(static_cast<double>(below) / 200000, point.second, 0.004) << name << " at " << point.first;
    }
  }
}

TEST(Arrivals, OfferTheLoadAskedForAsAPoissonProcess) {
  for (const auto& [who, hosts] : {std::pair("pattern = 'random'", 16),
                                   {"pattern = 'all-to-one', to = 'h1'", 1},
                                   {"from = 'h1', to = 'h2'", 1}}) {
    const std::vector<Flow> flows =
        FlowsOf(std::string(who) + ", sizes = 'web-search', load = 0.4, flows = 300000");
    double bytes = 0;
    double longGaps = 0;
    const double span = ToSeconds(flows.back().start);
    for (size_t i = 1; i < flows.size(); ++i) {
      bytes += static_cast<double>(flows[i].size);
      longGaps += ToSeconds(flows[i].start - flows[i - 1].start) > span / 300000 ? 1 : 0;
    }
    EXPECT_NEAR(8 * bytes / span / (hosts * 1e9), 0.4, 0.006) << who;
    EXPECT_NEAR(longGaps / 300000, std::exp(-1), 0.004);
  }
}

TEST(Arrivals, CountTheRateAtWhichAHostSends) {
  Scenario scenario = ParseScenario(
      "topology = {kind = 'custom', hosts = ['a', 'b'], links = [['a', 's'], ['s', 'b']]}", "s.toml");
  for (const LinkId link : {0, 1}) scenario.topology.GetLink(link).properties.reverseRate = Mbps(10);
  const std::vector<Endpoint> endpoints = EndpointsOf(scenario);
  EXPECT_EQ(ToString(endpoints[0].rate), "1Gbps");
  EXPECT_EQ(ToString(endpoints[1].rate), "10Mbps");
}

TEST(Arrivals, KeepToStartGapAndStop) {
  const std::vector<Flow> spaced =
      FlowsOf("pattern = 'shift', size = 1, start = '1s', gap = '1ms', stop = '1.005s'");
  ASSERT_EQ(spaced.size(), 5U);
  EXPECT_EQ(spaced[4].start, 1004ms);
  const std::vector<Flow> loaded =
      FlowsOf("pattern = 'random', size = '100kB', load = 0.5, start = '1s'", {"duration=2s"});
  EXPECT_NEAR(static_cast<double>(loaded.size()), 10000, 400);
  EXPECT_GT(loaded.front().start, 1s);
  EXPECT_LT(loaded.back().start, 2s);
}

TEST(Arrivals, AnotherSchemeOrLoadLeavesThePairsAndSizes) {
  const auto describe = [](const Sets& sets) {
    std::string text;
    for (const Flow& flow :
         FlowsOf("pattern = 'random', sizes = 'data-mining', load = 0.4, flows = 50", sets)) {
      text += fmt::format("{}>{}:{} ", flow.source, flow.destination, flow.size);
    }
    return text;
  };
  EXPECT_EQ(describe({}), describe({"forwarding.scheme=ecmp", "traffic.1.load=0.8"}));
  EXPECT_NE(describe({}), describe({"seed=2"}));
}

}  // namespace
}  // namespace weft::test
