#include <fmt/ranges.h>

#include <set>

#include "scenario/scenario.h"
#include "support/contract.h"

namespace weft::test {
namespace {

/// The role of each port, by node and port, from the priority vectors of IEEE 802.1D-2004, 17.6.
std::map<std::pair<std::string, int>, std::string> RolesByTheStandard(const Topology& topology,
                                                                      const std::vector<int>& priorities) {
  const size_t count = topology.Nodes().size();
  const auto id = [&](NodeId node) { return std::pair(priorities[node], node); };
  NodeId root = 0;
  for (NodeId node = 0; node < count; ++node) root = id(node) < id(root) ? node : root;
  std::vector<uint64_t> cost(count, 1'000'000);
  cost[root] = 0;
  for (size_t round = 0; round < count; ++round) {
    for (const Topology::Link& link : topology.Links()) {
      cost[link.a] = std::min(cost[link.a], cost[link.b] + *link.cost);
      cost[link.b] = std::min(cost[link.b], cost[link.a] + *link.cost);
    }
  }
  std::map<std::pair<std::string, int>, std::string> roles;
  for (NodeId node = 0; node < count; ++node) {
    // Parallel links are in the same order at both ends, so a link's id ranks the sender's ports.
    std::map<std::tuple<uint64_t, std::pair<int, NodeId>, LinkId>, int> ways;
    int number = 0;
    for (const Topology::Attachment& port : topology.GetNode(node).ports) {
      const bool better = std::pair(cost[node], id(node)) < std::pair(cost[port.peer], id(port.peer));
      roles[{topology.GetNode(node).name, ++number}] = better ? "designated" : "alternate";
      ways[{cost[port.peer] + *topology.GetLink(port.Link()).cost, id(port.peer), port.Link()}] = number;
    }
    if (node != root) roles[{topology.GetNode(node).name, ways.begin()->second}] = "root";
  }
  return roles;
}

TEST(Mstp, EachInstanceHasTheRolesOfItsOwnPriorityVectors) {
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    const std::string text =
        RandomGraph(seed, false) +
        "duration = '90s'\nforwarding = {scheme = 'mstp', mstp.roots = ['s4', 's1', 's3']}\n"
        "event = [{at = '1s', link_cost = ['s1', 's2', 1], cost = 9}]";
    Topology topology = ParseScenario(text, "s.toml").topology;
    topology.GetLink(0).cost = 9;
    const Results run = Simulate(text);
    std::map<std::string, std::map<std::pair<std::string, int>, std::string>> roles;
    for (const Row& port : ReadCsv(run.folder + "/instances.csv")) {
      roles[port.Text("instance")][{port.Text("node"), std::stoi(port.Text("port"))}] = port.Text("role");
      EXPECT_EQ(port.Text("state"), port.Text("role") == "alternate" ? "discarding" : "forwarding");
    }
    for (const auto& [instance, root] : {std::pair("1", "s4"), {"2", "s1"}, {"3", "s3"}}) {
      std::vector<int> priorities(topology.Nodes().size(), 32768);
      for (const char* standby : {"s4", "s1", "s3"}) priorities[topology.NodeNamed(standby)] = 8192;
      priorities[topology.NodeNamed(root)] = 4096;
      EXPECT_EQ(roles[instance], RolesByTheStandard(topology, priorities)) << seed << " " << instance;
    }
  }
}

TEST(SpanningTree, RolesOnRandomGraphsAreThoseOfTheStandard) {
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    const std::string text = RandomGraph(seed, false) +
                             "duration = '90s'\nevent = [{at = '1s', link_cost = ['s1', 's2', 1], cost = 9}]";
    Topology topology = ParseScenario(text, "s.toml").topology;
    topology.GetLink(0).cost = 9;
    Random random(seed, "priorities");
    std::vector<int> priorities;
    std::vector<std::string> entries;
    for (const Topology::Node& node : topology.Nodes()) {
      entries.push_back(fmt::format("{} = {}", node.name,
                                    priorities.emplace_back(4096 * static_cast<int>(random.Below(4)))));
    }
    for (const char* scheme : {"stp", "rstp"}) {
      const Results run =
          Simulate(text, {fmt::format("forwarding.scheme={}", scheme),
                          fmt::format("forwarding.{}.priorities={{{}}}", scheme, fmt::join(entries, ", "))});
      std::map<std::pair<std::string, int>, std::string> roles;
      for (const Row& port : ReadCsv(run.folder + "/ports.csv")) {
        roles[{port.Text("node"), std::stoi(port.Text("port"))}] = port.Text("role");
        EXPECT_EQ(port.Text("state"), port.Text("role") == "alternate" ? "discarding" : "forwarding");
      }
      EXPECT_EQ(roles, RolesByTheStandard(topology, priorities)) << scheme << " " << seed;
    }
  }
}

/// s1 is the root of a triangle, and s3 has the alternate port.
constexpr const char* kTriangle = R"(
duration = "80s"
topology = {kind = "ring", switches = 3}
traffic = [{kind = "udp", from = "h2", to = "h3", rate = "80kbps", packet_size = 100}]
)";

double Outage(const std::string& scheme, const std::string& event) {
  const Results run =
      Simulate(kTriangle, {"forwarding.scheme=" + scheme, "event=[{at='5.005s', " + event + "}]"});
  const Row row = ReadCsv(run.folder + "/events.csv").at(0);
  EXPECT_NEAR(row["recovery_s"], run.Flow()["max_gap_s"], 0.011);
  EXPECT_EQ(row["lost_frames"], run.Flow()["lost_packets"]);
  return run.Flow()["max_gap_s"];
}

TEST(SpanningTree, StpTakesTwoForwardDelaysAndTheMaximumAgeIfItMustWait) {
  // Up to a hello time passes before the root's next BPDU shortens the ageing time.
  EXPECT_NEAR(Outage("stp", "link_down=['s1', 's3']"), 31, 1.02);
  for (const char* indirect : {"link_down=['s1', 's3'], silent=true", "link_down=['s1', 's2']"}) {
    EXPECT_NEAR(Outage("stp", indirect), 49.5, 2.6) << indirect;
  }
  // When the root dies, s3 sees it, and its alternate port starts at once, though on stale news.
  EXPECT_NEAR(Outage("stp", "switch_down='s1'"), 31, 1.02);
  EXPECT_NEAR(Outage("stp", "switch_down='s1', silent=true"), 49.5, 2.6);
}

TEST(SpanningTree, RstpIsAtOnceOrTakesThreeHelloTimes) {
  for (const char* seen : {"link_down=['s1', 's3']", "link_down=['s1', 's2']", "switch_down='s1'"})
    EXPECT_LT(Outage("rstp", seen), 0.021) << seen;
  // They count from the last BPDU, on a clock that ticks in seconds.
  EXPECT_NEAR(Outage("rstp", "link_down=['s1', 's3'], silent=true"), 4.5, 1.52);
}

TEST(SpanningTree, FromAColdStartPortsWaitUnlessTheyAreAgreedOrAtTheEdge) {
  const auto setUp = [](const Sets& sets) {
    return Simulate(std::string(kTriangle) + "forwarding = {cold_start = true}\nhosts = {arp = 'static'}",
                    sets)
        .Flow()["setup_s"];
  };
  EXPECT_NEAR(setUp({"forwarding.scheme=stp"}), 30, 0.011);
  EXPECT_LT(setUp({"forwarding.scheme=rstp"}), 0.011);
  EXPECT_NEAR(setUp({"forwarding.scheme=rstp", "forwarding.rstp.edge_ports=false"}), 29.5, 0.52);
}

TEST(SpanningTree, StandardCostsPreferTheFasterWay) {
  // 200,000 at 100 Mb/s, against twice 20,000.
  const Results run = Simulate(kTriangle, {"forwarding.scheme=stp", "duration=1s",
                                           "topology.overrides=[['s1', 's3', {rate='100Mbps'}]]"});
  EXPECT_EQ(run.Flow().Text("path"), "h2 s2 s3 h3");
}

TEST(SpanningTree, AFullQueueDoesNotBreakTheTree) {
  const Results run = Simulate(
      "duration = '30s'\ntopology = {kind = 'ring', switches = 3, hosts_per_switch = 2, rate = '1Mbps', "
      "queue = '5p'}\noutput = {changes = true}\n"
      "traffic = [{kind = 'udp', pattern = 'all-to-all', start = '1s'}, {kind = 'ping', pattern = "
      "'all-to-all', gap = '20ms'}]",
      {"forwarding.scheme=rstp"});
  EXPECT_GT(run["/frames/dropped/queue_full"], 10'000);
  EXPECT_EQ(ReadCsv(run.folder + "/changes.csv").size(), 0U);
}

TEST(SpanningTree, WarnsOfANetworkThatIsTooWideAndSaysWhatWouldDo) {
  const std::string line =
      "topology = {kind = 'line', switches = 25}\ntraffic = [{kind = 'ping', from = 'h1', to = 'h25'}]";
  for (const auto& [scheme, age] : {std::pair("stp", "50s"), {"rstp", "24s"}}) {
    const std::string chosen = fmt::format("forwarding.scheme={}", scheme);
    const Results wide = Simulate(line, {chosen});
    EXPECT_THAT(
        wide.warnings,
        HasSubstr(fmt::format(
            "24 hops wide, too wide for a max_age of 20s, so the tree may split or loop; {} is enough",
            age)));
    const Results mended = Simulate(line, {chosen, fmt::format("forwarding.{}.max_age={}", scheme, age),
                                           fmt::format("forwarding.{}.forward_delay=26s", scheme)});
    EXPECT_TRUE(mended.AllCompleted());
    EXPECT_EQ(mended.warnings, "");
  }
}

TEST(SpanningTree, RstpClosesNoLoopOnAStaleAgreement) {
  // The root dies, and what the other two have heard of it goes round their parallel links.
  for (int seed = 1; seed <= 8; ++seed) {
    const Results run = Simulate(R"(
        duration = "9s"
        topology = {kind = "custom", hosts = ["h2", "h3"], links = [
          ["s1", "s2", {cost = 1}], ["s1", "s2", {cost = 2}], ["s1", "s2", {cost = 4}],
          ["s2", "s3", {cost = 6}], ["s2", "s3", {cost = 4}], ["h2", "s2"], ["h3", "s3"]]}
        forwarding.scheme = "rstp"
        hosts.arp = "static"
        traffic = [{kind = "udp", from = "h2", to = "h3", rate = "1Mbps", packet_size = 100}]
        event = [{at = "1s", switch_down = "s1", silent = true}])",
                                 {fmt::format("seed={}", seed)});
    EXPECT_EQ(run.Link("s2", "h2")["data_bytes"], 0) << "a flood came back to its sender";
  }
}

TEST(SpanningTree, TsharkDecodesEveryBpduAndTheirRateIsCapped) {
  REQUIRE_JUDGE("tshark", "--version");
  for (const auto& [scheme, kinds] : {std::pair("stp", "0,0x00 0,0x80"), {"rstp", "2,0x02"}}) {
    Sets sets{fmt::format("forwarding.scheme={}", scheme), "forwarding.cold_start=true", "output.pcap=['s2']",
              "traffic=[]"};
    for (int i = 0; i < 200; ++i)
      sets.push_back(fmt::format("event.{}={{at='{}ms', link_cost=['s1', 's2'], cost={}}}", i + 1,
                                 40'000 + 10 * i, 1 + i % 2));
    const Results run = Simulate(kTriangle, sets);
    std::set<std::string> seen;
    double inBurst = 0;
    for (const char* port : {"2", "3"}) {
      const Finished decoded =
          Execute({"tshark",      "-r",          run.folder + "/pcap/s2-eth" + port + ".pcap",
                   "-T",          "fields",      "-E",
                   "separator=,", "-e",          "frame.time_epoch",
                   "-e",          "eth.src",     "-e",
                   "stp.version", "-e",          "stp.type",
                   "-e",          "stp.root.hw", "-e",
                   "stp.max_age", "-e",          "_ws.expert.severity",
                   "-e",          "frame.len"});
      for (const std::string& line : Split(decoded.out, '\n')) {
        const std::vector<std::string> fields = Split(line, ',');
        seen.insert(fields[2] + "," + fields[3]);
        EXPECT_EQ(fields[6], "") << line;
        const double at = std::stod(fields[0]);
        if (fields[3] == "0x80" || at < 40) continue;
        EXPECT_EQ(fields[4] + " " + fields[5], "02:57:00:00:00:01 20");
        inBurst += at < 42 && fields[1] == "02:57:00:00:00:02" && *port == '3' ? 1 : 0;
      }
    }
    EXPECT_EQ(fmt::to_string(fmt::join(seen, " ")), kinds);
    EXPECT_THAT(inBurst,
                testing::AllOf(testing::Ge(*scheme == 'r' ? 6 : 1), testing::Le(*scheme == 'r' ? 8 : 2)));
  }
}

}  // namespace
}  // namespace weft::test
