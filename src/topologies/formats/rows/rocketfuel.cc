// Rocketfuel's weights.intra and latencies.intra: two routers and a number, for each direction of a link.

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"

namespace weft {
namespace {

// A router is named like "San+Jose,+CA4062". Its comma is hidden, so that it does not separate cells.
constexpr const char* kPlaceComma = ",+";
constexpr const char* kHiddenComma = "\u201a+";

std::string WithHiddenCommas(std::string_view text) {
  return boost::replace_all_copy(std::string(text), kPlaceComma, kHiddenComma);
}

bool IsRocketfuelRow(const TextTable::Row& words) {
  const auto isName = [](std::string_view word) { return !word.empty() && !IsDigit(word[0]); };
  return words.size() == 3 && isName(words[0]) && isName(words[1]) && !words[2].empty() &&
         words[2].find_first_not_of("0123456789.,") == std::string_view::npos;
}

enum class RocketfuelNumbers { Unknown, Weights, Latencies };

RocketfuelNumbers NamedIn(std::string_view text) {
  const std::string lower = Lower(text);
  const bool weights = lower.find("weight") != std::string::npos;
  if (weights == (lower.find("latenc") != std::string::npos)) return RocketfuelNumbers::Unknown;
  return weights ? RocketfuelNumbers::Weights : RocketfuelNumbers::Latencies;
}

/// Costs are whole numbers, and a common factor leaves the shortest paths as they are.
void SetWeights(const std::vector<double>& weights, ListedGraph& graph) {
  for (const double factor : {1, 2, 10, 100, 1000, 10'000}) {
    const auto fits = [&](double weight) {
      const double cost = weight * factor;
      return cost >= 1 && cost <= kHighestCost && std::abs(cost - std::round(cost)) < 1e-6;
    };
    if (!std::all_of(weights.begin(), weights.end(), fits)) continue;
    for (size_t i = 0; i < weights.size(); ++i)
      graph.edges[i].options.cost = std::llround(weights[i] * factor);
    if (factor > 1)
      graph.Warn("factor", 0,
                 fmt::format("costs are whole numbers, so each is {} times the link's weight", factor));
    return;
  }
  throw InputError(
      {graph.Source()},
      fmt::format("the weights must be above 0 and at most {}, with at most four decimals", kHighestCost));
}

}  // namespace

bool OpensRocketfuel(std::string_view text) {
  constexpr size_t kSearched = 20'000;
  text = text.substr(0, kSearched);
  if (text.find(kPlaceComma) == std::string_view::npos) return false;
  const std::string hidden = WithHiddenCommas(text);
  TextTable table(hidden, "");
  try {
    return table.SkipTitles([&] { return IsRocketfuelRow(table.Words()); }) && !HasEdgeListHeader(hidden);
  } catch (const std::invalid_argument&) {
    return false;
  }
}

void ReadRocketfuel(std::string_view text, ListedGraph& graph) {
  const std::string hidden = WithHiddenCommas(text);
  TextTable table(hidden, graph.Source());
  RocketfuelNumbers kind = RocketfuelNumbers::Unknown;
  std::vector<double> weights;
  Blaming(table.Where(), [&] {
    const bool found = table.SkipTitles([&] {
      if (!IsRocketfuelRow(table.Words())) WarnOfTitleRow(table, graph);
      return IsRocketfuelRow(table.Words());
    });
    if (!found) throw std::invalid_argument("no row has two routers and a number");
    // The two kinds of file look alike, so only the text above the rows or the name of the file tells.
    kind =
        NamedIn(std::string_view(hidden).substr(0, static_cast<size_t>(table.Line().data() - hidden.data())));
    if (kind == RocketfuelNumbers::Unknown)
      kind = NamedIn(graph.Source().substr(graph.Source().rfind('/') + 1));
    ListedGraph::Expect(0, table.CountRest() + 1);
    const auto router = [&](std::string_view word) {
      return graph.Mention(boost::replace_all_copy(std::string(word), kHiddenComma, kPlaceComma),
                           table.Where().line);
    };
    do {
      const TextTable::Row& words = table.Words();
      if (!IsRocketfuelRow(words))
        throw std::invalid_argument("expected two routers and a number, as on the rows above");
      const NodeId a = router(words[0]);
      ListedGraph::Edge& edge = graph.AddEdge(a, router(words[1]), table.Where().line);
      edge.directed = true;
      weights.push_back(table.Real(words[2]));
      if (kind == RocketfuelNumbers::Latencies)
        edge.options.delay = ParseForeignDuration(table.Plain(words[2]), "ms");
    } while (table.Next());
  });
  if (kind == RocketfuelNumbers::Unknown) {
    return graph.Warn(
        "numbers", 0,
        "the numbers are not used, because they could be Rocketfuel's weights or its latencies; add the "
        "first line \"# weights\" or \"# latencies\", or put that word in the name of the file");
  }
  graph.format = kind == RocketfuelNumbers::Weights ? "Rocketfuel's weights" : "Rocketfuel's latencies";
  if (kind == RocketfuelNumbers::Weights) SetWeights(weights, graph);
}

}  // namespace weft
