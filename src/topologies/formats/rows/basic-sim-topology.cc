// basic-sim's topology.properties. A property of links is one value, or a map with one for each direction.

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/properties.h"

namespace weft {
namespace {

using Ends = std::pair<NodeId, NodeId>;

LinkOptions RateOf(std::string_view value) {
  LinkOptions options;
  options.rate = ParseForeignRate(value, "Mbps");
  return options;
}

LinkOptions DelayOf(std::string_view value) {
  LinkOptions options;
  options.delay = ParseForeignDuration(value, "ns");
  return options;
}

LinkOptions QueueOf(std::string_view value) {
  const std::optional<std::string_view> length = Arguments(value, "drop_tail");
  if (!length) throw std::invalid_argument("Weft has only drop_tail queues, found " + Excerpt(value));
  LinkOptions options;
  options.queue = ParseQueue(*length);
  return options;
}

LinkOptions LossOf(std::string_view value) {
  const std::optional<std::string_view> chance = Arguments(value, "iid_uniform_random_pkt");
  if (!chance && !SameWord(value, "none"))
    throw std::invalid_argument("Weft has only none and iid_uniform_random_pkt, found " + Excerpt(value));
  LinkOptions options;
  options.loss = chance ? ParseLoss(*chance) : 0;
  return options;
}

class BasicSimReader {
 public:
  explicit BasicSimReader(ListedGraph& graph) : m_graph(graph), m_properties(graph) {}

  void Read(std::string_view text) {
    ReadLines(text);
    m_properties.Require("num_nodes", [&](std::string_view value) {
      m_graph.DeclareNumbered(ParseCount(value), m_properties.PlaceOf("num_nodes").line);
    });
    m_properties.AssignRoles("servers", "switches_which_are_tors", "switches");
    m_properties.Require("undirected_edges", [&](std::string_view value) { ReadEdges(value); });
    if (const uint64_t declared = m_properties.Count("num_undirected_edges");
        declared != m_graph.edges.size()) {
      throw InputError(
          m_properties.PlaceOf("num_undirected_edges"),
          fmt::format("num_undirected_edges is {}, but {} are listed; basic-sim refuses this too", declared,
                      m_graph.edges.size()));
    }
    ReadProperty("link_channel_delay_ns", DelayOf);
    for (const std::string device : {"link_net_device_", "link_device_"}) {
      ReadProperty(device + "data_rate_megabit_per_s", RateOf);
      ReadProperty(device + "queue", QueueOf);
      ReadProperty(device + "receive_error_model", LossOf);
    }
    const std::string qdisc = "link_interface_traffic_control_qdisc";
    ReadProperty(qdisc, [&](std::string_view value) {
      const std::string name = Lower(value.substr(0, value.find('(')));
      if (name != "disabled") {
        m_graph.Warn("qdisc " + name, m_properties.PlaceOf(qdisc).line,
                     fmt::format("Weft has no qdiscs, so {} is left out; a port has only its device's queue",
                                 Excerpt(name)));
      }
      return LinkOptions{};
    });
    for (const auto& [edge, reverse] : m_reverses)
      m_graph.CombineReverse(m_graph.edges[edge], reverse.options);
    m_properties.WarnOfUnread();
  }

 private:
  void ReadLines(std::string_view text) {
    bool begun = false;
    for (int number = 1; !text.empty(); ++number) {
      const std::string_view line = Trim(TakeUntil(text, '\n'));
      if (line.empty() || line[0] == '#') continue;
      if (!Properties::KeyOf(line).empty()) {
        m_properties.Add(line, number);
        begun = true;
      } else if (begun) {
        throw InputError({m_graph.Source(), number}, "expected key=value, found " + Excerpt(line));
      }
    }
  }

  /// From "0-1" or "0->1".
  Ends EndsOf(std::string_view text) const {
    std::string_view second = text;
    const std::string_view first = TakeUntil(second, '-');
    if (second.empty()) throw std::invalid_argument("expected a link such as 0-1, found " + Excerpt(text));
    const NodeId a = m_graph.Numbered(ParseCount(first));
    const NodeId b = m_graph.Numbered(ParseCount(second.substr(second[0] == '>' ? 1 : 0)));
    return {a, b};
  }

  static Ends Sorted(Ends ends) { return std::minmax(ends.first, ends.second); }

  void ReadEdges(std::string_view value) {
    const std::optional<std::string_view> list = Arguments(value, "set");
    if (!list) throw std::invalid_argument("expected set(0-1,0-2), found " + Excerpt(value));
    ListedGraph::Expect(0, std::count(list->begin(), list->end(), '-'));
    const int line = m_properties.PlaceOf("undirected_edges").line;
    ForEachItem(*list, [&](std::string_view item) {
      const Ends ends = Sorted(EndsOf(item));
      if (!m_edges.emplace(ends, m_graph.edges.size()).second)
        throw std::invalid_argument(Excerpt(item) + " is listed twice; basic-sim refuses this too");
      m_graph.AddEdge(ends.first, ends.second, line);
    });
  }

  void ReadProperty(const std::string& key, const std::function<LinkOptions(std::string_view)>& parse) {
    m_properties.Read(key, [&](std::string_view value) {
      const std::optional<std::string_view> map = Arguments(value, "map");
      if (!map) {
        const LinkOptions options = parse(value);
        for (ListedGraph::Edge& edge : m_graph.edges) m_graph.Combine(edge, options);
        return;
      }
      ForEachItem(*map, [&](std::string_view item) {
        const std::string_view link = Trim(TakeUntil(item, ':'));
        const Ends ends = EndsOf(link);
        const auto found = m_edges.find(Sorted(ends));
        if (found == m_edges.end())
          throw std::invalid_argument(Excerpt(link) + " is not in undirected_edges");
        ListedGraph::Edge& edge = m_graph.edges[found->second];
        const ListedGraph::Edge reverse{edge.b, edge.a, {}, true, edge.line};
        m_graph.Combine(
            ends == found->first ? edge : m_reverses.try_emplace(found->second, reverse).first->second,
            parse(Trim(item)));
      });
    });
  }

  ListedGraph& m_graph;
  Properties m_properties;
  std::map<Ends, size_t> m_edges;
  std::map<size_t, ListedGraph::Edge> m_reverses;  ///< what maps say of the way from the higher node
};

}  // namespace

void ReadBasicSim(std::string_view text, ListedGraph& graph) { BasicSimReader(graph).Read(text); }

}  // namespace weft
