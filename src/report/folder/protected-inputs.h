#pragma once

// The files that this process was given to read. It never replaces, moves or deletes one, not even one that
// Weft wrote.

#include <string>
#include <vector>

namespace weft {

void ProtectInputs(const std::vector<std::string>& paths);

/// Whether `path` is one of them, under that name or through a link of either kind.
bool IsProtectedInput(const std::string& path);

}  // namespace weft
