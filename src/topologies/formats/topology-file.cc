// From a graph as listed to a topology: names, hosts, and what the file leaves unsaid about links.

#include "topologies/formats/topology-file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "settings/text/text-encoding.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/stated-ports.h"

namespace weft {
namespace {

using Node = ListedGraph::Node;
using Edge = ListedGraph::Edge;

/// Light in fibre along a great circle, at 200,000 km/s.
Duration FibreDelay(const Node& a, const Node& b) {
  constexpr double kEarthRadiusKm = 6371;
  constexpr double kNanosecondsPerKm = 5000;
  constexpr double kRadians = M_PI / 180;
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * kRadians / 2), 2); };
  const double h = haversine(*a.latitude - *b.latitude) + std::cos(*a.latitude * kRadians) *
                                                              std::cos(*b.latitude * kRadians) *
                                                              haversine(*a.longitude - *b.longitude);
  const double km = 2 * kEarthRadiusKm * std::asin(std::sqrt(std::clamp(h, 0.0, 1.0)));
  return std::chrono::nanoseconds(std::llround(km * kNanosecondsPerKm));
}

template <class Address>
std::optional<Address> AddressOf(const std::string& text) {
  if (text.empty()) return std::nullopt;
  Value value;
  value.kind = Value::Kind::Text;
  value.text = text;
  return Codec<Address>::Read(value);
}

class FileBuilder {
 public:
  FileBuilder(ListedGraph& graph, const FileTopology::Options& options)
      : m_graph(graph), m_options(options), m_cabling(options.cabling), m_place{graph.Source()} {}

  const Place& Where() const { return m_place; }

  FileTopology Build() {
    if (m_graph.nodes.empty()) throw std::invalid_argument("the file has no nodes");
    m_graph.FoldDirections();
    m_result.needs.hosts =
        std::none_of(m_graph.nodes.begin(), m_graph.nodes.end(), [](const Node& n) { return n.isHost; });
    if (m_result.needs.hosts)
      m_result.hostsPerSwitch = m_options.hostsPerSwitch.value_or(m_graph.exported ? 0 : 1);
    NameNodes();
    NumberNodes();
    MakeNamesDistinct();
    AddNodes();
    if (m_options.delayFromCoordinates) DeriveDelays();
    // Hosts that are added must not take the ports that the file gives to other links.
    const bool portsStated = OrderByPorts(m_graph);
    if (!portsStated) AddHosts();
    AddLinks();
    if (portsStated) AddHosts();
    // A host with no link is still given a rate.
    for (const NodeId host : m_result.topology.Hosts())
      m_result.needs.hostRate |= m_result.topology.GetNode(host).ports.empty();
    m_result.topology.SetSource(Summary());
    m_result.hostRate = m_cabling.host.rate;
    return std::move(m_result);
  }

 private:
  std::string Summary() const {
    const auto counted = [](size_t count, const char* noun) {
      return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
    };
    const size_t added = m_result.topology.Nodes().size() - m_graph.nodes.size();
    return fmt::format("{}: {} with {} and {}{}", m_graph.Source(), m_graph.format,
                       counted(m_graph.nodes.size(), "node"),
                       counted(m_result.topology.Links().size() - added, "link"),
                       added == 0 ? "" : ", to which Weft adds " + counted(added, "host"));
  }

  void NameNodes() {
    size_t hosts = 0;
    for (Node& node : m_graph.nodes) {
      m_place.line = node.line;
      if (m_graph.numbered && node.isHost) node.label = fmt::format("h{}", ++hosts);
      if (node.label.empty()) node.label = node.id;
      std::replace_if(
          node.label.begin(), node.label.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
      // A character reference can name what is no character.
      if (!IsDecoded(" " + node.label)) throw std::invalid_argument("the node's name is not Unicode text");
    }
  }

  /// If all names, or else all ids, are different numbers, a flow list may use them.
  void NumberNodes() {
    std::vector<Node>& nodes = m_graph.nodes;
    if (m_graph.exported ||
        std::any_of(nodes.begin(), nodes.end(), [](const Node& node) { return node.number.has_value(); }))
      return;
    for (const std::string Node::*text : {&Node::label, &Node::id}) {
      std::unordered_set<uint64_t> seen;
      const auto fresh = [&](const Node& node) {
        return AsWhole(node.*text) && seen.insert(*AsWhole(node.*text)).second;
      };
      if (!std::all_of(nodes.begin(), nodes.end(), fresh)) continue;
      for (Node& node : nodes) node.number = AsWhole(node.*text);
      return;
    }
  }

  void MakeNamesDistinct() {
    const auto racks =
        std::count_if(m_graph.nodes.begin(), m_graph.nodes.end(), [](const Node& n) { return n.takesHosts; });
    const uint64_t added = m_result.hostsPerSwitch * static_cast<uint64_t>(racks);
    m_place.line = 0;
    if (added + m_graph.nodes.size() > Topology::kMostNodes) {
      throw std::invalid_argument(
          fmt::format("with {} hosts added, the topology is past the limit of {} nodes; see hosts_per_switch",
                      added, Topology::kMostNodes));
    }
    // For each name, the last suffix that it has had; 0 until a node takes it.
    std::unordered_map<std::string, uint64_t> names;
    for (const Node& node : m_graph.nodes) names[node.label] = 0;
    for (uint64_t host = 1; host <= added; ++host) names[fmt::format("h{}", host)] = 1;
    for (Node& node : m_graph.nodes) {
      uint64_t& suffix = names[node.label];
      if (++suffix == 1) continue;
      while (!names.emplace(fmt::format("{}-{}", node.label, suffix), 1).second) ++suffix;
      const std::string name = fmt::format("{}-{}", node.label, suffix);
      m_graph.Warn(
          "names", node.line,
          fmt::format("the name {} is in use, so this node is {}; any other repeated name gets a number too",
                      Excerpt(node.label), Excerpt(name)));
      node.label = name;
    }
  }

  void AddNodes() {
    HostRegistry registry;
    Topology& topology = m_result.topology;
    for (const Node& node : m_graph.nodes) {
      m_place.line = node.line;
      const NodeId id =
          node.isHost
              ? registry.Add({node.label, AddressOf<IpAddress>(node.ip), AddressOf<MacAddress>(node.mac), {}},
                             topology)
              : topology.AddSwitch(node.label);
      topology.GetNode(id).number = node.number;
    }
  }

  void DeriveDelays() {
    size_t unknown = 0;
    const Node* example = nullptr;
    for (Edge& edge : m_graph.edges) {
      if (edge.options.delay || edge.a == edge.b) continue;
      const Node* lacking = nullptr;
      for (const Node* end : {&m_graph.nodes[edge.a], &m_graph.nodes[edge.b]}) {
        m_place.line = end->line;
        if (!end->latitude || !end->longitude) {
          lacking = end;
        } else if (std::abs(*end->latitude) > 90 || std::abs(*end->longitude) > 360) {
          throw std::invalid_argument(Excerpt(end->label) +
                                      " has coordinates that are not degrees on the Earth");
        }
      }
      if (lacking == nullptr) edge.options.delay = FibreDelay(m_graph.nodes[edge.a], m_graph.nodes[edge.b]);
      if (lacking != nullptr && unknown++ == 0) example = lacking;
    }
    if (example == nullptr) return;
    m_graph.Warn(
        "coordinates", example->line,
        fmt::format("{} has no coordinates; the {} links that end at such a node keep topology.delay",
                    Excerpt(example->label), unknown));
  }

  /// In basic-sim a ToR sends on all of its links at once, so its host's link must not hold it back.
  void SpeedUpHosts() {
    std::vector<uint64_t> sums(m_graph.nodes.size());
    for (const Edge& edge : m_graph.edges) {
      for (const NodeId end : {edge.a, edge.b}) {
        const LinkOptions& own = edge.options;
        const Rate sent = (end == edge.b && own.reverseRate ? own.reverseRate : own.rate).value_or(Rate{});
        sums[end] = std::min(sums[end] + sent.bitsPerSecond, kFastestRate.bitsPerSecond);
        if (m_graph.nodes[end].takesHosts)
          m_cabling.host.rate = std::max(m_cabling.host.rate, Rate{sums[end]});
      }
    }
  }

  /// The first host on a switch takes over its number.
  void AddHosts() {
    if (m_result.hostsPerSwitch > 0 && m_graph.numbered && !m_options.hostRateGiven) SpeedUpHosts();
    Topology& topology = m_result.topology;
    for (NodeId rack = 0; rack < m_graph.nodes.size(); ++rack) {
      m_place.line = m_graph.nodes[rack].line;
      for (uint64_t i = 0; i < m_result.hostsPerSwitch && m_graph.nodes[rack].takesHosts; ++i) {
        const NodeId host = topology.AddHost(fmt::format("h{}", topology.Hosts().size() + 1));
        std::swap(topology.GetNode(host).number, topology.GetNode(rack).number);
        AddLink(host, rack, {});
      }
    }
  }

  void AddLinks() {
    const auto isLoop = [](const Edge& edge) { return edge.a == edge.b; };
    const auto loops = std::count_if(m_graph.edges.begin(), m_graph.edges.end(), isLoop);
    bool warned = false;
    for (const Edge& edge : m_graph.edges) {
      m_place.line = edge.line;
      const std::string& name = m_graph.nodes[edge.a].label;
      if (isLoop(edge)) {
        m_graph.Warn("loops", edge.line,
                     fmt::format("the link from {} to itself is left out (self-loops in the file: {})",
                                 Excerpt(name), loops));
        continue;
      }
      if (edge.directed && !std::exchange(warned, true))
        m_graph.Warn("one-way", edge.line,
                     "Weft has no one-way links, so this link and any others like it carry both directions");
      AddLink(edge.a, edge.b, edge.options);
    }
  }

  void AddLink(NodeId a, NodeId b, const LinkOptions& options) {
    Topology& topology = m_result.topology;
    const bool toHost = topology.GetNode(a).isHost || topology.GetNode(b).isHost;
    options.ApplyTo(topology.GetLink(topology.AddLink(a, b, toHost ? m_cabling.host : m_cabling.fabric)));
    FileTopology::Needs& needs = m_result.needs;
    (toHost ? needs.hostRate : needs.fabricRate) |= !options.rate;
    needs.delay |= !options.delay;
    needs.queue |= !options.queue;
    needs.loss |= !options.loss;
  }

  ListedGraph& m_graph;
  const FileTopology::Options& m_options;
  Cabling m_cabling;
  Place m_place;
  FileTopology m_result;
};

}  // namespace

std::string DecodeTopology(std::string_view bytes, const std::string& source) {
  if (!StartsWith(bytes, "Topology:")) return DecodeText(bytes, source);
  std::string mended(bytes);
  const size_t nodes = std::min(mended.find("\nNodes:"), mended.size());
  std::replace(mended.begin(), mended.begin() + static_cast<ptrdiff_t>(nodes), '\0', ' ');
  return DecodeText(mended, source);
}

FileTopology ParseTopology(std::string_view text, const std::string& source,
                           const FileTopology::Options& options, Warnings& warnings) {
  ListedGraph graph(source, warnings);
  if (options.format.empty()) {
    ReadAnyFormat(text, graph);
  } else {
    ReadFormat(options.format, text, graph);
  }
  graph.WarnOfUnused();
  FileBuilder builder(graph, options);
  return Blaming(builder.Where(), [&] { return builder.Build(); });
}

}  // namespace weft
