#pragma once

// Release 0.1 kept no record of what it wrote, so its files are known by their names and by how they begin.

#include <string>
#include <vector>

namespace weft {

/// The names of Weft's files in a folder that has no record. There are none unless several files agree that
/// this is the folder of a run, a sweep or a report.
std::vector<std::string> RecogniseFiles(const std::string& folder);

/// Whether `name` is that of one of Weft's tables, and the file has other columns.
bool LacksOwnHeader(const std::string& folder, const std::string& name);

}  // namespace weft
