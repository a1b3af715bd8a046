#include "topologies/formats/graph-attributes.h"

#include <fmt/format.h>

#include <cmath>

#include "settings/text/words.h"

namespace weft {

double ParseLoss(std::string_view text) {
  const std::optional<double> loss = AsReal(text);
  if (!loss || *loss < 0 || *loss > 1)
    throw std::invalid_argument(Excerpt(text) + " is not a chance from 0 to 1");
  return *loss;
}

QueueSize ParseQueue(std::string_view text) {
  const QueueSize size = ParseQueueSize(text.empty() || text.back() != 'P' ? std::string(text) : Lower(text));
  if (size.amount == 0) throw std::invalid_argument("the length of a queue must be above zero");
  return size;
}

GraphAttribute::GraphAttribute(std::string_view name) : m_name(name.substr(0, 100)) {
  const Heading heading(name);
  m_unit = heading.Unit();
  const auto means = [&](Meaning meaning, std::initializer_list<std::string_view> names) {
    if (heading.Is(names)) m_meaning = meaning;
  };
  // Identifiers, drawing, and the Topology Zoo's other ways to write LinkSpeedRaw.
  means(Meaning::Remark, {"id", "key", "linkspeed", "linklabel", "linknote", "pos", "lp", "headlp", "taillp",
                          "color", "penwidth", "width", "fontsize", "labelfontsize", "arrowsize", "minlen",
                          "len", "labelangle", "labeldistance"});
  means(Meaning::Label, {"label"});
  means(Meaning::Name, {"name"});
  means(Meaning::Kind, {"kind", "role", "type"});
  means(Meaning::Latitude, {"latitude", "lat"});
  means(Meaning::Longitude, {"longitude", "lon", "long", "lng"});
  means(Meaning::Ip, {"ip"});
  means(Meaning::Mac, {"mac"});
  means(Meaning::Number, {"filenumber"});
  means(Meaning::Rate, {"rate", "datarate", "bandwidth", "bw", "capacity", "speed", "linkspeedraw"});
  means(Meaning::ReverseRate, {"reverserate"});
  means(Meaning::Delay, {"delay", "latency"});
  means(Meaning::Queue, {"queue"});
  means(Meaning::Ecn, {"ecnthreshold"});
  means(Meaning::Loss, {"loss"});
  means(Meaning::Cost, {"cost", "metric"});
  if (heading.Is({"linkspeedraw"})) m_unit = "bps";  // the Topology Zoo's
}

void GraphAttribute::Apply(std::string_view value, ListedGraph::Node& node) const {
  value = Trim(value);
  if (value.empty()) return;
  if (m_meaning == Meaning::Label || (m_meaning == Meaning::Name && node.label.empty())) node.label = value;
  if (m_meaning == Meaning::Kind && IsOneOf(value, {"host", "server", "switch"})) {
    node.isHost = !SameWord(value, "switch");
    node.kindStated = true;
  }
  if (m_meaning == Meaning::Latitude) node.latitude = AsReal(value);
  if (m_meaning == Meaning::Longitude) node.longitude = AsReal(value);
  if (m_meaning == Meaning::Ip) node.ip = TakeUntil(value, '/');
  if (m_meaning == Meaning::Mac) node.mac = value;
  if (m_meaning == Meaning::Number) node.number = AsWhole(value);
}

void GraphAttribute::Apply(std::string_view value, ListedGraph::Node& node, ListedGraph& graph) const {
  if (IsForLinks() && !Trim(value).empty()) graph.NoteUnused(m_name + " of a node", node.line);
  Apply(value, node);
}

void GraphAttribute::Apply(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const {
  value = Trim(value);
  if (value.empty()) return;
  if (!IsForLinks()) {
    if (m_meaning != Meaning::Remark && (IsDigit(value[0]) || AsReal(value)))
      graph.NoteUnused(m_name, edge.line);
    return;
  }
  try {
    Read(value, edge, graph);
  } catch (const std::invalid_argument& cause) {
    throw std::invalid_argument(fmt::format("{}: {}", Excerpt(m_name), cause.what()));
  }
}

void GraphAttribute::Note(int line, ListedGraph& graph) const {
  if (IsForLinks()) graph.NoteUnused(m_name + " of the graph", line);
}

void GraphAttribute::Read(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const {
  LinkOptions& options = edge.options;
  const auto unused = [&](std::string_view why) {
    graph.Warn("attribute " + m_name, edge.line,
               fmt::format("{} is not used: {} {}", Excerpt(m_name), Excerpt(value), why));
  };
  const bool bare = m_unit.empty() && AsReal(value);
  if (const uint32_t bit = 1U << static_cast<int>(m_meaning); !bare || m_meaning >= Meaning::Loss) {
    if ((edge.stated & bit) != 0) {
      graph.Warn(
          "twice " + m_name, edge.line,
          Excerpt(m_name) + " gives a value that the link already has from the file; the later one is used");
    }
    edge.stated |= bit;
  }
  switch (m_meaning) {
    case Meaning::Rate:
    case Meaning::ReverseRate:
      if (bare) return unused("has no unit; give one in the value, or in the name, as in rate_mbps");
      (m_meaning == Meaning::Rate ? options.rate : options.reverseRate) = ParseForeignRate(value, m_unit);
      return;
    case Meaning::Delay:
      if (bare) return unused("has no unit; give one in the value, or in the name, as in delay_ms");
      options.delay = ParseForeignDuration(value, m_unit);
      return;
    case Meaning::Queue:
    case Meaning::Ecn:
      if (bare) return unused("has no unit; write it like 100p or 150kB");
      (m_meaning == Meaning::Queue ? options.queue : options.ecnThreshold) =
          m_unit == "packets"
              ? ParseQueue(std::string(value) + "p")
              : ParseQueue(AsReal(value) ? ToString(ParseForeignBytes(value, m_unit)) : std::string(value));
      return;
    case Meaning::Loss:
      options.loss = ParseLoss(value);
      return;
    default:
      const double cost = AsReal(value).value_or(0);
      if (cost < 1 || cost > kHighestCost || cost != std::floor(cost))
        return unused(fmt::format("is not a whole number from 1 to {}", kHighestCost));
      options.cost = static_cast<uint64_t>(cost);
  }
}

}  // namespace weft
