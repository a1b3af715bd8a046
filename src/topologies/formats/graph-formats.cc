#include "topologies/formats/graph-formats.h"

#include <algorithm>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/other-kinds.h"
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
    if (line.empty() || line[0] == '#' || StartsWith(line, "//")) continue;
    opening += Lower(line.substr(0, kLongestLine)) + '\n';
    ++lines;
  }
  return opening;
}

/// Without the marks of a block of code in Markdown, if it was copied with them. Its lines keep their
/// numbers.
std::string_view Unfenced(std::string_view text) {
  const size_t first = text.find('\n');
  const size_t last = text.rfind("\n```");
  if (!StartsWith(text, "```") || last == std::string_view::npos || Trim(text.substr(last)) != "```")
    return text;
  return text.substr(first, last + 1 - first);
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

/// A file, as the tests of formats see it.
struct Specimen {
  std::string_view text;
  std::string opening;

  bool Has(std::string_view piece) const { return opening.find(piece) != std::string::npos; }
  /// Whether a line of the opening begins with `start`, perhaps in quotes.
  bool HasLine(const std::string& start) const {
    return StartsWith(opening, start) || StartsWith(opening, '"' + start) || Has('\n' + start) ||
           Has("\n\"" + start);
  }
  bool IsXml() const {
    return StartsWith(opening, "<?") || StartsWith(opening, "<!") ||
           (opening[0] == '<' && (Has("graphml") || Has("</") || Has("<networkstructure")));
  }
};

/// Not a heading such as [main].
bool OpensJson(const Specimen& file) {
  const std::string_view rest = Trim(std::string_view(file.opening).substr(1));
  return file.opening[0] == '{' || (file.opening[0] == '[' && rest.find_first_of("{[]\"0123456789") == 0);
}

/// YAML allows any order, so the key may come after many others.
bool OpensContainerlab(const Specimen& file) {
  const bool keyed =
      StartsWith(file.text, "topology:") || file.text.find("\ntopology:") != std::string_view::npos;
  return keyed && file.text.find("nodes:") != std::string_view::npos;
}

void RequireHpcc(std::string_view text, ListedGraph& graph) {
  if (!ReadHpcc(text, graph))
    throw InputError({graph.Source()},
                     "the file does not begin with HPCC's counts of nodes, switches and links");
}

struct GraphFormat {
  const char* name;
  const char* phrase;  ///< a reader may put a more exact one in its place
  bool (*opens)(const Specimen&);
  void (*read)(std::string_view, ListedGraph&);
  bool marked = true;  ///< nothing else opens as it does
};

const std::vector<GraphFormat>& GraphFormats() {
  using File = const Specimen&;
  static const std::vector<GraphFormat> formats{
      {"sndlib-xml", "SNDlib's XML",
       [](File f) {
         return f.IsXml() && !f.Has("<graphml") && (f.Has("networkstructure") || f.Has("sndlib.zib.de"));
       },
       ReadSndlibXml},
      {"graphml", "GraphML", [](File f) { return f.IsXml(); }, ReadGraphMl},
      {"dot", "a DOT graph", [](File f) { return OpensDot(f.text); }, ReadDot},
      {"sndlib", "SNDlib's native format",
       [](File f) {
         return f.HasLine("?sndlib") ||
                (f.HasLine("nodes (\n") && f.text.find("LINKS (") != std::string_view::npos);
       },
       ReadSndlib},
      {"json", "node-link JSON", OpensJson, ReadNetworkxJson, false},
      {"brite", "a BRITE topology",
       [](File f) {
         return f.HasLine("topology:") && f.Has(" nodes,") && (f.Has("edges )") || f.HasLine("nodes:"));
       },
       ReadBrite},
      {"containerlab", "a containerlab topology", OpensContainerlab, ReadContainerlab, false},
      {"gml", "GML", [](File f) { return OpensGml(f.opening); }, ReadGml, false},
      {"netbench", "a NetBench topology",
       [](File f) {
         return HasKey(f.opening, {"|v|", "|e|"});
       },
       ReadNetBench, false},
      {"basic-sim", "a basic-sim topology",
       [](File f) {
         return HasKey(f.opening, {"num_nodes", "undirected_edges"});
       },
       ReadBasicSim, false},
      {"htsim", "an htsim topology",
       [](File f) {
         return f.HasLine("podsize") || f.HasLine("downlink_speed") ||
                (f.HasLine("nodes") && f.HasLine("tiers"));
       },
       ReadHtsimTopology},
      {"mininet", "the output of Mininet's net", [](File f) { return OpensMininet(f.text); }, ReadMininet},
      {"rocketfuel", "a Rocketfuel map", [](File f) { return OpensRocketfuel(f.text); }, ReadRocketfuel},
      {"hpcc", "an HPCC topology", [](File f) { return OpensHpcc(f.text); }, RequireHpcc},
      {"edges", "an edge list", [](File) { return true; }, ReadEdgeList},
  };
  return formats;
}

}  // namespace

std::vector<std::string> TopologyFormats() {
  std::vector<std::string> names;
  names.reserve(GraphFormats().size());
  for (const GraphFormat& format : GraphFormats()) names.emplace_back(format.name);
  return names;
}

void ReadFormat(const std::string& name, std::string_view text, ListedGraph& graph) {
  for (const GraphFormat& format : GraphFormats()) {
    if (format.name != name) continue;
    graph.format = format.phrase;
    return format.read(text, graph);
  }
  throw std::invalid_argument("unknown format " + Quoted(name) + Suggest(name, TopologyFormats()));
}

void ReadAnyFormat(std::string_view text, ListedGraph& graph) {
  text = Unfenced(text);
  const Specimen file{text, Opening(text)};
  if (file.opening.empty()) throw InputError({graph.Source()}, "the file is empty");
  const GraphFormat& format = *std::find_if(GraphFormats().begin(), GraphFormats().end(),
                                            [&](const GraphFormat& each) { return each.opens(file); });
  try {
    ReadFormat(format.name, text, graph);
  } catch (const InputError&) {
    // A script may hold "graph[" or "num_nodes =", and a scenario or a log may begin with a bracket.
    if (!format.marked) RefuseIfProgramText(text, graph.Source());
    throw;
  }
}

void WarnOfTitleRow(const TextTable& table, ListedGraph& graph) {
  graph.Warn("title", table.Where().line, Excerpt(Trim(table.Line())) + " is taken for a title");
}

}  // namespace weft
