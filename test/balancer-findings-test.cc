// What each balancer's paper finds. docs/balancing.md states the set-ups and the limits.

#include <numeric>
#include <set>

#include "support/results.h"

namespace weft::test {
namespace {

Results RunExample(const std::string& name, const Sets& sets) {
  return Simulate(ReadBytes(InSource("examples/" + name + ".toml")), sets);
}

/// The mean share of the time that the links from switches to hosts were busy.
double LoadOfReceivers(const Results& run) {
  double sum = 0;
  for (const Row& link : run.links)
    sum += link.Text("kind") == "host" && link.Text("from_kind") == "switch" ? link["utilization"] : 0;
  return sum / run["/topology/hosts"];
}

/// The mean of the flows' max-min fair shares of the links on their paths, by progressive filling.
double MeanFairShare(const Results& run) {
  std::vector<std::vector<std::string>> open;
  for (const Row& flow : run.flows) {
    const std::vector<std::string> path = Split(flow.Text("path"));
    open.emplace_back();
    for (size_t i = 1; i < path.size(); ++i) open.back().push_back(path[i - 1] + " " + path[i]);
  }
  std::map<std::string, double> used;
  double sum = 0;
  while (!open.empty()) {
    std::map<std::string, double> flows;
    for (const auto& path : open) {
      for (const std::string& link : path) ++flows[link];
    }
    std::pair<double, std::string> tightest{2, ""};
    for (const auto& [link, count] : flows) tightest = std::min(tightest, {(1 - used[link]) / count, link});
    const auto settled = std::partition(open.begin(), open.end(), [&](const auto& path) {
      return std::count(path.begin(), path.end(), tightest.second) == 0;
    });
    for (auto path = settled; path != open.end(); ++path, sum += tightest.first) {
      for (const std::string& link : *path) used[link] += tightest.first;
    }
    open.erase(settled, open.end());
  }
  return sum / static_cast<double>(run.flows.size());
}

/// Each segment costs a frame on the way there, and an acknowledgement on another flow's way.
constexpr double kPayloadShareWithAcks = 1460.0 / (1538 + 84);

TEST(Findings, SprayingAndDrillFillAWholeFatTree) {
  for (const char* scheme : {"forwarding.scheme=spray", "forwarding.scheme=drill"}) {
    const Results run = RunExample("schemes/spray", {scheme, "duration=20ms"});
    EXPECT_GE(LoadOfReceivers(run), 0.9) << scheme;
    const double ofTheMost = run["/throughput_bps"] / (128 * 10e9 * kPayloadShareWithAcks);
    EXPECT_THAT(ofTheMost, testing::AllOf(testing::Ge(0.9), testing::Le(1.001))) << scheme;
  }
}

TEST(Findings, EcmpGetsTheShareThatItsCollisionsPredict) {
  const Results run = RunExample("schemes/spray", {"forwarding.scheme=ecmp", "duration=20ms"});
  const double predicted = MeanFairShare(run);
  EXPECT_LT(predicted, 0.7);
  EXPECT_NEAR(run["/throughput_bps"] / (128 * 10e9 * kPayloadShareWithAcks), predicted, 0.1 * predicted);
}

TEST(Findings, WithASlowUplinkSprayingIsWorseThanLetFlowAndCongaIsBestOrNearly) {
  std::map<std::string, double> times;
  for (const std::string scheme : {"ecmp", "spray", "letflow", "drill", "conga", "wcmp"}) {
    const Results run =
        RunExample("compare-schemes/slow-uplink", {"forwarding.scheme=" + scheme, "traffic.1.flows=600"});
    EXPECT_TRUE(run.AllCompleted()) << scheme;
    times[scheme] = run["/size_classes/all/mean_fct_s"];
  }
  EXPECT_GT(times["spray"], 1.1 * times["letflow"]);
  EXPECT_GT(times["ecmp"], 1.1 * times["letflow"]);
  for (const auto& [scheme, time] : times) EXPECT_LE(times["conga"], 1.1 * time) << scheme;
}

TEST(Findings, WcmpSplitsTheFlowsByCapacityInBothDirections) {
  constexpr double kFlows = 16000;
  const Results run = RunExample("compare-schemes/slow-uplink",
                                 {"forwarding.scheme=wcmp",
                                  "traffic=[{kind='udp', size=1, pattern='shift', flows=32000, "
                                  "gap='100ns'}]"});
  // The second leaf's own uplinks are all alike, so its weights must come from what lies behind them.
  for (const char* leaf : {"leaf1", "leaf2"}) {
    for (const auto& [spine, share] :
         {std::pair("spine1", 1.0 / 16), {"spine2", 5.0 / 16}, {"spine4", 5.0 / 16}})
      EXPECT_NEAR(run.Link(leaf, spine)["frames"], kFlows * share, 4 * std::sqrt(kFlows * share))
          << leaf << spine;
  }
}

/// The seeds from 1 to 10 in which ECMP puts two of the four elephants of plb.toml on one spine.
std::vector<std::string> SeedsWithACollision() {
  std::vector<std::string> seeds;
  for (int seed = 1; seed <= 10; ++seed) {
    const std::string set = fmt::format("seed={}", seed);
    std::set<std::string> spines;
    for (const Row& flow : RunExample("schemes/plb", {set, "duration=0.1ms", "warmup=0s"}).flows)
      spines.insert(Split(flow.Text("path")).at(2));
    if (spines.size() < 4) seeds.push_back(set);
  }
  return seeds;
}

/// Of the four elephants together, in links that they fill.
double LinksFilled(const Sets& sets) {
  Sets all{"duration=30ms", "warmup=20ms"};
  all.insert(all.end(), sets.begin(), sets.end());
  return RunExample("schemes/plb", all)["/throughput_bps"] / (10e9 * 1460 / 1538);
}

TEST(Findings, HederaAndPlbEachMoveCollidingElephantsApart) {
  const std::vector<std::string> seeds = SeedsWithACollision();
  EXPECT_GE(seeds.size(), 3U);
  for (const std::string& seed : seeds) {
    EXPECT_LE(LinksFilled({seed, "hosts.repath=none"}), 3.01) << seed;
    EXPECT_NEAR(LinksFilled({seed}), 4, 0.2) << seed;
    EXPECT_NEAR(
        LinksFilled({seed, "hosts.repath=none", "forwarding={scheme='hedera', hedera={interval='10ms'}}"}), 4,
        0.2)
        << seed;
  }
}

/// DCTCP drains the queue of two flows within a few round trips, so its marks come in short runs.
TEST(Findings, PlbWithLinuxsTwelveRoundsLeavesTwoDctcpElephantsTogether) {
  EXPECT_LE(LinksFilled({SeedsWithACollision().at(0), "hosts.plb_rounds=12"}), 3.01);
}

TEST(Findings, AnInfiniteGapKeepsEachFlowOnOnePath) {
  const auto spinesUsed = [](const std::string& scheme, const std::string& gap) {
    const Results run = RunExample(
        "compare-schemes/slow-uplink",
        {"forwarding.scheme=" + scheme, fmt::format("forwarding.{}.gap={}", scheme, gap),
         "traffic=[{kind='udp', from='h1', to='h32', rate='8Mbps', packet_size=1000, size='200kB'}]"});
    EXPECT_EQ(run["/scheme_figures/flowlets"], gap == "990us" ? 200 : 1) << scheme << gap;
    return std::count_if(run.links.begin(), run.links.end(),
                         [](const Row& link) { return link.Text("from") == "leaf1" && link["frames"] > 0; });
  };
  EXPECT_EQ(spinesUsed("letflow", "720h"), 1);
  // The datagrams are a millisecond apart, but for the host's jitter.
  EXPECT_EQ(spinesUsed("letflow", "1.01ms"), 1);
  EXPECT_EQ(spinesUsed("letflow", "990us"), 4);
  // CONGA moves a flow only to a better path.
  EXPECT_EQ(spinesUsed("conga", "990us"), 1);
}

}  // namespace
}  // namespace weft::test
