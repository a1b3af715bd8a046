#include "settings/text/text-file.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include "settings/error.h"
#include "settings/text/words.h"

namespace weft {

using namespace std::string_view_literals;

std::string ReadFileBytes(const std::string& path, uint64_t limit) {
  const auto unreadable = [&] {
    return InputError({path}, "cannot be read: " + std::generic_category().message(errno));
  };
  const auto check = [&](uint64_t size) {
    if (size > limit) throw InputError({path}, fmt::format("is past the limit of {} bytes", limit));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  struct stat facts {};
  if (!file || fstat(fileno(file.get()), &facts) != 0) throw unreadable();
  check(facts.st_size);
  std::string bytes;
  bytes.reserve(facts.st_size);
  std::array<char, 1 << 16> block{};
  // A pipe or a device has no size. Four zeros that are a whole unit are text in no encoding.
  while (const size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check(bytes.size() + count);
    bytes.append(block.data(), count);
    if (StartsWith(bytes, "\0\0\0\0"sv)) break;
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

std::string ReadTextFile(const std::string& path, uint64_t limit) {
  std::string bytes = ReadFileBytes(path, limit);
  if (IsDecoded(bytes)) return bytes;
  return DecodeText(bytes, path);
}

OutputFile::OutputFile(std::string path)
    : m_path(std::move(path)), m_file(std::fopen(m_path.c_str(), "wbe")) {
  if (m_file == nullptr) Fail();
}

OutputFile::~OutputFile() {
  if (m_file != nullptr) std::fclose(m_file);
}

void OutputFile::Write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), m_file) != bytes.size()) Fail();
}

void OutputFile::Close() {
  std::FILE* file = m_file;
  m_file = nullptr;
  if (file != nullptr && std::fclose(file) != 0) Fail();
}

void OutputFile::Fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot write " + m_path);
}

void WriteFile(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.Write(bytes);
  file.Close();
}

std::string PercentEncode(std::string_view text, bool (*escape)(char)) {
  std::string out;
  for (const char c : text) {
    if (c == '%' || escape(c)) {
      out += fmt::format("%{:02X}", static_cast<uint8_t>(c));
    } else {
      out += c;
    }
  }
  return out;
}

}  // namespace weft
