#include <rapidcheck.h>

#include <filesystem>

#include "support/samples.h"

namespace weft::test {
namespace {

constexpr const char* kScenario = "topology = {k = 4}\ntraffic = [{file = 'f'}]";

/// Hosts count from 0, and times are in nanoseconds.
std::string Listed(const Scenario& scenario) {
  std::string text;
  for (const Flow& flow : scenario.workload.flows)
    text += fmt::format("{}>{}:{}@{} ", flow.source, flow.destination, flow.size, flow.start.count() / 1000);
  return text;
}

std::string Pair(const std::string& topology, const std::string& flows) {
  return fmt::format("topology = {{kind = 'file', path = '{}'}}\ntraffic = [{{file = '{}'}}]",
                     SamplePath(topology), SamplePath(flows));
}

TEST(FlowLists, PublicOnesHaveTheirCataloguedFigures) {
  REQUIRE_SAMPLES();
  for (const Sample& sample : Samples("flows/")) {
    SCOPED_TRACE(sample.path);
    const Scenario scenario = ReadWith(kScenario, ReadBytes(sample.path), {"topology.k=12", "duration=10s"});
    double bytes = 0;
    Duration last{0};
    for (const Flow& flow : scenario.workload.flows) {
      bytes += static_cast<double>(scenario.workload.TotalBytes(flow).value_or(0));
      last = std::max(last, flow.start);
    }
    const Row& figures = sample.figures;
    const bool hpcc = sample.Has("flow_lines");
    EXPECT_EQ(scenario.workload.flows.size(), figures[hpcc ? "declared" : "flows"]);
    EXPECT_EQ(bytes, figures[hpcc ? "bytes_declared_flows" : "total_bytes"]);
    EXPECT_TRUE(!sample.Has("last_start_ns") ||
                static_cast<double>(last.count()) == 1000 * figures["last_start_ns"]);
    EXPECT_EQ(WarningsOf(scenario).find("more follow") != std::string::npos,
              hpcc && figures["flow_lines"] > figures["declared"]);
  }
}

TEST(FlowLists, PublicPairsRunUnedited) {
  REQUIRE_SAMPLES();
  std::map<std::string, Results> runs;
  runs.emplace("hpcc", Simulate(Pair("topologies/hpcc/topology.txt", "flows/hpcc/flow.txt")));
  for (const std::string name : {"tutorial", "ring", "leaf_spine", "fat_tree_k4_servers_poisson"}) {
    runs.emplace(name, Simulate(Pair("topologies/basic-sim/" + name + ".topology.properties",
                                     "flows/basic-sim/" + name + ".tcp_flow_schedule.csv")));
  }
  for (const auto& [name, run] : runs) EXPECT_TRUE(run.AllCompleted()) << name << run.warnings;
  EXPECT_EQ(runs.at("hpcc").Flow().Text("path"), "h2 0 h1");
  EXPECT_THAT(runs.at("ring").Flow().Text("path"), testing::MatchesRegex("h1 0 [12] 3 h4"));
  // Nodes 30 and 34 are servers of the ToRs 5 and 7.
  EXPECT_THAT(runs.at("fat_tree_k4_servers_poisson").Flow().Text("path"),
              testing::MatchesRegex("h11 5 .* 7 h15"));
}

/// One list in each format. A flow is its source, destination, bytes and nanoseconds.
std::vector<std::string> InEachFormat(const std::vector<std::array<int64_t, 4>>& flows) {
  std::vector<std::string> tables{fmt::format("{}\n", flows.size()),
                                  fmt::format("Nodes|16\nConnections|{}\n", flows.size()), "",
                                  "start_s|size_bytes|dst|src\n"};
  size_t id = 0;
  for (const auto& [from, to, bytes, start] : flows) {
    const std::string seconds = fmt::format("{}.{:09}", start / 1'000'000'000, start % 1'000'000'000);
    tables[0] += fmt::format("{}|{}|3|100|{}|{}\n", from, to, bytes, seconds);
    tables[1] += fmt::format("{}->{}|id|{}|start|{}|size|{}\n", from, to, id + 1, start * 1000, bytes);
    tables[2] += fmt::format("{}|{}|{}|{}|{}\n", id++, from, to, bytes, start);
    tables[3] += fmt::format("{}|{}|h{}|h{}\n", seconds, bytes, to + 1, from + 1);
  }
  return tables;
}

TEST(FlowLists, AreTheSameHoweverTheyWereSaved) {
  for (const std::string& table : InEachFormat({{0, 15, 1000, 2500}, {3, 1, 7, 0}})) {
    for (const std::string& form : TableForms(table)) {
      SCOPED_TRACE(form);
      EXPECT_EQ(Listed(ReadWith(kScenario, form)), "0>15:1000@2500 3>1:7@0 ");
    }
  }
}

TEST(FlowLists, AnyListReadsBackFromEachFormat) {
  EXPECT_TRUE(rc::check([] {
    std::vector<std::array<int64_t, 4>> flows(*rc::gen::inRange(1, 6));
    std::string expected;
    for (auto& [from, to, bytes, start] : flows) {
      from = *rc::gen::inRange(0, 16);
      to = (from + *rc::gen::inRange(1, 16)) % 16;
      bytes = *rc::gen::inRange<int64_t>(1, 1'000'000'000'000);
      start = *rc::gen::inRange<int64_t>(0, 100'000'000'000);
      expected += fmt::format("{}>{}:{}@{} ", from, to, bytes, start);
    }
    const std::string form = *rc::gen::elementOf(TableForms(*rc::gen::elementOf(InEachFormat(flows))));
    RC_ASSERT(Listed(ReadWith(kScenario, form)) == expected);
  }));
}

TEST(FlowLists, NumbersMeanWhatTheyDoInTheSourceTool) {
  const TempFolder folder;
  const Sets star{
      "topology={kind='file'}",
      "topology.path=" + folder.Write("t", "4 1 3\n1\n0 1 1Gbps 1us 0\n2 1 1Gbps 1us 0\n3 1 1Gbps 1us 0\n")};
  EXPECT_EQ(Listed(ReadWith(kScenario, "1\n0 2 3 100 5 0\n", star)), "0>1:5@0 ");
  EXPECT_EQ(Listed(ReadWith(kScenario, "0,0,2,5,0,,\n", star)), "0>1:5@0 ");
  EXPECT_EQ(Listed(ReadWith(kScenario, "src,dst,size\n0,2.0,5\n", star)), "0>1:5@0 ");
  EXPECT_EQ(Listed(ReadWith(kScenario, "Nodes 3\nConnections 1\n0->2 start 0 size 5\n", star)), "0>2:5@0 ");
  EXPECT_THAT(RefusalWith(kScenario, "1\n0 1 3 100 5 0\n", star),
              HasSubstr("f:2: node 1 of the topology file is a switch"));
}

TEST(FlowLists, DoubtsAreWarnedOf) {
  for (const auto& [list, message] : std::vector<std::pair<std::string, std::string>>{
           {"1\n0 1 3 100 5 0\n0 2 3 100 5 0\n", "f:3: the first line declares 1 flows, but more follow"},
           {"3\n0 1 3 100 5 0\n", "declares 3 flows, but only 1 follow"},
           {"2\n0 1 3 5 0\n0 2 9 5 0\n", "f:3: this priority is not a number from 0 to 7"},
           {"Connections 1\n0->1 start 7 size 5\n", "f:2: the start \"7\" is read as 7ps"},
           {"src,dst,size,start\nh1,h2,5,7\n", "f:2: the start \"7\" is read as 7s"},
           {"src,dst,size\n1,2,5\n", "hosts are counted from 0"},
           {"src,dst,size,colour\nh1,h2,5,red\n", "f:1: these columns are not used: \"colour\""},
           {"src,dst,size,kind\nh1,h2,5,UDP\n", "no rate"},
           {"0\n", "the list has no flows"}}) {
    EXPECT_THAT(WarningsOf(ReadWith(kScenario, list)), HasSubstr(message));
  }
}

TEST(FlowLists, TheBlockShiftsCutsAndFillsInTheList) {
  const Scenario scenario =
      ReadWith(kScenario, "# src dst size start port\nh1 h2 5 7 80\nh1 h3 6 1\nh1 h4 7 9000\nh1 h5 8 0\n",
               {"traffic.1.time_unit=us", "traffic.1.start=1us", "traffic.1.stop=1ms", "traffic.1.flows=3",
                "traffic.1.port=9"});
  EXPECT_EQ(Listed(scenario), "0>1:5@8000 0>2:6@2000 ");
  EXPECT_EQ(scenario.workload.ProfileOf(scenario.workload.flows[0]).port, 80);
  EXPECT_EQ(scenario.workload.ProfileOf(scenario.workload.flows[1]).port, 9);
  EXPECT_THAT(scenario.warnings, testing::ElementsAre(HasSubstr("only 2 of the 3 flows start before 1ms")));
}

TEST(FlowLists, FaultsNameTheLineAndTheCause) {
  const std::string htsim = "Nodes 16\nConnections 1\n";
  for (const auto& [list, message] : std::vector<std::pair<std::string, std::string>>{
           {htsim + "0->1 start 0 size 5 addon 1\n", "f:3: addon: Weft cannot add to a running flow"},
           {htsim + "0->1 start 0 size 5 prio 1\n", "f:3: prio: htsim's priorities are not read"},
           {htsim + "failure switch_type AGG switch_id 1 link_id 0\n", "f:3: failure: "},
           {htsim + "0->1 size 5\n", "f:3: the connection has no start"},
           {htsim + "0->1 start 0 size 0\n", "f:3: this flow has no size, so it never ends"},
           {htsim + "0->16 start 0 size 5\n", "f:3: there is no host 16"},
           {htsim, "f:2: Connections is 1, but 0 are listed"},
           {"1\n0 1 3 100\n", "f:2: expected HPCC's source"},
           {"1\n0 1 3 70000 5 0\n", "f:2: 70000 is not a port"},
           {"1\n0 1 3 100 5 -1\n", "f:2: \"-1\" is negative"},
           {"10000001\n", "f:1: 10000001 flows take the scenario past the limit"},
           {"0,1,2,5,0,,\n2,1,2,5,0,,\n", "f:2: expected the id 1"},
           {"0,1,2,10.5,0,1000000,,\n", "udp_burst_schedule"},
           {"src,dst,size\nh1,h1,5\n", "f:2: the flow goes from a host to itself"},
           {"src,dst,size\nh1,h77,5\n", "f:2: column \"dst\": unknown host \"h77\""},
           {"src,dst,size\nh1,h2,0\n", "f:2: the flow has a size of 0"},
           {"src,dst,size\nh1,h2,1,5\n", "f:2: the row has 4 cells but the header has 3"},
           {"src,dst,size,start_s\nh1,h2,5,\n", "f:2: column \"start_s\": the cell is empty"},
           {"src,dst,size,bytes\n", "mean the same"},
           {"src,dst,start\n", "no column gives the size"},
           {"h1,h2,5,0\n", "no header names columns"}}) {
    EXPECT_THAT(RefusalWith(kScenario, list), HasSubstr(message));
  }
}

TEST(FlowLists, ARunsOwnFlowsRepeatIt) {
  const std::string topology =
      R"(topology = {kind = 'custom', hosts = ['=a', 'b, "c"', '0'], links = [['=a', 's'], ['b, "c"', 's'], ['0', 's']]})"
      "\nduration = '3s'\n";
  const Results first =
      Simulate(topology + R"(traffic = [{pattern = 'random', sizes = 'web-search', load = 0.3, flows = 8},
      {kind = 'ping', pattern = 'shift', count = 3}, {kind = 'udp', pattern = 'shift', rate = '1Mbps'},
      {kind = 'request-response', pattern = 'shift', count = 4, size = 900}])");
  const Results second =
      Simulate(topology + "traffic = [{rate = '1Mbps', file = '" + first.folder + "/flows.csv'}]");
  EXPECT_EQ(ReadBytes(second.folder + "/flows.csv"), ReadBytes(first.folder + "/flows.csv"));
  EXPECT_EQ(second.warnings, first.warnings);
}

TEST(Inputs, ASavedRunRepeatsWhereverItMovesAndWhateverBecameOfItsFiles) {
  const TempFolder folder;
  std::filesystem::create_directories(folder / "in/other");
  folder.Write("in/t.txt", "a b\nb c\n");
  folder.Write("in/other/t.txt", "100 0\n9000 1\n");
  folder.Write("in/l\u00e9 \"x\".csv", SavedForms("src,dst,size\na,c,5000\n")[2]);
  folder.Write("in/s.toml", R"(topology = {kind = 'file', path = 't.txt'}
      traffic = [{pattern = 'shift', sizes = 'other/t.txt'}, {file = 'l)"
                            "\u00e9"
                            R"( "x".csv'}, {pattern = 'random', sizes = 'other/t.txt'}])");
  ASSERT_EQ(Weft({"run", "in/s.toml", "--no-report", "--out", "first"}, folder.Path()).status, 0);
  std::filesystem::remove_all(folder / "in");
  std::filesystem::rename(folder / "first", folder / "moved");
  const Finished again =
      Weft({"run", "moved/scenario.toml", "--no-report", "--out", "second"}, folder.Path());
  EXPECT_EQ(again.err, "");
  EXPECT_EQ(FilesOf(folder / "second"), FilesOf(folder / "moved"));
  EXPECT_EQ(ReadBytes(folder / "second/inputs/2-t.txt"), "100 0\n9000 1\n");
}

TEST(Inputs, APathAfterSetStartsHereOrBesideTheScenario) {
  const TempFolder folder;
  std::filesystem::create_directories(folder / "in");
  folder.Write("in/s.toml", "topology = {kind = 'file'}");
  for (const char* name : {"here", "in/beside", "both", "in/both"}) folder.Write(name, "a b\n");
  const auto topo = [&](const std::string& path) {
    return Weft({"topo", "in/s.toml", "--set", "topology.path=" + path}, folder.Path());
  };
  EXPECT_EQ(topo("here").status, 0);
  EXPECT_EQ(topo("beside").status, 0);
  EXPECT_THAT(topo("both").err, HasSubstr("is both here and beside the scenario"));
}

}  // namespace
}  // namespace weft::test
