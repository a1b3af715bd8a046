#include "report/io/files.h"

#include <boost/crc.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

#include "settings/text/text-file.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

// Each name or purpose is one byte of the lock file. NFS passes such locks to its server.
constexpr int64_t kLockBytes = int64_t{1} << 30;
constexpr int64_t kFirstClaimByte = 2 * kLockBytes;

int OpenLockFile(const std::string& folder) {
  return open((folder + "/" + kLockFile).c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
}

struct flock LockRange(int type, int64_t start, int64_t length) {
  struct flock range {};
  range.l_type = static_cast<int16_t>(type);
  range.l_whence = SEEK_SET;
  range.l_start = start;
  range.l_len = length;
  return range;
}

}  // namespace

std::string FileBytes(const std::string& path) {
  // Opening a pipe would wait for ever.
  if (std::error_code absent; !fs::is_regular_file(path, absent)) return "";
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

bool IsTaken(const std::string& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

bool IsRealFolder(const std::string& path) {
  std::error_code absent;
  return fs::is_directory(fs::symlink_status(path, absent));
}

std::vector<std::string> EntriesOf(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) names.push_back(entry.path().filename());
  std::sort(names.begin(), names.end());
  return names;
}

std::vector<std::string> FilesUnder(const std::string& folder) {
  std::vector<std::string> names;
  for (const std::string& entry : EntriesOf(folder)) {
    const fs::path path = fs::path(folder) / entry;
    if (!IsRealFolder(path)) {
      names.push_back(entry);
      continue;
    }
    for (const std::string& name : FilesUnder(path)) names.push_back(fs::path(entry) / name);
  }
  return names;
}

void ReplaceFile(const std::string& path, std::string_view bytes) {
  if (!bytes.empty() && FileBytes(path) == bytes) return;
  // A process id would not tell machines apart.
  const std::string draft =
      std::filesystem::path(path).replace_filename(fmt::format(".draft-{:08x}", std::random_device()()));
  try {
    WriteFile(draft, bytes);
    std::filesystem::rename(draft, path);
  } catch (const std::system_error& error) {
    unlink(draft.c_str());
    throw std::system_error(error.code(), "cannot write " + path);
  }
}

FolderLock::FolderLock(const std::string& folder, std::string_view name, Wait wait)
    : m_file(OpenLockFile(folder)) {
  // A lock of the open file, unlike one of the process, outlasts the closing of another.
  struct flock range = LockRange(F_WRLCK, NameHash(name) / 2, 1);
  m_mine = fcntl(m_file, wait == Wait::Yes ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0 ||
           (errno != EACCES && errno != EAGAIN);
}

FolderLock::~FolderLock() {
  if (m_file >= 0) close(m_file);
}

FolderClaim::FolderClaim(const std::string& folder, std::string_view purpose)
    : m_file(OpenLockFile(folder)), m_byte(kFirstClaimByte + 1 + NameHash(purpose) % kLockBytes) {
  struct flock range = LockRange(F_RDLCK, m_byte, 1);
  fcntl(m_file, F_OFD_SETLK, &range);
}

FolderClaim::~FolderClaim() {
  if (m_file >= 0) close(m_file);
}

bool FolderClaim::IsContested() const {
  for (struct flock range : {LockRange(F_WRLCK, kFirstClaimByte, m_byte - kFirstClaimByte),
                             LockRange(F_WRLCK, m_byte + 1, kLockBytes)}) {
    if (fcntl(m_file, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK) return true;
  }
  return false;
}

bool IsOnPath(const std::string& program) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((std::filesystem::path(folder) / program).c_str(), X_OK) == 0) return true;
  }
  return false;
}

uint32_t NameHash(std::string_view name) {
  boost::crc_32_type crc;
  crc.process_bytes(name.data(), name.size());
  return crc.checksum();
}

}  // namespace weft
