#pragma once

// The files that a scenario reads. A written scenario refers to copies of them under inputs/.

#include <functional>
#include <string>
#include <vector>

#include "scenario/scenario.h"

namespace weft {

/// A file that a scenario has read, and that its saved form needs beside it.
struct InputCopy {
  std::string name;  ///< relative to the saved scenario, within inputs/
  std::string bytes;
};

/// Gives the copies of different files different names. Call it once all are loaded.
void NameCopies(Scenario& scenario);
std::vector<InputCopy> InputsOf(const Scenario& scenario);
/// The scenario's own path, and those of the files that it keeps a copy of.
std::vector<std::string> InputPathsOf(const Scenario& scenario);
/// Makes WriteScenario give the full paths of the files themselves, for a scenario that is shown and not
/// saved.
void CiteOriginals(Scenario& scenario);

/// Visits each value of a scenario's text that names a file, with the path of that file. Unlike a Scenario,
/// the text still has the files of rules and access lists, and those of [sweep]. `folder` is the scenario's.
void ForEachFileNamed(Value& document, const std::string& folder,
                      const std::function<void(Value& value, const std::string& path)>& visit);
/// The path of a scenario, and those of all the files that its document names.
std::vector<std::string> InputPathsOf(Value document, const std::string& path);

}  // namespace weft
