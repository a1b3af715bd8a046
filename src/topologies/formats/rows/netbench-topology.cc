// NetBench's topologies: "|V|=20", "ToRs=incl_range(0,7)" and the like, then a row for each direction of a
// link.

#include <fmt/format.h>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/properties.h"

namespace weft {

void ReadNetBench(std::string_view text, ListedGraph& graph) {
  TextTable table(text, graph.Source());
  Properties properties(graph);
  Blaming(table.Where(), [&] {
    const auto hasKey = [&] {
      return !Properties::KeyOf(table.Line().substr(0, table.Line().find('#'))).empty();
    };
    bool more = table.SkipTitles(hasKey);
    for (; more && hasKey(); more = table.Next()) properties.Add(table.Line(), table.Where().line);
    properties.Require("|V|", [&](std::string_view value) {
      graph.DeclareNumbered(ParseCount(value), properties.PlaceOf("|V|").line);
    });
    properties.AssignRoles("Servers", "ToRs", "Switches");
    const uint64_t declared = properties.Count("|E|");
    const uint64_t listed = more ? table.CountRest() + 1 : 0;
    ListedGraph::Expect(0, listed);
    for (; more; more = table.Next()) {
      const TextTable::Row& words = table.Words();
      if (words.size() != 2)
        throw std::invalid_argument("expected two nodes, found " + Excerpt(Trim(table.Line())));
      const NodeId a = graph.Numbered(table.Whole(words[0]));
      graph.AddEdge(a, graph.Numbered(table.Whole(words[1])), table.Where().line).directed = true;
    }
    if (declared == graph.edges.size()) return;
    throw InputError(
        properties.PlaceOf("|E|"),
        fmt::format("|E| is {}, but {} are listed; NetBench refuses this too", declared, graph.edges.size()));
  });
  properties.Read("AutoExtended", [](std::string_view) {});  // it only records how the file was made
  properties.WarnOfUnread();
}

}  // namespace weft
