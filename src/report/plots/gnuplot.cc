#include "report/plots/gnuplot.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <deque>
#include <filesystem>
#include <system_error>

#include "report/io/files.h"
#include "report/io/programs.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// gnuplot starts in the folder, so that the folder's name passes through neither a shell nor a script.
class WorkingFolder {
 public:
  explicit WorkingFolder(const std::string& folder) { fs::current_path(folder); }
  WorkingFolder(const WorkingFolder&) = delete;
  WorkingFolder& operator=(const WorkingFolder&) = delete;
  ~WorkingFolder() {
    std::error_code ignored;
    fs::current_path(m_before, ignored);
  }

 private:
  fs::path m_before = fs::current_path();
};

/// One gnuplot that runs a script of the working folder. It is started with no shell, which a machine may
/// lack.
class Gnuplot {
 public:
  Gnuplot(std::string program, const std::string& name) {
    std::string locale = "LC_ALL=C.UTF-8";
    // Otherwise cairo 1.18 compresses the part of a PDF that has its date, which then cannot be blanked.
    std::string uncompressed = "CAIRO_DEBUG_PDF=1";
    std::vector<char*> environment{locale.data(), uncompressed.data()};
    for (char** entry = environ; *entry != nullptr; ++entry) {
      if (std::string_view(*entry).rfind("LC_ALL=", 0) != 0) environment.push_back(*entry);
    }
    environment.push_back(nullptr);
    std::string defaults = "--default-settings";
    std::string script = "./" + name + ".gp";
    const std::array<char*, 4> words{program.data(), defaults.data(), script.data(), nullptr};
    // If it does not start, its plot is missing, and that is reported.
    if (posix_spawnp(&m_id, words[0], nullptr, nullptr, words.data(), environment.data()) != 0) m_id = 0;
  }
  Gnuplot(const Gnuplot&) = delete;
  Gnuplot& operator=(const Gnuplot&) = delete;
  ~Gnuplot() {
    while (m_id != 0 && waitpid(m_id, nullptr, 0) < 0 && errno == EINTR) continue;
  }

 private:
  pid_t m_id = 0;
};

/// Blanks the time of writing, keeping every offset in the file. Returns false if the file is not whole.
bool RemoveDate(const std::string& pdf) {
  std::string bytes = FileBytes(pdf);
  if (bytes.rfind("%%EOF") == std::string::npos) return false;
  const size_t begin = bytes.rfind("/CreationDate (");
  const size_t end = bytes.find(')', begin);
  if (end != std::string::npos) WriteFile(pdf, bytes.replace(begin, end + 1 - begin, end + 1 - begin, ' '));
  return true;
}

}  // namespace

std::string ScriptHeading(const std::string& name) {
  return "# Run `gnuplot " + name + ".gp` in this folder to draw the figure again.\n";
}

bool RunScripts(const std::vector<std::string>& names, const std::string& folder) {
  constexpr size_t kMostAtOnce = 4;
  const std::string program = GnuplotProgram();
  if (program.empty()) return false;
  const WorkingFolder here(folder);
  std::deque<Gnuplot> running;
  for (const std::string& name : names) {
    if (running.size() == kMostAtOnce) running.pop_front();
    running.emplace_back(program, name);
  }
  return true;
}

std::string RunGnuplot(const std::vector<std::string>& names, const std::string& folder) {
  if (names.empty()) return "";
  if (!RunScripts(names, folder))
    return "gnuplot is not installed (Debian: gnuplot-nox), so plots/ has only data and scripts";
  const WorkingFolder here(folder);
  std::string problem;
  for (const std::string& name : names) {
    for (const auto& [picture, whole] :
         {std::pair(name + ".svg", FileBytes(name + ".svg").rfind("</svg>") != std::string::npos),
          std::pair(name + ".pdf", RemoveDate(name + ".pdf"))}) {
      if (whole) continue;
      // gnuplot does not say so.
      if (fs::space(".").available == 0) throw std::system_error(ENOSPC, std::generic_category());
      fs::remove(picture);
      problem = "gnuplot did not finish plots/" + name + ".gp";
    }
  }
  return problem;
}

}  // namespace weft
