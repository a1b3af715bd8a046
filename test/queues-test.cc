// Priorities, shared buffers, RED and the ramp, against closed forms and against the plain port.

#include <cmath>

#include "support/samples.h"

namespace weft::test {
namespace {

using testing::AllOf;

/// Hosts on one switch, for 20 ms of which the first quarter is not measured.
std::string SteadyStar(int hosts, const std::string& traffic) {
  return StarOf(hosts) +
         "duration = '20ms'\nwarmup = '5ms'\nforwarding.scheme = 'ecmp'\nhosts.arp = 'static'\n" +
         "traffic = [" + traffic + "]\n";
}

std::string Stream(int from, int to, const std::string& more = "") {
  return fmt::format("{{kind = 'udp', from = 'h{}', to = 'h{}'{}}},", from, to, more);
}

/// The share of a 10 Gb/s link that the datagrams of a flow took in those 20 ms.
double LinkShare(const Row& flow, double payload = 1472) {
  return flow["delivered_bytes"] / payload * WireSeconds(payload + 28, 10e9) / 0.02;
}

TEST(SharedBuffer, EachOfNCongestedQueuesSettlesAtAlphaOverOnePlusNAlpha) {
  for (const int n : {1, 2, 5}) {
    std::string traffic;
    for (int i = 1; i <= n; ++i) traffic += Stream(n + 2 * i - 1, i) + Stream(n + 2 * i, i);
    for (const double alpha : {0.25, 1.0, 4.0}) {
      const Results run =
          Simulate(SteadyStar(3 * n, traffic), {"buffer.size=2MB", fmt::format("buffer.alpha={}", alpha)});
      const double expected = 2e6 * alpha / (1 + n * alpha);
      for (int i = 1; i <= n; ++i) {
        EXPECT_NEAR(run.Link("s1", fmt::format("h{}", i))["mean_queue_bytes"], expected, 0.02 * expected)
            << n << " queues, alpha " << alpha;
      }
    }
  }
}

TEST(SharedBuffer, OpenFlowsQueuesDropAndMarkInTheSameWay) {
  const std::string text = SteadyStar(3, Stream(2, 1) + Stream(3, 1));
  const Sets queues{"forwarding.scheme=sdn-proactive", "queue=[{id = 1}]"};
  Sets shared = queues;
  shared.insert(shared.end(), {"buffer.size=2MB", "buffer.alpha=0.25"});
  EXPECT_NEAR(Simulate(text, shared).Link("s1", "h1")["mean_queue_bytes"], 400e3, 8e3);
  Sets red = queues;
  red.insert(red.end(), {"buffer.policy=red", "buffer.red_weight=0.1"});
  EXPECT_LT(Simulate(text, red).Link("s1", "h1")["max_queue_frames"], 30);
  EXPECT_EQ(Simulate(text, queues).Link("s1", "h1")["max_queue_frames"], 100);
}

TEST(Priorities, OnePriorityBehavesAsThePlainPortDoes) {
  const std::string text = R"(
      topology = {kind = "leaf-spine", leaves = 3, spines = 2, hosts_per_leaf = 3, queue = "20p", ecn_threshold = "8p"}
      forwarding = {scheme = "ecmp"}
      hosts = {jitter = "0s", tcp = "dctcp", back_pressure = false}
      traffic = [{pattern = "random", size = "90kB", load = 0.6, flows = 100},
                 {kind = "udp", pattern = "random", size = "30kB", load = 0.2, flows = 50}])";
  const Results plain = Simulate(text);
  const Results queued = Simulate(text, {"buffer.scheduler=strict"});
  ASSERT_GT(plain["/frames/dropped/queue_full"], 50);
  for (const char* table : {"flows.csv", "links.csv"})
    EXPECT_EQ(FilesOf(queued.folder).at(table), FilesOf(plain.folder).at(table));
}

TEST(Priorities, JitterAndBackPressureCostTcpNoThroughput) {
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const std::string text = SteadyStar(3, "{from = 'h1', to = 'h2'}, {from = 'h1', to = 'h3'}");
    const Results run = Simulate(text, {stack, "buffer.scheduler=strict"});
    EXPECT_GT(run.Link("h1", "s1")["utilization"], 0.99) << stack;
    EXPECT_LE(run.Link("h1", "s1")["max_queue_frames"], 2 * 32 + 2) << stack;
    EXPECT_EQ(run["/frames/dropped/queue_full"], 0) << stack;
  }
}

TEST(Priorities, TheHighestGoesFirstAtSwitchesAndAtHosts) {
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    for (const int second : {2, 3}) {
      const Results run = Simulate(
          SteadyStar(3, Stream(2, 1, ", priority = 1") + Stream(second, 1, ", priority = 6, rate = '7Gbps'")),
          {stack});
      EXPECT_EQ(run.flows[1]["lost_packets"], 0) << stack;
      EXPECT_NEAR(LinkShare(run.flows[1]), 0.7 * 1538 / 1472, 0.003) << stack;
      EXPECT_NEAR(LinkShare(run.flows[0]), 1 - 0.7 * 1538 / 1472, 0.003) << stack;
    }
  }
}

TEST(Priorities, WeightsShareTheBytesThatStrictPrioritiesLeave) {
  const Results run = Simulate(
      SteadyStar(4, Stream(2, 1, ", priority = 1") + Stream(3, 1, ", priority = 5, packet_size = 200") +
                        Stream(4, 1, ", priority = 0, rate = '2Gbps'")),
      {"buffer.scheduler=weighted", "buffer.weights=[0, 3, 1, 1, 1, 1, 1, 1]"});
  const double strict = 0.2 * 1538 / 1472;
  EXPECT_NEAR(LinkShare(run.flows[2]), strict, 0.003);
  EXPECT_NEAR(LinkShare(run.flows[0]), 0.75 * (1 - strict), 0.003);
  EXPECT_NEAR(LinkShare(run.flows[1], 200), 0.25 * (1 - strict), 0.003);
}

TEST(Priorities, TravelInTheDscpOfBothDirections) {
  REQUIRE_JUDGE("tshark", "--version");
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const Results run = Simulate(StarOf(2) + R"(output.pcap = ["h1"]
        traffic = [{from = "h1", to = "h2", size = "5kB", priority = 5}, {kind = "ping", from = "h1", to = "h2", priority = 5},
                   {kind = "udp", from = "h2", to = "h1", size = 100, priority = 5}])",
                                 {stack});
    EXPECT_THAT(Dissect(run.folder + "/pcap/h1.pcap",
                        {"-Y", "ip", "-T", "fields", "-e", "ip.dsfield.dscp", "-e", "ip.checksum.status"}),
                AllOf(testing::SizeIs(testing::Gt(10U)), testing::Each("40\t1")));
  }
}

TEST(Priorities, AListsOwnAreUsedUnlessTheScenarioIsOfFormatOne) {
  const std::string list = "2\n1 0 1 1000000 0\n2 0 6 1000000 0\n";
  const std::string text = StarOf(3) + "traffic = [{file = 'f'}]\n";
  const auto prioritiesIn = [](const Scenario& scenario) {
    const Workload& all = scenario.workload;
    return std::pair<int, int>(all.ProfileOf(all.flows[0]).priority, all.ProfileOf(all.flows[1]).priority);
  };
  EXPECT_EQ(prioritiesIn(ReadWith(text, list)), std::pair(1, 6));
  EXPECT_EQ(
      prioritiesIn(ReadWith(text, "src,dst,size,priority\nh2,h1,5,4\nh3,h1,5,\n", {"traffic.1.priority=2"})),
      std::pair(4, 2));
  EXPECT_THAT(WarningsOf(ReadWith(text, list, {"traffic.1.priority=2"})),
              HasSubstr("priority has no effect"));
  for (const char* foreign :
       {"2\n1 0 1 5 0\n2 0 8 5 0\n", "src,dst,size,priority\nh2,h1,5,4\nh3,h1,5,high\n"}) {
    EXPECT_THAT(WarningsOf(ReadWith(text, foreign)),
                HasSubstr("f:3: this priority is not a number from 0 to 7"));
    EXPECT_EQ(prioritiesIn(ReadWith(text, foreign)), std::pair(0, 0));
  }

  Scenario old = ReadWith(text, list, {"format=1"});
  EXPECT_EQ(prioritiesIn(old), std::pair(0, 0));
  EXPECT_FALSE(old.queues);
  EXPECT_THAT(WriteScenario(old), HasSubstr("list_priorities = false"));

  const TempFolder folder;
  const Results run =
      Simulate(StarOf(3) + "traffic = [{kind = 'rdma'}]\nhosts.arp = 'static'\nbuffer.pfc = true",
               {"traffic.1.file=" + folder.Write("f", list), "forwarding.scheme=ecmp"});
  EXPECT_NEAR(run.flows[1]["fct_s"] / run.flows[1]["ideal_fct_s"], 1, 0.01);
  EXPECT_NEAR(run.flows[0]["fct_s"] / run.flows[0]["ideal_fct_s"], 2, 0.02);
}

TEST(Ramp, MarksInProportionBetweenItsEndsAndEverythingAbove) {
  // A sender at the line rate keeps the queue as a burst has left it.
  for (const double burst : {50e3, 175e3, 325e3, 500e3}) {
    const Results run = Simulate(
        SteadyStar(3,
                   fmt::format("{{kind = 'rdma', from = 'h2', to = 'h1'}}, {{kind = 'udp', from = 'h3', to = "
                               "'h1', size = {:.0f}, priority = 3}}",
                               burst)),
        {"buffer.size=9MB", "hosts.rdma.congestion_control=none", "topology.ecn_threshold=100kB",
         "topology.ecn_max=400kB", "topology.ecn_probability=0.2"});
    const Row& link = run.Link("s1", "h1");
    ASSERT_NEAR(link["mean_queue_bytes"], burst, 0.06 * burst);
    const double chance = burst > 400e3 ? 1 : std::max(0.2 * (link["mean_queue_bytes"] - 100e3) / 300e3, 0.0);
    EXPECT_NEAR(link["marked_frames"], chance * link["frames"],
                4 * std::sqrt(link["frames"] * chance * (1 - chance)) + 2)
        << burst;
  }
}

TEST(Ramp, ALinksOwnSurvivesAnExport) {
  const TempFolder folder;
  const std::string scenario = folder.Write(
      "s.toml",
      "[topology]\nkind = 'line'\noverrides = [['s1', 's2', {ecn_threshold = '2p', ecn_max = '9p', "
      "ecn_probability = 0.25}]]");
  for (const std::string& file : {folder / "t.graphml", folder / "t.dot"}) {
    ASSERT_EQ(Weft({"topo", scenario, "--export", file}).status, 0);
    const Topology read =
        ParseScenario("topology.kind = 'file'", "s.toml", {"topology.path=" + file}).topology;
    const LinkProperties& link = read.GetLink(read.LinksBetween("s1", "s2").at(0)).properties;
    EXPECT_EQ(ToString(link.ecnMax.value_or(QueueSize{})), "9p") << file;
    EXPECT_EQ(link.ecnProbability, 0.25) << file;
  }
}

TEST(Red, TheMeanQueueIsWhereItsDropsEqualTheOverload) {
  for (const double overload : {0.04, 0.1}) {
    const std::string rate = fmt::format(", rate = '{:.0f}bps'", (1 + overload) * 5e9 * 1472 / 1538);
    const Results run =
        Simulate(SteadyStar(3, Stream(2, 1, rate) + Stream(3, 1, rate)),
                 {"duration=200ms", "warmup=50ms", "topology.queue=1000p", "buffer.policy=red",
                  "buffer.red_min=100p", "buffer.red_max=300p", "buffer.red_weight=0.02"});
    // The gap between two drops is uniform from 1 to 1 / p frames.
    const double dropped = overload / (1 + overload);
    const double expected = 100 + 200 * (dropped / (2 - dropped)) / 0.1;
    EXPECT_NEAR(run.Link("s1", "h1")["mean_queue_bytes"] / 1518, expected, 0.03 * expected);
  }
}

TEST(Red, MarksTcpInsteadIfAskedOrIfThePriorityIsLossless) {
  const std::string text = SteadyStar(3, "{from = 'h2', to = 'h1'}, {from = 'h3', to = 'h1'}") +
                           "buffer = {policy = 'red', red_min = '20p', red_max = '900p', red_weight = 0.1}\n";
  const Row dropping = Simulate(text, {"topology.queue=1000p"}).Link("s1", "h1");
  EXPECT_GT(dropping["drops"], 0);
  EXPECT_EQ(dropping["marked_frames"], 0);
  for (const Sets& sets :
       {Sets{"buffer.red_ecn=true", "topology.queue=1000p"}, {"buffer.pfc=true", "hosts.ecn=true"}}) {
    const Row marking = Simulate(text, sets).Link("s1", "h1");
    EXPECT_EQ(marking["drops"], 0) << sets[0];
    EXPECT_GT(marking["marked_frames"], 0) << sets[0];
  }
}

TEST(QueueSettings, ContradictionsAreRefusedAtTheirLine) {
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"ecn_max = '5kB'", "ecn_max needs ecn_threshold"},
           {"ecn_max = '5kB'\necn_threshold = '5p'", "both must be frames or both bytes"},
           {"ecn_max = '5kB'\necn_threshold = '6kB'", "must be at least ecn_threshold"}}) {
    EXPECT_THAT(Refusal("[topology]\n" + line), AllOf(HasSubstr("s.toml:2"), HasSubstr(cause)));
  }
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"weights = [1, 2]\nscheduler = 'weighted'", "weights needs eight numbers"},
           {"lossless = [8]\npfc = true", "priorities from 0 to 7"},
           {"red_max = '2p'\npolicy = 'red'", "red_max must be above red_min"},
           {"policy = 'rde'", "red"}}) {
    EXPECT_THAT(Refusal("[topology]\n[buffer]\n" + line), AllOf(HasSubstr("s.toml:3"), HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace weft::test
