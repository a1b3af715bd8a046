#include "scenario/scenario-inputs.h"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <set>

namespace weft {
namespace {

/// Every setting that names a file is listed here, but for those of rules and access lists, whose entries are
/// written into the saved scenario. `S` is Scenario, const or not.
template <class S, class Visit>
void ForEachFile(S& scenario, Visit visit) {
  const auto take = [&](auto& file) {
    if (file && file->IsLoaded()) visit(*file);
  };
  take(scenario.topologySettings.path);
  for (auto& block : scenario.traffic) {
    take(block.file);
    if (block.sizeSource) take(block.sizeSource->file);
  }
}

}  // namespace

void NameCopies(Scenario& scenario) {
  std::map<std::string, const InputFile*> taken;
  ForEachFile(scenario, [&](InputFile& file) {
    const std::string name = std::filesystem::path(file.Citation()).filename();
    for (int number = 2;
         taken.emplace(file.Citation(), &file).first->second->SavedBytes() != file.SavedBytes(); ++number)
      file.CiteAs(fmt::format("inputs/{}-{}", number, name));
  });
}

std::vector<InputCopy> InputsOf(const Scenario& scenario) {
  std::vector<InputCopy> copies;
  std::set<std::string> names;
  ForEachFile(scenario, [&](const InputFile& file) {
    if (file.Citation()[0] != '/' && names.insert(file.Citation()).second)
      copies.push_back({file.Citation(), file.SavedBytes()});
  });
  return copies;
}

void CiteOriginals(Scenario& scenario) {
  ForEachFile(scenario, [](InputFile& file) { file.CiteAs(std::filesystem::absolute(file.Path())); });
}

}  // namespace weft
