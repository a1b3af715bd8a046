#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <vector>

#include "topologies/paths/path-count.h"

namespace weft::sdn {

/// A switch's place in Network::Forwarders, from 1.
using SwitchId = uint32_t;

/// One direction of a link between switches.
struct Hop {
  SwitchId from = 0;
  uint16_t out = 0;
  SwitchId to = 0;
  uint16_t in = 0;
  uint64_t cost = 1;

  Hop Reversed() const { return {to, in, from, out, cost}; }
  friend bool operator==(const Hop& a, const Hop& b) { return a.from == b.from && a.out == b.out; }
};

/// Empty from a switch to itself.
using Path = std::vector<Hop>;

constexpr uint64_t kNoPath = std::numeric_limits<uint64_t>::max();
/// What a hop costs in a search: above 0, or kNoPath for one that must not be used.
using Weigh = std::function<uint64_t(const Hop&)>;

/// The switches and links that a controller knows of.
class Graph {
 public:
  explicit Graph(size_t switches) : m_hops(switches + 1), m_distances(switches + 1), m_stubs(switches + 1) {}

  /// Adds both directions, in place of any links on those ports.
  void Join(const Hop& hop);
  /// Returns whether there was a link.
  bool Cut(SwitchId at, uint16_t port);

  /// The switch is inside a server that does not relay, so a path can only begin or end there.
  void MarkStub(SwitchId at);
  /// Marks the same switches as a graph of the same size does.
  void CopyStubs(const Graph& other);
  bool IsStub(SwitchId at) const { return m_stubs[at]; }
  /// Whether a path that begins or ends at `end` may go on through `at`.
  bool Passes(SwitchId at, SwitchId end) const { return at == end || !m_stubs[at]; }

  size_t SwitchCount() const { return m_hops.size() - 1; }
  /// In the order of their ports.
  const std::vector<Hop>& HopsFrom(SwitchId at) const { return m_hops[at]; }
  /// Null if the port has no link.
  const Hop* Find(SwitchId at, uint16_t port) const;

  /// The least cost from each switch to `to`, or kNoPath. It is kept until the graph changes.
  const std::vector<uint64_t>& DistancesTo(SwitchId to) const;
  /// The same under other weights, and not kept.
  std::vector<uint64_t> DistancesTo(SwitchId to, const Weigh& weigh) const;
  /// How many shortest paths lead from each switch to `to`. It is kept until the graph changes. It is empty
  /// if at every switch all next hops begin equally many, as in a fat-tree, where it would only take memory.
  const std::vector<PathCount>& UnevenPathCountsTo(SwitchId to) const;

 private:
  void Forget();

  std::vector<std::vector<Hop>> m_hops;
  mutable std::vector<std::vector<uint64_t>> m_distances;
  mutable std::vector<SwitchId> m_measured;
  mutable std::map<SwitchId, std::vector<PathCount>> m_pathCounts;
  std::vector<bool> m_stubs;
};

/// One direction of each link.
std::vector<Hop> LinksOf(const Graph& graph);

/// Of the `wished` links and then all the others of the graph, those that still exist and close no loop. A
/// stub joins nothing together: it gets one link to each tree of switches, and one to each stub, that it
/// touches.
std::vector<Hop> SpanningLinks(const Graph& graph, std::vector<Hop> wished);
/// The switches of `graph`, with only these links.
Graph WithLinks(const Graph& graph, const std::vector<Hop>& links);

}  // namespace weft::sdn
