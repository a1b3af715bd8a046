#pragma once

// Paths between two switches. Where there is a choice, `salt` makes it, the same way each time.

#include <optional>

#include "topologies/paths/graph.h"

namespace weft::sdn {

uint64_t CostOf(const Path& path);
Path Reversed(const Path& path);
/// Whether each link is still there, at the same cost.
bool IsIntact(const Graph& graph, const Path& path);

/// For a path whose last hop leads to a host, and costs nothing: whether it is intact and still a shortest
/// one.
bool IsShortestToHost(const Graph& graph, const Path& path);

/// The path over these switches, by the lowest port where links are parallel. None if a link is missing.
std::optional<Path> PathThrough(const Graph& graph, const std::vector<SwitchId>& switches);

/// The hops from `at` that lie on a shortest path to `to`.
std::vector<Hop> NextHops(const Graph& graph, SwitchId at, SwitchId to);

/// One of the shortest. Each switch chooses evenly among its next hops.
std::optional<Path> ShortestPath(const Graph& graph, SwitchId from, SwitchId to, uint64_t salt);
/// One of the shortest, each as likely as any other. It is ShortestPath's choice wherever that is uniform
/// too.
std::optional<Path> UniformShortestPath(const Graph& graph, SwitchId from, SwitchId to, uint64_t salt);
/// One of the lightest under other weights.
std::optional<Path> LightestPath(const Graph& graph, SwitchId from, SwitchId to, const Weigh& weigh,
                                 uint64_t salt);
/// Of the shortest paths back, one that shares the fewest links with `there`, which is not empty.
Path DisjointReturn(const Graph& graph, const Path& there, uint64_t salt);

/// All the shortest, or the first `most` in the order of their ports.
std::vector<Path> EqualCostPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most);
/// The `k` shortest with no loop, shortest first (Yen).
std::vector<Path> KShortestPaths(const Graph& graph, SwitchId from, SwitchId to, size_t k, uint64_t salt = 0);
/// As many as there are, up to `most`, that share no link and together cost least (Bhandari). Shortest first.
std::vector<Path> DisjointPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most);
/// The same for paths that share no switch but their two ends (Suurballe).
std::vector<Path> NodeDisjointPaths(const Graph& graph, SwitchId from, SwitchId to, size_t most);

}  // namespace weft::sdn
