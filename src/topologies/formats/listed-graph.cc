#include "topologies/formats/listed-graph.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "settings/text/words.h"

namespace weft {

void ListedGraph::Warn(const std::string& topic, int line, std::string_view message) {
  constexpr size_t kMostWarnings = 30;
  if (m_topics.size() < kMostWarnings && m_topics.insert(topic).second)
    m_warnings.push_back(Place{m_source, line}.Say(message));
}

void ListedGraph::NoteUnused(const std::string& name, int line) {
  constexpr size_t kMostNamed = 12;
  if (m_unused.empty()) m_unusedLine = line;
  if (m_unused.size() < kMostNamed) m_unused.insert(Excerpt(name));
}

void ListedGraph::WarnOfUnused() {
  if (m_unused.empty()) return;
  Warn(
      "unused", m_unusedLine,
      fmt::format("these attributes are not used: {}; a link can have rate, reverse_rate, delay, cost, loss, "
                  "queue and ecn_threshold",
                  fmt::join(m_unused, ", ")));
}

void ListedGraph::ExpectDepth(size_t depth) {
  if (depth > kDeepest)
    throw std::invalid_argument(fmt::format("the nesting is past the limit of {} levels", kDeepest));
}

void ListedGraph::Expect(uint64_t nodeCount, uint64_t edgeCount) {
  if (nodeCount > Topology::kMostNodes)
    throw std::invalid_argument(fmt::format("the file is past the limit of {} nodes", Topology::kMostNodes));
  if (edgeCount > Topology::kMostLinks)
    throw std::invalid_argument(fmt::format("the file is past the limit of {} links", Topology::kMostLinks));
}

NodeId ListedGraph::Mention(std::string_view id, int line) {
  if (id.empty()) throw std::invalid_argument("a node needs a name");
  const auto [entry, added] = m_ids.try_emplace(std::string(id), static_cast<NodeId>(nodes.size()));
  if (added) {
    Expect(nodes.size() + 1, 0);
    nodes.emplace_back().id = id;
    nodes.back().line = line;
  }
  return entry->second;
}

ListedGraph::Node& ListedGraph::Declare(std::string_view id, int line) {
  Node& node = nodes[Mention(id, line)];
  if (node.declared)
    throw std::invalid_argument(fmt::format("the node on line {} has the id {} too", node.line, Excerpt(id)));
  node.declared = true;
  node.line = line;
  return node;
}

void ListedGraph::RequireDeclared() const {
  for (const Node& node : nodes) {
    if (!node.declared) throw InputError({m_source, node.line}, "no node has the id " + Excerpt(node.id));
  }
}

void ListedGraph::DeclareNumbered(uint64_t count, int line) {
  Expect(count, 0);
  numbered = true;
  nodes.resize(count);
  for (uint64_t number = 0; number < count; ++number) {
    nodes[number].id = fmt::to_string(number);
    nodes[number].number = number;
    nodes[number].line = line;
  }
}

NodeId ListedGraph::Numbered(uint64_t number) const {
  if (number < nodes.size()) return static_cast<NodeId>(number);
  throw std::invalid_argument(
      fmt::format("there is no node {}: the file declares {}, counted from 0", number, nodes.size()));
}

ListedGraph::Edge& ListedGraph::AddEdge(NodeId a, NodeId b, int line) {
  Expect(0, edges.size() + 1);
  return edges.emplace_back(Edge{a, b, {}, false, line});
}

void ListedGraph::Combine(Edge& edge, const LinkOptions& other) {
  const auto combine = [&](const char* name, auto& own, const auto& given, auto better) {
    if (!given) return;
    if (own && (better(*own, *given) || better(*given, *own))) {
      Warn(name, edge.line,
           fmt::format("the {} between {} and {} differs by direction; both directions get the worse value, "
                       "here and on any other such link",
                       name, Excerpt(nodes[edge.a].id), Excerpt(nodes[edge.b].id)));
    }
    if (!own || better(*own, *given)) own = given;
  };
  const auto longer = [](QueueSize a, QueueSize b) {
    constexpr double kFrame = 1500;
    return static_cast<double>(a.amount) * (a.inFrames ? kFrame : 1) >
           static_cast<double>(b.amount) * (b.inFrames ? kFrame : 1);
  };
  LinkOptions& own = edge.options;
  combine("rate", own.rate, other.rate, [](Rate a, Rate b) { return b < a; });
  combine("delay", own.delay, other.delay, std::less<>());
  combine("queue", own.queue, other.queue, longer);
  combine("ecn_threshold", own.ecnThreshold, other.ecnThreshold, longer);
  combine("ecn_max", own.ecnMax, other.ecnMax, longer);
  combine("ecn_probability", own.ecnProbability, other.ecnProbability, std::less<>());
  combine("loss", own.loss, other.loss, std::less<>());
  combine("cost", own.cost, other.cost, std::less<>());
}

void ListedGraph::CombineReverse(Edge& edge, LinkOptions reverse) {
  if (edge.options.rate && reverse.rate) {
    if (edge.options.rate->bitsPerSecond != reverse.rate->bitsPerSecond)
      edge.options.reverseRate = reverse.rate;
    reverse.rate.reset();
  }
  Combine(edge, reverse);
}

void ListedGraph::FoldDirections() {
  std::multimap<std::pair<NodeId, NodeId>, size_t> single;
  size_t kept = 0;
  for (Edge& edge : edges) {
    if (edge.options.reverseRate) edge.directed = false;  // it describes both directions itself
    const auto reverse = single.lower_bound({edge.b, edge.a});
    if (edge.directed && reverse != single.end() && reverse->first == std::pair(edge.b, edge.a)) {
      edges[reverse->second].directed = false;
      CombineReverse(edges[reverse->second], edge.options);
      single.erase(reverse);
      continue;
    }
    if (edge.directed) single.emplace(std::pair(edge.a, edge.b), kept);
    edges[kept++] = edge;
  }
  edges.resize(kept);
}

void ListedGraph::DirectIfMirrored() {
  std::vector<std::pair<NodeId, NodeId>> forth;
  std::vector<std::pair<NodeId, NodeId>> back;
  for (const Edge& edge : edges) {
    if (edge.a < edge.b) forth.emplace_back(edge.a, edge.b);
    if (edge.a > edge.b) back.emplace_back(edge.b, edge.a);
  }
  if (forth.empty() || forth.size() != back.size()) return;
  std::sort(forth.begin(), forth.end());
  std::sort(back.begin(), back.end());
  if (forth != back) return;
  Warn("mirrored", 0, "every link is listed in both directions, so each such pair is one link");
  for (Edge& edge : edges) edge.directed = edge.a != edge.b;
}

void ListedGraph::MarkHostsByName() {
  const auto likeHost = [](const Node& node) {
    const std::string_view name = node.label.empty() ? node.id : node.label;
    const auto fits = [](std::string_view text) {
      return SameWord(text.substr(0, 1), "h") && AsWhole(text.substr(1));
    };
    return !node.kindStated && (fits(node.id) || fits(name));
  };
  std::vector<std::optional<NodeId>> peers(nodes.size());
  for (const Edge& edge : edges) {
    for (const auto& [end, peer] : {std::pair(edge.a, edge.b), {edge.b, edge.a}}) {
      if (peers[end].value_or(peer) != peer && likeHost(nodes[end])) return;
      peers[end] = peer;
    }
  }
  for (Node& node : nodes) node.isHost |= likeHost(node);
}

}  // namespace weft
