// What Mininet's command "net" prints: each node, and each of its interfaces with the one at the other end.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/stated-ports.h"

namespace weft {
namespace {

/// As in "h1 h1-eth0:s1-eth1" or "s1 lo: s1-eth1:h1-eth0".
bool IsMininetNode(const TextTable::Row& words) {
  if (words.size() < 2 || words[0].empty()) return false;
  return words[1] == "lo:" ||
         (StartsWith(words[1], std::string(words[0]) + "-eth") &&
          words[1].find(':') != std::string_view::npos && words[1].find('.') == std::string_view::npos);
}

class MininetReader {
 public:
  MininetReader(std::string_view text, ListedGraph& graph) : m_table(text, graph.Source()), m_graph(graph) {}

  const Place& Where() const { return m_table.Where(); }

  void Read() {
    while (m_table.Next()) {
      const TextTable::Row& words = m_table.Words();
      // The prompt and Mininet's remarks are often copied with the rest.
      if (words.empty() || StartsWith(words[0], "mininet>") || StartsWith(words[0], "***")) continue;
      const auto isInterface = [](std::string_view word) { return word.find(':') != std::string_view::npos; };
      if (words.size() == 1) {
        ReadLoneName(words[0]);
      } else if (std::all_of(words.begin() + 1, words.end(), isInterface)) {
        ReadNode(words);
      } else if (m_graph.nodes.empty()) {
        WarnOfTitleRow(m_table, m_graph);
      } else {
        throw std::invalid_argument(
            "expected a node and its interfaces, as in \"h1 h1-eth0:s1-eth1\", found " +
            Excerpt(Trim(m_table.Line())));
      }
    }
    if (m_open.empty()) return;
    const auto& [names, edge] = *m_open.begin();
    throw InputError(
        {m_graph.Source(), m_graph.edges[edge].line},
        fmt::format(
            "{} is linked to {}, but no node lists that link from the other end; is the file cut short?",
            Excerpt(names.first), Excerpt(names.second)));
  }

 private:
  void ReadLoneName(std::string_view name) {
    const bool numbered = !name.empty() && AsWhole(name.substr(1));
    if (numbered && name[0] == 'h') {
      m_graph.Declare(name, Where().line).isHost = true;
    } else if (!numbered || name[0] != 'c') {
      m_graph.Warn("lone " + std::string(name), Where().line,
                   Excerpt(name) + " has no interfaces, so it is taken for a controller and left out");
    }
  }

  /// Only a switch shares the machine's loopback interface.
  void ReadNode(const TextTable::Row& words) {
    m_graph.Declare(words[0], Where().line).isHost = words[1] != "lo:";
    const NodeId node = m_graph.Mention(words[0], Where().line);
    for (size_t i = 1; i < words.size(); ++i) {
      std::string_view peer = words[i];
      const std::string own(TakeUntil(peer, ':'));
      if (peer.empty()) {
        if (own != "lo")
          m_graph.Warn("open", Where().line, Excerpt(own) + " leads to no node, so it is left out");
        continue;
      }
      const std::pair reverse(std::string(peer), own);
      if (const auto other = m_open.lower_bound(reverse); other != m_open.end() && other->first == reverse) {
        m_graph.edges[other->second].b = node;
        m_graph.edges[other->second].ports[1] = PortNumberIn(own);
        m_open.erase(other);
      } else {
        m_open.emplace(std::pair(own, std::string(peer)), m_graph.edges.size());
        m_graph.AddEdge(node, node, Where().line).ports[0] = PortNumberIn(own);
      }
    }
  }

  TextTable m_table;
  ListedGraph& m_graph;
  std::multimap<std::pair<std::string, std::string>, size_t> m_open;  ///< edges seen from one end so far
};

}  // namespace

bool OpensMininet(std::string_view text) {
  TextTable table(text, "");
  try {
    return table.SkipTitles([&] { return IsMininetNode(table.Words()); });
  } catch (const std::invalid_argument&) {
    return false;
  }
}

void ReadMininet(std::string_view text, ListedGraph& graph) {
  MininetReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
}

}  // namespace weft
