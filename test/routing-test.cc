#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <fmt/ranges.h>

#include <set>

#include "scenario/scenario.h"
#include "support/contract.h"

namespace weft::test {
namespace {

constexpr const char* kLinkState = "forwarding.scheme=link-state";
constexpr const char* kDistanceVector = "forwarding.scheme=distance-vector";

/// As "destination:cost:next hop".
std::string RoutesOf(const Results& run, const std::string& node) {
  std::set<std::string> routes;
  for (const Row& row : ReadCsv(run.folder + "/routes.csv")) {
    if (row.Text("node") == node)
      routes.insert(row.Text("destination") + ":" + row.Text("cost") + ":" + row.Text("next_hop"));
  }
  return fmt::to_string(fmt::join(routes, " "));
}

/// Each change of a route to `destination`, as node, cost and next hop.
std::vector<std::string> ChangesTo(const Results& run, const std::string& destination) {
  std::vector<std::string> changes;
  for (const Row& row : ReadCsv(run.folder + "/changes.csv")) {
    if (row.Text("destination") == destination)
      changes.push_back(row.Text("node") + row.Text("cost") + row.Text("next_hop"));
  }
  return changes;
}

// The figures of these four tests are from Gonzalez's lecture on the control plane.

TEST(Lecture, DijkstrasTable) {
  for (const char* scheme : {kLinkState, kDistanceVector}) {
    const Results run = Simulate(R"(topology = {kind = "custom", links = [
        ["u", "v", {cost = 2}], ["u", "x"], ["u", "w", {cost = 5}], ["v", "x", {cost = 2}], ["v", "w", {cost = 3}],
        ["x", "w", {cost = 3}], ["x", "y"], ["w", "y"], ["w", "z", {cost = 5}], ["y", "z", {cost = 2}]]})",
                                 {scheme});
    EXPECT_EQ(RoutesOf(run, "u"), "v:2:v w:3:x x:1:x y:2:x z:4:x");
    EXPECT_GT(run["/convergence/frames"], 20);
  }
}

TEST(Lecture, TheVectorsSettle) {
  const Results run = Simulate(
      "topology = {kind = 'custom', links = [['x', 'y', {cost = 2}], ['y', 'z'], ['x', 'z', {cost = 7}]]}",
      {kDistanceVector});
  EXPECT_EQ(RoutesOf(run, "x") + ", " + RoutesOf(run, "y") + ", " + RoutesOf(run, "z"),
            "y:2:y z:3:y, x:2:x z:1:z, x:3:y y:1:y");
}

TEST(Lecture, CountingToInfinityAndItsCure) {
  const std::string scenario = ReadBytes(InSource("examples/schemes/distance-vector.toml"));
  EXPECT_EQ(ChangesTo(Simulate(scenario), "x"),
            Split("y5z z6y y7z z8y y9z z10y y11z z12y y13z z14y y15z z y"));
  const Results cured = Simulate(scenario, {"forwarding.distance-vector.poisoned_reverse=true"});
  EXPECT_EQ(ChangesTo(cured, "x"), Split("y z"));
  EXPECT_EQ(RoutesOf(cured, "z"), "x:: y:1:y");
}

TEST(Lecture, CostsThatFollowLoadOscillate) {
  const auto swings = [](const Sets& sets) {
    std::string hops;
    for (const std::string& change :
         ChangesTo(Simulate(ReadBytes(InSource("examples/schemes/link-state.toml")), sets), "s3")) {
      if (change.rfind("s1", 0) == 0 && (hops.empty() || hops.back() != change.back())) hops += change.back();
    }
    return hops;
  };
  EXPECT_THAT(swings({}), testing::StartsWith("42424242"));
  EXPECT_EQ(swings({"forwarding.link-state.load_cost=0"}), "");
}

TEST(Routing, BothProtocolsAgreeWithBoostGraph) {
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                                      boost::property<boost::edge_weight_t, uint64_t>>;
  for (uint64_t seed = 1; seed <= 25; ++seed) {
    // From a cold start, over links that lose a tenth of their frames, and through a change of cost.
    const std::string text = RandomGraph(seed, false) +
                             "duration = '60s'\nforwarding = {cold_start = true}\nevent = [{at = '5s', "
                             "link_cost = ['s1', 's2', 1], cost = 40}]";
    Topology topology = ParseScenario(text, "s.toml").topology;
    topology.GetLink(0).cost = 40;
    Graph graph;
    for (const Topology::Link& link : topology.Links()) boost::add_edge(link.a, link.b, *link.cost, graph);
    std::vector<std::vector<uint64_t>> distances(topology.Nodes().size(),
                                                 std::vector<uint64_t>(topology.Nodes().size()));
    for (NodeId node = 0; node < distances.size(); ++node)
      boost::dijkstra_shortest_paths_no_color_map(graph, node, boost::distance_map(distances[node].data()));

    for (const std::string scheme : {"link-state", "distance-vector"}) {
      const Results run = Simulate(
          text, {"forwarding.scheme=" + scheme, "topology.loss=0.1",
                 "forwarding." + scheme + ".dead_interval=20s", "forwarding.link-state.equal_cost=true"});
      const std::vector<Row> routes = ReadCsv(run.folder + "/routes.csv");
      ASSERT_EQ(routes.size(), distances.size() * (distances.size() - 1));
      for (const Row& route : routes) {
        const NodeId from = topology.NodeNamed(route.Text("node"));
        const NodeId to = topology.NodeNamed(route.Text("destination"));
        EXPECT_EQ(route["cost"], distances[from][to]) << scheme << " " << seed;
        std::vector<std::string> shortest;
        for (const Topology::Attachment& port : topology.GetNode(from).ports) {
          if (*topology.GetLink(port.Link()).cost + distances[port.peer][to] == distances[from][to])
            shortest.push_back(topology.GetNode(port.peer).name);
        }
        EXPECT_THAT(Split(route.Text("next_hop")), testing::IsSubsetOf(shortest));
        EXPECT_EQ(Split(route.Text("next_hop")).size(), scheme == "link-state" ? shortest.size() : 1);
      }
    }
  }
}

TEST(Routing, APassingLoopCannotKeepAPacketAlive) {
  const Results run = Simulate(R"(
      duration = "3s"
      topology = {kind = "line", switches = 3}
      hosts = {ttl = 20}
      forwarding = {scheme = "distance-vector", distance-vector = {poisoned_reverse = false, trigger_delay = "0.2s"}}
      traffic = [{kind = "udp", from = "h3", to = "h1", size = 100, start = "1.1s"}]
      event = [{at = "1s", link_down = ["s1", "s2"]}])");
  EXPECT_EQ(run["/frames/dropped/loop"], 1);
  EXPECT_EQ(run.Link("s3", "s2")["data_bytes"] + run.Link("s2", "s3")["data_bytes"], 19 * 146);
}

TEST(Routing, WithoutTriggeredUpdatesNewsWaitsForThePeriodicOne) {
  const Results run = Simulate(
      ReadBytes(InSource("examples/schemes/distance-vector.toml")),
      {"duration=40s", "forwarding.distance-vector={triggered_updates=false, update_interval='10s'}"});
  std::map<std::string, double> gaveUp;
  for (const Row& row : ReadCsv(run.folder + "/changes.csv")) {
    if (row.Text("destination") == "x") gaveUp[row.Text("node")] = row["time_s"];
  }
  EXPECT_EQ(gaveUp["y"], 1);
  EXPECT_NEAR(gaveUp["z"], 10, 0.1);
}

TEST(Routing, InfinityIsAboveAnyRouteOrRefused) {
  const std::string ring =
      "topology = {kind = 'ring', switches = 40}\nevent = [{at = '1s', link_cost = ['s1', 's2'], cost = "
      "100}]";
  Scenario scenario = ParseScenario(ring, "s.toml", {kDistanceVector});
  EXPECT_THAT(WriteScenario(scenario), HasSubstr("infinity = 139\n"));
  EXPECT_THAT(Refusal(ring, {kDistanceVector, "forwarding.distance-vector.infinity=16"}),
              HasSubstr("a route costs 20, so infinity must be above that"));
}

}  // namespace
}  // namespace weft::test
