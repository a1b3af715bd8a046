// The JSON of networkx: node_link_data, adjacency_data and cytoscape_data.

#include <algorithm>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/nested/data-tree.h"

namespace weft {
namespace {

class NetworkxReader {
 public:
  using Item = DataTree::Item;
  using Shape = DataTree::Kind;

  explicit NetworkxReader(ListedGraph& graph) : m_graph(graph), m_place{graph.Source()} {}

  const Place& Where() const { return m_place; }

  void Read(const Item& root) {
    m_directed = IsOneOf(root["directed"].Text(), {"true", "1"});
    if (const Item elements = root["elements"]; !elements.Is(Shape::Null)) {
      ReadCytoscape(elements);
    } else if (root["nodes"].Is(Shape::List) && root["adjacency"].Is(Shape::List)) {
      ReadAdjacency(root["nodes"].Children(), root["adjacency"]);
    } else if (root["nodes"].Is(Shape::List) &&
               root["links"].Is(Shape::List) != root["edges"].Is(Shape::List)) {
      ReadNodeLink(root["nodes"].Children(),
                   root[root["links"].Is(Shape::List) ? "links" : "edges"].Children());
    } else {
      throw std::invalid_argument(
          "this is JSON but not a graph as networkx writes it; expected the list \"nodes\" and one of the "
          "lists \"links\", \"edges\" and \"adjacency\", or else the key \"elements\"");
    }
    for (const Item& field : root["graph"].Children())
      m_attributes.Find(field.Key()).Note(field.Line(), m_graph);
    if (!m_directed && !IsOneOf(root["multigraph"].Text(), {"true", "1"}) &&
        root["adjacency"].Is(Shape::Null))
      m_graph.DirectIfMirrored();
    m_graph.RequireDeclared();
    m_graph.MarkHostsByName();
  }

 private:
  /// A tuple, such as a node of a grid, is named as Python prints it.
  static std::string IdOf(const Item& item) {
    if (!item.Is(Shape::List)) return std::string(item.Text());
    std::string id;
    for (const Item& part : item.Children()) {
      const char* quote = part.Is(Shape::Text) && !AsReal(part.Text()) ? "'" : "";
      id.append(id.empty() ? "" : ", ").append(quote).append(IdOf(part)).append(quote);
    }
    return "(" + id + ")";
  }

  int Visit(const Item& item) { return m_place.line = item.Line(); }

  void AddNode(const Item& item, const std::string& id) {
    if (id.empty()) throw std::invalid_argument("a node needs an id");
    ListedGraph::Node& node = m_graph.Declare(id, m_place.line);
    for (const Item& field : item.Children())
      m_attributes.Find(field.Key()).Apply(field.Text(), node, m_graph);
  }

  void AddNodes(const std::vector<Item>& nodes) {
    ListedGraph::Expect(nodes.size(), 0);
    for (const Item& node : nodes) {
      Visit(node);
      AddNode(node, IdOf(!node.Is(Shape::Map) ? node : node[node["id"].Is(Shape::Null) ? "name" : "id"]));
    }
  }

  ListedGraph::Edge& AddEdge(const Item& item, const std::string& source, const std::string& target) {
    const int line = Visit(item);
    if (source.empty() || target.empty()) throw std::invalid_argument("an edge needs a source and a target");
    const NodeId a = m_graph.Mention(source, line);
    ListedGraph::Edge& edge = m_graph.AddEdge(a, m_graph.Mention(target, line), line);
    edge.directed = m_directed;
    for (const Item& field : item.Children()) {
      Visit(field);
      if (field.Key() == "source" || field.Key() == "target") continue;
      const GraphAttribute& attribute = m_attributes.Find(field.Key());
      if (attribute.IsForLinks() && !field.Children().empty())
        m_graph.NoteUnused(std::string(field.Key()), line);
      attribute.Apply(field.Text(), edge, m_graph);
    }
    return edge;
  }

  void ReadNodeLink(const std::vector<Item>& nodes, const std::vector<Item>& links) {
    ListedGraph::Expect(0, links.size());
    AddNodes(nodes);
    // networkx 1 and D3 name the ends of a link by their places in the list of nodes.
    const auto isPlace = [&](const Item& end) {
      return AsWhole(end.Text()).value_or(nodes.size()) < nodes.size();
    };
    const bool byPlace = std::none_of(m_graph.nodes.begin(), m_graph.nodes.end(),
                                      [](const auto& node) { return AsWhole(node.id).has_value(); }) &&
                         std::all_of(links.begin(), links.end(), [&](const Item& link) {
                           return isPlace(link["source"]) && isPlace(link["target"]);
                         });
    const auto end = [&](const Item& item) {
      return byPlace ? m_graph.nodes[AsWhole(item.Text()).value_or(0)].id : IdOf(item);
    };
    for (const Item& link : links) AddEdge(link, end(link["source"]), end(link["target"]));
  }

  /// Each node lists its neighbours, so an undirected link is there twice.
  void ReadAdjacency(const std::vector<Item>& nodes, const Item& adjacency) {
    m_graph.format = "adjacency JSON";
    AddNodes(nodes);
    const std::vector<Item> lists = adjacency.Children();
    Visit(adjacency);
    if (lists.size() != nodes.size())
      throw std::invalid_argument("\"adjacency\" must have one list for each node");
    for (size_t i = 0; i < lists.size(); ++i) {
      const std::string id = m_graph.nodes[i].id;
      Visit(lists[i]);
      if (!lists[i].Is(Shape::List)) throw std::invalid_argument("expected a list of neighbours");
      for (const Item& neighbour : lists[i].Children())
        AddEdge(neighbour, id, IdOf(neighbour["id"])).directed = true;
    }
  }

  /// Cytoscape itself may also put the nodes and the edges in one list.
  void ReadCytoscape(const Item& elements) {
    m_graph.format = "Cytoscape's JSON";
    for (const Item& list : {elements["nodes"], elements["edges"], elements}) {
      if (!list.Is(Shape::List)) continue;
      for (const Item& element : list.Children()) {
        const Item data = element["data"];
        Visit(element);
        if (list.Key() == "edges" || (list.Key() != "nodes" && !data["source"].Is(Shape::Null))) {
          AddEdge(data, IdOf(data["source"]), IdOf(data["target"]));
        } else {
          AddNode(data, IdOf(data["id"]));
        }
      }
    }
  }

  ListedGraph& m_graph;
  Place m_place;
  GraphAttributes m_attributes;
  bool m_directed = false;
};

}  // namespace

void ReadNetworkxJson(std::string_view text, ListedGraph& graph) {
  const DataTree tree = DataTree::FromJson(text, graph.Source());
  NetworkxReader reader(graph);
  Blaming(reader.Where(), [&] { reader.Read(tree.Root()); });
}

}  // namespace weft
