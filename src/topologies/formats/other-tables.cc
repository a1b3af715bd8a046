// Tables of numbers that are not edge lists, although each row begins with two numbers.

#include <algorithm>
#include <cmath>
#include <set>

#include "settings/text/words.h"
#include "topologies/formats/other-kinds.h"

namespace weft {
namespace {

constexpr const char* kListTheLinks = "list the links instead, with two nodes on each row";

/// The rows of a table from the first that has only numbers, or a name and numbers.
class NumberRows {
 public:
  using Numbers = std::vector<double>;

  explicit NumberRows(std::string_view text) {
    constexpr size_t kMostCells = 400'000;
    TextTable table(text, "");
    size_t cells = 0;
    try {
      while (table.Next()) {
        if (!Add(table) || (cells += table.Words().size()) > kMostCells) {
          m_unread = table.CountRest() + 1;
          break;
        }
      }
    } catch (const std::invalid_argument&) {
      m_unread = 1;  // the reader reports the fault
    }
  }

  std::optional<Likeness> Judge() const {
    if (m_rows.empty()) return std::nullopt;
    std::optional<Likeness> doubt;
    for (const auto test : {&NumberRows::AsHpcc, &NumberRows::AsMatrix, &NumberRows::AsFlows,
                            &NumberRows::AsSizes, &NumberRows::AsCounted, &NumberRows::AsNeighbours}) {
      std::optional<Likeness> likeness = (this->*test)();
      if (likeness && likeness->certain) return likeness;
      if (!doubt) doubt = std::move(likeness);
    }
    return doubt;
  }

 private:
  /// A cell that is no number is NaN. False at a row that ends the numbers.
  bool Add(TextTable& table) {
    Numbers row;
    for (const std::string_view word : table.Words()) {
      const std::optional<double> plain = AsReal(word);
      row.push_back(plain ? *plain : AsReal(table.Plain(word)).value_or(NAN));
    }
    const auto isName = [](double cell) { return std::isnan(cell); };
    if (row.empty() || (row.size() == 1 && isName(row[0])) ||
        std::any_of(row.begin() + 1, row.end(), isName)) {
      constexpr size_t kHpccLink = 5;
      m_thenHpccLink =
          row.size() == kHpccLink && !isName(row[0]) && !isName(row[1]) && isName(row[3]) && !isName(row[4]);
      if (!m_rows.empty() || ++m_titles > TextTable::kMostTitles) return false;
      for (const std::string_view word : table.Words())
        m_headedAsSizes |= Heading(word).Is({"cdf", "probability", "percentile", "cumulative"});
      return true;
    }
    m_named |= isName(row[0]);
    const std::string_view line = Trim(table.Line());
    m_emptyColumns &= line.size() > 2 && line.substr(line.size() - 2) == ",,";
    m_rows.push_back(std::move(row));
    return true;
  }

  /// Whether the rows from `first` on all have as many cells as the last.
  bool IsEven(size_t first) const {
    return first < m_rows.size() && std::all_of(m_rows.begin() + static_cast<ptrdiff_t>(first), m_rows.end(),
                                                [&](const Numbers& row) { return row.size() == Width(); });
  }
  size_t Width() const { return m_rows.back().size(); }
  /// Whether `count` rows from `first` on begin with 0, 1, 2 and so on.
  bool IsNumbered(size_t first, size_t count) const {
    for (size_t i = 0; i < count; ++i) {
      if (first + i >= m_rows.size() || m_rows[first + i][0] != static_cast<double>(i)) return false;
    }
    return true;
  }

  std::optional<Likeness> AsHpcc() const {
    if (!m_thenHpccLink || m_named || (m_rows.size() == 1 && m_rows[0].size() == 2)) return std::nullopt;
    if (m_rows.size() > 2 && m_rows[0].size() == 2 && IsEven(0)) return std::nullopt;
    return Likeness{"HPCC's links below a first line of an unknown form",
                    "HPCC's first line has the counts of nodes, switches and links, and the next line lists "
                    "the switches"};
  }

  std::optional<Likeness> AsMatrix() const {
    constexpr size_t kWidestLink = 8;
    for (const size_t labels : {0, 1}) {
      const size_t side = Width() - labels;
      if (m_unread > 0 || side < 2 || m_rows.size() < side || m_rows.size() > side + 1 ||
          (m_named && labels == 0))
        continue;
      const size_t first = m_rows.size() - side;
      if (!IsEven(first) || (first == 1 && m_rows[0].size() == Width() && side < 3)) continue;
      bool hollow = true;
      bool symmetric = true;
      bool binary = true;
      for (size_t i = 0; i < side * side; ++i) {
        const double cell = m_rows[first + i / side][labels + i % side];
        hollow &= i / side != i % side || cell == 0;
        symmetric &= cell == m_rows[first + i % side][labels + i / side];
        binary &= cell == 0 || cell == 1;
      }
      const bool large = side > 3;
      const bool shaped = hollow || (large && symmetric) || (binary && labels == 0 && side > 2);
      if (!shaped && !large) continue;
      return Likeness{"an adjacency matrix", kListTheLinks,
                      shaped ? side > 2 && (large || symmetric || binary) : side > kWidestLink};
    }
    if (Width() > 2 * kWidestLink) return Likeness{"a matrix", kListTheLinks};
    return std::nullopt;
  }

  std::optional<Likeness> AsFlows() const {
    Likeness flows{"a flow list", kNameAsFlowList};
    if (m_named) return std::nullopt;
    if (m_rows[0].size() == 1 && (Width() == 5 || Width() == 6) && IsEven(1)) return flows;  // HPCC's
    if (Width() != 5 || !IsEven(0) || !IsNumbered(0, m_rows.size())) return std::nullopt;
    flows.certain = m_emptyColumns;  // basic-sim's
    return flows;
  }

  std::optional<Likeness> AsSizes() const {
    const size_t first = m_rows[0].size() == 1 ? 1 : 0;  // a stated mean
    const size_t count = m_rows.size() - first;
    if (m_unread > 0 || m_named || count < 2 || Width() < 2 || Width() > 3 || !IsEven(first))
      return std::nullopt;
    const Numbers& top = m_rows[first];
    const Numbers& last = m_rows.back();
    if ((last.back() != 1 && last.back() != 100) || top[0] == last[0] || top.back() == last.back())
      return std::nullopt;
    std::set<double> ends;
    bool fractions = false;
    for (size_t i = first; i < m_rows.size(); ++i) {
      const Numbers& row = m_rows[i];
      if (i > first && (row[0] < m_rows[i - 1][0] || row.back() < m_rows[i - 1].back())) return std::nullopt;
      ends.insert({row[0], row[1]});
      fractions |= row.back() != std::floor(row.back());
    }
    // The nodes of a network have numbers close together, and each is on several rows.
    constexpr size_t kFewRows = 10;
    const bool sparse = last[0] > 10 * static_cast<double>(count);
    const bool scattered = 2 * ends.size() > 3 * count + 1;
    const bool certain = m_headedAsSizes || (fractions && (Width() == 2 || (sparse && count > 2))) ||
                         (scattered && sparse && count > 3);
    if (!certain && !scattered && !sparse && count >= kFewRows) return std::nullopt;
    return Likeness{"a table of flow sizes", "name it as `sizes` in a [[traffic]] block", certain};
  }

  /// A first row with the counts of nodes and links would be read as one more link.
  std::optional<Likeness> AsCounted() const {
    const Numbers& top = m_rows[0];
    if (m_named || m_rows.size() < 2 || top.size() < 2 || top.size() > 3) return std::nullopt;
    const auto rest = static_cast<double>(m_rows.size() - 1 + m_unread);
    if (top.size() == 2 && Width() == 3 && IsEven(1) && top[0] >= 2 && top[0] < rest &&
        IsNumbered(1, std::min(static_cast<size_t>(top[0]), m_rows.size() - 1))) {
      return Likeness{"the output of Inet",
                      "keep only the rows of its links, which come after those of the nodes, below the "
                      "header \"source target cost\""};
    }
    const auto within = [&](const Numbers& row) {
      return row.size() > 1 && std::max(row[0], row[1]) <= top[0];
    };
    if (top.back() != rest || !std::all_of(m_rows.begin() + 1, m_rows.end(), within)) return std::nullopt;
    return Likeness{"a list of links below a row with the counts of nodes and links", "put # before that row",
                    top.size() != Width() || top[0] == top[1]};
  }

  std::optional<Likeness> AsNeighbours() const {
    std::set<size_t> widths;
    std::set<double> heads;
    for (const Numbers& row : m_rows) {
      const auto whole = [](double cell) { return cell == std::floor(cell); };
      if (!std::all_of(row.begin(), row.end(), whole) || !heads.insert(row[0]).second) return std::nullopt;
      widths.insert(row.size());
    }
    // Each node has one row, and every number after it is a node.
    const auto most = static_cast<double>(4 * (m_rows.size() + *widths.rbegin()));
    const auto likeNodes = [&](const Numbers& row) {
      return *std::max_element(row.begin(), row.end()) <= most &&
             std::set(row.begin(), row.end()).size() == row.size();
    };
    if (m_unread > 0 || *widths.rbegin() < 3 || m_rows.size() < 2 ||
        !std::all_of(m_rows.begin(), m_rows.end(), likeNodes))
      return std::nullopt;
    widths.erase(1);
    return AdjacencyListLikeness(widths.size() > 1 && *widths.rbegin() > 3);
  }

  std::vector<Numbers> m_rows;
  size_t m_unread = 0;  ///< rows after them
  int m_titles = 0;
  bool m_named = false;  ///< a row begins with a name
  bool m_headedAsSizes = false;
  bool m_emptyColumns = true;  ///< each row ends in two, as basic-sim's do
  bool m_thenHpccLink = false;
};

}  // namespace

Likeness AdjacencyListLikeness(bool certain) {
  return {"an adjacency list, with a node and all its neighbours together", kListTheLinks, certain};
}

std::optional<Likeness> LikenessOfSections(std::string_view text) {
  std::set<uint64_t> ids;
  bool parted = false;
  bool linked = false;
  while (!text.empty()) {
    std::string_view line = Trim(TakeUntil(text, '\n'));
    if (line.empty()) continue;
    if (line == "#" && !parted) {
      parted = true;
      continue;
    }
    const std::optional<uint64_t> first = AsWhole(TakeUntil(line, ' '));
    const std::optional<uint64_t> second = AsWhole(TakeUntil(line, ' '));
    // Above the line a node's label may be its own number, but not that of another.
    const bool fits = parted ? first && second && ids.count(*first) > 0 && ids.count(*second) > 0
                             : first && (!second || second == first) && ids.insert(*first).second;
    if (!fits) return std::nullopt;
    linked = parted;
  }
  if (!linked) return std::nullopt;
  return Likeness{"Trivial Graph Format", "keep only the rows below the #, or export the graph as GraphML"};
}

std::optional<Likeness> LikenessOfRows(std::string_view text) { return NumberRows(text).Judge(); }

}  // namespace weft
