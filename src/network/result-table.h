#pragma once

#include <fmt/format.h>

#include <string>
#include <type_traits>
#include <vector>

#include "report/io/csv.h"

namespace weft {

/// A CSV file that a scheme adds to the results of a run.
class ResultTable {
 public:
  /// How the file of a user's table begins, so that no table of a later release can have its name.
  static constexpr std::string_view kPrefix = "scheme-";

  /// The file is scheme-NAME.csv. Throws std::invalid_argument unless the name has only lower-case letters,
  /// digits and hyphens.
  ResultTable(const std::string& name, const std::vector<std::string>& columns);
  /// For the tables that docs/results.md lists, whose files have no prefix.
  static ResultTable BuiltIn(const std::string& name, const std::vector<std::string>& columns);

  /// Each cell is a number or a text. Throws std::invalid_argument unless there is one for each column.
  template <class... Cells>
  void AddRow(const Cells&... cells) {
    AddFields({Field(cells)...});
  }

  const std::string& FileName() const { return m_fileName; }
  const std::string& Text() const { return m_text; }
  bool HasRows() const { return m_hasRows; }

 private:
  template <class Cell>
  static std::string Field(const Cell& cell) {
    if constexpr (std::is_arithmetic_v<Cell>) {
      return fmt::to_string(cell);
    } else {
      return CsvField(cell);
    }
  }
  void AddFields(const std::vector<std::string>& fields);

  std::string m_fileName;
  size_t m_columns;
  std::string m_text;
  bool m_hasRows = false;
};

}  // namespace weft
