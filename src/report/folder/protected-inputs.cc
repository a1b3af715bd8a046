#include "report/folder/protected-inputs.h"

#include <sys/stat.h>

#include <filesystem>
#include <map>

namespace weft {
namespace {

/// Each path by its device and inode.
std::map<std::pair<dev_t, ino_t>, std::string>& ProtectedPaths() {
  static std::map<std::pair<dev_t, ino_t>, std::string> paths;
  return paths;
}

}  // namespace

void ProtectInputs(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    struct stat facts {};
    if (stat(path.c_str(), &facts) == 0)
      ProtectedPaths()[{facts.st_dev, facts.st_ino}] = std::filesystem::absolute(path);
  }
}

bool IsProtectedInput(const std::string& path) {
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return false;
  const auto found = ProtectedPaths().find({facts.st_dev, facts.st_ino});
  // The inode of a file that has been deleted is given to another.
  std::error_code absent;
  return found != ProtectedPaths().end() && std::filesystem::equivalent(path, found->second, absent);
}

}  // namespace weft
