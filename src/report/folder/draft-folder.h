#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/io/files.h"

namespace weft {

/// A hidden place within a folder, where files are written before they are moved to where they belong. It is
/// removed with this object. If the process is killed, another can tell that the draft is dead.
class DraftFolder {
 public:
  /// Without a `name`, it takes the process id. Throws std::system_error.
  explicit DraftFolder(const std::string& folder, const std::string& name = "");
  DraftFolder(const DraftFolder&) = delete;
  DraftFolder& operator=(const DraftFolder&) = delete;
  ~DraftFolder();

  /// Where to write. It is empty at first, and may be renamed.
  const std::string& Path() const { return m_path; }

  enum class Found { NoDraft, Cleared, InUse };
  /// Removes the draft that has this name, unless its process is alive.
  static Found ClearIfDead(const std::string& folder, const std::string& name);
  /// The same for all in the folder. Returns how many are in use.
  static size_t ClearDeadIn(const std::string& folder);
  /// The names of what look like the folder's drafts.
  static std::vector<std::string> NamesIn(const std::string& folder);

 private:
  std::string m_shell;
  std::string m_path;
  std::optional<FolderLock> m_lock;
};

}  // namespace weft
