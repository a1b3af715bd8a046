// The topology files of containerlab, in YAML.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/nested/data-tree.h"
#include "topologies/formats/stated-ports.h"

namespace weft {
namespace {

class ContainerlabReader {
 public:
  using Item = DataTree::Item;
  using Shape = DataTree::Kind;

  explicit ContainerlabReader(ListedGraph& graph) : m_graph(graph), m_place{graph.Source()} {}

  const Place& Where() const { return m_place; }

  void Read(const Item& topology) {
    Visit(topology);
    if (!topology["nodes"].Is(Shape::Map))
      throw std::invalid_argument(
          "this is YAML but not a topology of containerlab, which needs a map \"nodes\" under \"topology\"");
    m_defaults = TraitsOf(topology["defaults"]);
    for (const Item& kind : topology["kinds"].Children()) m_kinds[kind.Key()] = TraitsOf(kind);
    for (const Item& group : topology["groups"].Children()) m_groups[group.Key()] = TraitsOf(group);
    const Item links = topology["links"];
    for (const Item& link : links.Children()) {
      for (const Item& end : link["endpoints"].Children()) {
        std::string_view text = end.Is(Shape::Text) ? end.Text() : end["node"].Text();
        m_linked.insert(TakeUntil(text, ':'));
      }
    }
    for (const Item& node : topology["nodes"].Children()) ReadNode(node);
    Visit(links);
    if (!links.Is(Shape::List) && !links.Is(Shape::Null))
      throw std::invalid_argument("\"links\" must be a list");
    for (const Item& link : links.Children()) ReadLink(link);
    m_graph.RequireDeclared();
  }

 private:
  /// What a node may inherit from its group, its kind and the defaults.
  struct Traits {
    std::string_view kind;
    std::string_view image;
    std::string_view group;

    void Inherit(const Traits& from) {
      for (const auto member : {&Traits::kind, &Traits::image, &Traits::group}) {
        if ((this->*member).empty()) this->*member = from.*member;
      }
    }
  };

  struct End {
    std::string_view node;
    std::string_view interface;
  };

  int Visit(const Item& item) { return m_place.line = item.Line(); }

  Traits TraitsOf(const Item& item) {
    for (const char* key : {"exec", "startup-config", "binds", "cmd"}) {
      if (item[key].Is(Shape::Null)) continue;
      m_graph.Warn("configuration", item[key].Line(),
                   fmt::format("{} and the rest of the nodes' configuration are not used, so any addresses, "
                               "routes and rates that they set are ignored",
                               key));
    }
    return {item["kind"].Text(), item["image"].Text(), item["group"].Text()};
  }

  /// A plain Linux container is a host, unless its image is that of a router or a switch.
  void ReadNode(const Item& item) {
    constexpr size_t kLongestImage = 300;
    const int line = Visit(item);
    m_names.insert(item.Key());
    Traits traits = TraitsOf(item);
    traits.Inherit(m_groups[traits.group.empty() ? m_defaults.group : traits.group]);
    traits.Inherit(m_kinds[traits.kind.empty() ? m_defaults.kind : traits.kind]);
    traits.Inherit(m_defaults);
    const std::string image = Lower(traits.image.substr(0, kLongestImage));
    const auto inImage = [&](const char* word) { return image.find(word) != std::string::npos; };
    const auto routers = {"frr", "quagga", "bird", "gobgp", "openvswitch", "vyos"};
    const bool host = IsOneOf(traits.kind, {"linux", "ext-container", "host", "k8s-kind"}) &&
                      std::none_of(routers.begin(), routers.end(), inImage);
    if (host && !m_linked.empty() && m_linked.count(item.Key()) == 0) {
      return m_graph.Warn(
          "unlinked", line,
          fmt::format("a container with no link, such as {}, is left out", Excerpt(item.Key())));
    }
    m_graph.Declare(item.Key(), line).isHost = host;
  }

  /// "node:interface", or a map with those two keys.
  End EndOf(const Item& item) {
    const int line = Visit(item);
    End end{item["node"].Text(), item["interface"].Text()};
    if (item.Is(Shape::Text)) {
      end.interface = item.Text();
      end.node = TakeUntil(end.interface, ':');
    }
    if (end.node.empty() || end.interface.empty())
      throw std::invalid_argument(
          "expected an endpoint like \"node:eth1\", or one with the keys node and interface");
    for (const Item& field : item.Children()) {
      if (!IsOneOf(field.Key(), {"node", "interface"})) m_graph.NoteUnused(std::string(field.Key()), line);
    }
    return end;
  }

  void ReadLink(const Item& item) {
    const int line = Visit(item);
    const auto leaveOut = [&] {
      m_graph.Warn("outside", line,
                   "a link that does not join two nodes of the lab, like this one, is left out");
    };
    if (!item["endpoint"].Is(Shape::Null)) return leaveOut();
    const std::vector<Item> endpoints = item["endpoints"].Children();
    if (endpoints.size() != 2) throw std::invalid_argument("a link needs a list of two endpoints");
    const std::array ends{EndOf(endpoints[0]), EndOf(endpoints[1])};
    for (const End& end : ends) {
      if (IsOneOf(end.node, {"host", "mgmt-net", "macvlan"}) && m_names.count(end.node) == 0)
        return leaveOut();
      const auto [other, added] = m_interfaces.emplace(std::pair(end.node, end.interface), line);
      if (added) continue;
      throw std::invalid_argument(fmt::format("the interface {} of {} has a link on line {} too",
                                              Excerpt(end.interface), Excerpt(end.node), other->second));
    }
    const NodeId a = m_graph.Mention(ends[0].node, line);
    ListedGraph::Edge& edge = m_graph.AddEdge(a, m_graph.Mention(ends[1].node, line), line);
    edge.ports = {PortNumberIn(ends[0].interface), PortNumberIn(ends[1].interface)};
    for (const Item& map : {item, item["vars"], item["labels"]}) {
      for (const Item& field : map.Children()) {
        Visit(field);
        if (IsOneOf(field.Key(), {"ipv4", "ipv6"})) m_graph.NoteUnused(std::string(field.Key()), line);
        m_attributes.Find(field.Key()).Apply(field.Text(), edge, m_graph);
      }
    }
  }

  ListedGraph& m_graph;
  Place m_place;
  GraphAttributes m_attributes;
  Traits m_defaults;
  std::map<std::string_view, Traits> m_kinds;
  std::map<std::string_view, Traits> m_groups;
  std::set<std::string_view> m_names;
  std::set<std::string_view> m_linked;
  std::map<std::pair<std::string_view, std::string_view>, int>
      m_interfaces;  ///< with the lines of their links
};

}  // namespace

void ReadContainerlab(std::string_view text, ListedGraph& graph) {
  const DataTree tree = DataTree::FromYaml(text, graph.Source());
  ContainerlabReader reader(graph);
  Blaming(reader.Where(), [&] { reader.Read(tree.Root()["topology"]); });
}

}  // namespace weft
