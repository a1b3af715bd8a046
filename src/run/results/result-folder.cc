#include "run/results/result-folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "report/folder/digest.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

bool HasSameResults(const std::string& folder, const std::string& draft) {
  const std::vector<std::string> names = FilesUnder(draft);
  return std::all_of(names.begin(), names.end(), [&](const std::string& name) {
    return name == "run.json" ||
           (HasResult(folder, name) && FileDigest(folder + "/" + name) == FileDigest(draft + "/" + name));
  });
}

}  // namespace

ResultFolder::ResultFolder(const std::string& path, bool replace, bool isDraft) : m_path(path) {
  if (isDraft) return;
  try {
    Open(replace);
  } catch (const std::system_error& error) {
    Close();
    throw InputError({path}, "cannot hold results: " + error.code().message());
  } catch (const InputError&) {
    Close();
    throw;
  }
}

ResultFolder::~ResultFolder() { Close(); }

void ResultFolder::Open(bool replace) {
  m_created = !fs::exists(m_path) && fs::create_directories(m_path);
  if (!fs::is_directory(m_path)) throw InputError({m_path}, "this is a file, not a folder for results");
  // In this order, so that of two runs that start together, at least one sees the other.
  m_draft.emplace(m_path);
  if (DraftFolder::ClearDeadIn(m_path) > 1)
    throw InputError({m_path},
                     "Weft is already writing in this folder; wait for it, or choose another with --out");
  if (EntriesOf(m_path).size() == 1) return;
  if (!replace) {
    throw InputError(
        {m_path}, "the folder is not empty; choose another with --out, or replace its results with --force");
  }
  const OwnFiles own(m_path);
  if (own.Lists("study.json") || own.Lists("runs.csv"))
    throw InputError({m_path},
                     "this folder holds a study, which one run cannot replace; choose another with --out");
}

void ResultFolder::Begin(NamedBytes saved, bool hasEvents) const {
  for (const auto& [name, bytes] : saved) {
    const fs::path path = fs::path(Draft()) / name;
    fs::create_directories(path.parent_path());
    WriteFile(path, bytes);
  }
  if (!m_draft) return;
  for (const char* name : {"summary.json", "run.json", "flows.csv", "links.csv", "throughput.csv"})
    saved.emplace(name, "");
  if (hasEvents) saved.insert({{"events.csv", ""}, {"event-throughput.csv", ""}});
  OwnFiles(m_path).Require(saved);
}

void ResultFolder::Close() {
  m_draft.reset();
  if (m_created) rmdir(m_path.c_str());  // only if it is empty
}

std::string ResultFolder::CreateUnused(const std::string& path) {
  fs::create_directories(fs::path(path).parent_path());
  for (int number = 1;; ++number) {
    std::string name = number == 1 ? path : path + "-" + std::to_string(number);
    if (IsRealFolder(name) && !DraftFolder::NamesIn(name).empty() && DraftFolder::ClearDeadIn(name) == 0)
      rmdir(name.c_str());
    if (!IsTaken(name) && fs::create_directory(name)) return name;
  }
}

Warnings ResultFolder::Commit(bool keepPlots) {
  if (!m_draft) {
    OwnFiles::RecordDraft(m_path);
    return {};
  }
  keepPlots = keepPlots && HasSameResults(m_path, Draft());
  try {
    return OwnFiles(m_path).Take(
        Draft(), [&](const std::string& name) { return !keepPlots || !IsIllustration(name); });
  } catch (const InputError& error) {
    // A file has come into the way while the run was made, which may have taken hours.
    const std::string other = CreateUnused(m_path / "run");
    OwnFiles(other).Take(Draft(), IsNoFile);
    throw std::runtime_error(fmt::format("{}. The results of this run are in {}", error.what(), other));
  }
}

}  // namespace weft
