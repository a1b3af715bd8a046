#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>
#include <map>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"

namespace weft {
namespace {

constexpr size_t kNone = std::string_view::npos;

std::string_view WithoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }
bool Is(pugi::xml_node element, std::string_view name) { return WithoutPrefix(element.name()) == name; }

/// The position of the '>' that ends the tag.
size_t EndOfTag(std::string_view text, size_t at) {
  for (; at < text.size() && text[at] != '>'; ++at) {
    if (text[at] == '"' || text[at] == '\'') at = std::min(text.find(text[at], at + 1), text.size() - 1);
  }
  return at;
}

std::string_view NameOfTag(std::string_view tag) {
  const auto end = std::find_if(tag.begin(), tag.end(), [](char c) { return c <= ' ' || c == '/'; });
  return WithoutPrefix(tag.substr(0, static_cast<size_t>(end - tag.begin())));
}

/// The parser builds the whole tree before anything can be counted, so the limits are checked before it runs.
/// `at` is left at the fault.
void CheckLimits(std::string_view text, size_t& at) {
  constexpr uint64_t kMostElements = 10'000'000;
  uint64_t nodes = 0;
  uint64_t edges = 0;
  uint64_t elements = 0;
  int depth = 0;
  while ((at = text.find('<', at)) != kNone) {
    const std::string_view rest = text.substr(at + 1);
    if (StartsWith(rest, "!ENTITY"))
      throw std::invalid_argument("the file defines an XML entity, which Weft neither expands nor fetches");
    if (++elements > 2 * kMostElements)
      throw std::invalid_argument(fmt::format("the file is past the limit of {} elements", kMostElements));
    if (StartsWith(rest, "!--") || StartsWith(rest, "![CDATA[")) {
      at = text.find(rest[1] == '-' ? "-->" : "]]>", at);
    } else if (rest.empty() || rest[0] == '!' || rest[0] == '?' || rest[0] == '/') {
      depth = std::max(depth - (StartsWith(rest, "/") ? 1 : 0), 0);
      ++at;
    } else {
      const size_t end = EndOfTag(text, at);
      const std::string_view name = NameOfTag(text.substr(at + 1, end - at - 1));
      ListedGraph::Expect(nodes += name == "node" ? 1 : 0, edges += name == "edge" ? 1 : 0);
      if (text[end - 1] == '/') {
        ++elements;  // for the closing tag that it saves
      } else if (++depth > ListedGraph::kDeepest) {
        throw std::invalid_argument(
            fmt::format("the nesting is past the limit of {} levels", ListedGraph::kDeepest));
      }
      at = end;
    }
  }
}

/// The text is UTF-8 by now, on the assumption that it was Unicode or Windows-1252.
void CheckEncoding(const pugi::xml_document& document, std::string_view text) {
  const std::string declared = Lower(document.first_child().attribute("encoding").value());
  if (declared.empty() || StartsWith(declared, "utf") ||
      IsOneOf(declared, {"us-ascii", "ascii", "iso-8859-1", "latin1", "latin-1", "windows-1252", "cp1252"}) ||
      std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; }))
    return;
  throw std::invalid_argument(
      fmt::format("Weft does not read the encoding {}; convert the file to UTF-8", Excerpt(declared)));
}

class GraphMlReader {
 public:
  GraphMlReader(std::string_view text, ListedGraph& graph)
      : m_text(text), m_graph(graph), m_place{graph.Source(), 1} {}

  const Place& Where() const { return m_place; }

  void Read() {
    size_t at = 0;
    try {
      CheckLimits(m_text, at);
    } catch (const std::invalid_argument&) {
      MoveTo(at);
      throw;
    }
    pugi::xml_document document;
    const pugi::xml_parse_result result = document.load_buffer(
        m_text.data(), m_text.size(),
        pugi::parse_default | pugi::parse_declaration | pugi::parse_embed_pcdata, pugi::encoding_utf8);
    if (!result) {
      MoveTo(static_cast<size_t>(result.offset));
      throw std::invalid_argument("the XML is broken or cut short: " + Lower(result.description()));
    }
    CheckEncoding(document, m_text);
    const pugi::xml_node root = document.document_element();
    if (!Is(root, "graphml"))
      throw std::invalid_argument("this is XML but not GraphML; its root is " + Excerpt(root.name()));
    for (const pugi::xml_node child : root.children()) {
      if (Is(child, "key")) ReadKey(child);
    }
    int graphs = 0;
    for (const pugi::xml_node child : root.children()) {
      if (!Is(child, "graph")) continue;
      if (Visit(child); ++graphs > 1)
        throw std::invalid_argument("the file has more than one graph; keep one");
      ReadGraph(child);
    }
  }

 private:
  struct Key {
    std::string_view name;
    GraphAttribute attribute;
    bool drawn;  ///< yEd keeps a node's label among its graphics
  };

  void MoveTo(size_t offset) {
    offset = std::min(offset, m_text.size());
    if (offset < m_offset) std::tie(m_offset, m_place.line) = std::pair(0, 1);
    m_place.line += LineAt(m_text.substr(m_offset), offset - m_offset) - 1;
    m_offset = offset;
  }

  int Visit(pugi::xml_node element) {
    MoveTo(static_cast<size_t>(element.offset_debug()));
    return m_place.line;
  }

  /// A default is applied once, to the node and the edge that all others start from.
  void ReadKey(pugi::xml_node key) {
    const char* id = key.attribute("id").value();
    const std::string_view name = key.attribute("attr.name").as_string(id);
    const GraphAttribute attribute(name);
    m_keys.emplace(id, Key{name, attribute, SameWord(key.attribute("yfiles.type").value(), "nodegraphics")});
    const std::string_view owner = key.attribute("for").as_string("all");
    m_usualEdge.line = Visit(key);
    for (const pugi::xml_node child : key.children()) {
      if (!Is(child, "default")) continue;
      if (IsOneOf(owner, {"node", "all"})) attribute.Apply(child.text().get(), m_usualNode);
      if (IsOneOf(owner, {"edge", "all"})) attribute.Apply(child.text().get(), m_usualEdge, m_graph);
    }
  }

  const Key* KeyOf(pugi::xml_node data) const {
    const auto found = Is(data, "data") ? m_keys.find(data.attribute("key").value()) : m_keys.end();
    return found == m_keys.end() ? nullptr : &found->second;
  }

  void ReadGraph(pugi::xml_node graph) {
    const bool directed = SameWord(graph.attribute("edgedefault").value(), "directed");
    for (const pugi::xml_node child : graph.children()) {
      if (Is(child, "node")) ReadNode(child);
      if (Is(child, "edge")) ReadEdge(child, directed);
      if (const Key* key = KeyOf(child); key != nullptr && key->name == "exported_by")
        m_graph.exported = SameWord(child.text().get(), "weft");
      if (!Is(child, "hyperedge")) continue;
      Visit(child);
      throw std::invalid_argument("Weft has no hyperedges; put a switch in the place of each");
    }
  }

  void ReadNode(pugi::xml_node element) {
    const int line = Visit(element);
    // A node that holds a graph only groups it.
    if (const pugi::xml_node inner =
            element.find_child([](pugi::xml_node child) { return Is(child, "graph"); }))
      return ReadGraph(inner);
    ListedGraph::Node& node = m_graph.Declare(element.attribute("id").value(), line);
    node.isHost = m_usualNode.isHost;
    node.latitude = m_usualNode.latitude;
    node.longitude = m_usualNode.longitude;
    for (const pugi::xml_node data : element.children()) {
      const Key* key = KeyOf(data);
      if (key != nullptr) key->attribute.Apply(data.text().get(), node);
      if (key != nullptr && key->drawn && node.label.empty())
        node.label =
            Trim(data.find_node([](pugi::xml_node part) { return Is(part, "NodeLabel"); }).text().get());
    }
  }

  void ReadEdge(pugi::xml_node element, bool directed) {
    const int line = Visit(element);
    const pugi::xml_attribute source = element.attribute("source");
    const pugi::xml_attribute target = element.attribute("target");
    if (source.empty() || target.empty()) throw std::invalid_argument("an edge needs a source and a target");
    const NodeId a = m_graph.Mention(source.value(), line);
    ListedGraph::Edge& edge = m_graph.AddEdge(a, m_graph.Mention(target.value(), line), line);
    edge.directed = element.attribute("directed").as_bool(directed);
    edge.options = m_usualEdge.options;
    for (const pugi::xml_node data : element.children()) {
      const Key* key = KeyOf(data);
      if (key == nullptr) continue;
      Visit(data);
      key->attribute.Apply(data.text().get(), edge, m_graph);
    }
  }

  std::string_view m_text;
  ListedGraph& m_graph;
  Place m_place;
  size_t m_offset = 0;
  std::map<std::string_view, Key> m_keys;
  ListedGraph::Node m_usualNode;
  ListedGraph::Edge m_usualEdge;
};

}  // namespace

void ReadGraphMl(std::string_view text, ListedGraph& graph) {
  GraphMlReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
  graph.RequireDeclared();
}

}  // namespace weft
