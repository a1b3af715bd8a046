#pragma once

// From result folders to what a person sees. Faults in the folders throw InputError.

#include <string>

#include "report/study.h"

namespace weft {

/// Removes the page and the plots, which would no longer be true.
void RemoveIllustrations(const std::string& folder);

/// Fills plots/ and writes report.html for one run, in its own folder. Returns what went wrong with plots, in
/// which case any earlier ones stay.
Warnings ReportRun(const std::string& folder, std::string_view version);

struct ReportOptions {
  std::string folder;
  size_t threads = 1;
  bool page = true;  ///< and plots
};

struct StudyReport {
  std::string heading;
  std::string comparison;  ///< for a terminal
  Warnings warnings;
};

/// Writes the tables of a study, and then its plots and its page.
StudyReport ReportStudy(Study study, const ReportOptions& options);

}  // namespace weft
