#include "traffic/formats/size-table-reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "settings/text/words.h"
#include "traffic/formats/table-doubts.h"

namespace weft {
namespace {

/// Tables that were printed with few digits end a little off the whole.
bool IsNear(double value, double whole) { return std::abs(value - whole) <= whole / 1000; }

bool IsNumeric(std::string_view word) {
  return !word.empty() && (IsDigit(word[0]) || (word.size() > 1 && word[0] < '0' && IsDigit(word[1])));
}

/// A first row with a slip in it must be refused, not passed over as a title. So either cell will do.
bool IsData(const TextTable::Row& words) {
  if (words.size() < 2) return false;
  const auto isShare = [](std::string_view word) { return StartsWith(word, "0.") || StartsWith(word, "0,"); };
  if (words.size() > 3) return IsNumeric(words[0]) && IsNumeric(words[1]);
  return IsNumeric(words[0]) || isShare(words.back());
}

/// What the last digit of a plain number stands for.
double StepOfLastDigit(std::string_view number) {
  const size_t exponent = std::min(number.find_first_of("eE"), number.size());
  const size_t point = std::min(number.find('.'), exponent);
  const double power = exponent < number.size() ? AsReal(number.substr(exponent + 1)).value_or(0) : 0;
  return std::pow(10.0, power - static_cast<double>(point < exponent ? exponent - point - 1 : 0));
}

/// As in "size (1000 bytes)" or "log size".
bool ChangesTheScale(const Heading& heading) {
  const std::string name = Lower(heading.Name());
  const auto has = [&](std::string_view word) { return name.find(word) != std::string::npos; };
  return std::any_of(name.begin(), name.end(), IsDigit) || StartsWith(name, "log") || has("hundred") ||
         has("thousand") || has("million");
}

bool NamesSizes(const Heading& heading) {
  return MeasuredBy(heading.Name()) == Measured::Size || IsUnitOf(Measured::Size, heading.Unit());
}

/// How surely a heading names the cumulative probability, from 0 for not at all.
int RankAsShare(std::string_view cell) {
  std::string name = Heading(cell.substr(0, cell.find_first_of("%(["))).Name();
  if (cell.find('%') != std::string_view::npos && name.size() > 2 &&
      SameWord(name.substr(name.size() - 2), "in"))
    name.resize(name.size() - 2);
  if (SameWord(name.substr(0, 3), "cdf") || SameWord(name.substr(0, 3), "cum") || SameWord(name, "ecdf"))
    return 2;
  return SameWord(name, "p") || (MeasuredBy(name) == Measured::Share && !SameWord(name, "loss")) ? 1 : 0;
}

class SizeTableReader {
 public:
  SizeTableReader(TextTable& table, Warnings& warnings) : m_table(table), m_warnings(warnings) {}

  WrittenSizes Read() {
    if (!m_table.SkipTitles([&] { return IsFirstRow(); }))
      throw std::invalid_argument("expected rows of a size and a cumulative probability");
    m_read.notes = m_table.Notes();
    std::vector<TableNote> titles = m_table.Titles();
    ReadHeader();
    do {
      ReadRow();
    } while (m_table.Next());
    ReadMean();
    CheckCumulative();
    const double whole = m_read.points.back().probability;
    if (m_headedPercent && IsNear(whole, 1))
      Warn(m_read.headerLine,
           "the header says percent, but the column ends at 1, so it is read as fractions");
    for (Point& point : m_read.points) point.probability /= whole;

    const auto used = [&](const TableNote& title) {
      return (m_lone && title.line == m_lone->line) ||
             (m_read.headerLine > 0 && title.line >= m_read.headerLine && title.line < m_header.nextLine);
    };
    titles.erase(std::remove_if(titles.begin(), titles.end(), used), titles.end());
    WarnOfTitles(titles, m_table.Where().source, m_warnings);
    // What is left must agree with the header.
    std::vector<TableNote>& notes = m_read.notes;
    if (m_headedUnit) notes.erase(std::remove_if(notes.begin(), notes.end(), used), notes.end());
    return std::move(m_read);
  }

 private:
  using Point = SizeDistribution::Point;

  struct Columns {
    size_t size;
    size_t share;
  };

  /// The last row of words above the numbers. It may be a title.
  struct Header {
    std::vector<std::string> cells;
    std::string_view text;
    int line = 0;
    int nextLine = 0;  ///< of the next row, so past any row of units
  };

  void Warn(int line, std::string_view message) {
    m_warnings.push_back(Place{m_table.Where().source, line}.Say(message));
  }

  /// Any row above the numbers may be the header, a title, or the mean.
  bool IsFirstRow() {
    if (m_header.nextLine == 0) m_header.nextLine = m_table.Where().line;
    const TextTable::Row& words = m_table.Words();
    if (IsData(words) ||
        (m_named && (IsNumeric(m_table.Cell(m_named->size)) || IsNumeric(m_table.Cell(m_named->share)))))
      return true;
    if (words.size() == 1 && IsNumeric(words[0]) && AsReal(m_table.Plain(words[0]))) {
      m_lone = AsMean(words[0], "", m_table.Where().line);
      return false;
    }
    m_header = {{m_table.Cells().begin(), m_table.Cells().end()}, Trim(m_table.Line()), m_table.Where().line};
    FindColumns();
    return false;
  }

  WrittenSizes::Mean AsMean(std::string_view number, const std::string& unit, int line) {
    const double value = m_table.Real(number);
    return {value, StepOfLastDigit(m_table.Plain(number)), unit, line};
  }

  void FindColumns() {
    const std::vector<std::string>& cells = m_header.cells;
    std::optional<size_t> size;
    std::optional<size_t> share;
    int bestSize = 0;
    int bestShare = 0;
    for (size_t i = 0; i < cells.size(); ++i) {
      const Heading heading(cells[i]);
      const int asShare = RankAsShare(cells[i]);
      const bool usual =
          heading.Is({"size", "flowsize", "messagesize", "msgsize", "bytes", "packets", "pkts", "length"});
      const int asSize = usual ? 2 : static_cast<int>(asShare == 0 && NamesSizes(heading));
      if (asSize > 0 && asSize >= bestSize) std::tie(size, bestSize) = std::pair(i, asSize);
      // "cdf" is that of the flows, where "cdf of bytes" stands beside it.
      const int rank = asShare + static_cast<int>(heading.Is({"cdf", "cumulative", "cumulativeprobability"}));
      if (rank > bestShare) std::tie(share, bestShare) = std::pair(i, rank);
    }
    m_named.reset();
    // Between spaces, the words of a longer row need not be columns.
    if (size && share && (cells.size() == 2 || !m_table.IsSpaced())) m_named = {*size, *share};
    m_sizeColumn = size;
    m_shareColumn = share;
    m_width = cells.size();
  }

  /// At the first row of numbers, which shows whether the row above it has a cell for each column.
  void ReadHeader() {
    const std::vector<std::string>& cells = m_header.cells;
    const TextTable::Row& words = m_table.Words();
    const bool aligned = m_named || cells.size() == words.size() - (words.back() == "%" ? 1 : 0);
    if (!cells.empty() && (m_shareColumn || !MeanStatedIn({{m_header.text}})) &&
        (aligned || (m_sizeColumn && m_shareColumn)))
      m_read.headerLine = m_header.line;
    if (m_read.headerLine > 0) {
      const std::string& share = m_shareColumn ? cells[*m_shareColumn] : cells.back();
      m_headedPercent = share.find('%') != std::string::npos;
      ReadSizeHeading(cells[m_sizeColumn.value_or(0)]);
      // As in "size cdf pdf". Words such as "flow size cdf" may stand over ns-2's three columns too.
      if (aligned && m_sizeColumn == 0U && m_shareColumn) m_named = {0, *m_shareColumn};
      if (aligned && m_sizeColumn && !m_shareColumn && !m_headedPercent &&
          !Heading(share).Is({"y", "fx", "px", ""})) {
        Warn(m_header.line,
             fmt::format(
                 "the column {} is read as the cumulative probability; if that is correct, name it cdf",
                 Excerpt(share)));
      }
    }
    const std::optional<StatedUnit> stated = UnitStatedIn(m_read.notes, Measured::Size);
    if (!m_read.unit.empty() || !stated || !stated->clear) return;
    m_read.unit = stated->unit;
    m_read.unitLine = stated->note.line;
    if (stated->note.line == m_header.line) m_read.unknownHeading.clear();
  }

  void ReadSizeHeading(const std::string& cell) {
    const Heading heading(cell);
    const bool surelyHeader = m_sizeColumn || m_shareColumn;
    if (surelyHeader && !heading.Unit().empty() && !IsUnitOf(Measured::Size, heading.Unit())) {
      throw InputError({m_table.Where().source, m_header.line},
                       fmt::format("the column {} is in {}, so it does not hold sizes", Excerpt(cell),
                                   UnitInWords(heading.Unit())));
    }
    if (ChangesTheScale(heading) || !(NamesSizes(heading) || heading.Is({"x", "value", ""}))) {
      m_read.unknownHeading = m_header.text;
      return;
    }
    m_read.unit = heading.Unit();
    m_read.unitLine = m_header.line;
    m_headedUnit = !m_read.unit.empty();
  }

  void ReadMean() {
    // Some tools begin with the number of rows.
    const bool counts = m_lone && m_lone->number == static_cast<double>(m_read.points.size());
    if (m_lone && !counts) {
      if (m_lone->number < m_read.points.front().bytes) {
        throw InputError({m_table.Where().source, m_lone->line},
                         "the number is too small to be the mean, and has no probability beside it");
      }
      m_read.mean = m_lone;
    } else if (const std::optional<StatedSize> stated = MeanStatedIn(m_read.notes)) {
      try {
        m_read.mean = AsMean(stated->number, stated->unit, stated->note.line);
      } catch (const std::invalid_argument& cause) {
        Warn(stated->note.line, fmt::format("the mean is not checked, because {}", cause.what()));
      }
    }
  }

  /// The size and the probability.
  std::pair<std::string_view, std::string_view> CellsOfRow() {
    TextTable::Row words = m_named && m_width > 2 ? m_table.Cells() : m_table.Words();
    if (words.size() > 1 && words.back() == "%") {
      m_percentSigns = true;
      words.pop_back();
    }
    if (m_named && words.size() <= m_width && words.size() > std::max(m_named->size, m_named->share))
      return {words[m_named->size], words[m_named->share]};
    if (m_named || words.size() < 2 || words.size() > 3) {
      throw std::invalid_argument(fmt::format("expected a size and a cumulative probability, found {}",
                                              Excerpt(Trim(m_table.Line()))));
    }
    if (m_read.points.empty()) m_width = words.size();
    if (words.size() != m_width) {
      throw std::invalid_argument(
          fmt::format("the row has {} columns but the first has {}; if commas mark decimals, or spaces mark "
                      "thousands, save the file with semicolons between the columns",
                      words.size(), m_width));
    }
    // ns-2's tables have a 1 there.
    if (words.size() == 3 && m_table.Real(words[1]) != 1 && m_read.headerLine == 0 &&
        !std::exchange(m_warnedOfMiddle, true))
      Warn(m_table.Where().line,
           "the middle column is not used; a header such as size,count,cdf would say which is which");
    return {words.front(), words.back()};
  }

  void ReadRow() {
    auto [size, probability] = CellsOfRow();
    if (!probability.empty() && probability.back() == '%') {
      m_percentSigns = true;
      probability = Trim(probability.substr(0, probability.size() - 1));
    }
    m_read.allWhole &= AsWhole(size) && AsWhole(probability) && !m_percentSigns;
    const Point point{m_table.Real(size), m_table.Real(probability)};
    if (point.bytes < 0 || point.probability < 0)
      throw std::invalid_argument("the row has a negative number");
    if (!m_read.points.empty() && point.bytes < m_read.points.back().bytes) {
      throw std::invalid_argument(
          fmt::format("the size falls from {} to {}; a cumulative table is in order of size",
                      m_read.points.back().bytes, point.bytes));
    }
    if (!m_read.points.empty() && point.probability < m_read.points.back().probability) {
      throw std::invalid_argument(fmt::format(
          "the table is not cumulative: the probability falls from {} to {}; each must be the share "
          "of flows up to its size",
          m_read.points.back().probability, point.probability));
    }
    m_read.points.push_back(point);
  }

  void CheckCumulative() const {
    const Point& last = m_read.points.back();
    if (IsNear(last.probability, 100) || (IsNear(last.probability, 1) && !m_percentSigns)) return;
    throw std::invalid_argument(fmt::format(
        "the table is not cumulative, or is cut short: the last probability is {}{}, not 1 or 100%{}",
        last.probability, m_percentSigns ? "%" : "",
        IsNear(last.bytes, 1) || IsNear(last.bytes, 100) ? "; the size must be in the first column" : ""));
  }

  TextTable& m_table;
  Warnings& m_warnings;
  WrittenSizes m_read;
  Header m_header;
  std::optional<WrittenSizes::Mean> m_lone;
  std::optional<size_t> m_sizeColumn;
  std::optional<size_t> m_shareColumn;
  std::optional<Columns> m_named;  ///< if the header says which column is which
  size_t m_width = 0;
  bool m_percentSigns = false;
  bool m_headedPercent = false;
  bool m_headedUnit = false;
  bool m_warnedOfMiddle = false;
};

}  // namespace

WrittenSizes ReadWrittenSizes(TextTable& table, Warnings& warnings) {
  return SizeTableReader(table, warnings).Read();
}

}  // namespace weft
