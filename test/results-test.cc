#include "support/results.h"

#include <filesystem>

#include "hosts/measure/time-series.h"
#include "report/io/csv.h"
#include "report/statistics/statistics.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

/// Every kind of frame, with loss, marks and failures.
constexpr const char* kBusy = R"(
duration = "30ms"
topology = {k = 4, queue = "20p", ecn_threshold = "5p", loss = 0.001, switch_delay = "1us", detection = "100us"}
hosts = {tcp = "dctcp", ack_every = 2, min_rto = "2ms"}
traffic = [{pattern = "random", sizes = "web-search", load = 0.5}, {kind = "udp", pattern = "permutation", rate = "20Mbps"},
           {kind = "ping", pattern = "shift", count = 9, interval = "2ms"}, {kind = "request-response", pattern = "shift", count = 20}]
event = [{at = "5ms", link_down = {random = 3}}, {at = "9ms", switch_down = "agg2"}, {at = "15ms", switch_up = "agg2"}]
output = {pcap = ["h1", "edge1"]}
)";

TEST(Repeatability, TheSameBytesTwiceFromTheSavedScenarioAndUnderEveryScheduler) {
  for (const std::string scheme :
       {"forwarding.scheme=arp-path", "forwarding.scheme=ecmp", "hosts.stack=ns3"}) {
    const auto first = FilesOf(Simulate(kBusy, {scheme}).folder);
    ASSERT_EQ(first.size(), 15U);
    EXPECT_TRUE(FilesOf(Simulate(kBusy, {scheme}).folder) == first);
    EXPECT_TRUE(FilesOf(Simulate(first.at("scenario.toml")).folder) == first);
    for (const char* scheduler : {"map", "heap"})
      EXPECT_TRUE(FilesOf(Simulate(kBusy, {scheme}, scheduler).folder) == first) << scheduler;
    EXPECT_NE(FilesOf(Simulate(kBusy, {scheme, "seed=2"}).folder).at("flows.csv"), first.at("flows.csv"));
    EXPECT_EQ(FilesOf(Simulate(kBusy, {scheme, "output.pcap=[]"}).folder).at("flows.csv"),
              first.at("flows.csv"));
  }
}

TEST(Repeatability, PlotsTooAreTheSameInAnotherProcessAndFolder) {
  const TempFolder folder;
  folder.Write("s.toml", kBusy);
  ASSERT_EQ(Weft({"run", "s.toml", "--out", "a"}, folder.Path()).status, 0);
  sleep(1);  // a PDF would have another date
  ASSERT_EQ(Weft({"run", "a/scenario.toml", "--out", "b", "--scheduler", "map"}, folder.Path()).status, 0);
  EXPECT_EQ(FilesOf(folder / "a").size(), 48U);
  EXPECT_TRUE(FilesOf(folder / "a") == FilesOf(folder / "b"));
  EXPECT_EQ(ReadBytes(folder / "a/.weft-files"), ReadBytes(folder / "b/.weft-files"));
}

class Captures : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Stacks, Captures, testing::Values("light", "ns3"),
                         [](const auto& each) { return each.param; });

TEST_P(Captures, TsharkFindsNothingMalformedAndNoBadChecksum) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run = Simulate(kBusy, {std::string("hosts.stack=") + GetParam()});
  const auto tshark = [&](const std::string& file, const std::string& filter, const std::string& field) {
    const Finished done = Execute({"tshark", "-r", run.folder + "/pcap/" + file, "-n", "-o",
                                   "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE", "-o",
                                   "udp.check_checksum:TRUE", "-Y", filter, "-T", "fields", "-e", field});
    EXPECT_EQ(done.status, 0) << done.err;
    return done.out;
  };
  for (const char* file : {"h1.pcap", "edge1-eth3.pcap"}) {
    EXPECT_EQ(tshark(file,
                     "_ws.malformed || _ws.expert.severity == error || frame.time_delta < 0 || "
                     "ip.checksum.status != 1 || tcp.checksum.status != 1 || "
                     "udp.checksum.status != 1 || icmp.checksum.status != 1",
                     "frame.number"),
              "")
        << file;
  }
  const std::string protocols = tshark("h1.pcap", "", "frame.protocols");
  for (const char* expected : {":arp", ":tcp", ":udp", ":icmp"}) EXPECT_THAT(protocols, HasSubstr(expected));
  EXPECT_NE(tshark("edge1-eth3.pcap", "tcp.options.sack_le", "frame.number"), "");
  EXPECT_NE(tshark("h1.pcap", "ip.dsfield.ecn == 3", "frame.number"), "");
}

TEST_P(Captures, HaveNanosecondStamps) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run = Simulate(
      "topology = {kind = 'line', switches = 1, hosts_per_switch = 2}\nhosts = {arp = 'static', jitter = "
      "'0s'}\n"
      "traffic = [{kind = 'ping', from = 'h1', to = 'h2', start = '1.000000007s'}]\noutput = {pcap = "
      "['h1']}",
      {std::string("hosts.stack=") + GetParam()});
  EXPECT_EQ(Execute({"tshark", "-r", run.folder + "/pcap/h1.pcap", "-Y", "icmp", "-T", "fields", "-e",
                     "frame.time_epoch", "-e", "frame.len"})
                .out,
            "1.000000007\t98\n1.000007911\t98\n");
}

TEST(Summary, LeavesUnfinishedAndWarmUpFlowsOutOfTheStatistics) {
  const Results run = Simulate(
      "duration = '0.2s'\nwarmup = '50ms'\ntopology = {k = 4}\ntraffic = [{pattern = 'random', sizes = "
      "'web-search', load = 0.5}]");
  std::vector<double> times;
  double unfinished = 0;
  double delivered = 0;
  for (const Row& flow : run.flows) {
    delivered += flow["delivered_bytes"];
    if (flow.Text("status") != "completed") {
      ++unfinished;
      EXPECT_EQ(flow.Text("fct_s") + flow.Text("end_s"), "");
    } else if (flow["start_s"] >= 0.05) {
      times.push_back(flow["fct_s"]);
    }
  }
  EXPECT_GT(unfinished, 0);
  EXPECT_EQ(run["/flows/unfinished"], unfinished);
  EXPECT_EQ(run["/size_classes/all/completed"], times.size());
  EXPECT_NEAR(run["/size_classes/all/mean_fct_s"], Mean(times), 1e-12);
  EXPECT_THAT(run.warnings, HasSubstr("unfinished"));
  for (const Row& row : ReadCsv(run.folder + "/throughput.csv")) delivered -= row["delivered_bytes"];
  EXPECT_EQ(delivered, 0);
}

TEST(Summary, PercentilesAndClassesKeepToTheirDefinitions) {
  EXPECT_DOUBLE_EQ(Percentile({1, 2, 4, 8}, 0.5), 3);
  EXPECT_DOUBLE_EQ(Percentile({1, 2, 4, 8}, 0.99), 7.88);
  EXPECT_DOUBLE_EQ(Percentile({5}, 0.99), 5);
  EXPECT_EQ((std::vector{SizeClassOf(9999), SizeClassOf(1e4), SizeClassOf(1e7), SizeClassOf(1e7 + 1)}),
            (std::vector<size_t>{0, 1, 1, 2}));
}

TEST(TimeSeries, WidensToARoundStepAndLosesNothing) {
  TimeSeries series(0s);
  for (int i = 0; i <= 3000; ++i) series.Add(i * 1ms, 1);
  const TimeSeries::Table table = series.Until(3s);
  EXPECT_EQ(table.width, 20ms);
  std::vector<uint64_t> expected(150, 20);
  expected.back() = 21;
  EXPECT_EQ(table.sums, expected);
}

TEST(Names, StayTextInTablesAndFileNames) {
  const Results run = Simulate(R"(
      topology = {kind = "custom", hosts = ["=1+1", "../b"], links = [["=1+1", 'a "x", 5%'], ['a "x", 5%', "../b"]]}
      traffic = [{kind = "ping", pattern = "all-pairs"}]
      output = {pcap = ["../b"]})");
  EXPECT_THAT(ReadBytes(run.folder + "/flows.csv"), HasSubstr("\n1,ping,'=1+1,../b,"));
  EXPECT_EQ(run.Flow().Text("path"), "=1+1 a%20\"x\",%205%25 ../b");
  EXPECT_EQ(run.Link("a \"x\", 5%", "=1+1")["data_bytes"], 102);
  EXPECT_TRUE(fs::exists(run.folder + "/pcap/%2E%2E%2Fb.pcap"));
}

}  // namespace
}  // namespace weft::test
