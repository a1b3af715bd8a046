#pragma once

// Files in a folder that several processes, perhaps on several machines, share.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

/// The bytes of a file as they are. Empty if it cannot be read, or is no regular file.
std::string FileBytes(const std::string& path);

/// Whether anything has this name, even a link that leads nowhere.
bool IsTaken(const std::string& path);
/// A folder, and not a link to one.
bool IsRealFolder(const std::string& path);
/// The names in a folder, in order. None if it cannot be read.
std::vector<std::string> EntriesOf(const std::string& folder);
/// The same for the files at any depth, as paths from the folder.
std::vector<std::string> FilesUnder(const std::string& folder);

/// Whoever reads `path` sees the old bytes or the new, whole. A file that has them already is left alone.
void ReplaceFile(const std::string& path, std::string_view bytes);

/// An empty file, whose bytes are what is locked.
constexpr const char* kLockFile = ".lock";

/// The sole right to the thing called `name` in a folder. It ends with its process, and any that was forked
/// from it, at the latest. On a file system that has no locks, everyone gets the right.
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

/// The right to a folder for one `purpose`, which any number of processes with that purpose share. It ends
/// as a FolderLock does.
class FolderClaim {
 public:
  FolderClaim(const std::string& folder, std::string_view purpose);
  FolderClaim(const FolderClaim&) = delete;
  FolderClaim& operator=(const FolderClaim&) = delete;
  ~FolderClaim();

  /// Whether there is also a claim for another purpose.
  bool IsContested() const;

 private:
  int m_file;
  int64_t m_byte;
};

/// Whether a folder of the PATH has the program.
bool IsOnPath(const std::string& program);

/// A number that stands for a name, and is the same on every machine.
uint32_t NameHash(std::string_view name);

}  // namespace weft
