// Priority-based flow control: who is paused and for how long, headroom, and deadlocks.

#include <ns3/simulator.h>

#include <regex>

#include "run/simulation.h"
#include "support/busy-scenario.h"
#include "support/results.h"

namespace weft::test {
namespace {

using testing::AllOf;

constexpr const char* kLossless = R"(
    forwarding.scheme = "ecmp"
    hosts = {arp = "static", rdma.congestion_control = "none"}
    buffer = {size = "2MB", pfc = true}
)";

/// All the hosts of one switch send to h1.
std::string PausedIncast(int senders, const std::string& more = "") {
  return StarOf(senders + 1, "100Gbps") + kLossless + "duration = '4ms'\nwarmup = '1ms'\n" +
         "traffic = [{kind = 'rdma', pattern = 'all-to-one', to = 'h1'" + more + "}]\n";
}

TEST(Pauses, EachOfNSendersIsPausedAllButAnNthOfTheTimeAndHoldsItsThreshold) {
  for (const int n : {2, 4, 8}) {
    const Results run = Simulate(PausedIncast(n), {"buffer.size=9MB", "buffer.headroom=40kB"});
    EXPECT_GT(run.Link("s1", "h1")["utilization"], 0.999);
    for (int i = 2; i <= n + 1; ++i) {
      const Row& link = run.Link(fmt::format("h{}", i), "s1");
      EXPECT_NEAR(link["paused_s"] / 0.003, 1 - 1.0 / n, 0.02) << n;
      EXPECT_GT(link["pauses"], 10);
    }
    EXPECT_EQ(run.Link("s1", "h1")["pauses"], 0);
    EXPECT_EQ(run.Link("h1", "s1")["paused_s"], 0);
    const double shared = 9e6 - (n + 1) * 2 * 40e3;
    const double expected = n * shared * 0.0625 / (1 + n * 0.0625);
    // A round trip of frames arrives after each pause, and one is missing after each resumption.
    EXPECT_THAT(run.Link("s1", "h1")["mean_queue_bytes"],
                AllOf(testing::Gt(expected - 25e3), testing::Lt(expected + n * 25e3)))
        << n;
    EXPECT_EQ(run["/frames/dropped/queue_full"], 0);
  }
}

TEST(Pauses, EveryKindOfHostObeysAndLosesNothing) {
  for (const Sets& host : {Sets{"hosts.stack=light"}, {"hosts.stack=ns3"}, {"hosts.profile=classic"}}) {
    for (const char* kind : {"tcp", "udp"}) {
      Sets sets = host;
      sets.insert(sets.end(), {std::string("traffic.1.kind=") + kind, "hosts.rdma=", "topology.rate=10Gbps",
                               "buffer.size=300kB", "duration=", "warmup="});
      const Results run = Simulate(PausedIncast(4, ", size = '1MB'"), sets);
      EXPECT_TRUE(run.AllCompleted()) << host[0] << kind;
      EXPECT_EQ(run["/frames/dropped/queue_full"], 0) << host[0] << kind;
      EXPECT_GT(run.Link("h2", "s1")["pauses"], 0) << host[0] << kind;
      EXPECT_GT(run.Link("s1", "h1")["utilization"], 0.95) << host[0] << kind;
    }
  }
}

TEST(Pauses, AnEndlessStreamOfDatagramsWaitsInItsHostAndStopsOnTime) {
  const Results run =
      Simulate(PausedIncast(4, ", stop = '2ms'"), {"traffic.1.kind=udp", "hosts.rdma=", "duration="});
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_LE(run.Link("h2", "s1")["max_queue_frames"], 32);
  EXPECT_NEAR(run.Flow()["delivered_bytes"], 0.002 * 100e9 / 8 * 1472 / 1538 / 4, 0.05 * 6e6);
}

TEST(Pauses, AVictimSlowsAndAnotherPriorityDoesNot) {
  // h1 and h2 share the trunk. Only h1 sends to the congested h4.
  const auto rateOfVictim = [](int priority, const Sets& sets = {}) {
    const Results run = Simulate(kLossless + fmt::format(R"(
        duration = "4ms"
        topology = {{kind = "line", switches = 2, hosts_per_switch = 3, rate = "40Gbps", fabric_rate = "100Gbps", overrides = [["s2", "h4", {{rate = "4Gbps"}}]]}}
        traffic = [{{kind = "rdma", from = "h2", to = "h5", priority = {}}}, {{kind = "rdma", from = "h1", to = "h4"}}])",
                                                         priority),
                                 sets);
    return 8 * run.Flow()["delivered_bytes"] / 0.004 / (40e9 * 1000 / 1082);
  };
  EXPECT_LT(rateOfVictim(3), 0.25);
  EXPECT_GT(rateOfVictim(2), 0.99);
  EXPECT_GT(rateOfVictim(4), 0.99);
  EXPECT_GT(rateOfVictim(3, {"buffer.pfc=false"}), 0.99);
}

TEST(Pauses, ASchemesOwnFramesAndFloodsPassAPausedLink) {
  const std::string text = kLossless + std::string(R"(
      duration = "12s"
      topology = {kind = "line", switches = 2, hosts_per_switch = 2, rate = "100Mbps", overrides = [["s2", "h3", {rate = "10kbps"}]]}
      output.changes = true
      traffic = [{kind = "udp", from = "h1", to = "h3"}, {kind = "ping", from = "h2", to = "h4", priority = 1, start = "11s"}])");
  const Results run =
      Simulate(text, {"forwarding.scheme=rstp", "hosts.arp=dynamic", "hosts.rdma=", "hosts.jitter=0s"});
  EXPECT_GT(run.Link("s1", "s2")["paused_s"], 11);
  EXPECT_THAT(ReadCsv(run.folder + "/changes.csv"), testing::IsEmpty());
  EXPECT_LT(run.flows[1]["fct_s"], 0.001);
  EXPECT_EQ(run["/frames/dropped/queue_full"], 0);
}

TEST(Headroom, ATooSmallBufferIsRefusedWithASizeThatWillDo) {
  const std::string text = PausedIncast(8);
  const std::string refusal = Refusal(text, {"buffer.size=100kB"});
  std::smatch size;
  ASSERT_TRUE(std::regex_search(refusal, size, std::regex("at least (\\d+)kB"))) << refusal;
  const double least = std::stod(size[1]) * 1000;
  // Nine ports and two priorities, each with twice the rate times the delay, and a few frames.
  EXPECT_THAT(least / 18, AllOf(testing::Gt(25e3 + 2 * 1518), testing::Lt(25e3 + 6 * 1538)));
  EXPECT_THAT(Refusal(text, {fmt::format("buffer.size={:.0f}", least - 1000)}), HasSubstr("too small"));
  const Results run = Simulate(text, {fmt::format("buffer.size={:.0f}", least)});
  EXPECT_EQ(run["/frames/dropped/queue_full"], 0);
  EXPECT_GT(run.Link("s1", "h1")["utilization"], 0.9);
}

TEST(Headroom, WithLessThanTheLinkHoldsFramesAreLostAndTheRunSaysWhy) {
  const Results run = Simulate(PausedIncast(8), {"buffer.headroom=15kB"});
  EXPECT_GT(run["/frames/dropped/queue_full"], 0);
  EXPECT_THAT(run.warnings, AllOf(HasSubstr("a link needs a headroom of"),
                                  HasSubstr("dropped at full queues although pfc is on")));
}

TEST(Headroom, AllowsForWhatEventsWillMakeOfALink) {
  const Results run =
      Simulate(PausedIncast(8), {"event=[{at = '2ms', link_change = ['h2', 's1'], delay = '10us'}, "
                                 "{at = '2ms', link_change = ['h3', 's1'], rate = '200Gbps'}]",
                                 "buffer.size=9MB"});
  EXPECT_EQ(run["/frames/dropped/queue_full"], 0);
}

TEST(Pauses, APauseRunsOutIfItsEndIsLost) {
  const Results run = Simulate(
      PausedIncast(2), {"event=[{at = '1ms', link_down = ['s1', 'h2'], one_way = true}]",
                        "topology.overrides=[['s1', 'h1', {rate = '1Gbps'}]]", "hosts.rdma.timeout=1s"});
  // 65,535 quanta of 512 bits, of which up to half had passed.
  EXPECT_THAT(run.Link("h2", "s1")["paused_s"], AllOf(testing::Gt(167e-6), testing::Lt(336e-6)));
}

TEST(Pauses, TsharkDecodesThem) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run =
      Simulate(PausedIncast(2, ", size = '1MB'"), {"output.pcap=['h2']", "duration=1ms", "warmup="});
  const std::string capture = run.folder + "/pcap/h2.pcap";
  const auto frames = Dissect(capture, {"-Y", "macc", "-T", "fields", "-e", "eth.dst", "-e", "macc.opcode",
                                        "-e", "macc.cbfc.enbv", "-e", "macc.cbfc.pause_time.c3"});
  ASSERT_EQ(frames.size(), 2 * run.Link("h2", "s1")["pauses"]);
  ASSERT_GT(frames.size(), 2U);
  for (size_t i = 0; i < frames.size(); ++i)
    EXPECT_EQ(frames[i], std::string("01:80:c2:00:00:01\t0x0101\t0x0008\t") + (i % 2 == 0 ? "65535" : "0"));
  EXPECT_THAT(Dissect(capture, {"-Y", "_ws.malformed || _ws.expert"}), testing::IsEmpty());
}

TEST(Deadlocks, ARingIsReportedByItsCycleAndLeavesReadableResults) {
  const TempFolder folder;
  const Finished done = Weft({"run", InSource("examples/lossless/deadlock.toml"), "--out", folder / "out"});
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, AllOf(HasSubstr("s1 -> s2 -> s3 -> s4 -> s5 -> s1"), HasSubstr("at priority 3"),
                              HasSubstr("a deadlock of paused links stopped the run")));
  EXPECT_THAT(ReadBytes(InSource("docs/lossless.md")), HasSubstr(Split(done.err, '\n').at(0)));
  const Results run(folder / "out");
  EXPECT_EQ(run.summary.at("/interrupted_by"), "deadlock");
  EXPECT_EQ(run.summary.at("/deadlock/links/4/from"), "s5");
  EXPECT_LT(run["/simulated_s"], run["/deadlock/since_s"] + 400e-6);
  EXPECT_EQ(run["/flows/unfinished"], 5);
  EXPECT_EQ(Weft({"report", folder / "out"}).status, 0);

  const std::string ring = ReadBytes(InSource("examples/lossless/deadlock.toml"));
  EXPECT_TRUE(Simulate(ring, {"forwarding.scheme=rstp"}).AllCompleted());
  const std::string early = fmt::format("duration={:.0f}ns", run["/deadlock/since_s"] * 1e9 + 20'000);
  EXPECT_EQ(Simulate(ring, {early}).summary.at("/interrupted_by"), "deadlock");
  EXPECT_EQ(FilesOf(SimulateOnThreads(3, ring).folder), FilesOf(Simulate(ring).folder));
}

/// The simulator goes on after each report, to show that nothing of that priority moves again.
TEST(Deadlocks, EveryReportIsTrueAndEveryOtherRunCompletes) {
  int deadlocks = 0;
  int pausedButCompleted = 0;
  for (uint64_t seed = 1; seed <= 40 * static_cast<uint64_t>(Rounds()); ++seed) {
    Random random(seed, "ring");
    const Scenario scenario = ParseScenario(
        ReadBytes(InSource("examples/lossless/deadlock.toml")), "s.toml",
        {fmt::format("seed={}", seed), fmt::format("topology.switches={}", 4 + random.Below(4)),
         fmt::format("buffer.pfc_alpha={}", 0.02 * static_cast<double>(1 + random.Below(30))),
         fmt::format("topology.overrides=[['s1', 's2', {{rate = '{}Gbps'}}]]", 1 + random.Below(100)),
         fmt::format(
             "traffic=[{{kind = 'rdma', pattern = 'shift', offset = 2, size = '{}kB'}}, {{kind = 'rdma', "
             "pattern = 'random', size = '100kB', load = 0.3, flows = 20}}]",
             50 + random.Below(1500)),
         "hosts.give_up=1s"});
    Simulation simulation(scenario);
    simulation.Run();
    const Deadlock* deadlock = simulation.GetDeadlock();
    if (deadlock == nullptr) {
      for (FlowId id = 1; id <= scenario.workload.flows.size(); ++id)
        ASSERT_EQ(simulation.Log()[id].status, FlowStatus::Completed) << "seed " << seed;
      for (uint32_t direction = 0; direction < 2 * scenario.topology.Links().size(); ++direction) {
        const bool fabric = scenario.topology.IsFabric(scenario.topology.GetLink(direction / 2));
        pausedButCompleted += fabric && simulation.GetNetwork().PausesOf(direction).pauses > 0 ? 1 : 0;
      }
      continue;
    }
    ++deadlocks;
    std::vector<PauseFigures> before;
    for (const Deadlock::Queue& queue : deadlock->cycle)
      before.push_back(simulation.GetNetwork().PausesOf(queue.direction));
    ns3::Simulator::Stop(ToTime(100ms));
    ns3::Simulator::Run();
    for (size_t i = 0; i < before.size(); ++i) {
      const PauseFigures after = simulation.GetNetwork().PausesOf(deadlock->cycle[i].direction);
      EXPECT_EQ(after.time - before[i].time, 100ms) << "seed " << seed;
    }
  }
  EXPECT_GT(deadlocks, 5);
  EXPECT_GT(pausedButCompleted, 5);
}

TEST(Deadlocks, ArpPathCanHaveOneOnAFatTreeBecauseARaceMayGoDownAndUpAgain) {
  const std::string text = IncastScenario("topology = {kind = 'fat-tree', k = 4}\n", 893040, true);
  const Results raced = Simulate(text, {"forwarding.scheme=arp-path"});
  EXPECT_EQ(raced.summary.at("/interrupted_by"), "deadlock");
  const auto isLong = [](const Row& flow) { return Split(flow.Text("path")).size() > 7; };
  EXPECT_TRUE(std::any_of(raced.flows.begin(), raced.flows.end(), isLong));
  EXPECT_TRUE(Simulate(text, {"forwarding.scheme=ecmp"}).AllCompleted());
}

TEST(Pauses, OpenFlowsQueuesAreRefusedBesideThem) {
  EXPECT_THAT(Refusal(PausedIncast(2), {"forwarding.scheme=sdn-proactive", "queue=[{id = 1}]"}),
              HasSubstr("[[queue]] cannot be used with buffer.pfc"));
}

}  // namespace
}  // namespace weft::test
