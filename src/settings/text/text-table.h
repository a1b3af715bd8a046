#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/error.h"
#include "settings/text/table-notes.h"
#include "settings/units.h"

namespace weft {

/// Rows of cells, as people and spreadsheets write them. It finds the separator (spaces, tabs, commas or
/// semicolons) and the decimal mark, takes quotes off, and passes over blank rows and comments.
///
/// A header comes with its units in its cells, as in "rate (Mbps)", wherever the file states them: in a row
/// below the header, which is then no row of its own, or in a title or a comment.
///
/// Faults throw std::invalid_argument. Read within `Blaming(table.Where(), ...)` to give them their line.
class TextTable {
 public:
  using Row = std::vector<std::string_view>;

  /// How many rows of titles may stand above a table.
  static constexpr int kMostTitles = 20;
  static constexpr size_t kMostCells = 300'000;

  /// `text` is decoded, and must outlive the table.
  TextTable(std::string_view text, std::string source);

  /// Moves to the next row. False at the end.
  bool Next();
  void Rewind();
  /// Moves on to the first row for which `found()` holds. If only titles could be passed to reach none, it
  /// rewinds and returns false.
  template <class Test>
  bool SkipTitles(Test found) {
    for (int row = 0; row <= kMostTitles && Next(); ++row) {
      if (found()) return true;
    }
    Rewind();
    return false;
  }
  /// Takes the comment just above this row for the row, as if its mark were not there. The next row is then
  /// this one again. False if there is none.
  bool BackToComment();

  bool IsSpaced() const { return m_separator == ' '; }
  /// It follows the table from row to row.
  const Place& Where() const { return m_place; }
  /// The row as written.
  std::string_view Line() const { return m_line; }
  /// Without the empty cells at the end. They are good until the next row.
  const Row& Cells() const { return m_cells; }
  std::string_view Cell(size_t column) const { return column < m_cells.size() ? m_cells[column] : ""; }
  /// For formats that have no empty cells and no spaces within one: tabs and spaces may be mixed.
  const Row& Words();
  /// The lines after this row that are neither blank nor comments, counted without reading them.
  size_t CountRest() const;
  /// The rows above this one, as written.
  std::vector<TableNote> Titles() const;
  /// The titles, and the comments of the file; of a very long file, the first of them.
  std::vector<TableNote> Notes() const;

  /// The cell with a point for its decimal mark and no marks between thousands. Good until the next call.
  std::string_view Plain(std::string_view cell);
  double Real(std::string_view cell);
  uint64_t Whole(std::string_view cell);

 private:
  /// The decimal marks that the file shows beyond doubt.
  struct Marks {
    bool point = false;
    bool comma = false;
  };

  bool NextAsWritten();
  void MoveTo(const TableNote& comment);
  std::vector<std::string> CellsOf(const TableNote& comment) const;
  void CompleteHeader();
  void TakeUnitsBelow(std::vector<std::string>& header);
  void Split(size_t begin);
  size_t TakeCell(size_t at, size_t& end, char separator);
  size_t TakeQuoted(size_t at);
  char DecimalMarkFor(std::string_view cell, char mark);

  std::string_view m_text;
  Place m_place;
  char m_separator;
  size_t m_position = 0;
  int m_linesRead = 0;
  std::string_view m_line;
  int m_rowsRead = 0;
  TableNote m_comment;  ///< the last above this row, without its mark
  TableNote m_earlierComment;
  Row m_cells;
  Row m_words;
  std::deque<std::string> m_unquoted;
  std::string m_joined;
  std::string m_plain;
  std::optional<Marks> m_marks;
};

}  // namespace weft
