#include "topologies/formats/stated-ports.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <tuple>

#include "settings/text/words.h"

namespace weft {
namespace {

/// For each edge, those that have the next port at either of its ends. Ports with no number come last.
std::vector<std::vector<size_t>> FollowersOf(const ListedGraph& graph) {
  std::vector<std::tuple<NodeId, uint32_t, size_t>> sockets;
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    const ListedGraph::Edge& edge = graph.edges[i];
    for (const auto& [node, port] : {std::pair(edge.a, edge.ports[0]), {edge.b, edge.ports[1]}}) {
      if (edge.a != edge.b)
        sockets.emplace_back(node, port.value_or(std::numeric_limits<uint32_t>::max()), i);
    }
  }
  std::sort(sockets.begin(), sockets.end());
  std::vector<std::vector<size_t>> followers(graph.edges.size());
  for (size_t i = 1, last = 0; i < sockets.size(); ++i) {
    const auto& [node, port, edge] = sockets[i];
    const auto& [lastNode, lastPort, lastEdge] = sockets[last];
    if (node == lastNode && lastPort < port) followers[lastEdge].push_back(edge);
    if (node != lastNode || port != std::numeric_limits<uint32_t>::max()) last = i;
  }
  return followers;
}

void WarnOfMovedPorts(ListedGraph& graph) {
  std::vector<uint32_t> used(graph.nodes.size());
  for (const ListedGraph::Edge& edge : graph.edges) {
    for (const auto& [node, port] : {std::pair(edge.a, edge.ports[0]), {edge.b, edge.ports[1]}}) {
      if (edge.a == edge.b) continue;
      const uint32_t given = ++used[node];
      if (graph.nodes[node].isHost || port.value_or(given) == given) continue;
      return graph.Warn(
          "ports", edge.line,
          fmt::format("port {} of {} becomes port {}, and others may change too: Weft numbers the "
                      "ports of a switch from 1, with no gaps, in the order of its links",
                      *port, Excerpt(graph.nodes[node].label), given));
    }
  }
}

}  // namespace

std::optional<uint32_t> PortNumberIn(std::string_view name) {
  const std::optional<uint64_t> number = AsWhole(name.substr(name.find_last_not_of("0123456789") + 1));
  if (!number || *number >= std::numeric_limits<uint32_t>::max()) return std::nullopt;
  return static_cast<uint32_t>(*number);
}

bool OrderByPorts(ListedGraph& graph) {
  const auto hasPort = [](const ListedGraph::Edge& edge) { return edge.ports[0] || edge.ports[1]; };
  if (std::none_of(graph.edges.begin(), graph.edges.end(), hasPort)) return false;
  const std::vector<std::vector<size_t>> followers = FollowersOf(graph);
  std::vector<size_t> awaited(followers.size());
  for (const std::vector<size_t>& some : followers) {
    for (const size_t edge : some) ++awaited[edge];
  }
  // An edge that waits for none comes first. If the ports admit no order, one that still waits is taken.
  std::set<std::pair<size_t, size_t>> left;
  for (size_t edge = 0; edge < awaited.size(); ++edge) left.emplace(awaited[edge], edge);
  std::vector<ListedGraph::Edge> ordered;
  while (!left.empty()) {
    const size_t next = left.extract(left.begin()).value().second;
    ordered.push_back(graph.edges[next]);
    for (const size_t edge : followers[next]) {
      if (left.erase({awaited[edge], edge}) > 0) left.emplace(--awaited[edge], edge);
    }
  }
  graph.edges = std::move(ordered);
  WarnOfMovedPorts(graph);
  return true;
}

}  // namespace weft
