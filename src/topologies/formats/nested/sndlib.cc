// The networks of SNDlib, in its native format and in XML.

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/nested/xml-file.h"

namespace weft {
namespace {

/// What the two formats share. Faults throw std::invalid_argument.
class SndlibNetwork {
 public:
  struct Link {
    std::string_view source;
    std::string_view target;
    std::string_view capacity;  ///< that is installed
    std::string_view routingCost;
  };

  explicit SndlibNetwork(ListedGraph& graph) : m_graph(graph) {}

  static double Number(std::string_view text) {
    if (const std::optional<double> number = AsReal(Trim(text))) return *number;
    throw std::invalid_argument(Excerpt(text) + " is not a number");
  }

  void SetUnit(std::string_view unit) {
    if (!IsOneOf(unit, {"bitpersec", "kbitpersec", "mbitpersec", "gbitpersec"}))
      throw std::invalid_argument(fmt::format(
          "the unit {} is not known; use BITPERSEC, KBITPERSEC, MBITPERSEC or GBITPERSEC", Excerpt(unit)));
    if (!m_graph.edges.empty()) throw std::invalid_argument("the unit must come before the links");
    m_unit = Lower(unit.substr(0, unit.size() - std::string_view("itpersec").size())) + "ps";
  }

  void AddLink(const Link& link, int line) {
    const NodeId a = m_graph.Mention(Trim(link.source), line);
    ListedGraph::Edge& edge = m_graph.AddEdge(a, m_graph.Mention(Trim(link.target), line), line);
    if (link.capacity.empty() || Number(link.capacity) == 0) {
      m_graph.Warn("no capacity", line,
                   "a link with no pre-installed capacity, like this one, gets the scenario's rate");
    } else {
      edge.options.rate = ParseForeignRate(link.capacity, m_unit.empty() ? "Mbps" : m_unit);
      if (m_unit.empty())
        m_graph.Warn("unit", line, "the file names no unit, so its capacities are taken to be in Mb/s");
    }
    if (!link.routingCost.empty() && Number(link.routingCost) != 0)
      m_graph.Warn("prices", line,
                   "routing costs are prices for planning, and are not used as the costs of links");
  }

  void SkipModules(int line) {
    m_graph.Warn("modules", line, "the modules of capacity that could be added to a link are not used");
  }
  void SkipDemands(int line) {
    m_graph.Warn("demands", line, "the demands and their paths are not used; [[traffic]] gives the traffic");
  }

  void Finish() {
    m_graph.RequireDeclared();
    if (m_graph.edges.empty()) {
      throw InputError(
          {m_graph.Source()},
          "this file of SNDlib has no links, as in a matrix of demands; give the file of its network");
    }
    m_graph.DirectIfMirrored();
  }

 private:
  ListedGraph& m_graph;
  std::string m_unit;
};

/// Sections such as "NODES ( ... )", whose entries are words and lists in brackets.
class SndlibReader {
 public:
  SndlibReader(std::string_view text, ListedGraph& graph)
      : m_rest(text), m_graph(graph), m_network(graph), m_place{graph.Source(), 1} {}

  const Place& Where() const { return m_place; }

  void Read() {
    if (SameWord(Peek(), "?SNDlib")) {
      const std::string line = Lower(TakeLine());
      if (line.find("network") == std::string::npos)
        throw std::invalid_argument(
            "this file of SNDlib holds a model or a solution; give the file of its network");
    }
    while (!Peek().empty()) {
      const std::string_view section = Take();
      if (!IsOneOf(section, {"meta", "nodes", "links", "demands", "admissible_paths"}))
        throw std::invalid_argument("expected META, NODES, LINKS, DEMANDS or ADMISSIBLE_PATHS, found " +
                                    Excerpt(section));
      Expect("(");
      while (Peek() != ")") ReadEntry(section);
      Take();
    }
    m_network.Finish();
  }

 private:
  std::string_view Peek() {
    const auto isBlank = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
    while (!m_rest.empty() && (isBlank(m_rest[0]) || m_rest[0] == '#' || StartsWith(m_rest, "\u00a0"))) {
      if (m_rest[0] == '\n' && m_rest.size() > 1) ++m_place.line;
      m_rest.remove_prefix(m_rest[0] == '#' ? std::min(m_rest.find('\n'), m_rest.size())
                                            : (isBlank(m_rest[0]) ? 1 : 2));
    }
    return Trim(m_rest.substr(0, std::max<size_t>(m_rest.find_first_of(" \t\n()"), 1)));
  }

  std::string_view Take() {
    const std::string_view word = Peek();
    if (word.empty()) throw std::invalid_argument("the file ends before a ( is closed");
    m_rest.remove_prefix(word.size());
    return word;
  }

  std::string_view TakeLine() {
    const std::string_view line = m_rest.substr(0, m_rest.find('\n'));
    m_rest.remove_prefix(line.size());
    return line;
  }

  void Expect(std::string_view bracket) {
    if (const std::string_view word = Take(); word != bracket)
      throw std::invalid_argument(fmt::format("expected {}, found {}", bracket, Excerpt(word)));
  }

  std::string_view TakeNumber() {
    const std::string_view word = Take();
    SndlibNetwork::Number(word);
    return word;
  }

  void ReadEntry(std::string_view section) {
    const std::string_view name = Take();
    const int line = m_place.line;
    if (SameWord(section, "meta")) {
      std::string_view value = TakeLine();
      const std::string_view key = Trim(TakeUntil(value, '='));
      if (SameWord(name, "unit") && key.empty()) m_network.SetUnit(Trim(TakeUntil(value, '#')));
      if (SameWord(name.substr(0, 5), "unit=")) m_network.SetUnit(name.substr(5));
    } else if (SameWord(section, "nodes")) {
      ListedGraph::Node& node = m_graph.Declare(name, line);
      if (Peek() != "(") return;
      Take();
      node.longitude = SndlibNetwork::Number(Take());
      node.latitude = SndlibNetwork::Number(Take());
      Expect(")");
    } else if (SameWord(section, "links")) {
      ReadLink(line);
    } else {
      m_network.SkipDemands(line);
      for (size_t depth = name == "(" ? 1 : 0; depth > 0;) {
        const std::string_view word = Take();
        if (word == "(") ListedGraph::ExpectDepth(++depth);
        if (word == ")") --depth;
      }
    }
  }

  /// ( source target ) capacity, its price, routing cost, setup cost ( modules )
  void ReadLink(int line) {
    SndlibNetwork::Link link;
    Expect("(");
    link.source = Take();
    link.target = Take();
    Expect(")");
    link.capacity = TakeNumber();
    TakeNumber();
    link.routingCost = TakeNumber();
    TakeNumber();
    m_network.AddLink(link, line);
    Expect("(");
    if (Peek() != ")") m_network.SkipModules(line);
    while (Peek() != ")") TakeNumber();
    Take();
  }

  std::string_view m_rest;
  ListedGraph& m_graph;
  SndlibNetwork m_network;
  Place m_place;
};

pugi::xml_node ChildTagged(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return HasTag(child, name); });
}

std::string_view TextTagged(pugi::xml_node parent, std::string_view name) {
  return Trim(ChildTagged(parent, name).text().get());
}

}  // namespace

void ReadSndlib(std::string_view text, ListedGraph& graph) {
  SndlibReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
}

void ReadSndlibXml(std::string_view text, ListedGraph& graph) {
  XmlFile file(text, graph.Source());
  SndlibNetwork network(graph);
  Blaming(file.Where(), [&] {
    const pugi::xml_node root = file.Load();
    if (!HasTag(root, "network"))
      throw std::invalid_argument("this is XML but not a network of SNDlib; its root is " +
                                  Excerpt(root.name()));
    if (const pugi::xml_node unit = ChildTagged(ChildTagged(root, "meta"), "unit")) {
      file.Visit(unit);
      network.SetUnit(Trim(unit.text().get()));
    }
    const pugi::xml_node structure = ChildTagged(root, "networkStructure");
    const pugi::xml_node nodes = ChildTagged(structure, "nodes");
    for (const pugi::xml_node element : nodes.children()) {
      if (!HasTag(element, "node")) continue;
      ListedGraph::Node& node = graph.Declare(Trim(element.attribute("id").value()), file.Visit(element));
      if (SameWord(nodes.attribute("coordinatesType").value(), "pixel")) continue;
      node.longitude = AsReal(TextTagged(ChildTagged(element, "coordinates"), "x"));
      node.latitude = AsReal(TextTagged(ChildTagged(element, "coordinates"), "y"));
    }
    for (const pugi::xml_node link : ChildTagged(structure, "links").children()) {
      if (!HasTag(link, "link")) continue;
      const int line = file.Visit(link);
      network.AddLink(
          {TextTagged(link, "source"), TextTagged(link, "target"),
           TextTagged(ChildTagged(link, "preInstalledModule"), "capacity"), TextTagged(link, "routingCost")},
          line);
      if (!ChildTagged(link, "additionalModules").first_child().empty()) network.SkipModules(line);
    }
    if (const pugi::xml_node demand = ChildTagged(ChildTagged(root, "demands"), "demand"))
      network.SkipDemands(file.Visit(demand));
  });
  network.Finish();
}

}  // namespace weft
