#pragma once

#include <string>
#include <vector>

namespace weft {

/// The first line of NAME.gp.
std::string ScriptHeading(const std::string& name);

/// Runs NAME.gp in `folder` for each name, side by side. Returns false if there is no gnuplot.
bool RunScripts(const std::vector<std::string>& names, const std::string& folder);

/// The same for the scripts of figures. Each must write NAME.svg and NAME.pdf, which come
/// out the same every time. A picture that is not whole is removed. Returns a line that says what went wrong,
/// or nothing. Throws std::system_error if the disk is full.
std::string RunGnuplot(const std::vector<std::string>& names, const std::string& folder);

}  // namespace weft
