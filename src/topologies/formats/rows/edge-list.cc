// A row for each link: two nodes, and perhaps more about it.

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <algorithm>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-attributes.h"
#include "topologies/formats/graph-formats.h"
#include "topologies/formats/other-kinds.h"
#include "topologies/formats/properties.h"

namespace weft {
namespace {

bool IsFirstEnd(std::string_view cell) {
  return Heading(cell).Is({"source", "src", "from", "node1", "nodea", "fromnode", "fromnodeid"});
}

bool IsSecondEnd(std::string_view cell) {
  return Heading(cell).Is(
      {"target", "dst", "to", "dest", "destination", "node2", "nodeb", "tonode", "tonodeid"});
}

bool IsValue(std::string_view cell) {
  return cell.empty() || IsDigit(cell[0]) || cell[0] == '.' || cell[0] == '-' || cell[0] == '{';
}

std::string_view Unquoted(std::string_view text) {
  text = Trim(text);
  return text.size() > 1 && (text[0] == '\'' || text[0] == '"') ? text.substr(1, text.size() - 2) : text;
}

class EdgeListReader {
 public:
  EdgeListReader(std::string_view text, ListedGraph& graph)
      : m_text(text), m_table(text, graph.Source()), m_graph(graph) {}

  const Place& Where() const { return m_table.Where(); }

  void Read() {
    const bool headed = FindHeader();
    if (headed) {
      TakeUnitOfLoss();
      Heed(LikenessOfHeader(m_table.Cells()));
    } else {
      RefuseIfProgramText(m_text, m_graph.Source());
      Heed(LikenessOfRows(m_text));
      Heed(LikenessOfSections(m_text));
      if (!FindFirstLink()) Heed(LikenessOfAnything(m_text));
    }
    ListedGraph::Expect(0, m_table.CountRest() + (headed ? 0 : 1));
    if (headed) {
      while (m_table.Next()) ReadColumns();
    } else {
      ReadRows();
    }
    m_graph.MarkHostsByName();
    m_graph.DirectIfMirrored();
    if (headed) return;
    Heed(LikenessOfNames(m_graph, m_titles.size()));
    RequireTrueTitles();
    WarnOfTitle();
  }

  bool HasHeader() { return FindHeader(); }

 private:
  struct Title {
    std::vector<std::string> cells;
    std::string text;
    int line;
  };

  void Heed(const std::optional<Likeness>& likeness) {
    if (!likeness) return;
    if (likeness->certain) throw InputError({m_graph.Source()}, likeness->Refusal());
    m_graph.Warn("likeness", 0, "the file is read as an edge list, but it could also be " + likeness->what);
  }

  /// A row above the first link that begins with two nodes is a link with a fault.
  void RequireTrueTitles() const {
    for (const Title& title : m_titles) {
      const auto isNode = [&](const std::string& cell) {
        return AsWhole(cell) || std::any_of(m_graph.nodes.begin(), m_graph.nodes.end(),
                                            [&](const ListedGraph::Node& node) { return node.id == cell; });
      };
      if (title.cells.size() > 2 && !AsWhole(title.cells[1]) &&
          std::all_of(title.cells.begin() + 1, title.cells.end(), isNode))
        throw InputError({m_graph.Source(), title.line}, AdjacencyListLikeness().Refusal());
      if (title.cells.size() > 1 && isNode(title.cells[0]) && isNode(title.cells[1]))
        throw InputError({m_graph.Source(), title.line},
                         NoLink(title.text) + "; if it is a title, put # before it");
    }
  }

  static std::string NoLink(std::string_view line) {
    return "expected two nodes, and perhaps a rate and a delay with their units, found " +
           Excerpt(Trim(line));
  }

  bool IsHeader() {
    const TextTable::Row& cells = m_table.Cells();
    m_first = static_cast<size_t>(std::find_if(cells.begin(), cells.end(), IsFirstEnd) - cells.begin());
    m_second = static_cast<size_t>(std::find_if(cells.begin(), cells.end(), IsSecondEnd) - cells.begin());
    if (m_first == cells.size() || m_second == cells.size()) return false;
    return m_second == m_first + 1 || m_first == m_second + 1 ||
           std::any_of(cells.begin(), cells.end(),
                       [](std::string_view cell) { return GraphAttribute(cell).IsForLinks(); });
  }

  bool FindHeader() {
    // Below a link such as "s1 s2", a row is never the header.
    const auto numbered = [&](size_t column) {
      return !m_table.Cell(column).empty() && IsDigit(m_table.Cell(column).back());
    };
    const bool found =
        m_table.SkipTitles([&] { return IsHeader() || (numbered(0) && numbered(1)); }) && IsHeader();
    if (found && !NamesNodes()) return TakeHeader();
    m_table.Rewind();
    if (m_table.Next() && m_table.BackToComment() && IsHeader() && m_first + m_second == 1)
      return TakeHeader();
    m_table.Rewind();
    return false;
  }

  /// Whether the row that looks like a header is a link, for a later row has one of its ends.
  bool NamesNodes() const {
    const std::string first(m_table.Cell(m_first));
    const std::string second(m_table.Cell(m_second));
    TextTable rest = m_table;
    for (size_t row = 0; row < Topology::kMostNodes && rest.Next(); ++row) {
      for (const std::string_view cell : {rest.Cell(m_first), rest.Cell(m_second)}) {
        if (cell == first || cell == second) return true;
      }
    }
    return false;
  }

  bool TakeHeader() {
    for (const std::string_view cell : m_table.Cells()) {
      const size_t column = m_columns.size();
      if (m_columns.emplace_back(cell).IsForLinks() || column == m_first || column == m_second ||
          cell.empty())
        continue;
      m_graph.Warn("column " + std::string(cell), Where().line,
                   fmt::format("the column {} is not used", Excerpt(cell)));
    }
    return true;
  }

  /// From a comment or a title above the header.
  void TakeUnitOfLoss() {
    std::string_view rest = m_text;
    for (int line = 1; line < Where().line && !rest.empty(); ++line) {
      if (!SaysLossInPercent(TakeUntil(rest, '\n'))) continue;
      for (GraphAttribute& column : m_columns) column.TakeLossInPercent();
      return;
    }
  }

  /// Tabs may part the columns while spaces part the two nodes.
  const TextTable::Row& Row() {
    const TextTable::Row& words = m_table.Words();
    return m_table.Cell(0).empty() || (words.size() > 1 && AsWhole(words[0]) && AsWhole(words[1]) &&
                                       std::all_of(words.begin(), words.end(), IsValue))
               ? words
               : m_table.Cells();
  }

  bool IsLink() {
    const TextTable::Row& row = Row();
    return row.size() >= 2 && !row[1].empty() && std::all_of(row.begin() + 2, row.end(), IsValue);
  }

  bool FindFirstLink() {
    return m_table.SkipTitles([&] {
      if (IsLink() && !IsTitleOverNumbers()) return true;
      const TextTable::Row& row = Row();
      m_titles.push_back({{row.begin(), row.end()}, std::string(m_table.Line()), Where().line});
      WarnOfTitleRow(m_table, m_graph);
      return false;
    });
  }

  bool IsTitleOverNumbers() {
    if (AsWhole(Row()[0])) return false;
    TextTable rest = m_table;
    size_t rows = 0;
    for (; rows < Topology::kMostNodes && rest.Next(); ++rows) {
      const TextTable::Row& words = rest.Words();
      if (!AsWhole(words[0]) || (words.size() > 1 && !AsWhole(words[1]))) return false;
    }
    return rows > 0 && !AsWhole(Row()[1]);
  }

  /// Text from a web page has no-break spaces here and there.
  NodeId NodeNamed(std::string_view cell) {
    if (cell.find('\xa0') == std::string_view::npos) return m_graph.Mention(cell, Where().line);
    return m_graph.Mention(boost::replace_all_copy(std::string(cell), "\u00a0", " "), Where().line);
  }

  /// Null for a row that is only a name.
  ListedGraph::Edge* AddLink(std::string_view a, std::string_view b) {
    const NodeId first = NodeNamed(a);
    if (!b.empty()) return &m_graph.AddEdge(first, NodeNamed(b), Where().line);
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    if (std::count_if(m_table.Cells().begin(), m_table.Cells().end(), filled) > 1)
      throw std::invalid_argument("the link has only one end: " + Excerpt(Trim(m_table.Line())));
    // A lone word above the table and another within it head its parts.
    if (!m_titles.empty() && m_titles.back().cells.size() == 1 && m_hasBareNumbers && !IsDigit(a.back()))
      throw std::invalid_argument(Excerpt(a) + " seems to begin a second table; an edge list has only one");
    m_graph.Warn("lone", Where().line,
                 Excerpt(a) + " stands alone on its row, so it is read as a node, not as a link");
    return nullptr;
  }

  void ReadColumns() {
    const TextTable::Row& cells = m_table.Cells();
    if (cells.size() > m_columns.size())
      throw std::invalid_argument(
          fmt::format("the row has {} cells but the header has {}", cells.size(), m_columns.size()));
    ListedGraph::Edge* edge = AddLink(m_table.Cell(m_first), m_table.Cell(m_second));
    for (size_t i = 0; edge != nullptr && i < cells.size(); ++i) {
      if (m_columns[i].IsForLinks()) m_columns[i].Apply(m_table.Plain(cells[i]), *edge, m_graph);
    }
  }

  void ReadRows() {
    const size_t width = Row().size();
    try {
      for (ReadRow(); m_table.Next();) ReadRow();
    } catch (const std::invalid_argument& cause) {
      const Likeness other = LikenessOfAnything(m_text);
      if (other.what == kNoLinks) throw;
      throw std::invalid_argument(fmt::format("{}; the file looks like {}", cause.what(), other.what));
    }
    if (m_titles.empty() || m_titles.back().cells.size() != width || !m_hasBareNumbers) return;
    Heed(LikenessOfTitle({m_titles.back().cells.begin(), m_titles.back().cells.end()}));
  }

  void ReadRow() {
    const TextTable::Row& row = Row();
    if (row.size() > 1 && !IsLink()) {
      throw std::invalid_argument(NoLink(m_table.Line()));
    }
    ListedGraph::Edge* edge = AddLink(row[0], row.size() > 1 ? row[1] : "");
    for (size_t i = 2; i < row.size(); ++i) {
      if (!row[i].empty()) ReadValue(row[i], *edge);
    }
  }

  /// With no header, only its unit says what a value is.
  void ReadValue(std::string_view cell, ListedGraph::Edge& edge) {
    if (cell[0] == '{') {  // as networkx writes attributes
      if (cell.size() < 2 || cell.back() != '}') throw std::invalid_argument("a { is not closed");
      return ForEachItem(cell.substr(1, cell.size() - 2), [&](std::string_view item) {
        const std::string_view name = Unquoted(TakeUntil(item, ':'));
        m_named.Find(name).Apply(Unquoted(item), edge, m_graph);
      });
    }
    const std::string value = Lower(cell);
    if (IsDigit(value.back()) || value.back() == '.') {
      m_hasBareNumbers = true;
      m_graph.Warn("bare", edge.line,
                   fmt::format("numbers with no unit, such as {}, are not used; a header such as "
                               "\"source target cost\" would say what they are",
                               Excerpt(cell)));
      return;
    }
    const bool isRate = value.find('b') != std::string::npos;
    if (isRate ? edge.options.rate.has_value() : edge.options.delay.has_value()) {
      throw std::invalid_argument(
          fmt::format("the link has a second {}, {}; a header such as \"source target rate reverse_rate "
                      "delay\" would say what it is",
                      isRate ? "rate" : "delay", Excerpt(cell)));
    }
    if (isRate) {
      edge.options.rate = ParseForeignRate(m_table.Plain(cell), "");
    } else {
      edge.options.delay = ParseForeignDuration(m_table.Plain(cell), "");
    }
  }

  /// A title of two words cannot be told from a link, but is joined to nothing.
  void WarnOfTitle() {
    const std::vector<ListedGraph::Edge>& edges = m_graph.edges;
    const auto apart = [](const ListedGraph::Edge& edge) { return edge.a > 1 && edge.b > 1; };
    if (edges.size() < 2 || AsWhole(m_graph.nodes[0].id) ||
        !std::all_of(edges.begin() + 1, edges.end(), apart))
      return;
    m_graph.Warn("first", edges[0].line,
                 "the first row is read as a link, but its nodes are on no other row; if it is a title, put "
                 "# before it");
  }

  std::string_view m_text;
  TextTable m_table;
  ListedGraph& m_graph;
  size_t m_first = 0;
  size_t m_second = 0;
  std::vector<GraphAttribute> m_columns;
  GraphAttributes m_named;
  std::vector<Title> m_titles;
  bool m_hasBareNumbers = false;
};

}  // namespace

bool HasEdgeListHeader(std::string_view text) {
  Warnings unheard;
  ListedGraph graph("", unheard);
  return EdgeListReader(text, graph).HasHeader();
}

void ReadEdgeList(std::string_view text, ListedGraph& graph) {
  EdgeListReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
}

}  // namespace weft
