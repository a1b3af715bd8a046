#pragma once

#include <array>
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
    bool kindStated = false;  ///< the file calls it a host or a switch
  };

  struct Edge {
    NodeId a = 0;
    NodeId b = 0;
    LinkOptions options;
    bool directed = false;
    int line = 0;
    std::array<std::optional<uint32_t>, 2> ports = {};  ///< at `a` and at `b`, where the file numbers them
    uint32_t stated = 0;                                ///< a bit for each meaning that an attribute has set
  };

  ListedGraph(std::string source, Warnings& warnings) : m_source(std::move(source)), m_warnings(warnings) {}

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  bool numbered = false;  ///< the format knows nodes only by number, so Weft names the hosts
  bool exported = false;  ///< by Weft, so it lacks nothing
  std::string format;     ///< as a sentence names it: "an edge list"

  const std::string& Source() const { return m_source; }
  /// Only the first warning on a `topic` is given.
  void Warn(const std::string& topic, int line, std::string_view message);

  /// Remembers an attribute that holds a quantity and has no effect, for WarnOfUnused.
  void NoteUnused(const std::string& name, int line);
  void WarnOfUnused();

  /// Refuses a graph that is too large before it is read.
  static void Expect(uint64_t nodeCount, uint64_t edgeCount);
  static void ExpectDepth(size_t depth);
  /// Adds the node if it is new.
  NodeId Mention(std::string_view id, int line);
  Node& Declare(std::string_view id, int line);
  /// Throws InputError at the first link to a node that was never declared.
  void RequireDeclared() const;
  /// Makes the nodes 0 to `count` - 1, as switches.
  void DeclareNumbered(uint64_t count, int line);
  NodeId Numbered(uint64_t number) const;
  Edge& AddEdge(NodeId a, NodeId b, int line);

  /// Takes from `other` what `edge` lacks, and the worse of what differs.
  void Combine(Edge& edge, const LinkOptions& other);
  /// The same for the direction from `b` to `a`, which keeps a rate of its own.
  void CombineReverse(Edge& edge, LinkOptions reverse);
  /// Makes one edge of each directed edge and its reverse. Those without one stay directed.
  void FoldDirections();
  /// Only if every link is there both ways is that the list's manner, and not two parallel links.
  void DirectIfMirrored();
  /// As in Mininet, h1, h2, ... are hosts, if none has two neighbours.
  void MarkHostsByName();

 private:
  std::string m_source;
  Warnings& m_warnings;
  std::set<std::string> m_topics;
  std::unordered_map<std::string, NodeId> m_ids;
  std::set<std::string> m_unused;
  int m_unusedLine = 0;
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
