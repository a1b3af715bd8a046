#include "network/result-table.h"

#include <fmt/ranges.h>

#include "settings/registry.h"

namespace weft {

ResultTable::ResultTable(const std::string& name, const std::vector<std::string>& columns)
    : m_fileName(fmt::format("{}{}.csv", kPrefix, name)), m_columns(columns.size()) {
  CheckPlainName("table", name);
  std::vector<std::string> header(columns.size());
  std::transform(columns.begin(), columns.end(), header.begin(), CsvField);
  m_text = fmt::format("{}\n", fmt::join(header, ","));
}

ResultTable ResultTable::BuiltIn(const std::string& name, const std::vector<std::string>& columns) {
  ResultTable table(name, columns);
  table.m_fileName.erase(0, kPrefix.size());
  return table;
}

void ResultTable::AddFields(const std::vector<std::string>& fields) {
  if (fields.size() != m_columns) {
    throw std::invalid_argument(
        fmt::format("{} has {} columns, but a row has {} cells", m_fileName, m_columns, fields.size()));
  }
  m_text += fmt::format("{}\n", fmt::join(fields, ","));
  m_hasRows = true;
}

}  // namespace weft
