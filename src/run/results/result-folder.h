#pragma once

#include <filesystem>
#include <string>

namespace weft {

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
  void Commit();

 private:
  std::filesystem::path m_path;
  std::filesystem::path m_draft;
  bool m_created = false;
};

}  // namespace weft
