#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

#include "settings/text/text-encoding.h"

namespace weft {

/// Reads a text file of at most `limit` bytes, as it was saved. Throws InputError.
std::string ReadFileBytes(const std::string& path, uint64_t limit);
/// Reads and decodes a file of at most `limit` bytes. Throws InputError.
std::string ReadTextFile(const std::string& path, uint64_t limit);

/// A file being written. Every failure, a full disk included, throws std::system_error with the path.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(std::string_view bytes);
  /// The file is only known to be whole once this returns.
  void Close();

 private:
  [[noreturn]] void Fail() const;

  std::string m_path;
  std::FILE* m_file;
};

void WriteFile(const std::string& path, std::string_view bytes);

/// `text` with each byte that `escape` selects, and each '%', written as %XX.
std::string PercentEncode(std::string_view text, bool (*escape)(char));

}  // namespace weft
