// HPCC's topologies: the counts of nodes, switches and links; the switches' numbers; and then a row of
// "a b rate delay error_rate" for each link.

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"

namespace weft {
namespace {

bool AreWhole(const TextTable::Row& words) {
  return std::all_of(words.begin(), words.end(),
                     [](std::string_view word) { return AsWhole(word).has_value(); });
}

bool IsLink(const TextTable::Row& words) {
  return words.size() >= 4 && AsWhole(words[0]) && AsWhole(words[1]) && !AreWhole(words);
}

/// Some of HPCC's descendants put a count of ToRs before that of links.
bool IsHeader(const TextTable::Row& words) {
  return (words.size() == 3 || words.size() == 4) && AreWhole(words);
}

/// An edge list may begin with three numbers too, but does not go on to rows with units.
bool FindHeader(TextTable& table) {
  const auto numbers = [&] {
    return AsWhole(table.Words()[0]) && (AreWhole(table.Words()) || IsLink(table.Words()));
  };
  if (!table.SkipTitles(numbers) || !IsHeader(table.Words())) return false;
  // The switches may have a row each.
  uint64_t rows = std::min<uint64_t>(*AsWhole(table.Words()[1]), Topology::kMostNodes) + 2;
  while (rows-- > 0 && table.Next() && AreWhole(table.Words())) continue;
  if (!IsLink(table.Words())) return false;
  table.Rewind();
  return table.SkipTitles(numbers);
}

void ReadSwitches(TextTable& table, uint64_t count, ListedGraph& graph) {
  for (ListedGraph::Node& node : graph.nodes) node.isHost = true;
  uint64_t listed = 0;
  while (listed < count && table.Next() && !IsLink(table.Words())) {
    for (const std::string_view word : table.Words()) {
      graph.nodes[graph.Numbered(table.Whole(word))].isHost = false;
      ++listed;
    }
  }
  if (listed != count)
    throw std::invalid_argument(
        fmt::format("the first line declares {} switches, but {} are listed", count, listed));
}

void ReadLinks(TextTable& table, uint64_t count, ListedGraph& graph) {
  // HPCC's samples end in a note.
  while (graph.edges.size() < count && table.Next() && !StartsWith(table.Line(), "First line")) {
    const TextTable::Row& words = table.Words();
    if (words.size() != 5) {
      throw std::invalid_argument("expected two nodes, a rate, a delay and an error rate, found " +
                                  Excerpt(Trim(table.Line())));
    }
    const NodeId a = graph.Numbered(table.Whole(words[0]));
    LinkOptions& options =
        graph.AddEdge(a, graph.Numbered(table.Whole(words[1])), table.Where().line).options;
    options.rate = ParseForeignRate(table.Plain(words[2]), "bps");
    options.delay = ParseForeignDuration(table.Plain(words[3]), "s");
    // As in HPCC, a link with no error rate of its own gets the general one.
    if (const double loss = ParseLoss(table.Plain(words[4])); loss > 0) options.loss = loss;
  }
  if (graph.edges.size() < count) {
    graph.Warn(
        "count", table.Where().line,
        fmt::format("the first line declares {} links, but only {} follow", count, graph.edges.size()));
  } else if (table.Next() && IsLink(table.Words())) {
    graph.Warn(
        "count", table.Where().line,
        fmt::format("the first line declares {} links, but more follow; as in HPCC, those from here on are "
                    "left out",
                    count));
  }
}

}  // namespace

bool ReadHpcc(std::string_view text, ListedGraph& graph) {
  TextTable table(text, graph.Source());
  return Blaming(table.Where(), [&] {
    if (!FindHeader(table)) return false;
    const TextTable::Row& words = table.Words();
    const uint64_t links = table.Whole(words.back());
    ListedGraph::Expect(0, links);
    graph.DeclareNumbered(table.Whole(words[0]), table.Where().line);
    ReadSwitches(table, table.Whole(words[1]), graph);
    ReadLinks(table, links, graph);
    return true;
  });
}

}  // namespace weft
