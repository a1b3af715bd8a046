#include "report/folder/draft-folder.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

#include "settings/text/words.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

// A draft is .draft-NAME/weft-draft. Beside it is the lock that its process holds.
constexpr std::string_view kDraftPrefix = ".draft-";
constexpr const char* kDraftContents = "/weft-draft";

std::string ShellOfDraft(const std::string& folder, const std::string& name) {
  return fmt::format("{}/{}{}", folder, kDraftPrefix, name);
}

bool IsDraftShell(const std::string& shell) {
  if (!IsRealFolder(shell)) return false;
  const std::vector<std::string> entries = EntriesOf(shell);
  return IsRealFolder(shell + kDraftContents) || entries.empty() ||
         (entries == std::vector<std::string>{kLockFile} && FileBytes(shell + "/" + kLockFile).empty());
}

void RemoveDraft(const std::string& shell) {
  std::error_code ignored;
  fs::remove_all(shell + kDraftContents, ignored);
  if (fs::file_size(shell + "/" + kLockFile, ignored) == 0) fs::remove(shell + "/" + kLockFile, ignored);
}

/// Release 0.1 wrote straight into .draft-PID, with no lock. For a run of a sweep, that was within another.
bool IsDeadDraftOfRelease(const std::string& folder, const std::string& name) {
  const std::string shell = ShellOfDraft(folder, name);
  if (!IsRealFolder(shell)) return false;
  if (const std::optional<uint64_t> process = AsWhole(name); process && *process <= INT32_MAX) {
    return StartsWith(FileBytes(shell + "/scenario.toml"), "format = 1\nseed = ") &&
           kill(static_cast<pid_t>(*process), 0) != 0 && errno == ESRCH;
  }
  const std::vector<std::string> inner = DraftFolder::NamesIn(shell);
  return inner.size() == 1 && EntriesOf(shell).size() == 1 && IsDeadDraftOfRelease(shell, inner[0]);
}

}  // namespace

DraftFolder::DraftFolder(const std::string& folder, const std::string& name) {
  const std::string wanted = ShellOfDraft(folder, name.empty() ? std::to_string(getpid()) : name);
  for (int number = 1;; ++number) {
    m_shell = number == 1 ? wanted : fmt::format("{}~{}", wanted, number);
    m_path = m_shell + kDraftContents;
    if (mkdir(m_shell.c_str(), 0777) != 0) {
      if (errno == EEXIST) continue;
      throw std::system_error(errno, std::generic_category(), "cannot write in " + folder);
    }
    m_lock.emplace(m_shell, "");
    if (mkdir(m_path.c_str(), 0777) == 0) return;
    // Until it was locked, another process could take it for dead.
    const int cause = errno;
    if (cause == ENOENT) continue;
    RemoveDraft(m_shell);
    rmdir(m_shell.c_str());
    throw std::system_error(cause, std::generic_category(), "cannot write in " + folder);
  }
}

DraftFolder::~DraftFolder() {
  RemoveDraft(m_shell);
  m_lock.reset();  // NFS keeps a removed file in its folder for as long as it is open
  rmdir(m_shell.c_str());
}

DraftFolder::Found DraftFolder::ClearIfDead(const std::string& folder, const std::string& name) {
  const std::string shell = ShellOfDraft(folder, name);
  if (IsDeadDraftOfRelease(folder, name)) {
    std::error_code ignored;
    fs::remove_all(shell, ignored);
    return Found::Cleared;
  }
  if (!IsDraftShell(shell)) return Found::NoDraft;
  if (const FolderLock lock(shell, "", FolderLock::Wait::No); lock.IsMine()) {
    RemoveDraft(shell);
  } else {
    return Found::InUse;
  }
  rmdir(shell.c_str());
  return Found::Cleared;
}

size_t DraftFolder::ClearDeadIn(const std::string& folder) {
  const std::vector<std::string> names = NamesIn(folder);
  return std::count_if(names.begin(), names.end(),
                       [&](const std::string& name) { return ClearIfDead(folder, name) == Found::InUse; });
}

std::vector<std::string> DraftFolder::NamesIn(const std::string& folder) {
  std::vector<std::string> names;
  for (const std::string& entry : EntriesOf(folder)) {
    if (StartsWith(entry, kDraftPrefix)) names.push_back(entry.substr(kDraftPrefix.size()));
  }
  return names;
}

}  // namespace weft
