#pragma once

#include <memory>
#include <string>

#include "settings/codec.h"

namespace weft {

/// The file that a setting names. In a scenario, a relative path starts from the scenario's folder. After
/// --set it may start from there or from the current folder. Throws std::invalid_argument if that makes it
/// the name of two files.
std::string ResolvePath(const Value& value);

/// A setting that names a file. It keeps what it read, so that a run can save a copy of just that.
class InputFile {
 public:
  InputFile() = default;
  explicit InputFile(const Value& value);

  /// Reads the file, once, and returns it decoded. Throws InputError.
  const std::string& Load(uint64_t limit);
  bool IsLoaded() const { return m_bytes != nullptr; }
  /// Of a file that is loaded, as it was saved.
  const std::string& SavedBytes() const { return *m_bytes; }
  const std::string& Path() const { return m_path; }

  /// What a written scenario calls it: at first, the copy under inputs/.
  const std::string& Citation() const { return m_citation; }
  void CiteAs(std::string path) { m_citation = std::move(path); }

 private:
  std::string m_path;
  std::string m_citation;
  Place m_place;
  std::shared_ptr<const std::string> m_bytes;
  std::shared_ptr<const std::string> m_text;
};

WEFT_DECLARE_CODEC(InputFile, "path");

}  // namespace weft
