#pragma once

// The loop-free logical topologies of `virtual-mac`. A tree is a Graph with no loop, and no branch that leads
// to no host.

#include <optional>

#include "topologies/paths/graph.h"

namespace weft::sdn {

/// How many hosts each switch has, by its id.
using HostCounts = std::vector<uint32_t>;

/// A tree that joins all the hosts that `working` does, with every link of `wished` that works and closes no
/// loop.
Graph TreeWith(const std::vector<Hop>& wished, const Graph& working, const HostCounts& hosts);

/// Shortest-path trees, those that keep the hosts closest first. They are enough to use every link that such
/// a tree can, up to 255; or else `count`, with further roots if need be.
std::vector<Graph> DiscoverTrees(const Graph& graph, const HostCounts& hosts, std::optional<size_t> count);

/// The host's tree of the `usable` ones, which are not empty. The trees are dealt to the hosts from a
/// shuffled pack, so that none is left out by chance.
size_t DealTree(size_t host, size_t trees, const std::vector<size_t>& usable, uint64_t seed);
/// The usable tree with the fewest hops from `at` to all hosts. Hosts take turns among equals.
size_t ClosestTree(size_t host, SwitchId at, const std::vector<Graph>& trees,
                   const std::vector<size_t>& usable, const HostCounts& hosts);

}  // namespace weft::sdn
