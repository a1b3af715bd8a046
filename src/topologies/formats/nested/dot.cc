// Graphviz's DOT language.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/nested/dot-tokens.h"
#include "topologies/formats/stated-ports.h"

namespace weft {
namespace {

/// "strict digraph name {"
struct DotOpening {
  bool strict = false;
  bool directed = false;
  std::string name;
};

std::optional<DotOpening> TakeDotOpening(DotTokens& tokens) {
  DotOpening opening;
  opening.strict = tokens.TakeIf("strict");
  opening.directed = tokens.TakeIf("digraph");
  if (!opening.directed && !tokens.TakeIf("graph")) return std::nullopt;
  if (tokens.Peek().IsId()) opening.name = tokens.Take().text;
  return tokens.TakeIf("{") ? std::optional(opening) : std::nullopt;
}

class DotReader {
 public:
  DotReader(std::string_view text, ListedGraph& graph) : m_tokens(text, graph.Source()), m_graph(graph) {}

  const Place& Where() const { return m_tokens.Where(); }

  void Read() {
    const std::optional<DotOpening> opening = TakeDotOpening(m_tokens);
    if (!opening) Fail("graph { or digraph {");
    m_opening = *opening;
    Scope scope;
    scope.edge.link.directed = m_opening.directed;
    ReadBody(scope, 0);
    if (TakeDotOpening(m_tokens)) throw std::invalid_argument("the file has more than one graph; keep one");
    if (m_tokens.Peek().kind != DotTokens::Kind::End) Fail("the end of the file");
    // Release 0.1 told hosts from switches only by their shapes.
    if (m_opening.name == "topology" && m_shaped.size() == m_graph.nodes.size() && m_tooltips == m_listed &&
        !m_graph.exported && m_tooltips > 0) {
      m_graph.exported = true;
      for (const auto& [node, isHost] : m_shaped) m_graph.nodes[node].isHost = isHost;
    }
    if (!m_graph.exported) m_graph.MarkHostsByName();
  }

 private:
  static constexpr const char* kTooLong = "...";

  using Token = DotTokens::Token;
  using List = std::vector<std::pair<std::string, Token>>;

  struct Style {
    ListedGraph::Edge link;
    bool invisible = false;
  };

  /// The defaults, already applied to a node and an edge.
  struct Scope {
    ListedGraph::Node node;
    Style edge;
  };

  /// A node with perhaps a port, or the nodes of a subgraph.
  struct End {
    std::vector<NodeId> nodes;
    std::optional<uint32_t> port;
  };

  [[noreturn]] void Fail(std::string_view expected) {
    const Token& found = m_tokens.Peek();
    throw std::invalid_argument(
        fmt::format("expected {}, found {}{}", expected,
                    found.kind == DotTokens::Kind::End ? "the end of the file" : Excerpt(found.text),
                    found.Is("-") ? "; a name with a hyphen needs quotes" : ""));
  }

  Token TakeId(std::string_view what) {
    if (!m_tokens.Peek().IsId()) Fail(what);
    return m_tokens.Take();
  }

  /// Up to the closing brace. The scope is a copy, since defaults end with their subgraph.
  void ReadBody(Scope scope, size_t depth) {
    ListedGraph::ExpectDepth(depth);
    while (!m_tokens.TakeIf("}")) {
      if (depth == 0) m_mentions.clear();
      if (!m_tokens.TakeIf(";")) ReadStatement(scope, depth);
    }
  }

  void ReadStatement(Scope& scope, size_t depth) {
    if (m_tokens.TakeIf("graph")) {
      for (const auto& [name, value] : TakeLists()) SetOfGraph(name, value);
    } else if (m_tokens.TakeIf("node")) {
      scope.node.line = Where().line;
      ApplyToNode(TakeLists(), scope.node);
      scope.node.label = scope.node.ip = scope.node.mac = "";  // no two nodes can share them
    } else if (m_tokens.TakeIf("edge")) {
      scope.edge.link.line = Where().line;
      ApplyToEdge(TakeLists(), scope.edge);
    } else if (OpensSubgraph()) {
      const size_t first = ReadSubgraph(scope, depth);
      if (OpensEdge()) ReadEdges(NodesSince(first), scope, depth);
    } else {
      const Token id = TakeId("a node, an edge or }");
      const int line = Where().line;
      if (m_tokens.TakeIf("=")) return SetOfGraph(id.text, TakeId("a value"));
      End end = ReadNodes(id, line, scope);
      if (OpensEdge()) return ReadEdges(std::move(end), scope, depth);
      const List list = TakeLists();
      for (const NodeId node : end.nodes) {
        ApplyToNode(list, m_graph.nodes[node]);
        if (list.size() == 1 && list[0].first == "shape" && IsOneOf(list[0].second.text, {"box", "ellipse"}))
          m_shaped[node] = list[0].second.text == "ellipse";
      }
    }
  }

  void SetOfGraph(const std::string& name, const Token& value) {
    if (name == "exported_by") m_graph.exported = SameWord(value.text, "weft");
    m_attributes.Find(name).Note(Where().line, m_graph);
  }

  bool OpensSubgraph() { return m_tokens.Peek().Is("subgraph") || m_tokens.Peek().Is("{"); }
  bool OpensEdge() { return m_tokens.Peek().Is("--") || m_tokens.Peek().Is("->"); }

  /// Returns where its nodes begin in m_mentions.
  size_t ReadSubgraph(const Scope& scope, size_t depth) {
    if (m_tokens.TakeIf("subgraph") && m_tokens.Peek().IsId()) m_tokens.Take();
    if (!m_tokens.TakeIf("{")) Fail("{");
    const size_t first = m_mentions.size();
    ReadBody(scope, depth + 1);
    return first;
  }

  End NodesSince(size_t first) {
    End end{{m_mentions.begin() + static_cast<ptrdiff_t>(first), m_mentions.end()}, std::nullopt};
    std::sort(end.nodes.begin(), end.nodes.end());
    end.nodes.erase(std::unique(end.nodes.begin(), end.nodes.end()), end.nodes.end());
    if (end.nodes.empty())
      throw std::invalid_argument("the subgraph at the end of an edge must list its nodes");
    return end;
  }

  /// "a", "a:port", "a:port:compass" or "a, b".
  End ReadNodes(Token id, int line, const Scope& scope) {
    End end;
    for (;; id = TakeId("a node")) {
      const size_t known = m_graph.nodes.size();
      const NodeId node = m_graph.Mention(id.text, line);
      if (node == known) {
        m_graph.nodes[node] = scope.node;
        m_graph.nodes[node].id = id.text;
        m_graph.nodes[node].line = line;
      }
      end.nodes.push_back(m_mentions.emplace_back(node));
      ListedGraph::Expect(end.nodes.size(), 0);
      if (m_tokens.TakeIf(":")) end.port = PortNumberIn(TakeId("a port").text);
      if (m_tokens.TakeIf(":")) TakeId("a compass point");
      if (!m_tokens.TakeIf(",")) break;
    }
    if (end.nodes.size() > 1) end.port.reset();
    return end;
  }

  void ReadEdges(End first, const Scope& scope, size_t depth) {
    Style style = scope.edge;
    style.link.line = Where().line;
    std::vector<End> ends{std::move(first)};
    uint64_t count = 0;
    while (OpensEdge()) {
      if (!m_tokens.TakeIf(m_opening.directed ? "->" : "--"))
        throw std::invalid_argument("a graph joins its nodes with --, and a digraph with ->");
      if (OpensSubgraph()) {
        ends.push_back(NodesSince(ReadSubgraph(scope, depth)));
      } else {
        const Token id = TakeId("a node");
        ends.push_back(ReadNodes(id, Where().line, scope));
      }
      const uint64_t added = ends.back().nodes.size() * ends[ends.size() - 2].nodes.size();
      count += added;
      ListedGraph::Expect(0, m_listed += added);
    }
    const List list = TakeLists();
    if (ApplyToEdge(list, style)) m_tooltips += count;
    if (style.invisible)
      return m_graph.Warn("invisible", style.link.line,
                          "an invisible edge, like this one, only shapes the drawing and is left out");
    for (size_t i = 1; i < ends.size(); ++i) {
      ListedGraph::Edge link = style.link;
      if (ends[i - 1].port) link.ports[0] = ends[i - 1].port;
      if (ends[i].port) link.ports[1] = ends[i].port;
      for (const NodeId a : ends[i - 1].nodes) {
        for (const NodeId b : ends[i].nodes) AddEdge(a, b, link, list);
      }
    }
  }

  /// In a strict graph, a repeated edge adds its attributes to the first.
  void AddEdge(NodeId a, NodeId b, ListedGraph::Edge link, const List& list) {
    if (m_opening.strict) {
      const auto [known, added] = m_strict.emplace(
          m_opening.directed || a < b ? std::pair(a, b) : std::pair(b, a), m_graph.edges.size());
      if (!added) {
        Style first{m_graph.edges[known->second]};
        ApplyToEdge(list, first);
        m_graph.edges[known->second] = first.link;
        return;
      }
    }
    link.a = a;
    link.b = b;
    m_graph.AddEdge(a, b, link.line) = link;
  }

  /// "[a=1, b=2][c=3]"
  List TakeLists() {
    constexpr size_t kMostAttributes = 100;
    constexpr size_t kLongestText = 200;
    List list;
    while (m_tokens.TakeIf("[")) {
      while (!m_tokens.TakeIf("]")) {
        std::string name = TakeId("an attribute or ]").text;
        list.emplace_back(std::move(name), m_tokens.TakeIf("=") ? TakeId("a value") : Token{});
        // One list can apply to a million edges, and only labels for the drawing are so long.
        for (std::string* text : {&list.back().first, &list.back().second.text}) {
          if (text->size() > kLongestText) *text = kTooLong;
        }
        if (!m_tokens.TakeIf(",")) m_tokens.TakeIf(";");
        if (list.size() > kMostAttributes)
          throw std::invalid_argument(
              fmt::format("the list is past the limit of {} attributes", kMostAttributes));
      }
    }
    return list;
  }

  void ApplyToNode(const List& list, ListedGraph::Node& node) {
    for (const auto& [name, value] : list) {
      // Several lines, the fields of a record and HTML are for the drawing, and make no name.
      if (value.kind == DotTokens::Kind::Html || value.text == kTooLong ||
          value.text.find_first_of("\\\n|{<") != std::string::npos)
        continue;
      // Cumulus Linux's files give each node a function, such as "leaf" or "host".
      m_attributes.Find(name == "function" ? "kind" : name).Apply(value.text, node, m_graph);
    }
  }

  /// True if a tooltip gives the rate and the delay, as in Weft's exports.
  bool ApplyToEdge(const List& list, Style& style) {
    bool tooltip = false;
    ListedGraph::Edge& link = style.link;
    link.stated = 0;
    for (const auto& [name, value] : list) {
      if (name == "style") {
        style.invisible = value.text.find("invis") != std::string::npos;
      } else if (name == "dir") {
        link.directed = m_opening.directed && !IsOneOf(value.text, {"both", "none"});
      } else if (name == "tailport" || name == "headport") {
        link.ports[name == "headport" ? 1 : 0] = PortNumberIn(value.text.substr(0, value.text.find(':')));
      } else if (name == "tooltip" && ReadTooltip(value.text, link)) {
        tooltip = true;
      } else {
        m_attributes.Find(name).Apply(value.text, link, m_graph);
      }
    }
    return tooltip;
  }

  static bool ReadTooltip(std::string_view text, ListedGraph::Edge& link) {
    try {
      const Rate rate = ParseRate(TakeUntil(text, ' '));
      const Duration delay = ParseDuration(text);
      if (link.stated == 0) {
        link.options.rate = rate;
        link.options.delay = delay;
      }
      return true;
    } catch (const std::invalid_argument&) {
      return false;
    }
  }

  DotTokens m_tokens;
  ListedGraph& m_graph;
  GraphAttributes m_attributes;
  DotOpening m_opening;
  std::vector<NodeId> m_mentions;  ///< in the outermost statement so far
  std::map<std::pair<NodeId, NodeId>, size_t> m_strict;
  std::map<NodeId, bool> m_shaped;  ///< nodes that have only a shape, and whether it is a host's
  uint64_t m_listed = 0;
  uint64_t m_tooltips = 0;
};

}  // namespace

bool OpensDot(std::string_view text) {
  DotTokens tokens(text, "");
  try {
    // A faulty name, such as my-lab, is then reported as a fault of DOT.
    const bool keyword =
        tokens.Peek().Is("digraph") || tokens.Peek().Is("graph") || tokens.Peek().Is("strict");
    return TakeDotOpening(tokens) ||
           (keyword && tokens.Peek().Is("-") && text.find('{') != std::string_view::npos);
  } catch (const std::invalid_argument&) {
    return false;
  }
}

void ReadDot(std::string_view text, ListedGraph& graph) {
  DotReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
}

}  // namespace weft
