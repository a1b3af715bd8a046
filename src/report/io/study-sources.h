#pragma once

#include <string>
#include <vector>

#include "report/study.h"

namespace weft {

/// What a folder is, whatever files a user has put in it. It may still be damaged.
bool IsRunFolder(const std::string& folder);
bool IsSweepFolder(const std::string& folder);

/// A sweep's folder, with each run inspected. Throws InputError, as the others do.
Study StudyOfSweep(const std::string& folder);

/// One run, which need not have its run.json yet.
Study StudyOfRun(const std::string& folder, std::string_view version);

/// Runs side by side. Each folder is a run, a sweep, or a folder of runs. The keys are the settings in which
/// the runs differ.
Study StudyOfFolders(const std::vector<std::string>& folders);

}  // namespace weft
