#include "analysis/paths.h"

#include <numeric>

#include "bridging/spanning-tree.h"
#include "sdn-controller/applications/learning.h"
#include "sdn-controller/applications/pair-routing.h"
#include "slickflow/planning/header-size.h"
#include "slickflow/planning/route-planner.h"
#include "slickflow/source-routing.h"
#include "topologies/custom.h"
#include "topologies/paths/path-search.h"
#include "virtual-mac/virtual-mac.h"

namespace weft::analysis {
namespace {

using sdn::Graph;
using sdn::Hop;
using sdn::Path;
using sdn::SwitchId;

uint64_t ControllerSeed(const Subject& subject) { return sdn::ControllerSeedFor(subject.scenario.run.seed); }

/// For a scheme in which `choose` gives two hosts one path.
template <class Choose>
PathModel OnePath(const Subject& subject, Choose choose) {
  return {true, [&subject, choose](uint32_t source, uint32_t destination) {
            Spread spread;
            for (const Hop& hop : choose(source, destination))
              spread.emplace_back(subject.wiring.DirectionOf(hop), 1);
            return spread;
          }};
}

/// At each switch, the lowest port that is on a shortest path.
Path FirstPath(const Graph& graph, SwitchId from, SwitchId to) {
  return EqualCostPaths(graph, from, to, 1).at(0);
}

PathModel EvenSplit(const Subject& subject) {
  return {
      false, [&subject](uint32_t source, uint32_t destination) {
        const Graph& graph = subject.wiring.GetGraph();
        const SwitchId from = subject.SwitchOf(source);
        const SwitchId to = subject.SwitchOf(destination);
        const std::vector<uint64_t>& distances = graph.DistancesTo(to);
        Spread spread;
        // The farthest first, so that a switch has all of its share before it passes that on.
        std::map<std::pair<uint64_t, SwitchId>, double, std::greater<>> open{{{distances[from], from}, 1}};
        for (; !open.empty(); open.erase(open.begin())) {
          const std::vector<Hop> hops = NextHops(graph, open.begin()->first.second, to);
          for (const Hop& hop : hops) {
            const double share = open.begin()->second / static_cast<double>(hops.size());
            spread.emplace_back(subject.wiring.DirectionOf(hop), share);
            open[{distances[hop.to], hop.to}] += share;
          }
        }
        return spread;
      }};
}

/// The tree that IEEE 802.1D elects.
Graph ElectedTree(const sdn::Wiring& wiring, const BridgePriorities& priorities) {
  const size_t count = wiring.GetGraph().SwitchCount();
  const auto identity = [&](SwitchId id) { return std::pair(priorities.Of(wiring.NodeOf(id).name), id); };
  Graph priced(count);
  for (Hop hop : LinksOf(wiring.GetGraph())) {
    hop.cost = PathCostOf(wiring.GetTopology().GetLink(wiring.DirectionOf(hop) / 2));
    priced.Join(hop);
  }
  std::vector<SwitchId> bridges(count);
  std::iota(bridges.begin(), bridges.end(), 1);
  std::sort(bridges.begin(), bridges.end(),
            [&](SwitchId a, SwitchId b) { return identity(a) < identity(b); });
  Graph tree(count);
  for (const SwitchId root : bridges) {
    if (!tree.HopsFrom(root).empty()) continue;
    for (const SwitchId at : bridges) {
      const std::vector<Hop> ways = NextHops(priced, at, root);
      const auto best = std::min_element(ways.begin(), ways.end(), [&](const Hop& a, const Hop& b) {
        return std::pair(identity(a.to), a.in) < std::pair(identity(b.to), b.in);
      });
      if (best != ways.end()) tree.Join(*best);
    }
  }
  return tree;
}

PathModel OnGraph(const Subject& subject, Graph graph) {
  return OnePath(subject, [&subject, graph = std::move(graph)](uint32_t source, uint32_t destination) {
    return FirstPath(graph, subject.SwitchOf(source), subject.SwitchOf(destination));
  });
}

/// The draws of sdn::PairRouting.
PathModel PairPaths(const Subject& subject, const std::string& name) {
  sdn::Directions directions = sdn::Directions::Independent;
  if (name == "congruent") directions = sdn::Directions::Congruent;
  if (name == "disjoint") directions = sdn::Directions::Disjoint;
  return OnePath(subject, [&subject, directions](uint32_t source, uint32_t destination) {
    const Graph& graph = subject.wiring.GetGraph();
    const bool forth = subject.Host(source).mac.bits < subject.Host(destination).mac.bits;
    const auto [low, high] = forth ? std::pair(source, destination) : std::pair(destination, source);
    const uint64_t salt =
        sdn::PairSalt(ControllerSeed(subject), subject.Host(low).mac, subject.Host(high).mac);
    Path there = ShortestPath(graph, subject.SwitchOf(low), subject.SwitchOf(high), salt).value_or(Path());
    if (forth) return there;
    return sdn::PathBack(graph, there, directions, salt);
  });
}

PathModel EncodedPaths(const Subject& subject, const slickflow::RouteSettings& settings) {
  const Graph& graph = subject.wiring.GetGraph();
  const auto planner = std::make_shared<slickflow::RoutePlanner>(
      settings, settings.FormatFor(slickflow::HighestPort(graph)), graph);
  return OnePath(subject, [&subject, &graph, planner](uint32_t source, uint32_t destination) {
    const uint64_t salt = slickflow::RoutePlanner::SaltFor(ControllerSeed(subject), subject.Host(source).mac,
                                                           subject.Host(destination).mac);
    const SwitchId from = subject.SwitchOf(source);
    const SwitchId to = subject.SwitchOf(destination);
    const std::optional<Path> drawn = planner->Draw(graph, from, to, salt);
    return drawn ? *drawn : planner->Compute(graph, from, to, salt).value_or(Path());
  });
}

PathModel SendersTrees(const Subject& subject, const sdn::VirtualMacSettings& settings,
                       const Origin& origin) {
  std::vector<Graph> trees = settings.TreesFor(subject.wiring, origin);
  std::vector<size_t> all(trees.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<size_t> treeOf(subject.scenario.topology.Hosts().size());
  size_t member = 0;
  for (uint32_t host = 0; host < treeOf.size(); ++host) {
    if (subject.SwitchOf(host) == 0) continue;
    treeOf[host] =
        settings.choice == sdn::VirtualMacSettings::Choice::Hops
            ? ClosestTree(member++, subject.SwitchOf(host), trees, all, subject.wiring.HostCounts())
            : sdn::DealTree(member++, trees.size(), all, ControllerSeed(subject));
  }
  return OnePath(
      subject, [&subject, trees = std::move(trees), treeOf](uint32_t source, uint32_t destination) {
        return FirstPath(trees[treeOf[source]], subject.SwitchOf(source), subject.SwitchOf(destination));
      });
}

}  // namespace

Graph LearningTree(const Graph& graph) {
  Graph tree(graph.SwitchCount());
  for (const Hop& hop : sdn::HopsToParents(graph)) {
    if (hop.from != 0) tree.Join(hop);
  }
  return tree;
}

std::optional<PathModel> PathsOf(const Subject& subject, const Candidate& candidate) {
  const std::string& name = candidate.name;
  if (name == "ecmp") return EvenSplit(subject);
  if (name == "stp" || name == "rstp")
    return OnGraph(subject, ElectedTree(subject.wiring, candidate.Setting<BridgePriorities>("priorities")));
  if (name == "link-state" && candidate.Setting<uint64_t>("load_cost") == 0)
    return candidate.Setting<bool>("equal_cost") ? EvenSplit(subject)
                                                 : OnGraph(subject, subject.wiring.GetGraph());
  if (name == "sdn-learning") return OnGraph(subject, LearningTree(subject.wiring.GetGraph()));
  if (name == "sdn-reactive" || name == "sdn-proactive") {
    const auto directions = candidate.Setting<std::string>("directions");
    if (name == "sdn-reactive" || directions != "independent") return PairPaths(subject, directions);
  }
  if (const auto* routing = dynamic_cast<const slickflow::SourceRouting*>(&candidate.scheme))
    return EncodedPaths(subject, routing->settings);
  const auto* trees = dynamic_cast<const sdn::VirtualMac*>(&candidate.scheme);
  if (trees == nullptr || trees->settings.choice == sdn::VirtualMacSettings::Choice::Load)
    return std::nullopt;
  return SendersTrees(subject, trees->settings, candidate.origin);
}

Spread SpreadOf(const Subject& subject, const PathModel& model, uint32_t source, uint32_t destination) {
  const std::vector<Topology::Attachment>& first = subject.Host(source).ports;
  const std::vector<Topology::Attachment>& last = subject.Host(destination).ports;
  const SwitchId from = subject.SwitchOf(source);
  const SwitchId to = subject.SwitchOf(destination);
  if (from == 0 || to == 0) {
    const bool cabled = !first.empty() && !last.empty() && first[0].Link() == last[0].Link();
    return cabled ? Spread{{first[0].direction, 1}} : Spread();
  }
  if (subject.wiring.GetGraph().DistancesTo(to)[from] == sdn::kNoPath) return {};
  Spread spread = model.between(source, destination);
  // A server that relays is its own switch.
  if (first.size() == 1) spread.emplace_back(first[0].direction, 1);
  if (last.size() == 1) spread.emplace_back(last[0].direction ^ 1, 1);
  return spread;
}

}  // namespace weft::analysis
