#include <map>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/nested/xml-file.h"

namespace weft {
namespace {

class GraphMlReader {
 public:
  GraphMlReader(std::string_view text, ListedGraph& graph) : m_file(text, graph.Source()), m_graph(graph) {}

  const Place& Where() const { return m_file.Where(); }

  void Read() {
    const pugi::xml_node root = m_file.Load();
    if (!HasTag(root, "graphml"))
      throw std::invalid_argument("this is XML but not GraphML or a network of SNDlib; its root is " +
                                  Excerpt(root.name()));
    for (const pugi::xml_node child : root.children()) {
      if (HasTag(child, "key")) ReadKey(child);
    }
    int graphs = 0;
    for (const pugi::xml_node child : root.children()) {
      if (!HasTag(child, "graph")) continue;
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

  int Visit(pugi::xml_node element) { return m_file.Visit(element); }

  /// A default is applied once, to the node and the edge that all others start from.
  void ReadKey(pugi::xml_node key) {
    const char* id = key.attribute("id").value();
    const std::string_view name = key.attribute("attr.name").as_string(id);
    const GraphAttribute attribute(name);
    m_keys.emplace(id, Key{name, attribute, SameWord(key.attribute("yfiles.type").value(), "nodegraphics")});
    const std::string_view owner = key.attribute("for").as_string("all");
    m_usualEdge.line = Visit(key);
    for (const pugi::xml_node child : key.children()) {
      if (!HasTag(child, "default")) continue;
      if (IsOneOf(owner, {"node", "all"})) attribute.Apply(child.text().get(), m_usualNode);
      if (IsOneOf(owner, {"edge", "all"})) attribute.Apply(child.text().get(), m_usualEdge, m_graph);
    }
  }

  const Key* KeyOf(pugi::xml_node data) const {
    const auto found = HasTag(data, "data") ? m_keys.find(data.attribute("key").value()) : m_keys.end();
    return found == m_keys.end() ? nullptr : &found->second;
  }

  void ReadGraph(pugi::xml_node graph) {
    const bool directed = SameWord(graph.attribute("edgedefault").value(), "directed");
    for (const pugi::xml_node child : graph.children()) {
      if (HasTag(child, "node")) ReadNode(child);
      if (HasTag(child, "edge")) ReadEdge(child, directed);
      if (const Key* key = KeyOf(child)) {
        if (key->name == "exported_by") m_graph.exported = SameWord(child.text().get(), "weft");
        key->attribute.Note(Visit(child), m_graph);
      }
      if (!HasTag(child, "hyperedge")) continue;
      Visit(child);
      throw std::invalid_argument("Weft has no hyperedges; replace each hyperedge with a switch");
    }
  }

  void ReadNode(pugi::xml_node element) {
    const int line = Visit(element);
    // A node that holds a graph only groups it.
    if (const pugi::xml_node inner =
            element.find_child([](pugi::xml_node child) { return HasTag(child, "graph"); }))
      return ReadGraph(inner);
    ListedGraph::Node& node = m_graph.Declare(element.attribute("id").value(), line);
    node.isHost = m_usualNode.isHost;
    node.latitude = m_usualNode.latitude;
    node.longitude = m_usualNode.longitude;
    for (const pugi::xml_node data : element.children()) {
      const Key* key = KeyOf(data);
      if (key != nullptr) key->attribute.Apply(data.text().get(), node, m_graph);
      if (key != nullptr && key->drawn && node.label.empty())
        node.label =
            Trim(data.find_node([](pugi::xml_node part) { return HasTag(part, "NodeLabel"); }).text().get());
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

  XmlFile m_file;
  ListedGraph& m_graph;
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
