#include "support/results.h"
#include "support/scheme-lists.h"

namespace weft::test {
namespace {

const std::string kPing = R"(
    topology = {kind = "line", switches = 4}
    forwarding.scheme = "hybrid"
    traffic = [{kind = "ping", from = "h1", to = "h4"}]
    telemetry.pairs = [["h1", "h4"]]
)";

std::vector<Row> Tags(const Results& run) { return ReadCsv(run.folder + "/telemetry.csv"); }

TEST(Telemetry, APingGrowsOnItsWayAndArrivesAsItLeft) {
  const Results run = Simulate(kPing);
  std::vector<double> lengths;
  for (const auto& [from, to] :
       {std::pair("h1", "s1"), {"s1", "s2"}, {"s2", "s3"}, {"s3", "s4"}, {"s4", "h4"}, {"s2", "s1"}})
    lengths.push_back(run.Link(from, to)["data_bytes"] - 4);
  EXPECT_THAT(lengths, testing::ElementsAre(98, 115, 129, 143, 98, 98));
  ASSERT_EQ(Tags(run).size(), 4U);
  EXPECT_EQ(Tags(run)[2].Text("switch"), "s3");
  EXPECT_EQ(Tags(run)[2]["entries"], 2);
}

TEST(Telemetry, NoSchemeOrHostNoticesIt) {
  for (const std::string& scheme : SelfSufficientSchemes()) {
    for (const std::string stack : {"light", "ns3"}) {
      const Results run =
          Simulate(kPing, {"forwarding.scheme=" + scheme, "hosts.stack=" + stack,
                           NeedsTree(scheme) ? "topology={kind='leaf-spine', hosts_per_leaf=1}"
                                             : "topology={kind='bcube', n=2, level=1}"});
      EXPECT_TRUE(run.AllCompleted()) << scheme;
      std::vector<std::string> switches;
      for (const Row& tag : Tags(run)) switches.push_back(tag.Text("switch"));
      if (NeedsTree(scheme)) {
        switches.insert(switches.begin(), "h1");
        switches.emplace_back("h4");
      }
      EXPECT_EQ(switches, Split(run.Flow().Text("path"))) << scheme << ": servers that relay add tags too";
    }
  }
}

TEST(Telemetry, LeavesTheOtherFlowsOfServersWithSeveralLinksAsTheyWere) {
  const std::string scenario = R"(
      topology = {kind = "bcube", n = 2, level = 1, rate = "10Gbps"}
      forwarding.scheme = "ecmp"
      traffic = [{from = "h1", to = "h4", size = "10MB"}])";
  for (const std::string kind : {"traffic.1.kind=tcp", "traffic.1.kind=rdma", "traffic.1.kind=udp"}) {
    const Results tagged = Simulate(scenario, {kind, "telemetry.pairs=[['h2', 'h3']]"});
    EXPECT_EQ(ReadBytes(tagged.folder + "/flows.csv"),
              ReadBytes(Simulate(scenario, {kind}).folder + "/flows.csv"))
        << kind;
  }
}

const std::string kBurst = R"(
    topology = {kind = "line", switches = 2, fabric_rate = "100Mbps", switch_delay = "3us"}
    forwarding.scheme = "ecmp"
    hosts.arp = "static"
    traffic = [{kind = "udp", from = "h1", to = "h2", rate = "800Mbps", packet_size = 1000, size = "80kB"}]
    telemetry = {pairs = [["h1", "h2"]], frames_per_second = 1e9}
)";

TEST(Telemetry, TagsGiveTheQueuesThatTheSimulatorHas) {
  const Results run = Simulate(kBurst, {kNoJitter});
  const std::vector<Row> tags = Tags(run);
  ASSERT_EQ(tags.size(), 2U * 80);
  // A frame comes every 10 us, and one leaves, with its tag, at this interval.
  const double sending = WireSeconds(1028 + 17, 1e8);
  for (int n = 0; n < 80; ++n) {
    EXPECT_NEAR(tags[2 * n]["delay_s"], 3e-6 + n * (sending - 10e-6), 1e-9);
    EXPECT_EQ(tags[2 * n]["output_queue_pct"], std::max(n - 1 - std::floor(n * 10e-6 / sending), 0.0));
    EXPECT_EQ(tags[2 * n + 1]["delay_s"], 3e-6);
  }
  EXPECT_EQ(tags[2 * 79]["output_queue_pct"] + 1, run.Link("s1", "s2")["max_queue_frames"]);
}

TEST(Telemetry, KeepsToItsRateItsTenTagsAndItsHeadroom) {
  // The burst lasts 0.79 ms.
  EXPECT_EQ(Tags(Simulate(kBurst, {"telemetry.frames_per_second=10000"})).size(), 2U * 8);
  const Results far =
      Simulate(kPing, {"topology.switches=13", "traffic.1.to=h13", "telemetry.pairs=[['h1','h13']]"});
  EXPECT_TRUE(far.AllCompleted());
  EXPECT_EQ(far.Link("s12", "s13")["data_bytes"] - 4, 98 + 143);
  EXPECT_EQ(std::pair(Tags(far).back().Text("switch"), Tags(far).back().Text("complete")),
            std::pair(std::string("s10"), std::string("false")));
  EXPECT_EQ(Tags(Simulate(kPing, {"traffic.1.size=1472"})).size(), 4U);
  EXPECT_EQ(Tags(Simulate(kPing, {"traffic.1.size=1472", "telemetry.headroom=0"})).size(), 0U);
  const Results tight = Simulate(kPing, {"traffic.1.size=1440", "telemetry.headroom=0"});
  EXPECT_EQ(tight.Link("s3", "s4")["data_bytes"] - 4, 1513);
  EXPECT_EQ(Tags(tight).back().Text("complete"), "false");
}

TEST(Telemetry, DoesNotHideAFrameFromCongestionMarks) {
  const Results run = Simulate(
      kBurst, {"traffic=[{from='h1', to='h2', size='2MB'}]", "hosts.tcp=dctcp", "topology.ecn_threshold=5p"});
  EXPECT_GT(run.Link("s1", "s2")["marked_frames"], 50);
  EXPECT_TRUE(run.AllCompleted());
}

TEST(Dissector, ShowsTagsAndRepairs) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run =
      Simulate(kPing, {"hosts.arp=static", "output.pcap=['s3']", "topology.switch_delay=7us"});
  const auto fields = [&](const std::string& filter, const std::vector<std::string>& names) {
    std::vector<std::string> words{"tshark",
                                   "-X",
                                   "lua_script:" + InSource("wireshark/weft.lua"),
                                   "-r",
                                   run.folder + "/pcap/s3-eth3.pcap",
                                   "-Y",
                                   filter,
                                   "-T",
                                   "fields"};
    for (const std::string& name : names) words.insert(words.end(), {"-e", name});
    return Execute(words).out;
  };
  EXPECT_EQ(fields("apt", {"frame.len", "apt.count", "apt.device", "ip.dst", "icmp.type"}),
            "143\t3\t3,2,1\t10.0.0.4\t8\n");
  EXPECT_THAT(fields("apt", {"apt.delay"}),
              testing::StartsWith(fmt::format("{:.0f},", Tags(run).at(2)["delay_s"] * 1e9)));
  EXPECT_THAT(fields("arppath.operation == 1", {"arppath.source", "arppath.destination"}),
              testing::StartsWith("00:00:00:00:00:01\t00:00:00:00:00:04\n"));
  EXPECT_EQ(fields("_ws.malformed || _ws.lua.error || data.len > 56", {"frame.number"}), "");
}

}  // namespace
}  // namespace weft::test
