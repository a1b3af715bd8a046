// The hybrid with rebalance = true.

#include <set>

#include "run/simulation.h"
#include "support/contract.h"

namespace weft::test {
namespace {

/// A run in which every frame of a flow is followed from port to port.
class FollowedRun {
 public:
  using Nodes = std::vector<std::string>;

  FollowedRun(const std::string& text, const Sets& sets) {
    const Scenario scenario = ParseScenario(text, "s.toml", sets);
    const TempFolder folder;
    Simulation simulation(scenario);
    const Network& network = simulation.GetNetwork();
    for (const Topology::Node& node : scenario.topology.Nodes()) {
      for (const Topology::Attachment& port : node.ports) {
        network.PortOf(port.direction)
            .TraceConnectWithoutContext("Rx",
                                        ns3::Callback<void, const Frame&>(
                                            [this, &node](const Frame& frame) { OnFrame(node, frame); }));
      }
    }
    simulation.Run(folder.Path());
    m_end = Now();
    for (const ResultTable& table : network.GetScheme().ResultTables(network)) {
      if (table.FileName() == "moves.csv") attempts = ReadCsv(folder.Write("moves.csv", table.Text()));
    }
  }

  /// Those that the flow's payload has taken, in the order of their first use.
  const std::vector<Nodes>& PathsOf(FlowId flow) const { return m_flows.at(flow).paths; }
  bool FlowsToTheEnd(FlowId flow) const { return m_end - m_flows.at(flow).lastArrival < 20ms; }
  /// Whether the latest frames of the two flows crossed the same link between switches.
  bool ShareALink(FlowId a, FlowId b) const {
    const Nodes& one = m_flows.at(a).latest;
    const Nodes& other = m_flows.at(b).latest;
    for (auto at = one.begin(); at + 2 < one.end(); ++at) {
      if (std::search(other.begin(), other.end(), at, at + 2) != other.end()) return true;
    }
    return false;
  }

  std::vector<Row> attempts;
  ptrdiff_t mostVisits = 0;  ///< of one frame to one node

 private:
  struct Arrivals {
    std::vector<Nodes> paths;
    Nodes latest;
    Duration lastArrival{0};
  };

  void OnFrame(const Topology::Node& node, const Frame& frame) {
    const FrameNotes& notes = frame.Notes();
    if (notes.flow == 0 || notes.flooded) return;
    const std::tuple<FlowId, bool, uint32_t> key{notes.flow, notes.data, notes.serial};
    Nodes& met = m_onTheWay[key];
    met.push_back(node.name);
    mostVisits = std::max(mostVisits, std::count(met.begin(), met.end(), node.name));
    if (!node.isHost) return;
    if (notes.data) {
      Arrivals& flow = m_flows[notes.flow];
      if (std::count(flow.paths.begin(), flow.paths.end(), met) == 0) flow.paths.push_back(met);
      flow.latest = met;
      flow.lastArrival = Now();
    }
    m_onTheWay.erase(key);
  }

  std::map<std::tuple<FlowId, bool, uint32_t>, Nodes> m_onTheWay;
  std::map<FlowId, Arrivals> m_flows;
  Duration m_end{0};
};

const std::string kRebalanced =
    "duration = '1.2s'\nforwarding = {scheme = 'hybrid', hybrid = {rebalance = true}}\n";

/// Every race goes through spine1. The leaves have h1 to h3, h4 to h6, and h7 to h9.
const std::string kOneNearSpine = kRebalanced + R"(
    topology = {kind = "leaf-spine", spines = 2, leaves = 3, hosts_per_leaf = 3, rate = "10Mbps", queue = "20p", overrides = [
                ["leaf1", "spine2", {delay = "50us"}], ["leaf2", "spine2", {delay = "50us"}]]}
)";

std::string Elephant(const std::string& kind, int from, int to, const std::string& rate = "7Mbps") {
  return fmt::format("[[traffic]]\nkind = '{}'\nfrom = 'h{}'\nto = 'h{}'\n{} = '{}'\n", kind, from, to,
                     kind == "udp" ? "rate" : "size", kind == "udp" ? rate : "1GB");
}

std::string TwoElephants(const std::string& kind) {
  return kOneNearSpine + Elephant(kind, 1, 4) + Elephant(kind, 2, 5);
}

class Rebalance : public testing::TestWithParam<std::string> {};

INSTANTIATE_TEST_SUITE_P(Kinds, Rebalance, testing::Values("tcp", "udp"),
                         [](const auto& each) { return each.param; });

TEST_P(Rebalance, PartsTwoElephantsAndNoFrameMeetsASwitchTwice) {
  const std::string& kind = GetParam();
  const std::string fatTree = kRebalanced +
                              "topology = {k = 4, rate = '10Mbps', queue = '20p', overrides = [['edge1', "
                              "'agg2', {delay = '50us'}]]}\n" +
                              Elephant(kind, 1, 13) + Elephant(kind, 2, 14);
  // Here the only other way is the long one. The receivers broadcast, which locks their entries for a second,
  // and leaves one that points backwards along that way.
  const std::string ring =
      kRebalanced +
      "topology = {kind = 'ring', switches = 5, hosts_per_switch = 2, rate = '10Mbps', queue = '20p'}\n" +
      Elephant(kind, 1, 3) + Elephant(kind, 2, 4) + Elephant("udp", 3, 9, "80kbps") +
      Elephant("udp", 4, 9, "80kbps");
  for (const std::string& text : {TwoElephants(kind), fatTree, ring}) {
    for (const char* seed : {"seed=1", "seed=2", "seed=3"}) {
      SCOPED_TRACE(text + seed);
      EXPECT_TRUE(
          FollowedRun(text, {seed, "forwarding.hybrid.rebalance=false", "duration=0.3s"}).ShareALink(1, 2));
      const FollowedRun run(text, {seed, text == ring ? "duration=1.8s" : "duration=1.2s"});
      EXPECT_FALSE(run.ShareALink(1, 2));
      EXPECT_TRUE(run.FlowsToTheEnd(1) && run.FlowsToTheEnd(2));
      EXPECT_EQ(run.mostVisits, 1);
      EXPECT_EQ(run.PathsOf(1).size() + run.PathsOf(2).size(), 3U);
      EXPECT_EQ(run.attempts.size(), 1U);
    }
  }
}

TEST_P(Rebalance, ThreeElephantsOnTwoPathsDoNotOscillate) {
  for (const char* seed : {"seed=1", "seed=2"}) {
    const FollowedRun run(TwoElephants(GetParam()) + Elephant(GetParam(), 3, 6), {seed, "duration=5s"});
    EXPECT_EQ(run.attempts.size(), 1U) << seed;
    EXPECT_EQ(run.PathsOf(1).size() + run.PathsOf(2).size() + run.PathsOf(3).size(), 4U) << seed;
  }
}

TEST_P(Rebalance, LeavesAloneWhatNoMoveWouldImprove) {
  const std::string& kind = GetParam();
  const std::map<std::string, std::string> cases{
      {"one fills its path", Elephant(kind, 1, 4, "9Mbps")},
      {"each has links of its own", Elephant(kind, 1, 4) + Elephant(kind, 5, 7) + Elephant(kind, 8, 2)},
      {"one entry serves both", Elephant(kind, 1, 4) + Elephant(kind, 2, 4)},
      {"the link is below the threshold", Elephant("udp", 1, 4, "2Mbps") + Elephant("udp", 2, 5, "2Mbps")}};
  for (const auto& [name, traffic] : cases) {
    const FollowedRun run(kOneNearSpine + traffic, {"duration=1.6s"});
    EXPECT_EQ(run.attempts.size(), 0U) << name;
    EXPECT_EQ(run.PathsOf(1).size(), 1U) << name;
  }
  EXPECT_FALSE(FollowedRun(kOneNearSpine + cases.at("the link is below the threshold"),
                           {"forwarding.hybrid.rebalance_threshold=0.3"})
                   .ShareALink(1, 2));
}

TEST(Rebalancing, AMoveTakesAlongTheSendersBehindOneEntryAndNoOthers) {
  // Into leaf2: 3 + 3 Mb/s from leaf1 to h4, 0.5 Mb/s from leaf3 to h4, and 5 Mb/s from leaf3 to h5 that a
  // rule holds.
  const FollowedRun run(kOneNearSpine +
                            "rule = [{switch = 'leaf3', flow = 'dl_dst=00:00:00:00:00:05,actions=4'}]\n" +
                            Elephant("udp", 1, 4, "3Mbps") + Elephant("udp", 2, 4, "3Mbps") +
                            Elephant("udp", 7, 4, "0.5Mbps") + Elephant("udp", 8, 5, "5Mbps"),
                        {"traffic.1.start=2ms", "traffic.2.start=2ms", "traffic.4.start=1ms"});
  const auto spines = [&](FlowId flow) {
    FollowedRun::Nodes used;
    for (const FollowedRun::Nodes& path : run.PathsOf(flow)) used.push_back(path[1]);
    return used;
  };
  for (const FlowId flow : {1, 2}) EXPECT_THAT(spines(flow), testing::ElementsAre("spine1", "spine2"));
  for (const FlowId flow : {3, 4}) EXPECT_THAT(spines(flow), testing::ElementsAre("spine1"));
}

TEST(Rebalancing, SurvivesAFailureAtEachStepOfAMove) {
  const std::string text = TwoElephants("udp");
  const std::string slow = "controller.delay=5ms";
  const double begun = FollowedRun(text, {slow}).attempts.at(0)["time_s"];
  std::set<std::string> outcomes;
  for (const char* failure :
       {"link_down=['spine2', 'leaf2']", "link_down=['leaf1', 'spine2'], silent=true", "switch_down='spine2'",
        "link_down=['spine1', 'leaf2']", "controller_down=true"}) {
    // The three steps reach their switches after 5, 15 and 25 ms.
    for (const double after : {0.002, 0.012, 0.022, 0.027}) {
      const std::string event = fmt::format("event=[{{at='{:.6f}s', {}}}]", begun + after, failure);
      const FollowedRun run(text,
                            {slow, event, "duration=1s", "traffic.1.rate=4.5Mbps", "traffic.2.rate=4.5Mbps"});
      EXPECT_TRUE(run.FlowsToTheEnd(1) && run.FlowsToTheEnd(2)) << event;
      // A repair can send a frame back the way it came, once.
      EXPECT_LE(run.mostVisits, 2) << event;
      outcomes.insert(run.attempts.at(0).Text("outcome"));
    }
  }
  EXPECT_THAT(outcomes, testing::IsSupersetOf({"moved", "link-down", "unanswered"}));
}

TEST(Rebalancing, ABroadcastOrAReplyOfTheDestinationInMidMoveClosesNoLoop) {
  const std::string text =
      kRebalanced + "topology = {kind = 'ring', switches = 5, hosts_per_switch = 2, rate = '10Mbps'}\n" +
      Elephant("udp", 1, 3, "4Mbps") + Elephant("udp", 2, 4, "4Mbps");
  const std::string slow = "controller.delay=5ms";
  const Row first = FollowedRun(text, {slow}).attempts.at(0);
  const char host = first.Text("destination").back();
  std::set<std::string> outcomes;
  for (const char* ping : {"from='h{}', to='h7'", "from='h9', to='h{}'", "from='h7', to='h{}'"}) {
    for (const double after : {0.001, 0.011, 0.021, 0.031, 0.041}) {
      const std::string more = fmt::format("traffic.3={{kind='ping', start='{:.6f}s', {}}}",
                                           first["time_s"] + after, fmt::format(fmt::runtime(ping), host));
      const FollowedRun run(text, {slow, more, "duration=0.6s"});
      EXPECT_TRUE(run.FlowsToTheEnd(1) && run.FlowsToTheEnd(2)) << more;
      EXPECT_EQ(run.mostVisits, 1) << more;
      outcomes.insert(run.attempts.at(0).Text("outcome"));
    }
  }
  EXPECT_THAT(outcomes, testing::IsSupersetOf({"moved", "locked"}));
}

TEST(Rebalancing, OnAnyGraphMovesComeToAnEndAndNoFrameMeetsASwitchTwice) {
  size_t moves = 0;
  for (uint64_t seed = 1; seed <= 6; ++seed) {
    const std::string text = kRebalanced + RandomGraph(seed) +
                             "traffic = [{kind = 'udp', pattern = 'permutation', rate = '0.8Mbps'}, {kind = "
                             "'udp', pattern = 'shift', offset = 2, rate = '0.6Mbps'}]";
    const FollowedRun run(text, {fmt::format("seed={}", seed), "topology.rate=2Mbps", "duration=6s"});
    EXPECT_EQ(run.mostVisits, 1) << seed;
    for (const Row& attempt : run.attempts) EXPECT_LT(attempt["time_s"], 4.5) << seed;
    moves += run.attempts.size();
  }
  EXPECT_GE(moves, 6U);
}

TEST(Rebalancing, TheFollowerWouldSeeALoop) {
  const FollowedRun run(kOneNearSpine + "rule = [{switch = 'spine1', flow = 'udp,actions=in_port'}]\n" +
                            Elephant("udp", 1, 4, "80kbps"),
                        {"duration=10ms"});
  EXPECT_GT(run.mostVisits, 2);
}

TEST(Rebalancing, TheExampleNearlyHalvesTheTimeAndItsMessagesAreCounted) {
  const std::string text = ReadBytes(InSource("examples/schemes/rebalance.toml"));
  const Results moved = Simulate(text);
  const Results left = Simulate(text, {"forwarding.hybrid.rebalance=false"});
  // Each sends 20 MB, with 1,448 bytes in a frame. They share a link for the first 0.3 s.
  const double alone = 20e6 / 1448 * WireSeconds(1500, 100e6);
  EXPECT_NEAR(std::max(moved.flows[0]["fct_s"], moved.flows[1]["fct_s"]), alone + 0.15, 0.1);
  EXPECT_NEAR(std::max(left.flows[0]["fct_s"], left.flows[1]["fct_s"]), 2 * alone, 0.1);
  EXPECT_EQ(moved["/scheme_figures/moves"], 1);
  EXPECT_EQ(left["/control/messages"], 0);
  // A query has 24 bytes, and each of the move's three steps 56.
  for (const Row& row : ReadCsv(moved.folder + "/control.csv")) {
    if (row.Text("to") != "switch" || row.Text("message") != "experimenter") continue;
    EXPECT_EQ(row["bytes"], 24 * (row["messages"] - 3) + 3 * 56);
    return;
  }
  FAIL() << "no experimenter messages were counted";
}

TEST(Rebalancing, AnIntervalThatTheControllerCannotKeepIsRefused) {
  EXPECT_THAT(
      Refusal(kOneNearSpine, {"forwarding.hybrid.rebalance_interval=1ms"}),
      HasSubstr("the controller needs 3ms to read all the switches; set rebalance_interval to 6ms or more"));
  EXPECT_FALSE(FollowedRun(TwoElephants("udp"), {"controller.delay=30ms", "duration=1.5s"}).ShareALink(1, 2));
}

}  // namespace
}  // namespace weft::test
