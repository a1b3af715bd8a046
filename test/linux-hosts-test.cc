// Whole runs under the `linux` profile: its mechanisms, its defaults, and the two ends of a connection.

#include <set>

#include "engine/random.h"
#include "support/results.h"

namespace weft::test {
namespace {

constexpr const char* kTwoHosts = R"(
topology = {kind = "line", switches = 2}
forwarding = {scheme = "ecmp"}
hosts = {arp = "static"}
traffic = [{from = "h1", to = "h2"}]
)";

std::string Saved(const Results& run) { return ReadBytes(run.folder + "/scenario.toml"); }

TEST(Profiles, TheFormatChoosesTheDefaultAndTheSavedScenarioNamesBoth) {
  const auto saved = [](Sets sets) {
    sets.emplace_back("traffic.1.size=1");
    return Saved(Simulate(kTwoHosts, sets));
  };
  EXPECT_THAT(saved({}),
              testing::AllOf(testing::StartsWith("format = 2\n"), HasSubstr("profile = \"linux\"")));
  EXPECT_EQ(saved({"format=2"}), saved({}));
  EXPECT_EQ(saved({"format=1"}), saved({"hosts.profile=classic"}));
  EXPECT_EQ(saved({"format=1", "hosts.profile=linux"}), saved({}));
  EXPECT_THAT(Simulate(kTwoHosts, {"traffic.1.size=1", "format=1", "hosts.rack=true"}).warnings,
              HasSubstr("rack has no effect"));
}

TEST(Defaults, DoNotSlowASchemeThatTakesALongerPath) {
  const auto time = [](const char* topology) {
    return Simulate(kTwoHosts, {topology, "topology.rate=100Mbps",
                                "topology.overrides=[['s1', 's2', {delay='20ms'}]]", "traffic.1.size=20MB"})
        .Flow();
  };
  const Row ring = time("topology={kind='ring', switches=3}");
  EXPECT_EQ(ring.Text("path"), "h1 s1 s2 h2");
  EXPECT_EQ(ring["timeouts"], 0);
  EXPECT_NEAR(ring["fct_s"] / time("topology={kind='line', switches=2}")["fct_s"], 1, 0.01);
  EXPECT_LT(ring["fct_s"], 20e6 * 8 / 100e6 * 1538 / 1460 + 8 * 0.04);  // the wire, and slow start
}

TEST(Defaults, DoNotPunishAControllerForItsDelayAndAreTheSameUnderEveryScheme) {
  for (const char* delay : {"controller.delay=1ms", "controller.delay=20ms", "controller.delay=300ms"}) {
    std::set<std::string> hosts;
    for (const char* scheme : {"sdn-reactive", "sdn-learning", "slickflow", "ecmp"}) {
      Sets sets{"topology.switches=4", "traffic.1={from='h1', to='h4', size='14kB'}", delay,
                fmt::format("forwarding.scheme={}", scheme)};
      const Results run = Simulate(kTwoHosts, sets);
      sets.emplace_back("hosts.syn_timeout=60s");
      EXPECT_EQ(run.Flow().cells, Simulate(kTwoHosts, sets).Flow().cells) << scheme << " " << delay;
      const std::string saved = Saved(run).substr(Saved(run).find("[hosts]"));
      hosts.insert(saved.substr(0, saved.find("\n\n")));
    }
    EXPECT_EQ(hosts.size(), 1U);
  }
}

TEST(LinuxHosts, HyStartLeavesSlowStartBeforeTheQueueOverflows) {
  const auto lost = [](const char* hystart) {
    return Simulate(kTwoHosts, {"hosts.tcp=cubic", "topology.fabric_rate=100Mbps", "topology.delay=5ms",
                                "topology.queue=500p", "traffic.1.size=5MB", hystart})
        .Flow()["lost_packets"];
  };
  EXPECT_EQ(lost("hosts.hystart=true"), 0);
  EXPECT_GT(lost("hosts.hystart=false"), 500);
}

TEST(LinuxHosts, PacingSpreadsTheBurstsOfSlowStart) {
  const auto queue = [](const char* pacing) {
    const Results run = Simulate(
        kTwoHosts, {"topology.fabric_rate=100Mbps", "topology.delay=10ms", "traffic.1.size=400kB", pacing});
    return run.Link("s1", "s2")["max_queue_frames"];
  };
  EXPECT_GT(queue("hosts.pacing=false"), 50);
  EXPECT_LE(queue("hosts.pacing=true"), 10);
}

TEST(LinuxHosts, EveryControlReactsToMarksUnlessToldNotTo) {
  for (const char* control : {"hosts.tcp=newreno", "hosts.tcp=cubic", "hosts.stack=ns3"}) {
    Sets sets{control, "duration=0.3s", "topology.fabric_rate=400Mbps", "topology.ecn_threshold=30p",
              "hosts.window=1MB"};
    const Row marked = Simulate(kTwoHosts, sets).Link("s1", "s2");
    EXPECT_EQ(marked["drops"], 0) << control;
    EXPECT_GT(marked["marked_frames"], 0) << control;
    EXPECT_GT(marked["utilization"], 0.98) << control;
    sets.emplace_back("hosts.ecn=false");
    const Row dropped = Simulate(kTwoHosts, sets).Link("s1", "s2");
    EXPECT_EQ(std::pair(dropped["drops"] > 0, dropped["marked_frames"]), std::pair(true, 0.0)) << control;
  }
}

TEST(LinuxHosts, TheReceiveWindowGrowsOnTheWire) {
  REQUIRE_JUDGE("tshark", "--version");
  const auto windows = [](const char* growth) {
    const Results run = Simulate(kTwoHosts, {"traffic.1.size=146kB", "output.pcap=['h2']", growth});
    return Split(
        Execute({"tshark", "-r", run.folder + "/pcap/h2.pcap", "-Y",
                 "ip.src == 10.0.0.2 && tcp.flags.syn == 0", "-T", "fields", "-e", "tcp.window_size"})
            .out,
        '\n');
  };
  const std::vector<std::string> grown = windows("hosts.window_growth=true");
  EXPECT_NEAR(std::stod(grown.at(0)), 65536 + 2 * 1460, 1024);
  EXPECT_NEAR(std::stod(grown.at(98)), 65536 + 2 * 99 * 1460, 1024);
  EXPECT_THAT(windows("hosts.window_growth=false"), testing::Each("131072"));
}

/// A flow whose frames are sprayed over two paths, one of which is longer by `extra`.
Row Sprayed(const std::string& extra, const Sets& sets) {
  const TempFolder folder;
  const std::string path = folder.Write("s.toml", fmt::format(R"(
      duration = "0.3s"
      forwarding.scheme = "spray"
      traffic = [{{from = "h1", to = "h2"}}]
      [topology]
      kind = "custom"
      hosts = ["h1", "h2"]
      links = [["h1", "a"], ["a", "x", {{delay = "{}"}}], ["a", "y"], ["x", "b"], ["y", "b"], ["b", "h2"]])",
                                                              extra));
  Sets words{InBuild("scratch/spray"), "run", path, "--out", folder / "out", "--no-report"};
  for (const std::string& set : sets) words.push_back("--set=" + set);
  Succeed(words);
  return Results(folder / "out").Flow();
}

TEST(LinuxHosts, ReorderingByAFewPlacesCostsLittle) {
  // A frame takes 12 us, so these are 4, 8 and 16 places.
  for (const char* tcp : {"hosts.tcp=newreno", "hosts.tcp=cubic"}) {
    const Row orderly = Sprayed("1us", {tcp});
    EXPECT_EQ(orderly["reordered_packets"], 0);
    for (const char* extra : {"50us", "100us", "200us"}) {
      const Row flow = Sprayed(extra, {tcp});
      EXPECT_EQ(flow["lost_packets"], 0);
      EXPECT_GT(flow["reordered_packets"], 0.3 * flow["sent_packets"]);
      EXPECT_GT(flow["delivered_bytes"], 0.9 * orderly["delivered_bytes"]) << tcp << " " << extra;
    }
    EXPECT_LT(Sprayed("100us", {tcp, "hosts.profile=classic"})["delivered_bytes"],
              0.9 * orderly["delivered_bytes"]);
  }
}

TEST(LinuxHosts, EveryFlowCompletesAndIsAcknowledgedUnderAnyMixOfSettings) {
  const std::vector<Sets> choices{
      {"topology={kind='bcube', n=3}", "topology={kind='dcell', n=3}", "topology={kind='fat-tree'}"},
      {"forwarding={scheme='arp-path'}", "forwarding={scheme='ecmp'}", "forwarding={scheme='sdn-reactive'}",
       "forwarding={scheme='slickflow'}"},
      {"topology.queue=5p", "topology.queue=100p"},
      {"topology.loss=0", "topology.loss=0.01"},
      {"topology.switch_delay=0s", "topology.switch_delay=4us"},
      {"hosts.tcp=newreno", "hosts.tcp=cubic", "hosts.tcp=dctcp"},
      {"hosts.rack=false", "hosts.tail_loss_probe=false", "hosts.prr=false", "hosts.dsack=false"},
      {"hosts.pacing=true", "hosts.small_queue=2", "hosts.ack_every=2", "hosts.min_rto=50us"},
      {"traffic.1={pattern='random', size='100kB', load=1, flows=20}",
       "traffic.1={kind='request-response', pattern='random', size='20kB', count=4}"}};
  for (uint64_t seed = 1; seed <= 100; ++seed) {
    Random random(seed, "settings");
    Sets sets{fmt::format("seed={}", seed)};
    for (const Sets& choice : choices) sets.push_back(choice[random.Below(choice.size())]);
    for (const Row& flow : Simulate(kTwoHosts, sets).flows) {
      ASSERT_EQ(flow["delivered_bytes"], flow["size_bytes"]) << testing::PrintToString(sets);
      ASSERT_NE(flow.Text("acked_fct_s"), "") << testing::PrintToString(sets);
    }
  }
}

/// The source and the flags of each segment that a host sees.
std::vector<std::string> Segments(const Results& run, const std::string& host) {
  return Split(Execute({"tshark", "-r", run.folder + "/pcap/" + host + ".pcap", "-Y", "tcp", "-T", "fields",
                        "-e", "ip.src", "-e", "tcp.flags"})
                   .out,
               '\n');
}

TEST(Ends, AServerLearnsOnlyFromAFrameThatItsClientHasGivenUp) {
  REQUIRE_JUDGE("tshark", "--version");
  // The SYN gets through at 1 s, and the path fails until the client has given up. The server has not yet.
  const Results run =
      Simulate(kTwoHosts,
               {"traffic.1.size=1", "duration=10s", "hosts.syn_timeout=1s", "hosts.give_up=1.5s",
                "topology.delay=1ms", "forwarding.ecmp.dead_time=1h", "output.pcap=['h2']",
                ("event=[{at='0s', link_down=['s1', 's2'], silent=true}, {at='0.5s', link_up=['s1', 's2']}, "
                 "{at='1.0025s', link_down=['s1', 's2'], silent=true}, {at='1.6s', link_up=['s1', 's2']}]")});
  EXPECT_EQ(run.Flow().Text("status"), "failed");
  EXPECT_THAT(Segments(run, "h2"), testing::ElementsAre("10.0.0.1\t0x0002", "10.0.0.2\t0x0012",
                                                        "10.0.0.2\t0x0012", "10.0.0.1\t0x0014"));
}

TEST(Ends, AClientThatHasGoneStillAcknowledgesARepeatedFin) {
  REQUIRE_JUDGE("tshark", "--version");
  // The client's last acknowledgement leaves at 12 ms, and is lost.
  const Results run = Simulate(
      kTwoHosts,
      {"traffic.1.size=1", "duration=10s", "topology.delay=1ms", "forwarding.ecmp.dead_time=1h",
       "output.pcap=['h2']",
       "event=[{at='12.5ms', link_down=['s1', 's2'], silent=true}, {at='15ms', link_up=['s1', 's2']}]"});
  const std::vector<std::string> segments = Segments(run, "h2");
  EXPECT_EQ(std::count(segments.begin(), segments.end(), "10.0.0.2\t0x0011"), 2);
  EXPECT_EQ(segments.back(), "10.0.0.1\t0x0010");
}

}  // namespace
}  // namespace weft::test
