#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "report/folder/draft-folder.h"
#include "report/folder/own-files.h"

namespace weft {

/// A run's folder. Files are written to one side and moved in at the end, so a run that fails leaves earlier
/// results as they were, and nothing of its own.
class ResultFolder {
 public:
  /// Throws InputError if `path` has anything in it, unless `replace` is set. Even then, only the files of an
  /// earlier run are replaced.
  /// With `isDraft`, the files are written straight into it, since a sweep of short runs would feel the cost
  /// of a second draft.
  ResultFolder(const std::string& path, bool replace, bool isDraft = false);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  /// Creates the first of `path`, `path`-2, `path`-3, ... that does not exist, and returns its name. One that
  /// has only what a killed run left is taken again.
  static std::string CreateUnused(const std::string& path);

  /// Where to write.
  std::string Draft() const { return m_draft ? m_draft->Path() : m_path.string(); }
  /// Writes the saved scenario and its inputs there. Throws InputError if another's file is in the way of
  /// those, or of a table that the run cannot do without.
  void Begin(NamedBytes saved, bool hasEvents) const;
  /// With `keepPlots`, the earlier plots and page stay if the results are the same.
  Warnings Commit(bool keepPlots = false);
  /// Removes what has not been committed.
  void Close();

 private:
  void Open(bool replace);

  std::filesystem::path m_path;
  std::optional<DraftFolder> m_draft;
  bool m_created = false;
};

}  // namespace weft
