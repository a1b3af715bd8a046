// HPCC's topologies: the counts of nodes, switches and links; the switches' numbers; and then a row of
// "a b rate delay error_rate" for each link. Its descendants have more numbers in the first row.

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/graph-formats.h"

namespace weft {
namespace {

bool AreWhole(const TextTable::Row& words) {
  return std::all_of(words.begin(), words.end(),
                     [](std::string_view word) { return AsWhole(word).has_value(); });
}

bool IsLink(const TextTable::Row& words) {
  return words.size() >= 4 && AsWhole(words[0]) && AsWhole(words[1]) && !AreWhole(words);
}

bool HasUnit(std::string_view word) { return !word.empty() && !IsDigit(word.back()); }

bool IsHeader(const TextTable::Row& words) {
  return words.size() >= 3 && AsWhole(words[0]) && AsWhole(words[1]) && AsWhole(words[2]) &&
         (words.size() > 4 || AreWhole(words));
}

/// What follows the first row.
struct HpccBody {
  uint64_t switches = 0;
  uint64_t links = 0;
};

bool SkipToNumbers(TextTable& table) {
  return table.SkipTitles([&] {
    const TextTable::Row& words = table.Words();
    return !words.empty() && (AreWhole(words) || IsLink(words));
  });
}

/// Leaves the table at the first link. An edge list may begin with three numbers too, but does not go on to
/// rows with units.
std::optional<HpccBody> FindHeader(TextTable& table) {
  if (!SkipToNumbers(table) || !IsHeader(table.Words())) return std::nullopt;
  const bool longer = table.Words().size() > 4;
  // The switches may have a row each.
  uint64_t rows = std::min<uint64_t>(*AsWhole(table.Words()[longer ? 0 : 1]), Topology::kMostNodes) + 2;
  HpccBody body;
  while (rows-- > 0 && table.Next() && AreWhole(table.Words())) body.switches += table.Words().size();
  const TextTable::Row& words = table.Words();
  if (!IsLink(words) || (longer && (body.switches == 0 || !(HasUnit(words[2]) || HasUnit(words[3])))))
    return std::nullopt;
  return body;
}

struct HpccHeader {
  HpccBody counts;
  std::vector<Rate> rates = {};  ///< Reverie's: of the hosts' links, and of the others
};

/// A first row of no known form is read only if it has the very counts that the file shows.
HpccHeader MatchHeader(TextTable& table, HpccBody body, ListedGraph& graph) {
  const TextTable::Row& words = table.Words();
  const auto has = [&](uint64_t count) {
    return std::any_of(words.begin() + 1, words.end(),
                       [&](std::string_view word) { return AsWhole(word) == count; });
  };
  if (!has(body.switches) || !has(body.links)) {
    throw std::invalid_argument(fmt::format(
        "this looks like a topology for a simulator derived from HPCC, but Weft does not know the form of "
        "its first line; HPCC's own would be \"{} {} {}\": the counts of nodes, switches and links",
        words[0], body.switches, body.links));
  }
  graph.Warn(
      "header", table.Where().line,
      fmt::format("Weft does not know this form of the first line; it takes {} nodes, {} switches and {} "
                  "links from it, and does not use the rest",
                  words[0], body.switches, body.links));
  return {body};
}

HpccHeader ReadHpccHeader(TextTable& table, HpccBody body, ListedGraph& graph) {
  const TextTable::Row& words = table.Words();
  const auto count = [&](size_t i) { return AsWhole(words[i]).value_or(0); };
  if (words.size() == 3) return {{count(1), count(2)}};
  // PowerTCP's has the count of ToRs, which are some of the switches, before that of links.
  if (words.size() == 4 && (count(2) <= count(1) || count(2) != body.links || count(3) == body.links))
    return {{count(1), count(3)}};
  if (words.size() >= 6 && AsWhole(words[3]) && AsWhole(words[4]) &&
      !IsDigit(words[5].empty() ? '0' : words[5][0])) {
    graph.format = "a SimAI topology";
    graph.Warn("header", table.Where().line,
               "each GPU is a host and each NVSwitch an ordinary switch; the type of GPU and the number of "
               "GPUs in a server are not used");
    ListedGraph::Expect(std::max(count(2), count(3)), 0);
    return {{count(2) + count(3), count(4)}};
  }
  const auto isRate = [&](size_t i) {
    return HasUnit(words[i]) || table.Real(words[i]) > Topology::kMostLinks;
  };
  if (words.size() != 6 || !AsWhole(words[3]) || !isRate(4) || !isRate(5))
    return MatchHeader(table, body, graph);
  graph.format = "a Reverie topology";
  return {{count(1), count(3)},
          {ParseForeignRate(table.Plain(words[4]), "bps"), ParseForeignRate(table.Plain(words[5]), "bps")}};
}

void CompareRates(const std::vector<Rate>& rates, ListedGraph& graph) {
  for (const ListedGraph::Edge& edge : graph.edges) {
    const Rate stated = rates[graph.nodes[edge.a].isHost || graph.nodes[edge.b].isHost ? 0 : 1];
    if (edge.options.rate.value_or(stated).bitsPerSecond == stated.bitsPerSecond) continue;
    return graph.Warn("rates", edge.line,
                      fmt::format("the first line gives {} for such links, but this row gives another rate; "
                                  "each link keeps the rate on its own row",
                                  ToString(stated)));
  }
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
  } else if (!table.Next() || StartsWith(table.Line(), "First line")) {
    return;
  } else if (IsLink(table.Words())) {
    graph.Warn(
        "count", table.Where().line,
        fmt::format("the first line declares {} links, but more follow; as in HPCC, those from here on are "
                    "left out",
                    count));
  } else {
    graph.Warn("count", table.Where().line, "as in HPCC, the text after the last link is not read");
  }
}

}  // namespace

bool OpensHpcc(std::string_view text) {
  TextTable table(text, "");
  try {
    return FindHeader(table).has_value();
  } catch (const std::invalid_argument&) {
    return false;  // the reader of edge lists reports what is no table
  }
}

bool ReadHpcc(std::string_view text, ListedGraph& graph) {
  TextTable table(text, graph.Source());
  return Blaming(table.Where(), [&] {
    std::optional<HpccBody> body = FindHeader(table);
    if (!body) return false;
    while (body->links <= Topology::kMostLinks && IsLink(table.Words())) {
      ++body->links;
      table.Next();
    }
    table.Rewind();
    SkipToNumbers(table);
    const HpccHeader header = ReadHpccHeader(table, *body, graph);
    ListedGraph::Expect(0, header.counts.links);
    graph.DeclareNumbered(table.Whole(table.Words()[0]), table.Where().line);
    ReadSwitches(table, header.counts.switches, graph);
    ReadLinks(table, header.counts.links, graph);
    if (!header.rates.empty()) CompareRates(header.rates, graph);
    return true;
  });
}

}  // namespace weft
