// Lists of hosts, bursts and collectives.

#include <fmt/ranges.h>

#include <set>

#include "scenario/scenario.h"
#include "support/study.h"

namespace weft::test {
namespace {

constexpr const char* kSixteenHosts = "topology = {k = 4}\n";

Scenario WithBlock(const std::string& keys, const Sets& sets = {}) {
  return ParseScenario(kSixteenHosts + ("[[traffic]]\n" + keys), "s.toml", sets);
}

/// Such as "1>2 1>3".
std::string ListedPairs(const std::string& keys, const Sets& sets = {}) {
  std::vector<std::string> pairs;
  for (const Flow& flow : WithBlock("size = 1\n" + keys, sets).workload.flows)
    pairs.push_back(fmt::format("{}>{}", flow.source + 1, flow.destination + 1));
  return fmt::to_string(fmt::join(pairs, " "));
}

TEST(HostLists, GiveThePairsOfEachPattern) {
  const std::string three = "from = ['h3', 'h1', 'h2']\n";
  EXPECT_EQ(ListedPairs(three + "to = 'h9'"), "3>9 1>9 2>9");
  EXPECT_EQ(ListedPairs(three + "to = ['h1', 'h9']"), "3>1 3>9 1>9 2>1 2>9");
  EXPECT_EQ(ListedPairs(three + "to = 'h2'\npattern = 'all-to-one'"), "3>2 1>2");
  EXPECT_EQ(ListedPairs("from = 'h1'\nto = ['h5', 'h4']\npattern = 'one-to-all'"), "1>5 1>4");
  EXPECT_EQ(ListedPairs(three + "to = ['h1', 'h2', 'h3']\npattern = 'all-pairs'"), "3>1 3>2 1>2");
  EXPECT_EQ(ListedPairs(three + "pattern = 'shift'"), "3>11 1>9 2>10");
  EXPECT_EQ(ListedPairs(three + "to = ['h3', 'h1', 'h2']\npattern = 'shift'"), "3>1 1>2 2>3");
  EXPECT_EQ(ListedPairs(three + "to = ['h7', 'h8', 'h9']\npattern = 'shift'\noffset = 0"), "3>7 1>8 2>9");
  EXPECT_EQ(ListedPairs("from = ['h1', 'h2']\nto = ['h1', 'h2']\npattern = 'permutation'"), "1>2 2>1");
}

TEST(HostLists, RandomPatternsKeepToThemAndReachEveryPair) {
  const auto drawn = [](const char* pattern) {
    const std::vector<std::string> pairs =
        Split(ListedPairs("from = ['h1', 'h3']\nto = ['h1', 'h2', 'h4']\nflows = 200",
                          {fmt::format("traffic.1.pattern={}", pattern)}));
    return std::set(pairs.begin(), pairs.end());
  };
  EXPECT_THAT(drawn("random"), testing::ElementsAre("1>2", "1>4", "3>1", "3>2", "3>4"));
  EXPECT_THAT(drawn("inter-rack"), testing::ElementsAre("1>4", "3>1", "3>2"));
  EXPECT_THAT(drawn("permutation"), testing::SizeIs(2));
}

TEST(HostLists, ALoadIsOfTheFewerOfTheSendersAndTheReceivers) {
  for (const char* pattern : {"traffic.1.pattern=random", "traffic.1.pattern=all-to-all"}) {
    const Scenario scenario = WithBlock(
        "from = ['h1', 'h2', 'h3']\nto = ['h9', 'h10']\nsize = '10kB'\nload = 0.5\nflows = 10000", {pattern});
    EXPECT_NEAR(scenario.offered[0].bitsPerSecond, 1e9, 0.04e9);
  }
}

TEST(HostLists, OneNameLimitsAPatternExceptInFormat1) {
  const std::string keys = "pattern = 'shift'\nfrom = 'h2'";
  EXPECT_EQ(ListedPairs(keys), "2>10");
  EXPECT_EQ(Split(ListedPairs(keys, {"format=1"})).size(), 16U);
  Scenario old = WithBlock(keys, {"format=1", "duration=1s"});
  EXPECT_THAT(old.warnings, testing::ElementsAre(HasSubstr("s.toml:4: from has no effect")));
  EXPECT_EQ(ParseScenario(WriteScenario(old), "saved").workload.flows.size(), 16U);
}

TEST(GroupTraffic, BadBlocksAreRefusedAtTheirLines) {
  for (const auto& [keys, message] : std::vector<std::pair<std::string, std::string>>{
           {"from = []\nto = 'h1'", "s.toml:4: from: the list is empty"},
           {"from = ['h1', 'h1']\nto = 'h2'", "s.toml:4: from: \"h1\" is listed twice"},
           {"from = 'h1'\nto = ['h2', 'edge1']", "s.toml:5: \"edge1\" is a switch"},
           {"from = ['h1']\nto = ['h1']", "s.toml:5: `from` and `to` name the same host"},
           {"from = ['h1', 'h2']", "needs from and to"},
           {"pattern = 'inter-rack'\nfrom = 'h1'\nto = 'h2'", "s.toml:4: inter-rack traffic needs a sender"},
           {"pattern = 'incast'\nsenders = 16", "s.toml:5: senders is 16, but only 15 hosts can send"},
           {"pattern = 'incast'\ngap = '1ms'", "s.toml:5: the bursts never end"},
           {"pattern = 'incast'\nbursts = 1000000", "past the limit"},
           {"pattern = 'all-reduce'\nfrom = 'h1'", "s.toml:5: all-reduce needs a ring of at least two"},
           {"pattern = 'all-gather'\nkind = 'udp'", "s.toml:5: all-gather needs kind = \"tcp\""},
           {"pattern = 'all-gather'", "s.toml:3: size is the whole buffer"},
           {"pattern = 'shift'\ntcp = 'cubik'", "s.toml:5: tcp: \"cubik\" is not known; did you mean"}})
    EXPECT_THAT(Refusal(kSixteenHosts + ("[[traffic]]\nsize = 15\n" + keys)), HasSubstr(message)) << keys;
}

TEST(Incast, EachBurstIsDistinctSendersAtOneMomentTowardOneReceiver) {
  const Workload workload =
      WithBlock("pattern = 'incast'\nsenders = 5\nsize = 1\nbursts = 400\ngap = '1ms'").workload;
  ASSERT_EQ(workload.groups.size(), 400U);
  std::map<uint32_t, double> sent;
  std::map<uint32_t, double> received;
  for (uint32_t burst = 0; burst < 400; ++burst) {
    const Flow* flows = &workload.flows.at(size_t{5} * burst);
    std::set<uint32_t> hosts{flows[0].destination};
    for (int i = 0; i < 5; ++i) {
      EXPECT_EQ(std::pair(flows[i].start, flows[i].destination),
                std::pair(Duration(1ms) * burst, flows[0].destination));
      hosts.insert(flows[i].source);
      ++sent[flows[i].source];
    }
    EXPECT_EQ(hosts.size(), 6U);
    ++received[flows[0].destination];
  }
  for (uint32_t host = 0; host < 16; ++host) {
    EXPECT_NEAR(sent[host], 125, 4 * std::sqrt(125));
    EXPECT_NEAR(received[host], 25, 4 * std::sqrt(25));
  }
  EXPECT_EQ(ListedPairs("pattern = 'incast'\nfrom = ['h1', 'h2']\nto = 'h1'"), "2>1");
}

TEST(Incast, TheBurstsOfferTheLoadAskedForOfAllTheHostsLinks) {
  for (const char* more :
       {"senders = 8\nsize = '50kB'", "to = 'h1'\nsize = '50kB'", "senders = 3\nsizes = 'web-search'"}) {
    const bool drawn = more[10] == '3';
    const double seconds = drawn ? 2000 : 100;
    const Scenario scenario = WithBlock(fmt::format("pattern = 'incast'\nload = 0.02\n{}", more),
                                        {fmt::format("duration={}s", seconds)});
    double bits = 0;
    for (const Flow& flow : scenario.workload.flows) bits += 8 * static_cast<double>(flow.size);
    // With 5,000 bursts or more, that is over three standard deviations.
    EXPECT_NEAR(bits / seconds / 16e9, 0.02, 0.001) << more;
    EXPECT_NEAR(*scenario.offered[0].load, bits / seconds / 16e9, 1e-12);
  }
}

TEST(Incast, GroupsCsvTimesEachBurstFromItsFlows) {
  const Results run = Simulate(kSixteenHosts + std::string(R"(
      duration = "10.5ms"
      warmup = "1ms"
      hosts = {arp = "static"}
      traffic = [{kind = "ping", from = "h1", to = "h2"},
                 {pattern = "incast", senders = 4, size = "30kB", gap = "5ms"}, {kind = "ping", from = "h1", to = "h2"}])"));
  const std::vector<Row> groups = ReadCsv(run.folder + "/groups.csv");
  ASSERT_EQ(groups.size(), 3U);
  std::string ids;
  double lastEnd = 0;
  for (const Row& flow : run.flows) {
    ids += flow.Text("group") + ",";
    if (flow.Text("group") == "2") lastEnd = std::max(lastEnd, flow["end_s"]);
  }
  EXPECT_EQ(ids, ",1,1,1,1,2,2,2,2,3,3,3,3,,");
  EXPECT_EQ(groups[1]["flows"], 4);
  EXPECT_EQ(groups[1]["start_s"], 0.005);
  EXPECT_EQ(groups[1]["end_s"], lastEnd);
  // The receiver's link is what holds them back.
  EXPECT_NEAR(groups[1]["completion_s"], 4 * 30000 * 1538.0 / 1460 * 8 / 1e9, 1.5e-4);
  EXPECT_EQ(groups[2].Text("completion_s"), "");
  EXPECT_EQ(run["/groups/total"], 2);
  EXPECT_EQ(run["/groups/mean_completion_s"], groups[1]["completion_s"]);
}

/// Hosts on one switch.
Results OnAStar(const std::string& block, const Sets& sets) {
  return Simulate(
      "topology = {kind = 'line', switches = 1, hosts_per_switch = 8}\nhosts = {arp = 'static'}\n"
      "[[traffic]]\n" +
          block,
      sets);
}

TEST(Collectives, TakeWhatTheirClosedFormSays) {
  for (const auto& [pattern, laps] : {std::pair("all-reduce", 2), {"all-gather", 1}, {"reduce-scatter", 1}}) {
    for (const int hosts : {2, 8}) {
      const Results run = OnAStar(fmt::format("pattern = '{}'\nsize = '4MB'", pattern),
                                  {fmt::format("topology.hosts_per_switch={}", hosts)});
      // In a step a link carries a part, and the acknowledgements of another, and the last frame has its way
      // to go. The handshake comes once.
      const double handshake = 4 * (1e-6 + WireSeconds(52, 1e9));
      const double way = 2e-6 + WireSeconds(1500, 1e9);
      const double step = way + 4e6 / hosts / 1460 * (WireSeconds(1500, 1e9) + WireSeconds(40, 1e9));
      const double time = ReadCsv(run.folder + "/groups.csv").at(0)["completion_s"];
      EXPECT_NEAR(time / (handshake + laps * (hosts - 1) * step), 1, 0.01) << pattern << hosts;
      EXPECT_EQ(run["/delivered_bytes"], laps * (hosts - 1) * 4e6);
    }
  }
}

TEST(Collectives, AHostSendsAPartOnOnlyWhenItHasItOnAnyStackOrThreads) {
  const std::string text = kSixteenHosts + std::string(R"(
      forwarding = {scheme = "ecmp"}
      traffic = [{pattern = "all-reduce", size = 403, from = ["h16", "h1", "h5", "h9"], start = "1ms"}])");
  const Sets slow{"topology.delay=1ms", "hosts.arp=static"};
  const Results run = Simulate(text, slow);
  const Results threaded = SimulateOnThreads(3, text, slow);
  EXPECT_EQ(threaded.threads, 3U);
  EXPECT_EQ(FilesOf(threaded.folder), FilesOf(run.folder));
  for (const Results& each : {run, Simulate(text, {slow[0], slow[1], "hosts.stack=ns3"})}) {
    ASSERT_EQ(each.flows.size(), 4U);
    EXPECT_EQ(each.flows[0].Text("src") + each.flows[0].Text("dst") + each.flows[0].Text("start_s"),
              "h16h10.001");
    // The two ways of the handshake and the six of the parts have six links each.
    for (const Row& flow : each.flows) EXPECT_NEAR(flow["fct_s"], (2 + 6) * 6e-3, 0.5e-3);
    EXPECT_EQ(each["/delivered_bytes"], 6 * 403);
  }
}

TEST(Collectives, TheFlowsThatABrokenOneHoldsUpFailWithItAndTheRunEnds) {
  const std::string text = kSixteenHosts + std::string(R"(
      forwarding = {scheme = "ecmp"}
      hosts = {arp = "static", give_up = "50ms"}
      traffic = [{pattern = "all-gather", size = "800kB", from = ["h1", "h3", "h5", "h7", "h9", "h11", "h13", "h15"]}]
      event = [{at = "4ms", link_down = ["h1", "edge1"]}])");
  const Results run = Simulate(text);
  // Four of the seven parts had left h1, so the third host after it can still send all of its own.
  std::string statuses;
  for (const Row& flow : run.flows) statuses += flow.Text("status").front();
  EXPECT_EQ(statuses, "fffccccf");
  EXPECT_LT(run["/simulated_s"], 0.06);
  EXPECT_THAT(run.warnings, HasSubstr("2 of 8 flows could not finish because of other flows"));
  EXPECT_EQ(FilesOf(SimulateOnThreads(3, text).folder), FilesOf(run.folder));
}

TEST(BlockControls, ABlockWithItsOwnBehavesAsIfAllHostsHadIt) {
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const auto times = [&](Sets sets) {
      sets.insert(sets.end(), {stack, "topology.ecn_threshold=10p", "hosts.ecn=false"});
      std::vector<std::string> each;
      for (const Row& flow : OnAStar("from = ['h1', 'h2']\nto = 'h3'\nsize = '1MB'\n[[traffic]]\nport = 80\n"
                                     "from = ['h4', 'h5']\nto = 'h6'\nsize = '1MB'",
                                     sets)
                                 .flows)
        each.push_back(flow.Text("fct_s") + " " + flow.Text("mean_rtt_s"));
      return each;
    };
    const auto reno = times({});
    const auto dctcp = times({"hosts.tcp=dctcp", "hosts.dctcp_gain=0.5"});
    EXPECT_NE(reno[2], dctcp[2]);
    EXPECT_THAT(times({"traffic.2.tcp=dctcp", "hosts.dctcp_gain=0.5"}),
                testing::ElementsAre(reno[0], reno[1], dctcp[2], dctcp[3]))
        << stack;
  }
  const std::string two =
      "traffic = [{pattern = 'shift', size = 1},\n{pattern = 'shift', size = 1, tcp = 'dctcp'}]";
  EXPECT_THAT(
      Refusal(kSixteenHosts + two, {"hosts.stack=ns3"}),
      HasSubstr("s.toml:3: with stack = \"ns3\", \"newreno\" and \"dctcp\" cannot share the port 5001"));
  EXPECT_THAT(Simulate(kSixteenHosts + two).warnings, HasSubstr("s.toml:3: dctcp gets no marks"));
}

class GroupStudy : public StudyTest {};

TEST_F(GroupStudy, PoolsAndPlotsTheTimesOfBursts) {
  folder.Write("s.toml", kSixteenHosts + std::string(R"(
      hosts = {arp = "static"}
      forwarding = {scheme = "ecmp"}
      traffic = [{pattern = "incast", size = "10kB", bursts = 5, gap = "5ms"}]
      sweep = {"traffic.1.senders" = [2, 8], seed = [1, 2]}
      plot = [{y = "groups.max_completion_s"}, {kind = "cdf", of = "completion_s"}])"));
  const Finished done = Run({"sweep", "s.toml", "--out", "out"});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(done.out, HasSubstr("group time"));
  for (const char* plot : {"group-time-by-senders", "group-time-cdf", "plot-1", "plot-2"})
    EXPECT_TRUE(Exists(fmt::format("out/plots/{}.svg", plot))) << plot;
  std::vector<double> times;
  for (const char* seed : {"1", "2"}) {
    for (const Row& group : ReadCsv(folder / fmt::format("out/runs/senders-8_seed-{}/groups.csv", seed)))
      times.push_back(group["completion_s"]);
  }
  std::sort(times.begin(), times.end());
  const Row pooled = ReadCsv(folder / "out/percentiles.csv").back();
  EXPECT_EQ(pooled.Text("quantity") + pooled.Text("samples"), "completion_s10");
  EXPECT_NEAR(pooled["p50"], (times.at(4) + times.at(5)) / 2, 1e-12);
}

}  // namespace
}  // namespace weft::test
