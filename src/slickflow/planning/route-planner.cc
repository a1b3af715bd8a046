#include "slickflow/planning/route-planner.h"

#include <tuple>

#include "engine/random.h"
#include "topologies/paths/path-search.h"

namespace weft::slickflow {
namespace {

using sdn::Graph;
using sdn::Hop;
using sdn::Path;
using sdn::SwitchId;

SourceRoute Bare(const Path& path, const Format& format, bool onAlternative) {
  SourceRoute route{format, {}, onAlternative};
  for (const Hop& hop : path) route.segments.push_back({hop.out});
  return route;
}

}  // namespace

size_t Plan::ProtectedHops() const {
  return std::count_if(alternatives.begin(), alternatives.end(),
                       [](const auto& ways) { return !ways.empty(); });
}

std::vector<SourceRoute> Plan::Routes() const {
  if (primary.empty()) return {};
  std::vector<SourceRoute> routes{Bare(primary, format, false)};
  for (const Path& way : alternatives[0]) routes.push_back(Bare(way, format, true));
  for (size_t i = 1; i < primary.size(); ++i) {
    for (const Path& way : alternatives[i]) {
      Labels& labels = routes[0].segments[i].alternatives.emplace_back();
      for (const Hop& hop : way) labels.push_back(hop.out);
    }
  }
  return routes;
}

uint64_t RoutePlanner::SaltFor(uint64_t controllerSeed, MacAddress source, MacAddress destination) {
  return Random(controllerSeed + Mix(source.bits), "route", destination.bits).Next();
}

const std::vector<Path>& RoutePlanner::Candidates(SwitchId from, SwitchId to) {
  const auto [known, fresh] = m_candidates.try_emplace({from, to});
  if (!fresh) return known->second;
  const size_t count = m_settings.pathCount;
  if (m_settings.paths == RouteSettings::Paths::Disjoint)
    return known->second = DisjointPaths(m_deployed, from, to, count);
  if (m_settings.paths == RouteSettings::Paths::NodeDisjoint)
    return known->second = NodeDisjointPaths(m_deployed, from, to, count);
  return known->second = KShortestPaths(m_deployed, from, to, count, Mix(uint64_t{from} << 32 | to));
}

std::optional<Path> RoutePlanner::Draw(const Graph& working, SwitchId from, SwitchId to, uint64_t salt) {
  if (m_settings.paths == RouteSettings::Paths::EqualCost) {
    // There can be millions, so they are counted and not listed.
    std::optional<Path> path = UniformShortestPath(m_deployed, from, to, salt);
    if (!path) return path;
    const uint64_t cost = CostOf(*path);
    // The same salt would favour the paths that lie next to the broken one.
    if (!IsIntact(working, *path)) path = UniformShortestPath(working, from, to, ~salt);
    return path && CostOf(*path) == cost && Fits(*path) ? path : std::nullopt;
  }
  std::vector<const Path*> usable;
  for (const Path& path : Candidates(from, to)) {
    if (Fits(path) && IsIntact(working, path)) usable.push_back(&path);
  }
  if (usable.empty()) return std::nullopt;
  return *usable[Scale(salt, usable.size())];
}

std::optional<Path> RoutePlanner::Compute(const Graph& working, SwitchId from, SwitchId to,
                                          uint64_t salt) const {
  std::optional<Path> path = UniformShortestPath(working, from, to, salt);
  if (!path || Fits(*path)) return path;
  return LightestPath(
      working, from, to, [](const Hop&) { return uint64_t{1}; }, salt);
}

/// A switch can test only an alternative's first link, so the second alternative starts on another.
std::vector<Path> RoutePlanner::AlternativesTo(const Graph& working, const Hop& hop, SwitchId to,
                                               uint64_t salt) {
  std::vector<Path> ways;
  std::vector<Hop> shunned{hop};
  while (ways.size() < m_format.alternatives) {
    std::optional<Path> way;
    if (m_settings.avoid == RouteSettings::Avoid::Switch && hop.to != to)
      way = m_detours.Find(working, shunned, hop.to, to, salt);
    if (!way) way = m_detours.Find(working, shunned, 0, to, salt);
    if (!way) break;
    shunned.push_back(way->front());
    ways.push_back(std::move(*way));
  }
  return ways;
}

Plan RoutePlanner::Protect(const Graph& working, Path primary, uint64_t salt,
                           std::optional<size_t> capacity) {
  const size_t hops = primary.size();
  Plan plan{std::move(primary), std::vector<std::vector<Path>>(hops), m_format};
  const size_t room = capacity.value_or(m_format.Capacity());
  // A path that leaves no room for every length field gives some of them up.
  while (plan.format.alternatives > 0 && Bare(plan.primary, plan.format, false).Bits() > room)
    --plan.format.alternatives;

  // First alternatives before second ones, and short before long, protects the most hops.
  std::vector<std::tuple<size_t, size_t, size_t>> wishes;
  std::vector<std::vector<Path>> found;
  for (size_t hop = 0; hop < hops && m_format.alternatives > 0; ++hop) {
    found.push_back(AlternativesTo(working, plan.primary[hop], plan.primary.back().to, Mix(salt + hop)));
    for (size_t rank = 0; rank < found[hop].size(); ++rank)
      wishes.emplace_back(rank, found[hop][rank].size(), hop);
  }
  std::sort(wishes.begin(), wishes.end());
  size_t bits = Bare(plan.primary, plan.format, false).Bits();
  for (const auto& [rank, length, hop] : wishes) {
    const size_t needed = length * m_format.labelBits;
    const bool inHeader = plan.alternatives[hop].size() < plan.format.alternatives &&
                          length <= m_format.LongestAlternative() && bits + needed <= room;
    if (hop == 0 ? needed > room : !inHeader) continue;
    if (hop > 0) bits += needed;
    plan.alternatives[hop].push_back(std::move(found[hop][rank]));
  }
  return plan;
}

}  // namespace weft::slickflow
