// Files that their words give away.

#include "topologies/formats/other-kinds.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"

namespace weft {
namespace {

constexpr const char* kProse = "prose or other text";
constexpr const char* kAddHeader = "if it is a list of links, put the header \"source target\" above it";

bool IsAsciiLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool Holds(std::string_view text, std::string_view piece) {
  return text.find(piece) != std::string_view::npos;
}

/// The first lines that are not blank or comments, in lower case, with each run of digits as one 0.
class Shapes {
 public:
  explicit Shapes(std::string_view text) {
    constexpr size_t kLines = 100;
    constexpr size_t kLongestLine = 300;
    while (m_lines.size() < kLines && !text.empty()) {
      const std::string_view line = Trim(TakeUntil(text, '\n')).substr(0, kLongestLine);
      if (line.empty() || line[0] == '#') continue;
      std::string& shape = m_lines.emplace_back();
      for (const char c : Lower(line)) {
        const char plain = IsDigit(c) ? '0' : (c == '\t' ? ' ' : c);
        if ((plain != '0' && plain != ' ') || shape.empty() || shape.back() != plain) shape += plain;
      }
    }
  }

  template <class Test>
  bool Any(Test test) const {
    return std::any_of(m_lines.begin(), m_lines.end(), test);
  }
  template <class Test>
  bool Most(Test test) const {
    return 2 * static_cast<size_t>(std::count_if(m_lines.begin(), m_lines.end(), test)) > m_lines.size();
  }
  /// Whether a line begins with one of `starts`, and has `piece` too.
  bool Begins(std::initializer_list<std::string_view> starts, std::string_view piece = "") const {
    return Any([&](std::string_view line) { return BeginsWithAny(line, starts) && Holds(line, piece); });
  }
  static bool BeginsWithAny(std::string_view line, std::initializer_list<std::string_view> starts) {
    return std::any_of(starts.begin(), starts.end(),
                       [&](std::string_view start) { return StartsWith(line, start); });
  }

 private:
  std::vector<std::string> m_lines;
};

bool IsLogLine(std::string_view line) {
  // A time of day, but not an address such as 0:0:0:0:0:0, nor a link between two places in a grid.
  const size_t time = line.substr(0, 24).find("0:0:0");
  const bool timed = time != std::string_view::npos && !Holds(line.substr(time + 5), "0:0:0") &&
                     line.substr(time + 5, 1) != ":" && (time == 0 || Holds(" [t", line.substr(time - 1, 1)));
  return timed || Shapes::BeginsWithAny(line, {"[0.0]", "[ 0.0]", "+0.0s ", "+0s ", "[info", "[warn",
                                               "[error", "[debug", "info ", "info:", "warn ", "warning ",
                                               "warning:", "error ", "error:", "debug ", "debug:", "*** "});
}

std::optional<Likeness> LikenessOfWords(std::string_view text) {
  constexpr size_t kSearched = 4096;
  const std::string_view start = text.substr(0, kSearched);
  if (std::any_of(start.begin(), start.end(),
                  [](unsigned char c) { return c < '\t' || (c > '\r' && c < '\x1b'); }))
    return Likeness{"binary data", ""};
  const Shapes lines(text);
  if (lines.Begins({"from "}, " import ") || lines.Begins({"def ", "class "}, "):") ||
      (lines.Begins({"import "}) && lines.Begins({""}, "("))) {
    return Likeness{"a Python script",
                    "Weft does not run scripts. Save what Mininet's command net prints, or write the graph "
                    "with networkx"};
  }
  if (lines.Begins({"set ns ", "$ns "})) return Likeness{"a script for ns-2", ""};
  if (StartsWith(text, "#!") || StartsWith(text, "#include")) return Likeness{"a program", ""};
  if (lines.Begins({"[topology]", "[[traffic]]", "[forwarding]", "topology = {", "topology.kind"}))
    return Likeness{
        "a scenario",
        "pass the scenario to `weft run`, and set topology.path to the file that describes the network"};
  if (lines.Begins({"connections"}) && lines.Begins({"nodes"}))
    return Likeness{"a flow list of htsim", kNameAsFlowList};
  if (lines.Most([](std::string_view line) {
        return Shapes::BeginsWithAny(line, {"0 @", "-0 ="}) && Holds(line, "=");
      }))
    return Likeness{"a Rocketfuel map of routers (.cch)",
                    "Weft reads Rocketfuel's weights.intra and latencies.intra"};
  if (lines.Begins({""}, "-eth0<->") || lines.Begins({"<host ", "<ovs"}, "pid="))
    return Likeness{"the output of Mininet's links or dump", "save what its command net prints"};
  if (lines.Begins({"*vertices"})) return Likeness{"a Pajek network", ""};
  if (lines.Begins({"p edge 0 0", "p sp 0 0", "p col 0 0", "p max 0 0"}))
    return Likeness{"a DIMACS graph", ""};
  if (lines.Most([](std::string_view line) { return Holds(line, "actions="); }))
    return Likeness{"a list of OpenFlow rules", ""};
  if (lines.Most(IsLogLine)) return Likeness{"a log", ""};
  return std::nullopt;
}

/// What no node is called, but stands between two in other notations.
bool IsSign(std::string_view name) {
  return IsOneOf(name, {"-", "--", "->", "<-", "<->", "=", "=>", ":", "|"}) || name.back() == ':';
}

bool IsLikeText(std::string_view name) {
  constexpr ptrdiff_t kMostWords = 4;
  const auto spaces = std::count(name.begin(), name.end(), ' ');
  return spaces >= kMostWords || name.find_first_of("={};\"$%*<>\\^`~!") != std::string_view::npos ||
         Holds("/-", name.substr(0, 1)) || (name.size() > 2 && Holds(".?", name.substr(name.size() - 1)));
}

/// As "b 10 2" is, when "a,b 10 2" is cut at its comma.
bool HasValuesWithin(std::string_view name) {
  name = Trim(name);
  const size_t last = name.rfind(' ');
  if (last == std::string_view::npos || !IsDigit(name[last + 1])) return false;
  const std::string_view word = name.substr(last + 1);
  return Holds(Lower(word), "bps") || (name.find(' ') < last && IsDigit(name[name.find(' ') + 1]));
}

/// Whether every row joins two names like s1:eth2 or s1-eth2, each of which is on no other row.
bool JoinsPorts(const ListedGraph& graph) {
  if (graph.nodes.size() != 2 * graph.edges.size()) return false;
  std::set<std::string_view> owners;
  for (const ListedGraph::Node& node : graph.nodes) {
    const size_t end = std::min(node.id.rfind(':'), node.id.rfind("-eth"));
    if (end == std::string::npos) return false;
    owners.insert(std::string_view(node.id).substr(0, end));
  }
  return owners.size() > 1 && owners.size() < graph.nodes.size();
}

bool IsPlainWord(std::string_view name) {
  return name.size() > 1 && std::none_of(name.begin(), name.end(), IsDigit);
}

bool IsFraction(std::string_view name) {
  const std::optional<double> number = AsReal(name);
  return number && *number != std::floor(*number);
}

}  // namespace

std::string Likeness::Refusal() const {
  return fmt::format("this looks like {}, not a topology that Weft reads; {}", what,
                     !advice.empty() ? advice
                                     : "give a list with two nodes on each row, or another of the formats in "
                                       "docs/topology-files.md, such as GraphML");
}

void RefuseIfProgramText(std::string_view text, const std::string& source) {
  if (const std::optional<Likeness> likeness = LikenessOfWords(text))
    throw InputError({source}, likeness->Refusal());
}

Likeness LikenessOfAnything(std::string_view text) {
  const Shapes lines(text);
  if (lines.Most([](std::string_view line) {
        return !Holds(line, "{'") && (Holds(line, "=") || Holds(line, ": ") || line.back() == ':');
      }))
    return {"a file of settings", ""};
  // A faulty link, such as "a b fast", has shorter or fewer words than a sentence.
  const auto isSentence = [](std::string_view line) {
    constexpr ptrdiff_t kLeastLetters = 20;
    return std::count(line.begin(), line.end(), ' ') > 2 &&
           std::count_if(line.begin(), line.end(), IsAsciiLetter) >= kLeastLetters;
  };
  if (lines.Most(isSentence)) return {kProse, ""};
  return {kNoLinks, ""};
}

std::optional<Likeness> LikenessOfHeader(const TextTable::Row& header) {
  bool size = false;
  bool flows = false;
  for (const std::string_view cell : header) {
    const Heading heading(cell);
    size |= heading.Is({"size", "bytes", "flowsize"});
    flows |= heading.Is({"bytes", "flowsize", "start", "starttime", "arrival"}) ||
             (heading.Is({"size", "time"}) && !heading.Unit().empty());
  }
  if (!size && !flows) return std::nullopt;
  return Likeness{"a flow list", kNameAsFlowList, size && flows};
}

std::optional<Likeness> LikenessOfTitle(const TextTable::Row& title) {
  constexpr size_t kWidestUnnamed = 3;  // as in "u v weight"
  const auto ofLinks = [](std::string_view cell) {
    return GraphAttribute(cell).IsForLinks() || Heading(cell).Is({"weight", "length", "distance", "dist"});
  };
  if (title.size() <= kWidestUnnamed || std::any_of(title.begin(), title.end(), ofLinks)) return std::nullopt;
  return Likeness{"a table of something else",
                  "if it is a list of links, call two of its columns source and target"};
}

std::optional<Likeness> LikenessOfNames(const ListedGraph& graph, size_t titles) {
  const auto count = [&](auto test) {
    return static_cast<size_t>(std::count_if(graph.nodes.begin(), graph.nodes.end(),
                                             [&](const ListedGraph::Node& node) { return test(node.id); }));
  };
  if (count(IsSign) > 0) {
    return Likeness{"settings, or links with a sign such as -> or : between their ends",
                    "an edge list has only the two nodes, as in \"a b\""};
  }
  // networkx's write_multiline_adjlist puts each neighbour on a row of its own, with its attributes.
  if (count([](std::string_view name) { return StartsWith(name, "{"); }) > 0) return AdjacencyListLikeness();
  if (JoinsPorts(graph)) {
    return Likeness{
        "a list of links between ports",
        "leave out the ports, or write it in DOT, as in graph { \"s1\":\"eth1\" -- \"s2\":\"eth1\" }"};
  }
  if (2 * count(HasValuesWithin) >= graph.nodes.size())
    return Likeness{"a table with two kinds of separator", "use the same one between all of its columns"};
  const auto any = [&](auto test) { return std::any_of(graph.edges.begin(), graph.edges.end(), test); };
  if (!any([](const ListedGraph::Edge& edge) { return edge.a != edge.b; })) return Likeness{kNoLinks, ""};
  if (any([](const ListedGraph::Edge& edge) { return edge.options.rate || edge.options.delay; }))
    return std::nullopt;
  // The rows of a network share their nodes, and those of other text seldom do.
  const size_t nodes = graph.nodes.size();
  const size_t links = graph.edges.size();
  const bool scattered = links == 1 || 2 * nodes > 3 * links + 1;
  if (count(IsFraction) > 0) return Likeness{"a table of numbers", kAddHeader, scattered && links > 1};
  if (count(IsLikeText) > 0 && scattered) return Likeness{kProse, kAddHeader};
  if (2 * count(IsPlainWord) >= nodes && scattered)
    return Likeness{
        kProse, kAddHeader,
        titles >= links || (titles > 0 && nodes > 2 * links) || (links > 2 && nodes == 2 * links)};
  if (2 * count(IsLikeText) > nodes) return Likeness{kProse, kAddHeader, false};
  if (titles > links + 2) return Likeness{kProse, kAddHeader};
  if (links > 3 && nodes == 2 * links)
    return Likeness{"a table of something else, since no two rows share a node", "", false};
  return std::nullopt;
}

}  // namespace weft
