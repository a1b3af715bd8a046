// Tells the formats of topologies apart.

#include <fmt/format.h>

#include "settings/text/words.h"
#include "topologies/formats/properties.h"

namespace weft {
namespace {

/// The start of the file without its comments, in lower case.
std::string Opening(std::string_view text) {
  constexpr int kLines = 100;
  constexpr size_t kLongestLine = 1000;
  std::string opening;
  for (int lines = 0; lines < kLines && !text.empty();) {
    const std::string_view line = Trim(TakeUntil(text, '\n'));
    if (line.empty() || line[0] == '#') continue;
    opening += Lower(line.substr(0, kLongestLine)) + '\n';
    ++lines;
  }
  return opening;
}

bool OpensGml(std::string_view opening) {
  constexpr std::string_view kGraph = "graph";
  for (size_t at = 0; (at = opening.find(kGraph, at)) != std::string_view::npos; at += kGraph.size()) {
    if (StartsWith(Trim(opening.substr(at + kGraph.size())), "[")) return true;
  }
  return false;
}

bool HasKey(std::string_view opening, std::initializer_list<std::string_view> keys) {
  while (!opening.empty()) {
    if (IsOneOf(Properties::KeyOf(TakeUntil(opening, '\n')), keys)) return true;
  }
  return false;
}

}  // namespace

void ReadAnyFormat(std::string_view text, ListedGraph& graph) {
  const std::string opening = Opening(text);
  const std::string_view first = std::string_view(opening).substr(0, opening.find('\n'));
  const auto refuse = [&](std::string_view format) {
    throw InputError({graph.Source()},
                     fmt::format("Weft does not read {}; convert the file to GraphML", format));
  };
  if (opening.empty()) throw InputError({graph.Source()}, "the file is empty");
  if (StartsWith(first, "<?") || StartsWith(first, "<!") ||
      (first[0] == '<' && opening.find("graphml") != std::string::npos) ||
      (first[0] == '<' && opening.find("</") != std::string::npos))
    return ReadGraphMl(text, graph);
  if (first[0] == '{' || first[0] == '[') refuse("JSON");
  if (IsOneOf(first.substr(0, first.find_first_of(" {")), {"graph", "digraph", "strict"}) &&
      first.find('{') < first.find('['))
    refuse("DOT");
  if (OpensGml(opening)) return ReadGml(text, graph);
  if (HasKey(opening, {"|v|", "|e|"})) return ReadNetBench(text, graph);
  if (HasKey(opening, {"num_nodes", "undirected_edges"})) return ReadBasicSim(text, graph);
  if (!ReadHpcc(text, graph)) ReadEdgeList(text, graph);
}

}  // namespace weft
