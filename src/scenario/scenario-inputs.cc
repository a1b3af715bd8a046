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

void VisitFilesNamed(Value& value, std::string_view key, const std::filesystem::path& folder,
                     const std::function<void(Value&, const std::string&)>& visit) {
  key.remove_prefix(key.rfind('.') + 1);
  for (Value& item : value.items) VisitFilesNamed(item, item.key.empty() ? key : item.key, folder, visit);
  if (value.kind != Value::Kind::Text || (key != "path" && key != "file" && key != "sizes")) return;
  for (const std::filesystem::path& path : {folder / value.text, std::filesystem::path(value.text)}) {
    if (std::error_code absent; std::filesystem::is_regular_file(path, absent)) return visit(value, path);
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

std::vector<std::string> InputPathsOf(const Scenario& scenario) {
  std::vector<std::string> paths{scenario.run.origin.table.source};
  ForEachFile(scenario, [&](const InputFile& file) { paths.push_back(file.Path()); });
  return paths;
}

void ForEachFileNamed(Value& document, const std::string& folder,
                      const std::function<void(Value& value, const std::string& path)>& visit) {
  VisitFilesNamed(document, "", folder, visit);
}

std::vector<std::string> InputPathsOf(Value document, const std::string& path) {
  std::vector<std::string> paths{path};
  ForEachFileNamed(document, std::filesystem::path(path).parent_path(),
                   [&](Value& /*value*/, const std::string& file) { paths.push_back(file); });
  return paths;
}

}  // namespace weft
