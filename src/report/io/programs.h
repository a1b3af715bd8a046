#pragma once

// Where this program, and those that it runs, are.

#include <string>

namespace weft {

/// The absolute path that starts this program again.
std::string OwnProgram();

/// The gnuplot of the portable archive, if this program is part of one, or else the name to look for on the
/// PATH. Empty if there is none.
std::string GnuplotProgram();

}  // namespace weft
