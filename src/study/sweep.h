#pragma once

#include <functional>
#include <string>
#include <vector>

#include "study/study-folder.h"

namespace weft {

/// Every `count`th run, starting with the `index`th, from 1.
struct Shard {
  size_t index = 1;
  size_t count = 1;

  /// From "I/N". Throws InputError.
  static Shard Parse(const std::string& text);
  /// Its part of `total` things, which count from 0.
  std::vector<size_t> Of(size_t total) const;
};

/// Those of `runs` that have no results. One that is outdated is first set aside, with a warning, and with
/// `force` so is every one. One that does not say what code made it is kept, also with a warning.
std::vector<size_t> PendingRuns(StudyFolder& folder, const std::vector<size_t>& runs, bool force,
                                Warnings& warnings);

struct SweepOptions {
  size_t jobs = 1;
  std::function<Scenario(size_t run)> load;
  /// Hears of each run that has ended, and its warnings.
  std::function<void(const StudyRun&, const Warnings&)> ended;
  std::function<bool()> goOn;
  size_t threads = 1;  ///< for each run
};

/// Makes each run in a process of its own. One that fails does not stop the others. Returns false if `goOn`
/// did.
bool MakeRuns(StudyFolder& folder, const std::vector<size_t>& runs, const SweepOptions& options);

}  // namespace weft
