// The output of the BRITE generator: a line with the counts, the models, and then the nodes and the edges.

#include <fmt/format.h>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"

namespace weft {
namespace {

class BriteReader {
 public:
  BriteReader(std::string_view text, ListedGraph& graph) : m_table(text, graph.Source()), m_graph(graph) {}

  const Place& Where() const { return m_table.Where(); }

  void Read() {
    const bool found = m_table.SkipTitles([&] {
      if (!Opens("topology")) WarnOfTitleRow(m_table, m_graph);
      return Opens("topology");
    });
    const std::vector<uint64_t> counts = NumbersOfLine();
    if (!found || counts.size() != 2)
      throw std::invalid_argument("expected a line like \"Topology: ( 3 Nodes, 2 Edges )\"");
    ListedGraph::Expect(counts[0], counts[1]);
    // The models only record how the file was made.
    while (m_table.Next() && Opens("model")) continue;
    ReadSection("Nodes", counts[0], [&](const TextTable::Row& words) { ReadNode(words); });
    ReadSection("Edges", counts[1], [&](const TextTable::Row& words) { ReadEdge(words); });
    if (!m_table.Cells().empty())
      throw std::invalid_argument("expected an edge, found " + Excerpt(Trim(m_table.Line())));
  }

 private:
  bool Opens(std::string_view word) const { return SameWord(m_table.Cell(0).substr(0, word.size()), word); }

  std::vector<uint64_t> NumbersOfLine() const {
    std::vector<uint64_t> numbers;
    std::string_view rest = m_table.Line().substr(0, m_table.Line().find('#'));
    for (size_t at = 0;
         numbers.size() < 3 && (at = rest.find_first_of("0123456789")) != std::string_view::npos;) {
      rest.remove_prefix(at);
      const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
      numbers.push_back(AsWhole(digits).value_or(UINT64_MAX));
      rest.remove_prefix(digits.size());
    }
    return numbers;
  }

  template <class ReadRow>
  void ReadSection(const char* name, uint64_t count, ReadRow read) {
    const Place heading = Where();
    if (!Opens(name) || NumbersOfLine() != std::vector{count})
      throw std::invalid_argument(
          fmt::format("expected \"{}: ( {} )\", with the count of the first line", name, count));
    uint64_t listed = 0;
    for (; m_table.Next() && !m_table.Words().empty() && AsWhole(m_table.Words()[0]); ++listed)
      read(m_table.Words());
    if (listed != count)
      throw InputError(heading,
                       fmt::format("the file declares {} {}, but {} are listed", count, Lower(name), listed));
  }

  /// Its place on BRITE's plane, its degree and its AS follow the id.
  void ReadNode(const TextTable::Row& words) {
    if (words.size() < 3)
      throw std::invalid_argument("expected a node's id and coordinates, found " +
                                  Excerpt(Trim(m_table.Line())));
    m_graph.Declare(words[0], Where().line);
  }

  /// Id, from, to, length, delay, bandwidth, two ASs, type and direction.
  void ReadEdge(const TextTable::Row& words) {
    constexpr size_t kDelay = 4;
    constexpr size_t kRate = 5;
    if (words.size() <= kRate) {
      throw std::invalid_argument("expected an edge's id, two nodes, length, delay and bandwidth, found " +
                                  Excerpt(Trim(m_table.Line())));
    }
    const NodeId a = m_graph.Mention(words[1], Where().line);
    ListedGraph::Edge& edge = m_graph.AddEdge(a, m_graph.Mention(words[2], Where().line), Where().line);
    edge.directed = SameWord(words.back(), "D");
    if (m_table.Real(words[kDelay]) >= 0) {
      edge.options.delay = ParseForeignDuration(m_table.Plain(words[kDelay]), "ms");
    } else {
      m_graph.Warn("no delay", edge.line,
                   "a link whose delay is negative, like this one, gets topology.delay");
    }
    if (m_table.Real(words[kRate]) > 0) {
      edge.options.rate = ParseForeignRate(m_table.Plain(words[kRate]), "Mbps");
    } else {
      m_graph.Warn("no rate", edge.line,
                   "a link whose bandwidth is not above 0, like this one, gets the scenario's rate");
    }
  }

  TextTable m_table;
  ListedGraph& m_graph;
};

}  // namespace

void ReadBrite(std::string_view text, ListedGraph& graph) {
  BriteReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
  graph.RequireDeclared();
}

}  // namespace weft
