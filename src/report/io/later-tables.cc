#include "report/io/later-tables.h"

#include <fstream>

#include "report/folder/file-record.h"

namespace weft {

bool LaterTable::IsIn(const std::string& folder) const {
  std::string header;
  if (HasResult(folder, name)) std::getline(std::ifstream(PathIn(folder)), header);
  return header.size() >= columns.size() && header.substr(header.size() - columns.size()) == columns;
}

}  // namespace weft
