#pragma once

#include <string>

#include "settings/error.h"

namespace weft::cli {

/// Writes an exported topology, with a last comment by which it can be known again. Throws InputError if
/// `path` is an input, or any file but an earlier export that has not been edited.
Warnings WriteExport(const std::string& path, const std::string& text);

}  // namespace weft::cli
