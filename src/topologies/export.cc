#include "topologies/export.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <pugixml.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <utility>

#include "topologies/paths/distances.h"
#include "topologies/paths/partition.h"

namespace weft {
namespace {

using Attributes = std::initializer_list<std::pair<const char*, std::string>>;

pugi::xml_node Append(pugi::xml_node parent, const char* name, Attributes attributes,
                      const std::string& text = "") {
  pugi::xml_node element = parent.append_child(name);
  for (const auto& [key, value] : attributes) element.append_attribute(key) = value.c_str();
  if (!text.empty()) element.text() = text.c_str();
  return element;
}

std::string Text(const pugi::xml_document& document) {
  std::ostringstream out;
  document.save(out, "  ");
  return out.str();
}

bool HasTwoRates(const Topology::Link& link) {
  return link.properties.SlowerRate() < link.properties.FasterRate();
}

using Facts = std::vector<std::pair<const char*, std::string>>;

Facts FactsOf(const Topology::Node& node) {
  Facts facts{{"kind", node.isHost ? "host" : "switch"}};
  if (node.number) facts.emplace_back("file_number", fmt::to_string(*node.number));
  if (node.isHost) facts.insert(facts.end(), {{"ip", ToString(node.ip)}, {"mac", ToString(node.mac)}});
  return facts;
}

/// Of the direction that begins at end 0 or end 1.
Facts FactsOf(const Topology::Link& link, uint32_t end) {
  const LinkProperties& own = link.properties;
  Facts facts{{"rate_bps", fmt::to_string(own.RateFrom(end).bitsPerSecond)},
              {"delay_s", SecondsText(own.delay)}};
  if (link.cost) facts.emplace_back("cost", fmt::to_string(*link.cost));
  // What is usual is left out, so that a scenario that reads the file can still set it.
  if (ToString(own.queue) != ToString(LinkProperties{}.queue))
    facts.emplace_back("queue", ToString(own.queue));
  if (own.ecnThreshold) facts.emplace_back("ecn_threshold", ToString(*own.ecnThreshold));
  if (own.ecnMax) {
    facts.emplace_back("ecn_max", ToString(*own.ecnMax));
    facts.emplace_back("ecn_probability", fmt::to_string(own.ecnProbability));
  }
  if (own.loss > 0) facts.emplace_back("loss", fmt::to_string(own.loss));
  return facts;
}

std::string ToGraphMl(const Topology& topology) {
  pugi::xml_document document;
  const auto root = Append(document, "graphml", {{"xmlns", "http://graphml.graphdrawing.org/xmlns"}});
  const auto declare = [&](const char* owner, const char* name, const char* type) {
    Append(root, "key", {{"id", name}, {"for", owner}, {"attr.name", name}, {"attr.type", type}});
  };
  for (const char* name : {"kind", "ip", "mac"}) declare("node", name, "string");
  for (const char* name : {"rate_bps", "cost"}) declare("edge", name, "long");
  for (const char* name : {"delay_s", "loss"}) declare("edge", name, "double");
  for (const char* name : {"queue", "ecn_threshold"}) declare("edge", name, "string");
  const std::vector<Topology::Link>& links = topology.Links();
  if (std::any_of(links.begin(), links.end(), [](const auto& link) { return link.properties.ecnMax; })) {
    declare("edge", "ecn_max", "string");
    declare("edge", "ecn_probability", "double");
  }
  declare("node", "file_number", "long");
  declare("graph", "exported_by", "string");
  // Other tools may swap the ends of an undirected edge, which would swap its two rates.
  const bool directed = std::any_of(topology.Links().begin(), topology.Links().end(), HasTwoRates);
  const auto graph = Append(root, "graph", {{"edgedefault", directed ? "directed" : "undirected"}});
  Append(graph, "data", {{"key", "exported_by"}}, "weft");
  const auto add = [&](const char* name, Attributes attributes, const Facts& facts) {
    const auto element = Append(graph, name, attributes);
    for (const auto& [key, value] : facts) Append(element, "data", {{"key", key}}, value);
  };
  for (const Topology::Node& node : topology.Nodes()) add("node", {{"id", node.name}}, FactsOf(node));
  for (const Topology::Link& link : topology.Links()) {
    const std::string& a = topology.GetNode(link.a).name;
    const std::string& b = topology.GetNode(link.b).name;
    add("edge", {{"source", a}, {"target", b}}, FactsOf(link, 0));
    if (directed) add("edge", {{"source", b}, {"target", a}}, FactsOf(link, 1));
  }
  return Text(document);
}

std::string ToDot(const Topology& topology) {
  const auto listed = [](const Facts& facts) {
    std::string list;
    for (const auto& [key, value] : facts) list += fmt::format(", {}={}", key, Quoted(value));
    return list;
  };
  std::string text = "graph topology {\n  exported_by=weft;\n";
  for (const Topology::Node& node : topology.Nodes()) {
    text += fmt::format("  {} [shape={}{}];\n", Quoted(node.name), node.isHost ? "ellipse" : "box",
                        listed(FactsOf(node)));
  }
  for (const Topology::Link& link : topology.Links()) {
    const LinkProperties& own = link.properties;
    Facts facts = FactsOf(link, 0);
    if (HasTwoRates(link))
      facts.emplace_back("reverse_rate_bps", fmt::to_string(own.RateFrom(1).bitsPerSecond));
    text += fmt::format("  {} -- {} [tooltip=\"{} {}\"{}];\n", Quoted(topology.GetNode(link.a).name),
                        Quoted(topology.GetNode(link.b).name), ToString(own.rate), ToString(own.delay),
                        listed(facts));
  }
  return text + "}\n";
}

struct Point {
  double x = 0;
  double y = 0;
};

/// The nodes by their distance from the nearest host. Those that no host can reach come last.
std::vector<std::vector<NodeId>> NodesByTier(const std::vector<uint32_t>& tierOf) {
  std::map<uint32_t, std::vector<NodeId>> members;
  for (NodeId node = 0; node < tierOf.size(); ++node) members[tierOf[node]].push_back(node);
  std::vector<std::vector<NodeId>> tiers;
  tiers.reserve(members.size());
  for (auto& tier : members) tiers.push_back(std::move(tier.second));
  return tiers;
}

/// Rows with the hosts at the bottom; or rings with the hosts outside, if rows would hide links within a row.
std::vector<Point> Arrange(const Topology& topology, Point& size) {
  constexpr double kSpacing = 56;
  const std::vector<uint32_t> tierOf = TiersOf(topology);
  const auto tiers = NodesByTier(tierOf);
  const bool rows =
      std::none_of(topology.Links().begin(), topology.Links().end(),
                   [&](const Topology::Link& link) { return tierOf[link.a] == tierOf[link.b]; });
  double widest = 1;
  for (const auto& tier : tiers) widest = std::max(widest, static_cast<double>(tier.size()));
  const auto count = static_cast<double>(tiers.size());
  const double radius = std::max(kSpacing * widest / 4, 1.5 * kSpacing * count);
  size = rows ? Point{kSpacing * widest, std::max(2 * kSpacing * count, kSpacing * widest / 4)}
              : Point{2 * (radius + kSpacing), 2 * (radius + kSpacing)};
  std::vector<Point> points(tierOf.size());
  for (size_t t = 0; t < tiers.size(); ++t) {
    for (size_t i = 0; i < tiers[t].size(); ++i) {
      const double along = (static_cast<double>(i) + 0.5) / static_cast<double>(tiers[t].size());
      const double up = static_cast<double>(t) / count;
      const double reach = radius * (1 - 0.7 * up);
      points[tiers[t][i]] = rows ? Point{size.x * along, size.y * (1 - up - 0.5 / count)}
                                 : Point{size.x / 2 + reach * std::sin(2 * M_PI * along),
                                         size.y / 2 - reach * std::cos(2 * M_PI * along)};
    }
  }
  return points;
}

std::string ToSvg(const Topology& topology) {
  const auto number = [](double value) { return fmt::format("{:.1f}", value); };
  Point size;
  const std::vector<Point> points = Arrange(topology, size);
  pugi::xml_document document;
  const auto svg = Append(document, "svg",
                          {{"xmlns", "http://www.w3.org/2000/svg"},
                           {"viewBox", "0 0 " + number(size.x) + " " + number(size.y)},
                           {"font-family", "sans-serif"},
                           {"font-size", "11"},
                           {"text-anchor", "middle"}});
  Append(svg, "rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "white"}});
  const auto links = Append(svg, "g", {{"stroke", "#888"}});
  for (const Topology::Link& link : topology.Links()) {
    const Point& a = points[link.a];
    const Point& b = points[link.b];
    Append(links, "line",
           {{"x1", number(a.x)}, {"y1", number(a.y)}, {"x2", number(b.x)}, {"y2", number(b.y)}});
  }
  for (NodeId id = 0; id < points.size(); ++id) {
    const Topology::Node& node = topology.GetNode(id);
    Append(svg, "rect",
           {{"x", number(points[id].x - 23)},
            {"y", number(points[id].y - 11)},
            {"width", "46"},
            {"height", "22"},
            {"rx", node.isHost ? "11" : "2"},
            {"fill", node.isHost ? "#f4f4f4" : "#cfe3f3"},
            {"stroke", "#333"}});
    Append(svg, "text", {{"x", number(points[id].x)}, {"y", number(points[id].y + 4)}}, node.name);
  }
  return Text(document);
}

}  // namespace

std::string DescribeTopology(const Topology& topology, bool json) {
  const HostDistances distances = MeasureHostDistances(topology);
  const std::string none = json ? "null" : "-";
  const std::string mean = json ? fmt::to_string(distances.mean) : fmt::format("{:.4f}", distances.mean);
  Facts figures{{"hosts", fmt::to_string(topology.Hosts().size())},
                {"switches", fmt::to_string(topology.SwitchCount())},
                {"links", fmt::to_string(topology.Links().size())},
                {"components", fmt::to_string(ComponentCount(topology))},
                {"diameter", distances.pairs > 0 ? fmt::to_string(distances.diameter) : none},
                {"mean_distance", distances.pairs > 0 ? mean : none}};
  if (const std::string& source = topology.Source(); !source.empty())
    figures.emplace_back("source", json ? Quoted(source) : source);
  std::vector<std::string> lines;
  for (const auto& [name, value] : figures) {
    lines.push_back(json ? fmt::format("  \"{}\": {}", name, value) : fmt::format("{:<15}{}", name, value));
  }
  return json ? fmt::format("{{\n{}\n}}\n", fmt::join(lines, ",\n"))
              : fmt::format("{}\n", fmt::join(lines, "\n"));
}

std::string ExportTopology(const Topology& topology, const std::string& path) {
  const std::string extension = path.substr(std::min(path.rfind('.'), path.size()));
  if (extension == ".graphml") return ToGraphMl(topology);
  if (extension == ".dot") return ToDot(topology);
  if (extension == ".svg") return ToSvg(topology);
  throw InputError({"--export " + path}, "the name must end in .graphml, .dot or .svg");
}

}  // namespace weft
