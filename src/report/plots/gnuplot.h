#pragma once

#include <string>
#include <vector>

namespace weft {

/// Runs NAME.gp in `folder` for each name, side by side. Each must write NAME.svg and NAME.pdf, which come
/// out the same every time. Returns a line that says what went wrong, or nothing.
std::string RunGnuplot(const std::vector<std::string>& names, const std::string& folder);

}  // namespace weft
