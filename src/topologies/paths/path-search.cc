#include "topologies/paths/path-search.h"

#include <algorithm>
#include <deque>
#include <set>

#include "engine/random.h"

namespace weft::sdn {
namespace {

using Direction = std::pair<SwitchId, uint16_t>;

Direction DirectionOf(const Hop& hop) { return {hop.from, hop.out}; }

template <class Weights>
std::vector<Hop> Downhill(const Graph& graph, SwitchId at, const std::vector<uint64_t>& distances,
                          const Weights& weigh) {
  std::vector<Hop> hops;
  for (const Hop& hop : graph.HopsFrom(at)) {
    if (graph.IsStub(hop.to) && distances[hop.to] != 0) continue;
    if (distances[hop.to] < distances[at] && distances[at] - distances[hop.to] == weigh(hop))
      hops.push_back(hop);
  }
  return hops;
}

/// Each hop is as likely as the number of paths that it begins.
const Hop& ChooseByCount(const std::vector<Hop>& hops, const std::vector<PathCount>& counts, Random& random) {
  // With whole numbers, equal counts give just the choice of random.Below(hops.size()).
  const auto weight = [&](const Hop& hop) {
    return static_cast<uint64_t>(counts[hop.to].ShareOf(counts[hop.from]) * 0x1p62);
  };
  uint64_t total = 0;
  for (const Hop& hop : hops) total += weight(hop);
  auto chosen = hops.begin();
  for (uint64_t left = random.Below(total); left >= weight(*chosen); ++chosen) left -= weight(*chosen);
  return *chosen;
}

/// Without `counts`, all the next hops of a switch are equally likely.
template <class Weights>
std::optional<Path> Descend(const Graph& graph, SwitchId from, const std::vector<uint64_t>& distances,
                            const Weights& weigh, uint64_t salt, const std::vector<PathCount>& counts = {}) {
  if (distances[from] == kNoPath) return std::nullopt;
  Random random(salt, "path");
  Path path;
  for (SwitchId at = from; distances[at] > 0; at = path.back().to) {
    const std::vector<Hop> hops = Downhill(graph, at, distances, weigh);
    path.push_back(counts.empty() ? hops[random.Below(hops.size())] : ChooseByCount(hops, counts, random));
  }
  return path;
}

uint64_t OwnCost(const Hop& hop) { return hop.cost; }

void SortByCost(std::vector<Path>& paths) {
  std::stable_sort(paths.begin(), paths.end(),
                   [](const Path& a, const Path& b) { return CostOf(a) < CostOf(b); });
}

/// Sends one more unit from `from` to `to` at least cost, which may take back a link that is in use.
bool Augment(const Graph& graph, SwitchId from, SwitchId to, std::set<Direction>& used) {
  std::vector<int64_t> costs(graph.SwitchCount() + 1, std::numeric_limits<int64_t>::max());
  std::vector<const Hop*> via(costs.size());
  costs[from] = 0;
  for (std::deque<SwitchId> open{from}; !open.empty(); open.pop_front()) {
    if (!graph.Passes(open.front(), from)) continue;
    for (const Hop& hop : graph.HopsFrom(open.front())) {
      if (used.count(DirectionOf(hop)) > 0) continue;
      const int64_t cost = costs[hop.from] + static_cast<int64_t>(hop.cost) *
                                                 (used.count(DirectionOf(hop.Reversed())) > 0 ? -1 : 1);
      if (cost >= costs[hop.to]) continue;
      costs[hop.to] = cost;
      via[hop.to] = &hop;
      open.push_back(hop.to);
    }
  }
  if (via[to] == nullptr) return false;
  for (SwitchId at = to; at != from; at = via[at]->from) {
    if (used.erase(DirectionOf(via[at]->Reversed())) == 0) used.insert(DirectionOf(*via[at]));
  }
  return true;
}

/// The same, where a switch can carry only one unit. Each switch is searched as two halves: links arrive at
/// the first and leave from the second, and the step between them is what only one path may take.
bool AugmentBySwitches(const Graph& graph, SwitchId from, SwitchId to, std::set<Direction>& used) {
  struct Half {
    int64_t cost = std::numeric_limits<int64_t>::max();
    size_t previous = 0;
    const Hop* hop = nullptr;  ///< taken, or taken back, on the way here
  };
  const auto entrance = [](SwitchId at) { return size_t{2} * at; };
  const auto exit = [](SwitchId at) { return size_t{2} * at + 1; };
  std::vector<const Hop*> arriving(graph.SwitchCount() + 1);
  for (const auto& [at, port] : used) arriving[graph.Find(at, port)->to] = graph.Find(at, port);

  std::vector<Half> halves(2 * arriving.size());
  halves[exit(from)].cost = 0;
  for (std::deque<size_t> open{exit(from)}; !open.empty(); open.pop_front()) {
    const size_t here = open.front();
    const auto reach = [&](size_t next, const Hop* hop, int64_t sign) {
      const int64_t cost = halves[here].cost + (hop != nullptr ? sign * static_cast<int64_t>(hop->cost) : 0);
      if (cost >= halves[next].cost) return;
      halves[next] = {cost, here, hop};
      if (next != entrance(to)) open.push_back(next);
    };
    const auto at = static_cast<SwitchId>(here / 2);
    const Hop* taken = arriving[at];
    if (here == entrance(at)) {
      reach(exit(taken != nullptr ? taken->from : at), taken, -1);
      continue;
    }
    if (taken != nullptr) reach(entrance(at), nullptr, 0);
    for (const Hop& hop : graph.HopsFrom(at)) {
      if (graph.Passes(hop.to, to) && used.count(DirectionOf(hop)) == 0) reach(entrance(hop.to), &hop, 1);
    }
  }
  if (halves[entrance(to)].hop == nullptr) return false;
  for (size_t half = entrance(to); half != exit(from); half = halves[half].previous) {
    const Hop* hop = halves[half].hop;
    if (hop != nullptr && used.erase(DirectionOf(*hop)) == 0) used.insert(DirectionOf(*hop));
  }
  return true;
}

/// Sends up to `most` units by `augment`, and follows each from end to end.
std::vector<Path> PathsOfFlow(const Graph& graph, SwitchId from, SwitchId to, size_t most,
                              decltype(Augment)* augment) {
  if (from == to) return {Path()};
  std::set<Direction> used;
  std::vector<Path> paths;
  while (paths.size() < most && augment(graph, from, to, used)) paths.emplace_back();
  for (Path& path : paths) {
    for (SwitchId at = from; at != to; at = path.back().to)
      path.push_back(*graph.Find(at, used.extract(used.lower_bound({at, 0})).value().second));
  }
  SortByCost(paths);
  return paths;
}

}  // namespace

uint64_t CostOf(const Path& path) {
  uint64_t cost = 0;
  for (const Hop& hop : path) cost += hop.cost;
  return cost;
}

Path Reversed(const Path& path) {
  Path back;
  for (auto hop = path.rbegin(); hop != path.rend(); ++hop) back.push_back(hop->Reversed());
  return back;
}

bool IsIntact(const Graph& graph, const Path& path) {
  return std::all_of(path.begin(), path.end(), [&](const Hop& hop) {
    const Hop* now = graph.Find(hop.from, hop.out);
    return now != nullptr && now->to == hop.to && now->cost == hop.cost;
  });
}

bool IsShortestToHost(const Graph& graph, const Path& path) {
  return IsIntact(graph, {path.begin(), path.end() - 1}) &&
         CostOf(path) == graph.DistancesTo(path.back().from)[path.front().from];
}

std::optional<Path> PathThrough(const Graph& graph, const std::vector<SwitchId>& switches) {
  Path path;
  for (size_t i = 1; i < switches.size(); ++i) {
    const std::vector<Hop>& hops = graph.HopsFrom(switches[i - 1]);
    const auto next =
        std::find_if(hops.begin(), hops.end(), [&](const Hop& hop) { return hop.to == switches[i]; });
    if (next == hops.end()) return std::nullopt;
    path.push_back(*next);
  }
  return path;
}

std::vector<Hop> NextHops(const Graph& graph, SwitchId at, SwitchId to) {
  return Downhill(graph, at, graph.DistancesTo(to), OwnCost);
}

std::optional<Path> ShortestPath(const Graph& graph, SwitchId from, SwitchId to, uint64_t salt) {
  return Descend(graph, from, graph.DistancesTo(to), OwnCost, salt);
}

std::optional<Path> UniformShortestPath(const Graph& graph, SwitchId from, SwitchId to, uint64_t salt) {
  return Descend(graph, from, graph.DistancesTo(to), OwnCost, salt, graph.UnevenPathCountsTo(to));
}

std::optional<Path> LightestPath(const Graph& graph, SwitchId from, SwitchId to, const Weigh& weigh,
                                 uint64_t salt) {
  return Descend(graph, from, graph.DistancesTo(to, weigh), weigh, salt);
}

Path DisjointReturn(const Graph& graph, const Path& there, uint64_t salt) {
  const auto weigh = [&](const Hop& hop) {
    return hop.cost * (there.size() + 1) + std::count(there.begin(), there.end(), hop.Reversed());
  };
  return LightestPath(graph, there.back().to, there.front().from, weigh, salt).value();
}

std::vector<Path> EqualCostPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most) {
  std::vector<Path> paths;
  if (graph.DistancesTo(to)[from] == kNoPath) return paths;
  for (std::vector<Path> open{{}}; !open.empty() && paths.size() < most;) {
    const Path path = std::move(open.back());
    open.pop_back();
    const std::vector<Hop> hops = NextHops(graph, path.empty() ? from : path.back().to, to);
    if (hops.empty()) paths.push_back(path);
    for (auto hop = hops.rbegin(); hop != hops.rend(); ++hop) open.emplace_back(path).push_back(*hop);
  }
  return paths;
}

std::vector<Path> KShortestPaths(const Graph& graph, SwitchId from, SwitchId to, size_t k, uint64_t salt) {
  std::vector<Path> found;
  std::vector<Path> candidates;
  if (std::optional<Path> first = ShortestPath(graph, from, to, salt))
    candidates.push_back(std::move(*first));
  while (!candidates.empty() && found.size() < k) {
    SortByCost(candidates);
    const Path latest = found.emplace_back(std::move(candidates.front()));
    candidates.erase(candidates.begin());
    // Each candidate follows the latest path for a while, and then leaves it where no found path does.
    for (Path root; root.size() < latest.size() && found.size() < k; root.push_back(latest[root.size()])) {
      std::set<Direction> taken;
      for (const Path& path : found) {
        if (path.size() > root.size() && std::equal(root.begin(), root.end(), path.begin()))
          taken.insert(DirectionOf(path[root.size()]));
      }
      const auto weigh = [&](const Hop& hop) {
        const bool returns =
            std::any_of(root.begin(), root.end(), [&](const Hop& past) { return past.from == hop.to; });
        return returns || taken.count(DirectionOf(hop)) > 0 ? kNoPath : hop.cost;
      };
      std::optional<Path> path = LightestPath(graph, latest[root.size()].from, to, weigh, ++salt);
      if (!path) continue;
      path->insert(path->begin(), root.begin(), root.end());
      if (std::find(candidates.begin(), candidates.end(), *path) == candidates.end())
        candidates.push_back(*path);
    }
  }
  return found;
}

std::vector<Path> DisjointPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most) {
  return PathsOfFlow(graph, from, to, most, Augment);
}

std::vector<Path> NodeDisjointPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most) {
  return PathsOfFlow(graph, from, to, most, AugmentBySwitches);
}

}  // namespace weft::sdn
