#pragma once

// Files in a folder that several processes, perhaps on several machines, share.

#include <cstdint>
#include <string>
#include <string_view>

namespace weft {

/// The bytes of a file as they are. Empty if it cannot be read.
std::string FileBytes(const std::string& path);

/// Whoever reads `path` sees the old bytes or the new, whole. A file that has them already is left alone.
void ReplaceFile(const std::string& path, std::string_view bytes);

/// The sole right to the thing called `name` in a folder. It ends with its process at the latest, and a
/// process holds one at a time. On a file system that has no locks, everyone gets the right.
class FolderLock {
 public:
  enum class Wait { Yes, No };

  FolderLock(const std::string& folder, std::string_view name, Wait wait = Wait::Yes);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// False if another has it, and this did not wait.
  bool IsMine() const { return m_mine; }

 private:
  int m_file;
  bool m_mine;
};

/// Whether a folder of the PATH has the program.
bool IsOnPath(const std::string& program);

/// A number that stands for a name, and is the same on every machine.
uint32_t NameHash(std::string_view name);

}  // namespace weft
