#include "report/io/programs.h"

#include <cstdlib>
#include <filesystem>
#include <optional>

#include "report/io/files.h"

namespace weft {
namespace {

/// The archive's launcher starts this program through a dynamic loader, which is all that /proc/self/exe then
/// shows. So it says where the archive is.
std::optional<std::string> ArchiveFolder() {
  const char* folder = std::getenv("WEFT_PORTABLE_FOLDER");
  return folder != nullptr ? std::optional<std::string>(folder) : std::nullopt;
}

}  // namespace

std::string OwnProgram() {
  if (const std::optional<std::string> archive = ArchiveFolder()) return *archive + "/bin/weft";
  return std::filesystem::read_symlink("/proc/self/exe");
}

std::string GnuplotProgram() {
  if (const std::optional<std::string> archive = ArchiveFolder()) return *archive + "/bin/weft-gnuplot";
  return IsOnPath("gnuplot") ? "gnuplot" : "";
}

}  // namespace weft
