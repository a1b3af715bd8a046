#pragma once

// What a file in a folder of results is for, by its name there.

#include <string>

namespace weft {

/// The page, or a file of a plot.
bool IsIllustration(const std::string& name);
/// A plot as SVG or PDF.
bool IsPicture(const std::string& name);
/// A table of a sweep, or of runs side by side.
bool IsStudyTable(const std::string& name);
/// Such a table, or an illustration.
bool IsOfReport(const std::string& name);
/// The saved scenario, or the copy of a file that it reads.
bool IsOfScenario(const std::string& name);
/// The results would be misread if something else had this name, so the file cannot take another.
bool IsEssential(const std::string& name);

inline bool IsAnyFile(const std::string& /*name*/) { return true; }
inline bool IsNoFile(const std::string& /*name*/) { return false; }

}  // namespace weft
