// What each figure of a run or a study counts, and what it says when that is not the whole story.

#include "report/io/later-tables.h"
#include "report/io/run-summary.h"
#include "support/study.h"

namespace weft::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::Not;

class Figures : public StudyTest {
 protected:
  /// What the command prints for `scenario`, whose results go into out/.
  std::string Printed(const std::string& verb, const std::string& scenario, const Words& more = {}) const {
    folder.Write("s.toml", scenario);
    Words words{InBuild("weft"), verb, "s.toml", "--out", "out", "--force"};
    words.insert(words.end(), more.begin(), more.end());
    return Succeed(words, folder.Path());
  }

  std::string File(const std::string& name) const { return ReadBytes(folder / "out/" + name); }

  /// The last row of a study's table that is about the figure.
  Row RowOf(const std::string& table, const std::string& figure) const {
    Row found;
    for (const Row& row : ReadCsv(folder / "out/" + table)) {
      if (row.Text("figure") == figure) found = row;
    }
    return found;
  }

  /// The numbers of a plot's last point.
  std::vector<std::string> LastPoint(const std::string& plot) const {
    const std::string data = File("plots/" + plot + ".dat");
    return Split(Split(data.substr(0, data.find_last_not_of('\n') + 1), '\n').back());
  }
};

constexpr const char* kMeanTime = "size_classes.all.mean_fct_s";

// Under STP, most flows that meet the failure wait half a minute. Only the small ones from before it finish.
constexpr const char* kSurvivors = R"(
duration = "150ms"
topology = {kind = "fat-tree", k = 4}
traffic = [{pattern = "random", size = "100kB", load = 0.05, stop = "20ms"}]
event = [{at = "5ms", switch_down = "core1"}, {at = "5ms", switch_down = "agg1"}]
sweep = {"forwarding.scheme" = ["ecmp", "stp"], seed = {from = 1, to = 8}}
)";

TEST_F(Figures, AComparisonOfSurvivorsSaysSoEverywhereAndIsNotClear) {
  EXPECT_THAT(Printed("sweep", kSurvivors), AllOf(ContainsRegex("stp .* -[0-9.]+ ± [0-9.]+ ms \\*"),
                                                  HasSubstr("unfinished or failed flows")));
  const Row difference = RowOf("differences.csv", kMeanTime);
  ASSERT_LT(difference["high"], 0);
  EXPECT_THAT(difference.Text("caveat"), HasSubstr("with stp, unfinished or failed flows"));
  EXPECT_EQ(RowOf("differences.csv", "flows.completed").Text("caveat"), "");
  EXPECT_THAT(RowOf("statistics.csv", kMeanTime).Text("caveat"), HasSubstr("unfinished"));
  EXPECT_THAT(File("report.html"), AllOf(Not(HasSubstr("class=\"clear\"")), HasSubstr("class=\"doubtful\"")));
  for (const std::string plot :
       {"mean-fct-by-scheme", "relative-fct-by-scheme", "p99-fct-by-scheme", "fct-cdf", "slowdown-cdf",
        "mean-slowdown-by-scheme", "flow-throughput-by-scheme"})
    EXPECT_THAT(File("plots/" + plot + ".svg"),
                ContainsRegex("unfinished or failed flows: [0-9]+% \\(stp\\)"))
        << plot;
  EXPECT_THAT(File("plots/recovery-by-scheme.svg"), ContainsRegex("never recovered: [0-9]+% \\(stp\\)"));
  EXPECT_NEAR(
      std::stod(LastPoint("fct-cdf").at(1)),
      RowOf("statistics.csv", "flows.completed")["mean"] / RowOf("statistics.csv", "flows.total")["mean"],
      1e-8);

  EXPECT_THAT(Printed("sweep", kSurvivors, {"--set=duration=", "--set=hosts.give_up=1h"}),
              Not(HasSubstr("*")));
  EXPECT_GT(RowOf("differences.csv", kMeanTime)["low"], 5);
  EXPECT_EQ(RowOf("differences.csv", kMeanTime).Text("caveat"), "");
  EXPECT_THAT(File("report.html"), HasSubstr("class=\"clear\""));
  EXPECT_THAT(File("plots/fct-cdf.svg"), Not(HasSubstr("unfinished")));
}

TEST_F(Figures, OneRunSaysWhatItsTimesLeaveOut) {
  EXPECT_THAT(Printed("run", kSurvivors,
                      {"--set=forwarding.scheme=stp", "--set=traffic.1.size=",
                       "--set=traffic.1.sizes=web-search", "--set=traffic.1.load=1"}),
              AllOf(ContainsRegex("all +[0-9]+ of [0-9]+ "), HasSubstr("leave out unfinished")));
  for (const std::string plot : {"fct-cdf", "slowdown-by-size"})
    EXPECT_THAT(File("plots/" + plot + ".svg"), HasSubstr("unfinished or failed flows")) << plot;
  double flows = 0;
  double unfinished = 0;
  for (const Row& bin : ReadCsv(folder / "out/slowdown.csv")) {
    flows += bin["flows"];
    unfinished += bin["unfinished"];
  }
  const Results run(folder / "out");
  EXPECT_EQ(std::pair(flows, unfinished), std::pair(run["/flows/total"], run["/flows/unfinished"]));
}

TEST_F(Figures, RunsThatBrokeOffAreMissingFromTheirRowToo) {
  TableOf("out");
  std::filesystem::remove_all(folder / "out/runs/ecmp_load-0.6_seed-2");
  folder.Write("out/failed/ecmp_load-0.6_seed-2.txt", "it crashed\n");
  EXPECT_THAT(Run({"report", "out", "--no-report"}).out, HasSubstr("runs that did not reach the end"));
  EXPECT_EQ(RowOf("differences.csv", kMeanTime).Text("caveat"),
            "with ecmp, runs that did not reach the end (1) are left out");
  for (const std::string run : {"ecmp_load-0.6_seed-1", "ecmp_load-0.6_seed-3"}) {
    std::filesystem::remove_all(folder / "out/runs/" + run);
    folder.Write("out/failed/" + run + ".txt", "it crashed\n");
  }
  const auto namesIt = HasSubstr("no run reached the end: scheme ecmp, load 0.6.");
  EXPECT_THAT(Run({"report", "out"}).out, namesIt);
  EXPECT_THAT(File("plots/mean-fct-by-load.svg"), namesIt);
}

constexpr const char* kSmallRuns = R"(
topology = {kind = "line", switches = 2, hosts_per_switch = 2}
hosts = {arp = "static"}
traffic = [{pattern = "random", sizes = "web-search", load = 0.05, flows = 30}]
sweep = {seed = {from = 1, to = 40}, "traffic.1.load" = [0.05]}
plot = [{x = "traffic.1.load", y = "size_classes.all.p99_fct_s"}]
)";

TEST_F(Figures, APercentileIsThatOfAllTheSeedsFlowsTogether) {
  const std::string printed = Printed("sweep", kSmallRuns);
  std::vector<double> times;
  for (const Row& run : ReadCsv(folder / "out/runs.csv")) {
    for (const Row& flow : Results(folder / "out/runs/" + run.Text("run")).flows)
      times.push_back(flow["fct_s"]);
  }
  std::sort(times.begin(), times.end());
  ASSERT_EQ(times.size(), 1200U);
  const double tail = 0.99 * times[1187] + 0.01 * times[1188];
  const Row row = RowOf("statistics.csv", "size_classes.all.p99_fct_s");
  EXPECT_NEAR(row["pooled"], tail, 1e-12);
  EXPECT_THAT(printed, HasSubstr(fmt::format("{:.0f} ({:.0f} to {:.0f}) ms\n", 1e3 * tail,
                                             1e3 * row["pooled_low"], 1e3 * row["pooled_high"])));
  EXPECT_NEAR(std::stod(LastPoint("plot-1").at(1)), 1e3 * tail, 1e-5);
  // The released columns keep their meaning, and say why it is not the study's percentile.
  EXPECT_LT(row["high"], 0.8 * tail);
  EXPECT_THAT(row.Text("caveat"), HasSubstr("each run's own percentile"));

  EXPECT_THAT(Printed("sweep", kSmallRuns, {"--set=sweep.seed={from=1,to=12}"}),
              AllOf(HasSubstr(" ms ?\n"), HasSubstr("too few flows: this percentile needs 368")));
  EXPECT_THAT(File("plots/plot-1.svg"), HasSubstr("too few flows"));
  EXPECT_EQ(RowOf("statistics.csv", "size_classes.all.p99_fct_s").Text("pooled_low"), "");
}

TEST_F(Figures, NoIntervalOfATimeReachesBelowZero) {
  EXPECT_THAT(Printed("sweep", kSmallRuns,
                      {"--set=sweep.seed=[1,2]", "--set=traffic.1.flows=1",
                       "--set=plot.1.y=size_classes.all.mean_fct_s"}),
              ContainsRegex("\\(0 to [0-9.]+\\) ms"));
  EXPECT_EQ(LastPoint("plot-1").at(2), "0");
  size_t stopped = 0;
  for (const Row& row : ReadCsv(folder / "out/statistics.csv")) {
    if (row.Text("low").empty() || !testing::Value(row.Text("figure"), testing::EndsWith("_s"))) continue;
    EXPECT_GE(row["low"], 0) << row.Text("figure");
    stopped += row["high"] > 2 * row["mean"] ? 1 : 0;
  }
  EXPECT_GT(stopped, 5U);
}

constexpr const char* kMixed = R"(
topology = {kind = "line", switches = 2}
hosts = {arp = "static", jitter = "0s"}
forwarding = {scheme = "ecmp"}
traffic = [{from = "h1", to = "h2", size = "5kB", flows = 100, gap = "1ms"},
           {kind = "ping", from = "h1", to = "h2", count = 10, start = "0.2s"},
           {kind = "udp", from = "h2", to = "h1", size = "8kB", rate = "10kbps", start = "10s"}]
)";

TEST_F(Figures, PingsAndUdpAreNoMiceAndHaveRowsOfTheirOwn) {
  const double roundTrip = 6 * (WireSeconds(84, 1e9) + 1e-6);
  EXPECT_THAT(Printed("run", kMixed),
              AllOf(ContainsRegex(fmt::format("ping +1 +10 +0 +0% +{:.1f} ", 1e6 * roundTrip)),
                    ContainsRegex("UDP +1 +6 +0 +0% ")));
  const Results run(folder / "out");
  EXPECT_EQ(std::pair(run["/size_classes/mice/flows"], run["/size_classes/all/flows"]),
            std::pair(100.0, 100.0));
  EXPECT_LT(run["/size_classes/all/max_fct_s"], 1e-3);
  EXPECT_LT(run["/host_waits/mice/flow_time_s"], 0.1);
  EXPECT_NEAR(run["/pings/mean_rtt_s"], roundTrip, 1e-12);
}

TEST_F(Figures, PingsShowTheQueueAndUdpItsLoss) {
  // Twice the line rate arrives, so the queue stays full, and half is lost.
  const std::string printed = Printed("sweep", R"(
      topology = {kind = "line", switches = 1, hosts_per_switch = 4, queue = "100kB"}
      hosts = {arp = "static"}
      traffic = [{kind = "udp", from = "h1", to = "h4", stop = "0.3s"}, {kind = "udp", from = "h2", to = "h4", stop = "0.3s"},
                 {kind = "ping", from = "h3", to = "h4", start = "0.1s", count = 50, interval = "3ms"}]
      sweep = {"forwarding.scheme" = ["ecmp", "arp-path"]})");
  EXPECT_THAT(printed, AllOf(HasSubstr("ping RTT"), HasSubstr("UDP lost"), Not(HasSubstr("FCT"))));
  EXPECT_NEAR(RowOf("statistics.csv", "pings.mean_rtt_s")["mean"], 100e3 * 8 / 1e9, 30e-6);
  EXPECT_NEAR(RowOf("statistics.csv", "udp.loss")["mean"], 0.5, 0.01);
  EXPECT_TRUE(Exists("out/plots/ping-rtt-by-scheme.svg") && Exists("out/plots/udp-loss-by-scheme.svg"));
}

TEST_F(Figures, TheTableOfAnEarlierReleaseIsCorrectedToo) {
  Printed("run", kMixed, {"--no-report"});
  // As release 0.1 counted it.
  Json summary = ReadSummary(folder / "out");
  for (const char* key : {"size_bounds_bytes", "pings", "udp"}) summary.erase(key);
  summary["size_classes"]["mice"].update({{"flows", 102}, {"completed", 102}, {"max_fct_s", 9}});
  folder.Write("out/summary.json", summary.dump());
  EXPECT_THAT(Run({"report", "out", "--no-report"}).out,
              AllOf(ContainsRegex("10 kB\\) +100 "), ContainsRegex("ping +1 +10 ")));
  EXPECT_EQ(File("summary.json"), summary.dump());
}

TEST_F(Figures, ARowLeavesTheWarmUpOutOfEveryFigure) {
  // Half of the flows start in the warm-up, twice as densely as the rest.
  const std::string printed = Printed("sweep", R"(
      duration = "200ms"
      topology = {kind = "line", switches = 2}
      forwarding = {scheme = "sdn-reactive"}
      traffic = [{from = "h1", to = "h2", size = "10kB", flows = 100, gap = "0.5ms"},
                 {from = "h1", to = "h2", size = "10kB", flows = 100, gap = "1ms", start = "100ms"}]
      event = [{at = "30ms", link_down = ["s1", "s2"]}, {at = "31ms", link_up = ["s1", "s2"]}]
      hosts = {syn_timeout = "20ms"}
      sweep = {warmup = ["0s", "100ms"]})");
  EXPECT_THAT(printed, AllOf(ContainsRegex("0s .* 1 +200 "), ContainsRegex("100ms .* 1 +100 ")));
  const std::vector<Row> runs = ReadCsv(folder / "out/runs.csv");
  EXPECT_NEAR(runs[1]["throughput_bps"], 100 * 10e3 * 8 / 0.1, 1);
  EXPECT_NEAR(runs[1]["links.max_utilization"],
              100 * (6 * WireSeconds(1500, 1e9) + WireSeconds(1280, 1e9) + 4 * WireSeconds(40, 1e9)) / 0.1,
              0.003);
  EXPECT_EQ(std::pair(runs[0].Text("events.recovery_s").empty(), runs[1].Text("events.recovery_s")),
            std::pair(false, std::string()));
  EXPECT_LT(runs[1]["control.messages"], 0.5 * runs[0]["control.messages"]);
}

TEST_F(Figures, AListThatStartsLateIsNotAveragedFromZero) {
  folder.Write("late.flows", "2\n0 5 3 100 10000000 2.0\n1 6 3 100 10000000 2.0\n");
  for (const char* warmup : {"--set=warmup=2s", "--set=warmup=0s"}) {
    EXPECT_THAT(Printed("run",
                        "topology = {kind = 'leaf-spine', rate = '100Gbps'}\nforwarding = {scheme = 'ecmp'}\n"
                        "traffic = [{file = 'late.flows'}]",
                        {warmup, "--no-report"}),
                HasSubstr("Gb/s of payload, from 2.00 s on"));
    const Results run(folder / "out");
    EXPECT_NEAR(run["/throughput_bps"], 2 * 10e6 * 8 / (run["/simulated_s"] - 2), 1e3);
    EXPECT_NEAR(run["/throughput_bps"], 180e9, 10e9);
  }
}

TEST_F(Figures, AStreamThatStartsInTheWarmUpCountsFromItsEnd) {
  // Only in the warm-up does another stream fill the queue.
  const Results run = Simulate(R"(
      duration = "200ms"
      warmup = "100ms"
      topology = {kind = "line", switches = 1, hosts_per_switch = 4}
      hosts = {arp = "static", jitter = "0s"}
      traffic = [{kind = "udp", from = "h1", to = "h4", stop = "50ms"},
                 {kind = "udp", from = "h2", to = "h4", rate = "100Mbps", packet_size = 1250, start = "10us"},
                 {kind = "ping", from = "h3", to = "h4", interval = "1ms", stop = "200ms", start = "50us"}])");
  ASSERT_GT(run.flows[0]["lost_packets"] + run.flows[1]["lost_packets"], 100);
  ASSERT_GT(run.flows[2]["max_rtt_s"], 1e-3);
  EXPECT_EQ(std::tuple(run["/udp/flows"], run["/udp/sent_packets"], run["/udp/loss"]),
            std::tuple(1, 1000, 0));
  EXPECT_EQ(std::pair(run["/pings/sent_packets"], run["/pings/loss"]), std::pair(100.0, 0.0));
  for (const char* figure : {"/pings/mean_rtt_s", "/pings/max_rtt_s"})
    EXPECT_NEAR(run[figure], 4 * (WireSeconds(84, 1e9) + 1e-6), 1e-9);
}

TEST_F(Figures, FlowsThatAFailureHoldsAtArpAreNotForgotten) {
  const std::string scenario = R"(
      duration = "900ms"
      topology = {kind = "ring", switches = 4}
      event = [{at = "5ms", link_down = ["s1", "s2"]}]
      traffic = [{kind = "ping", pattern = "all-to-all", count = 5, interval = "1ms", start = "10ms"},
                 {kind = "udp", pattern = "all-to-all", size = "10kB", start = "10ms"}]
      sweep = {"forwarding.scheme" = ["rstp", "stp"], seed = [1, 2, 3]})";
  Printed("sweep", scenario);
  const Results run(folder / "out/runs/stp_seed-1");
  const double cutOff = run["/flows/unfinished"] / run["/flows/total"];
  ASSERT_GT(cutOff, 0.4);
  EXPECT_DOUBLE_EQ(run["/pings/loss"], cutOff);
  EXPECT_DOUBLE_EQ(run["/udp/loss"], cutOff);
  EXPECT_THAT(RowOf("differences.csv", "pings.mean_rtt_s").Text("caveat"), HasSubstr("no answer"));
  EXPECT_THAT(RowOf("differences.csv", "events.lost_frames").Text("caveat"), HasSubstr("delivered nothing"));
  EXPECT_THAT(Run({"report", "out/runs/stp_seed-1", "--no-report"}).out,
              HasSubstr("flows that delivered nothing"));
}

TEST_F(Figures, FlowsOfOneSizeAreOnePointOfTheSlowdownPlot) {
  Printed("run", R"(
      topology = {k = 4}
      traffic = [{pattern = "random", size = "2kB", load = 0.01, flows = 190},
                 {pattern = "random", size = "100kB", load = 0.5, flows = 215}])");
  std::map<double, double> sums;
  for (const Row& flow : Results(folder / "out").flows)
    sums[flow["size_bytes"]] += flow["fct_s"] / flow["ideal_fct_s"];
  EXPECT_THAT(File("plots/slowdown-by-size.dat"),
              AllOf(HasSubstr(fmt::format("'mean'\n2000 {:.9g} nan nan 190\n100000 {:.9g} nan nan 215\n\n",
                                          sums[2e3] / 190, sums[1e5] / 215)),
                    Not(HasSubstr("99th"))));
}

TEST_F(Figures, TheBoundsOfTheSizeClassesCanBeSet) {
  const std::string scenario = R"(
      size_classes = ["100kB", "1.5MB"]
      topology = {kind = "line", switches = 2}
      traffic = [{from = "h1", to = "h2", size = 99999}, {from = "h1", to = "h2", size = "100kB", flows = 2},
                 {from = "h1", to = "h2", size = "1.5MB"}, {from = "h1", to = "h2", size = 1500001, flows = 4}]
      sweep = {"forwarding.scheme" = ["ecmp", "stp"]}
  )";
  EXPECT_THAT(Printed("sweep", scenario), HasSubstr("ecmp"));
  EXPECT_THAT(File("plots/fct-cdf-mice.svg"), HasSubstr("mice (&lt; 100 kB); 1 flow "));
  EXPECT_THAT(File("plots/mean-fct-elephants-by-scheme.svg"), HasSubstr("elephants (> 1.5 MB)"));
  EXPECT_THAT(Run({"report", "out/runs/ecmp"}).out, AllOf(ContainsRegex("mice \\(< 100 kB\\) +1 "),
                                                          ContainsRegex("rabbits \\(100 kB to 1.5 MB\\) +3 "),
                                                          ContainsRegex("elephants \\(> 1.5 MB\\) +4 ")));
  for (const char* bad : {"size_classes=['1MB', '1kB']", "size_classes=['1MB']", "size_classes=[]"})
    EXPECT_THAT(Refusal(scenario, {bad}), HasSubstr("size_classes needs two sizes")) << bad;
}

TEST_F(Figures, AUsersOwnFileUnderTheNameOfANewTableStays) {
  TableOf("swept");
  folder.Write("swept/slowdown.csv", "mine\n");
  EXPECT_THAT(Sweep("swept").err, HasSubstr("is in slowdown-2.csv"));
  EXPECT_EQ(ReadBytes(folder / "swept/slowdown.csv"), "mine\n");

  const std::string scenario = kRun + std::string("watch = [{flow = 1}]");
  Printed("run", scenario, {"--no-report"});
  for (const LaterTable& table : kLaterTables) folder.Write(table.PathIn("out"), "mine\n");
  EXPECT_THAT(Run({"run", "s.toml", "--out", "out", "--force", "--no-report"}).err,
              HasSubstr("is in imbalance-2.csv"));
  EXPECT_EQ(Run({"report", "out"}).status, 0);
  for (const LaterTable& table : kLaterTables) EXPECT_EQ(File(table.name), "mine\n");
}

}  // namespace
}  // namespace weft::test
