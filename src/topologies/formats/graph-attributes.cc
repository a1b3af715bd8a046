#include "topologies/formats/graph-attributes.h"

#include <fmt/format.h>

#include <cmath>

#include "settings/text/words.h"

namespace weft {

double ParseLoss(std::string_view text) {
  const bool percent = !text.empty() && text.back() == '%';
  const double whole = percent ? 100 : 1;
  const std::optional<double> loss = AsReal(percent ? Trim(text.substr(0, text.size() - 1)) : text);
  if (!loss || *loss < 0 || *loss > whole) {
    throw std::invalid_argument(
        Excerpt(text) +
        (percent ? " is not from 0% to 100%" : " is not a probability from 0 to 1; for a percentage, add %"));
  }
  return *loss / whole;
}

bool SaysLossInPercent(std::string_view text) {
  const std::string lower = Lower(text);
  const size_t loss = lower.find("loss");
  if (loss == std::string::npos) return false;
  std::string_view rest = std::string_view(lower).substr(loss);
  rest = rest.substr(0, rest.find_first_of(",;\n"));
  const size_t sign = rest.find('%');
  // "Loss of 1%" gives a value, and not a unit.
  const std::string_view before = Trim(rest.substr(0, sign));
  return (sign != std::string_view::npos && !IsDigit(before.back())) ||
         rest.find("percent") != std::string_view::npos || rest.find("pct") != std::string_view::npos;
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
  means(Meaning::EcnMax, {"ecnmax"});
  means(Meaning::EcnProbability, {"ecnprobability"});
  means(Meaning::Loss, {"loss"});
  means(Meaning::Cost, {"cost", "metric"});
  if (heading.Is({"linkspeedraw"})) m_unit = "bps";  // the Topology Zoo's
  if (StartsWith(Lower(m_name), "loss") && SaysLossInPercent(m_name)) {
    m_meaning = Meaning::Loss;
    m_unit = "%";
  }
}

void GraphAttribute::TakeLossInPercent() {
  if (m_meaning == Meaning::Loss) m_unit = "%";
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

void GraphAttribute::ReadLoss(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const {
  // Mininet and netem count in percent, and few links lose this much.
  constexpr double kUnlikely = 0.2;
  const bool bare = value.back() != '%';
  edge.options.loss = ParseLoss(bare && m_unit == "%" ? std::string(value) + "%" : std::string(value));
  if (!bare || m_unit == "%" || graph.exported || *edge.options.loss < kUnlikely) return;
  graph.Warn("loss", edge.line,
             fmt::format("a loss of {} is read as a probability, so the link loses {:g}% of its frames; to "
                         "give it in percent, write \"{}%\" or call it loss_percent",
                         value, 100 * *edge.options.loss, value));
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
    case Meaning::EcnMax:
      if (bare) return unused("has no unit; write it like 100p or 150kB");
      (m_meaning == Meaning::Queue ? options.queue
                                   : (m_meaning == Meaning::Ecn ? options.ecnThreshold : options.ecnMax)) =
          m_unit == "packets"
              ? ParseQueue(std::string(value) + "p")
              : ParseQueue(AsReal(value) ? ToString(ParseForeignBytes(value, m_unit)) : std::string(value));
      return;
    case Meaning::Loss:
      return ReadLoss(value, edge, graph);
    case Meaning::EcnProbability:
      if (const double chance = AsReal(value).value_or(-1); chance < 0 || chance > 1)
        return unused("is not a number from 0 to 1");
      options.ecnProbability = AsReal(value);
      return;
    default:
      const double cost = AsReal(value).value_or(0);
      if (cost < 1 || cost > kHighestCost || cost != std::floor(cost))
        return unused(fmt::format("is not a whole number from 1 to {}", kHighestCost));
      options.cost = static_cast<uint64_t>(cost);
  }
}

}  // namespace weft
