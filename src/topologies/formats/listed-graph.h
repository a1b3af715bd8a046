#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "topologies/custom.h"

namespace weft {

/// A graph as a file lists it, whatever the format. Faults throw std::invalid_argument.
class ListedGraph {
 public:
  /// The deepest that lists or elements may lie within each other.
  static constexpr int kDeepest = 100;

  struct Node {
    std::string id;
    std::string label;
    bool isHost = false;
    bool takesHosts = true;  ///< of a switch, if the file has no hosts
    bool declared = false;   ///< rather than only named by a link
    std::optional<uint64_t> number;
    std::optional<double> latitude;
    std::optional<double> longitude;
    std::string ip;
    std::string mac;
    int line = 0;
  };

  struct Edge {
    NodeId a = 0;
    NodeId b = 0;
    LinkOptions options;
    bool directed = false;
    int line = 0;
  };

  ListedGraph(std::string source, Warnings& warnings) : m_source(std::move(source)), m_warnings(warnings) {}

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  bool numbered = false;  ///< the format knows nodes only by number, so Weft names the hosts
  bool exported = false;  ///< by Weft, so it lacks nothing

  const std::string& Source() const { return m_source; }
  /// Only the first warning on a `topic` is given.
  void Warn(const std::string& topic, int line, std::string_view message);

  /// Refuses a graph that is too large before it is read.
  static void Expect(uint64_t nodeCount, uint64_t edgeCount);
  /// Adds the node if it is new.
  NodeId Mention(std::string_view id, int line);
  Node& Declare(std::string_view id, int line);
  /// Throws InputError at the first link to a node that was never declared.
  void RequireDeclared() const;
  /// Makes the nodes 0 to `count` - 1, as switches.
  void DeclareNumbered(uint64_t count, int line);
  NodeId Numbered(uint64_t number) const;
  Edge& AddEdge(NodeId a, NodeId b, int line);

  /// Takes from the other direction of a link what `edge` lacks, and the worse of what differs.
  void Combine(Edge& edge, const LinkOptions& other);
  /// Makes one edge of each directed edge and its reverse. Those without one stay directed.
  void FoldDirections();

 private:
  std::string m_source;
  Warnings& m_warnings;
  std::set<std::string> m_topics;
  std::unordered_map<std::string, NodeId> m_ids;
};

/// Tells the format from the content. Throws InputError.
void ReadAnyFormat(std::string_view text, ListedGraph& graph);

// One for each format. Each throws InputError.
void ReadGraphMl(std::string_view text, ListedGraph& graph);
void ReadGml(std::string_view text, ListedGraph& graph);
void ReadNetBench(std::string_view text, ListedGraph& graph);
void ReadBasicSim(std::string_view text, ListedGraph& graph);
/// False, with nothing read, if the text is not in HPCC's format.
bool ReadHpcc(std::string_view text, ListedGraph& graph);
void ReadEdgeList(std::string_view text, ListedGraph& graph);

}  // namespace weft
