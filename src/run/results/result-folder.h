#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "settings/error.h"

namespace weft {

/// The key of run.json that lists the files of a scheme's own tables.
constexpr const char* kSchemeTablesKey = "scheme_tables";

/// The names of the files in a folder that look like a scheme's own tables.
std::set<std::string> SchemeTablesIn(const std::string& folder);

/// A run's folder. Files are written to one side and moved in at the end, so a run that fails leaves earlier
/// results as they were, and nothing of its own.
class ResultFolder {
 public:
  /// Throws InputError if `path` has anything in it, unless `replace` is set. Even then, only the files of an
  /// earlier run are replaced.
  ResultFolder(const std::string& path, bool replace);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  /// Creates the first of `path`, `path`-2, `path`-3, ... that does not exist, and returns its name.
  static std::string CreateUnused(const std::string& path);

  /// Where to write.
  std::string Draft() const { return m_draft; }
  /// Gives a scheme's table in the draft another name if a file that no run wrote is in its way.
  void AvoidOtherFiles(Warnings& warnings) const;
  void Commit();

 private:
  std::set<std::string> EarlierSchemeTables() const;

  std::filesystem::path m_path;
  std::filesystem::path m_draft;
  bool m_created = false;
};

}  // namespace weft
