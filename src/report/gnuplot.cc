#include "report/gnuplot.h"

#include <gnuplot-iostream.h>

#include <deque>
#include <filesystem>

#include "report/files.h"
#include "settings/text-file.h"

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

std::string RunGnuplot(const std::vector<std::string>& names, const std::string& folder) {
  if (names.empty()) return "";
  if (!IsOnPath("gnuplot"))
    return "gnuplot is not installed (Debian: gnuplot-nox), so plots/ has only data and scripts";
  const WorkingFolder here(folder);
  {
    constexpr size_t kMostAtOnce = 4;
    std::deque<Gnuplot> running;
    for (const std::string& name : names) {
      if (running.size() == kMostAtOnce) running.pop_front();
      running.emplace_back("LC_ALL=C.UTF-8 exec gnuplot --default-settings")
          << "load '" << name << ".gp'\nexit" << std::endl;
    }
  }
  std::string problem;
  for (const std::string& name : names) {
    if (!RemoveDate(name + ".pdf")) problem = "gnuplot did not finish plots/" + name + ".gp";
  }
  return problem;
}

}  // namespace weft
