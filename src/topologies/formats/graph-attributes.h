#pragma once

#include "topologies/formats/listed-graph.h"

namespace weft {

/// What the name of an attribute or a column means, in any format. Faults throw std::invalid_argument.
class GraphAttribute {
 public:
  explicit GraphAttribute(std::string_view name);

  bool IsForLinks() const { return m_meaning >= Meaning::Rate; }
  void Apply(std::string_view value, ListedGraph::Node& node) const;
  /// The same, and notes a value that only a link can use.
  void Apply(std::string_view value, ListedGraph::Node& node, ListedGraph& graph) const;
  void Apply(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const;
  /// For a file that says so apart from this name.
  void TakeLossInPercent();
  /// Of the whole graph, which can use none.
  void Note(int line, ListedGraph& graph) const;

 private:
  enum class Meaning {
    None,
    Remark,
    Label,
    Name,
    Kind,
    Latitude,
    Longitude,
    Ip,
    Mac,
    Number,
    Rate,
    ReverseRate,
    Delay,
    Queue,
    Ecn,
    EcnMax,
    Loss,
    EcnProbability,
    Cost
  };

  void ReadLoss(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const;
  void Read(std::string_view value, ListedGraph::Edge& edge, ListedGraph& graph) const;

  Meaning m_meaning = Meaning::None;
  std::string m_name;
  std::string m_unit;
};

/// For formats that repeat the names on every node and link.
class GraphAttributes {
 public:
  /// Good until the next call.
  const GraphAttribute& Find(std::string_view name) {
    constexpr size_t kMostRemembered = 1000;
    if (m_known.size() > kMostRemembered) m_known.clear();
    return m_known.try_emplace(std::string(name), name).first->second;
  }

 private:
  std::unordered_map<std::string, GraphAttribute> m_known;
};

/// A chance from 0 to 1. Throws std::invalid_argument.
double ParseLoss(std::string_view text);
/// Whether a name or a comment says so, as "loss (%)" and "loss in percent" do.
bool SaysLossInPercent(std::string_view text);
/// A length above zero. Throws std::invalid_argument.
QueueSize ParseQueue(std::string_view text);

}  // namespace weft
