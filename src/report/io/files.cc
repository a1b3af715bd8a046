#include "report/io/files.h"

#include <boost/crc.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

#include "settings/text/text-file.h"

namespace weft {

std::string FileBytes(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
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
    : m_file(open((folder + "/.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  // Each name is one byte of an empty file. NFS passes such locks to its server.
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = NameHash(name) / 2;
  range.l_len = 1;
  m_mine = fcntl(m_file, wait == Wait::Yes ? F_SETLKW : F_SETLK, &range) == 0 ||
           (errno != EACCES && errno != EAGAIN);
}

FolderLock::~FolderLock() {
  if (m_file >= 0) close(m_file);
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
