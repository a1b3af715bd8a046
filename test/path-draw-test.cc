// The paths among which encoded-path and slickflow draw, and how likely each is.

#include <numeric>
#include <set>

#include "analysis/analysis.h"
#include "engine/random.h"
#include "report/io/run-summary.h"
#include "scenario/scenario.h"
#include "slickflow/planning/route-planner.h"
#include "support/results.h"
#include "topologies/paths/path-search.h"
#include "topologies/paths/wiring.h"

namespace weft::test {
namespace {

/// Each link has a port number of its own, so a path is known by its ports.
class DrawnGraph {
 public:
  explicit DrawnGraph(size_t switches) : graph(switches) {}
  void Link(uint64_t a, uint64_t b, uint64_t cost = 1) {
    ++m_links;
    graph.Join({static_cast<sdn::SwitchId>(a), m_links, static_cast<sdn::SwitchId>(b), m_links, cost});
  }

  sdn::Graph graph;

 private:
  uint16_t m_links = 0;
};

using PortList = std::vector<uint16_t>;

PortList PortListOf(const sdn::Path& path) {
  PortList ports;
  for (const sdn::Hop& hop : path) ports.push_back(hop.out);
  return ports;
}

/// Every path with no loop from switch 1 to the last, of at most this cost. It uses no search of Weft's.
std::vector<sdn::Path> ListSimplePaths(const sdn::Graph& graph, uint64_t mostCost = sdn::kNoPath) {
  std::vector<sdn::Path> found;
  for (std::vector<sdn::Path> open{{}}; !open.empty();) {
    const sdn::Path path = std::move(open.back());
    open.pop_back();
    const sdn::SwitchId at = path.empty() ? 1 : path.back().to;
    if (at == graph.SwitchCount()) found.push_back(path);
    if (at == graph.SwitchCount() || (at != 1 && graph.IsStub(at))) continue;
    for (const sdn::Hop& hop : graph.HopsFrom(at)) {
      const auto left = [&](const sdn::Hop& past) { return past.from == hop.to; };
      if (CostOf(path) + hop.cost <= mostCost && std::none_of(path.begin(), path.end(), left))
        open.emplace_back(path).push_back(hop);
    }
  }
  return found;
}

/// Switch 1, three layers of three, and switch 11. A link may be doubled, or may skip a layer at the cost of
/// two, so no path costs less than 4. One switch may be a stub.
sdn::Graph RandomLayers(uint64_t seed) {
  Random random(seed, "layers");
  DrawnGraph drawn(11);
  const auto member = [&](uint64_t layer) {
    return layer % 4 == 0 ? 1 + layer / 4 * 10 : 3 * layer - 1 + random.Below(3);
  };
  for (int link = 0; link < 22; ++link) {
    const uint64_t layer = random.Below(4);
    const uint64_t span = layer < 3 && random.Below(5) == 0 ? 2 : 1;
    const uint64_t from = member(layer);
    drawn.Link(from, member(layer + span), span + (random.Below(8) == 0 ? 1 : 0));
  }
  if (seed % 3 == 0) drawn.graph.MarkStub(static_cast<sdn::SwitchId>(2 + random.Below(9)));
  return drawn.graph;
}

/// Pearson's statistic, summed over independent trials.
struct ChiSquare {
  /// `draw` must give only paths of the list.
  void Add(const std::vector<sdn::Path>& paths, const std::function<sdn::Path(uint64_t salt)>& draw) {
    constexpr size_t kEach = 60;
    std::map<PortList, double> seen;
    for (const sdn::Path& path : paths) seen[PortListOf(path)] = 0;
    for (size_t i = 0; i < kEach * paths.size(); ++i) ++seen[PortListOf(draw(salts.Next()))];
    EXPECT_EQ(seen.size(), paths.size());
    for (const auto& [ports, count] : seen) sum += (count - kEach) * (count - kEach) / kEach;
    freedom += static_cast<double>(paths.size() - 1);
  }
  /// In standard deviations from what uniform draws give.
  double Excess() const { return (sum - freedom) / std::sqrt(2 * freedom); }

  Random salts{1, "salts"};
  double sum = 0;
  double freedom = 0;
};

TEST(PathDraw, IsUniformOverAListingAlsoAfterACut) {
  ChiSquare whole;
  ChiSquare afterCut;
  ChiSquare byHops;
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    const sdn::Graph graph = RandomLayers(seed);
    const std::vector<sdn::Path> paths = ListSimplePaths(graph, 4);
    if (paths.empty()) continue;
    slickflow::RoutePlanner planner({}, {}, graph);
    whole.Add(paths, [&](uint64_t salt) { return planner.Draw(graph, 1, 11, salt).value(); });
    byHops.Add(paths, [&](uint64_t salt) { return ShortestPath(graph, 1, 11, salt).value(); });

    sdn::Graph working = graph;
    working.Cut(1, paths[0][0].out);
    const std::vector<sdn::Path> left = ListSimplePaths(working, 4);
    if (!left.empty())
      afterCut.Add(left, [&](uint64_t salt) { return planner.Draw(working, 1, 11, salt).value(); });
  }
  ASSERT_GT(afterCut.freedom, 200);
  EXPECT_NEAR(whole.Excess(), 0, 4);
  EXPECT_NEAR(afterCut.Excess(), 0, 4);
  EXPECT_GT(byHops.Excess(), 4) << "these graphs must tell an even choice at each hop from a uniform draw";
}

TEST(PathDraw, WeighsMorePathsThanADoubleCanCount) {
  // From switch 1 go three chains, of 3 * 2^1200 paths, 2^1200 paths and one. Each step of the first two has
  // parallel links.
  constexpr uint64_t kSteps = 1200;
  constexpr uint64_t kLast = 3 * (kSteps + 1) + 2;
  DrawnGraph drawn(kLast);
  for (uint64_t chain = 0; chain < 3; ++chain) {
    const uint64_t first = 2 + chain * (kSteps + 1);
    drawn.Link(1, first);
    for (uint64_t i = 0; i < (chain < 2 ? 2 : 1) * kSteps; ++i)
      drawn.Link(first + i % kSteps, first + i % kSteps + 1);
    for (int i = 0; i < (chain == 0 ? 3 : 1); ++i) drawn.Link(first + kSteps, kLast);
  }
  std::array<int, 3> chains{};
  for (uint64_t salt = 0; salt < 300; ++salt) {
    const sdn::Path path = UniformShortestPath(drawn.graph, 1, kLast, salt).value();
    ASSERT_EQ(path.size(), kSteps + 2);
    ++chains.at((path[0].to - 2) / (kSteps + 1));
  }
  EXPECT_NEAR(chains[0], 225, 4 * 7.5);
  EXPECT_EQ(chains[2], 0);
}

TEST(PathDraw, ARunCrossesAGridWithTenQuadrillionShortestPaths) {
  // There are C(58, 29), or 3e16.
  const Results run = Simulate(R"(topology = {kind = "grid", rows = 30, columns = 30}
      forwarding = {scheme = "encoded-path", encoded-path.header = "shim"}
      hosts.arp = "static"
      traffic = [{kind = "ping", from = "h1", to = "h900"}])");
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(Split(run.Flow().Text("path")).size(), 61U);
}

TEST(PathDraw, KeepsTheChoiceOfEachSeedWhereNextHopsAreAlike) {
  for (const char* topology : {"{kind = 'fat-tree', k = 6}", "{kind = 'vl2', hosts_per_tor = 1}",
                               "{kind = 'leaf-spine'}", "{kind = 'bcube', n = 3, level = 2}"}) {
    const Scenario scenario =
        ParseScenario(std::string("topology = ") + topology, "s.toml", {}, Extent::Topology);
    const sdn::Wiring wiring(scenario.topology);
    uint64_t salt = 0;
    for (const sdn::SwitchId from : wiring.Racks()) {
      for (const sdn::SwitchId to : wiring.Racks()) {
        ++salt;
        ASSERT_EQ(UniformShortestPath(wiring.GetGraph(), from, to, salt),
                  ShortestPath(wiring.GetGraph(), from, to, salt))
            << topology;
      }
    }
  }
}

/// One path by b, and three by c.
const std::string kUnevenBranches = R"(
    [topology]
    kind = "custom"
    hosts = ["h1", "h2"]
    links = [["h1", "a"], ["a", "b"], ["a", "c"], ["b", "x"], ["x", "z"], ["c", "y1"], ["c", "y2"], ["c", "y3"],
             ["y1", "z"], ["y2", "z"], ["y3", "z"], ["z", "h2"]]
    [forwarding]
    scheme = "encoded-path"
    [[traffic]]
    kind = "ping"
    from = "h1"
    to = "h2")";

TEST(PathDraw, EachOfFourUnevenPathsGetsAQuarterOfTheSeeds) {
  std::map<std::string, int> seeds;
  for (int seed = 1; seed <= 200; ++seed)
    ++seeds[Simulate(kUnevenBranches, {fmt::format("seed={}", seed)}).Flow().Text("path")];
  EXPECT_EQ(seeds.size(), 4U);
  for (const auto& [path, count] : seeds) EXPECT_NEAR(count, 50, 3 * std::sqrt(200 * 0.25 * 0.75)) << path;
}

TEST(PathDraw, TheAnalysisMakesTheSameDraw) {
  const TempFolder folder;
  const std::string file = folder.Write("s.toml", kUnevenBranches);
  for (int seed = 1; seed <= 12; ++seed) {
    const std::string scheme = seed % 2 == 0 ? "encoded-path" : "slickflow";
    const Sets sets{fmt::format("seed={}", seed), "forwarding.scheme=" + scheme};
    const Results run = Simulate(kUnevenBranches, sets);
    const Json links = Json::parse(Analyze(file, sets, true).text)["schemes"][scheme]["load"]["links"];
    for (size_t i = 0; i < run.links.size(); ++i)
      EXPECT_EQ(links.at(i)["payload_bytes"] > 0, run.links[i]["data_bytes"] > 0) << seed << links.at(i);
  }
}

TEST(PathDraw, ThePairsOfABrokenPathSpreadOverAllTheOthers) {
  // 576 pairs send one datagram before a spine fails, and one after.
  const std::string scenario = R"(forwarding.scheme = "encoded-path"
      topology = {kind = "leaf-spine", spines = 4, leaves = 2, hosts_per_leaf = 24}
      hosts.arp = "static"
      event = [{at = "0.5s", switch_down = "spine1"}]
      traffic = [{kind = "udp", pattern = "all-to-all", rate = "800bps", packet_size = 100, size = 200, gap = "50us"}])";
  for (const char* settings :
       {"{}", "{paths='node-disjoint'}", "{restoration='computed', compute_time='1us'}"}) {
    const Results run = Simulate(scenario, {fmt::format("forwarding.encoded-path={}", settings)});
    const auto frames = [&](const char* spine) { return run.Link("leaf1", spine)["data_bytes"] / 150; };
    // Of its 576 pairs, a spine has two datagrams from a quarter, and one from a twelfth.
    const double deviation = std::sqrt(576 * (4.0 / 4 + 1.0 / 12 - 49.0 / 144));
    for (const char* spine : {"spine2", "spine3", "spine4"})
      EXPECT_NEAR(frames(spine), 576 * 7.0 / 12, 3.5 * deviation) << settings << spine;
  }
}

bool ShareASwitch(const sdn::Path& a, const sdn::Path& b) {
  return a == b ||
         std::find_first_of(a.begin() + 1, a.end(), b.begin() + 1, b.end(),
                            [](const sdn::Hop& x, const sdn::Hop& y) { return x.from == y.from; }) != a.end();
}

/// For each number of paths that can share no switch, their least cost in all, by trying every choice.
void CheapestSets(const std::vector<sdn::Path>& paths, size_t first, std::vector<sdn::Path>& chosen,
                  uint64_t cost, std::map<size_t, uint64_t>& cheapest) {
  uint64_t& least = cheapest.try_emplace(chosen.size(), cost).first->second;
  least = std::min(least, cost);
  for (size_t i = first; i < paths.size(); ++i) {
    if (std::any_of(chosen.begin(), chosen.end(),
                    [&](const sdn::Path& other) { return ShareASwitch(paths[i], other); }))
      continue;
    chosen.push_back(paths[i]);
    CheapestSets(paths, i + 1, chosen, cost + CostOf(paths[i]), cheapest);
    chosen.pop_back();
  }
}

sdn::Graph RandomTangle(uint64_t seed) {
  Random random(seed, "tangle");
  DrawnGraph drawn(8);
  for (int link = 0; link < 15; ++link) {
    const uint64_t a = random.Below(8);
    const uint64_t b = (a + 1 + random.Below(7)) % 8;
    drawn.Link(a + 1, b + 1, random.Below(2) == 0 ? 1 : 1 + random.Below(9));
  }
  if (seed % 4 == 0) drawn.graph.MarkStub(static_cast<sdn::SwitchId>(1 + random.Below(8)));
  return drawn.graph;
}

/// Expects each path to be among `all`, and no two to share a switch. Returns their cost.
uint64_t CostOfDisjoint(const std::vector<sdn::Path>& paths, const std::vector<sdn::Path>& all) {
  uint64_t cost = 0;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    EXPECT_EQ(std::count(all.begin(), all.end(), *path), 1);
    EXPECT_TRUE(std::none_of(paths.begin(), path,
                             [&](const sdn::Path& other) { return ShareASwitch(*path, other); }));
    cost += CostOf(*path);
  }
  return cost;
}

TEST(NodeDisjoint, FindsAsManyAndAsCheapPathsAsTryingEveryChoice) {
  int traps = 0;
  for (uint64_t seed = 1; seed <= 400; ++seed) {
    const sdn::Graph graph = RandomTangle(seed);
    const std::vector<sdn::Path> all = ListSimplePaths(graph);
    std::map<size_t, uint64_t> cheapest;
    std::vector<sdn::Path> chosen;
    CheapestSets(all, 0, chosen, 0, cheapest);
    for (const size_t most : {1U, 2U, 3U, 64U}) {
      const std::vector<sdn::Path> paths = NodeDisjointPaths(graph, 1, 8, most);
      ASSERT_EQ(paths.size(), std::min(most, cheapest.rbegin()->first)) << seed;
      ASSERT_EQ(CostOfDisjoint(paths, all), cheapest.at(paths.size())) << seed;
      traps += most == 64 && !paths.empty() && CostOf(paths[0]) > cheapest.at(1) ? 1 : 0;
    }
  }
  EXPECT_GE(traps, 5) << "graphs on which a search must give up the shortest path";
}

TEST(NodeDisjoint, APathIsReadyWhenTheSwitchThatAllShortOnesCrossFails) {
  const std::string scenario = R"(duration = "1s"
      [topology]
      kind = "custom"
      hosts = ["h1", "h2"]
      links = [["h1", "a"], ["a", "b"], ["a", "c"], ["b", "m"], ["c", "m"], ["m", "d"], ["m", "e"], ["d", "z"],
               ["e", "z"], ["z", "h2"], ["b", "p"], ["p", "q"], ["q", "d"]]
      [forwarding]
      scheme = "encoded-path"
      encoded-path.paths = "disjoint"
      encoded-path.compute_time = "77ms"
      [[traffic]]
      kind = "udp"
      from = "h1"
      to = "h2"
      rate = "10Mbps"
      [[event]]
      at = "0.5s"
      switch_down = "m")";
  const auto outage = [](const Results& run) {
    return ReadCsv(run.folder + "/events.csv").at(0)["recovery_s"];
  };
  EXPECT_GT(outage(Simulate(scenario)), 77e-3);
  std::set<std::string> paths;
  for (int seed = 1; seed <= 8; ++seed) {
    const Results run =
        Simulate(scenario, {"forwarding.encoded-path.paths=node-disjoint", fmt::format("seed={}", seed)});
    paths.insert(run.Flow().Text("path"));
    EXPECT_EQ(run["/scheme_figures/computed_routes"], 0);
    // A millisecond each way to the controller, and the time between two datagrams.
    if (run.Flow().Text("path") == "h1 a c m e z h2") {
      EXPECT_LT(outage(run), 5e-3);
    }
  }
  EXPECT_THAT(paths, testing::ElementsAre("h1 a b p q d z h2", "h1 a c m e z h2"));
}

}  // namespace
}  // namespace weft::test
