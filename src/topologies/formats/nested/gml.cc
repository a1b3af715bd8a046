// The Graph Modelling Language: keys, each followed by a number, a string or a list of more in [ ].

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include <charconv>
#include <iterator>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"

namespace weft {
namespace {

namespace utf = boost::locale::utf;

/// The character that "&name;" stands for, or 0.
utf::code_point EntityValue(std::string_view name) {
  // From U+00A0 on.
  constexpr std::string_view kLatin1 =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 "
      "sup3 "
      "acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde "
      "Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute "
      "Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde "
      "auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute "
      "ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
  utf::code_point value = 0;
  if (StartsWith(name, "#")) {
    const bool hex = SameWord(name.substr(1, 1), "x");
    const char* end = name.data() + name.size();
    const bool whole = std::from_chars(name.data() + (hex ? 2 : 1), end, value, hex ? 16 : 10).ptr == end;
    return whole && utf::is_valid_codepoint(value) ? value : 0;
  }
  for (const auto& [known, c] :
       {std::pair("amp", '&'), {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}}) {
    if (name == known) return c;
  }
  value = 0xa0;
  for (std::string_view rest = kLatin1; !rest.empty(); ++value) {
    if (TakeUntil(rest, ' ') == name) return value;
  }
  return 0;
}

std::string Unescaped(std::string_view text) {
  constexpr size_t kLongestEntity = 10;
  std::string out;
  for (size_t i = 0; i < text.size(); ++i) {
    const size_t length =
        text[i] == '&' ? text.substr(i + 1, kLongestEntity).find(';') : std::string_view::npos;
    const utf::code_point c = length == std::string_view::npos ? 0 : EntityValue(text.substr(i + 1, length));
    if (c == 0) {
      out += text[i];
      continue;
    }
    utf::utf_traits<char>::encode(c, std::back_inserter(out));
    i += length + 1;
  }
  return out;
}

class GmlReader {
 public:
  GmlReader(std::string_view text, ListedGraph& graph)
      : m_rest(text), m_graph(graph), m_place{graph.Source(), 1} {}

  const Place& Where() const { return m_place; }

  /// A pass that builds nothing, so that a graph past the limits is refused at once.
  void Count() {
    uint64_t nodes = 0;
    uint64_t edges = 0;
    int depth = 0;
    for (Token key, token; depth <= ListedGraph::kDeepest && !(token = Take()).IsEnd(); key = token) {
      if (token.Is(']')) depth = std::max(depth - 1, 0);
      if (!token.Is('[') || ++depth != 2) continue;
      ListedGraph::Expect(nodes += SameWord(key.text, "node") ? 1 : 0,
                          edges += SameWord(key.text, "edge") ? 1 : 0);
    }
  }

  void Read() {
    int graphs = 0;
    ReadList(0, [&](std::string_view key, const Token& value) {
      if (!value.Is('[') || !SameWord(key, "graph")) return false;
      if (++graphs > 1) throw std::invalid_argument("the file has more than one graph; keep one");
      ReadGraph();
      return true;
    });
  }

 private:
  struct Token {
    std::string_view text;
    bool quoted = false;

    bool Is(char c) const { return !quoted && text.size() == 1 && text[0] == c; }
    bool IsEnd() const { return !quoted && text.empty(); }
  };

  Token Take() {
    const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
    while (!m_rest.empty() && (blank(m_rest[0]) || m_rest[0] == '#')) {
      if (m_rest[0] == '\n' && m_rest.size() > 1) ++m_place.line;
      m_rest.remove_prefix(m_rest[0] == '#' ? std::min(m_rest.find('\n'), m_rest.size()) : 1);
    }
    if (m_rest.empty()) return {};
    const bool quoted = m_rest[0] == '"';
    const auto bracket = [](char c) { return c == '[' || c == ']'; };
    size_t length = quoted ? m_rest.find('"', 1) : 1;
    if (length == std::string_view::npos) throw std::invalid_argument("a quote is not closed");
    while (!quoted && !bracket(m_rest[0]) && length < m_rest.size() && !blank(m_rest[length]) &&
           !bracket(m_rest[length]) && m_rest[length] != '"')
      ++length;
    const Token token{quoted ? m_rest.substr(1, length - 1) : m_rest.substr(0, length), quoted};
    if (quoted) m_place.line += LineAt(m_rest, length) - 1;
    m_rest.remove_prefix(quoted ? length + 1 : length);
    return token;
  }

  /// Calls `visit` for each key and value. It returns true if it has read the list that the value opens.
  template <class Visit>
  void ReadList(int depth, Visit visit) {
    ListedGraph::ExpectDepth(depth);
    const int opened = m_place.line;
    for (Token key = Take(); !(depth == 0 ? key.IsEnd() : key.Is(']')); key = Take()) {
      if (key.IsEnd())
        throw std::invalid_argument(fmt::format("the file ends before the [ of line {} is closed", opened));
      if (key.quoted || key.Is('[') || key.Is(']') || IsDigit(key.text[0]))
        throw std::invalid_argument("expected a key, found " + Excerpt(key.text));
      const Token value = Take();
      if (value.IsEnd() || value.Is(']')) throw std::invalid_argument(Excerpt(key.text) + " has no value");
      if (!visit(key.text, value) && value.Is('[')) SkipList(depth + 1);
    }
  }

  void SkipList(int depth) {
    ReadList(depth, [](std::string_view, const Token&) { return false; });
  }

  void ReadGraph() {
    bool directed = false;
    ReadList(1, [&](std::string_view key, const Token& value) {
      if (!value.Is('[')) m_attributes.Find(key).Note(m_place.line, m_graph);
      if (SameWord(key, "directed")) directed = value.text == "1";
      if (!value.Is('[') || !IsOneOf(key, {"node", "edge"})) return false;
      if (SameWord(key, "node")) {
        ReadNode();
      } else {
        ReadEdge();
      }
      return true;
    });
    for (ListedGraph::Edge& edge : m_graph.edges) edge.directed = directed;
  }

  void ReadNode() {
    ListedGraph::Node node;
    node.line = m_place.line;
    node.declared = true;
    ReadList(2, [&](std::string_view key, const Token& value) {
      if (value.Is('[')) return false;
      if (SameWord(key, "id")) node.id = value.text;
      m_attributes.Find(key).Apply(Unescaped(value.text), node, m_graph);
      return false;
    });
    if (node.id.empty()) throw std::invalid_argument("a node needs an id");
    m_graph.Declare(node.id, node.line) = node;
  }

  void ReadEdge() {
    ListedGraph::Edge edge;
    edge.line = m_place.line;
    std::string_view source;
    std::string_view target;
    ReadList(2, [&](std::string_view key, const Token& value) {
      if (value.Is('[')) return false;
      if (SameWord(key, "source")) {
        source = value.text;
      } else if (SameWord(key, "target")) {
        target = value.text;
      } else {
        m_attributes.Find(key).Apply(value.text, edge, m_graph);
      }
      return false;
    });
    if (source.empty() || target.empty()) throw std::invalid_argument("an edge needs a source and a target");
    const NodeId a = m_graph.Mention(source, edge.line);
    m_graph.AddEdge(a, m_graph.Mention(target, edge.line), edge.line).options = edge.options;
  }

  std::string_view m_rest;
  ListedGraph& m_graph;
  Place m_place;
  GraphAttributes m_attributes;
};

}  // namespace

void ReadGml(std::string_view text, ListedGraph& graph) {
  GmlReader counter(text, graph);
  Blaming(counter.Where(), [&] { counter.Count(); });
  GmlReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
  graph.RequireDeclared();
}

}  // namespace weft
