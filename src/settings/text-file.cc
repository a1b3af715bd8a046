#include "settings/text-file.h"

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <iterator>
#include <memory>
#include <system_error>

#include "settings/error.h"

namespace weft {
namespace {

namespace utf = boost::locale::utf;

template <class Unit>
std::string Transcode(std::basic_string_view<Unit> units, const std::string& source) {
  constexpr utf::code_point kByteOrderMark = 0xfeff;
  constexpr utf::code_point kDosEndOfFile = 0x1a;
  std::string out;
  out.reserve(units.size());
  utf::code_point previous = 0;
  for (auto at = units.begin(); at != units.end();) {
    const utf::code_point c = utf::utf_traits<Unit>::decode(at, units.end());
    if (c == utf::illegal || c == utf::incomplete || c == 0) {
      const auto line = static_cast<int>(std::count(out.begin(), out.end(), '\n') + 1);
      throw InputError({source, line}, "this is not text in UTF-8 or UTF-16; save the file as UTF-8");
    }
    const bool skipped = (c == kByteOrderMark && out.empty()) || (c == '\n' && previous == '\r') ||
                         (c == kDosEndOfFile && at == units.end());
    if (!skipped) utf::utf_traits<char>::encode(c == '\r' ? '\n' : c, std::back_inserter(out));
    previous = c;
  }
  return out;
}

}  // namespace

std::string DecodeText(std::string_view bytes, const std::string& source) {
  if (bytes.size() >= 2 && bytes.size() % 2 == 0) {
    const bool little = bytes.substr(0, 2) == "\xff\xfe" || (bytes[0] != 0 && bytes[1] == 0);
    const bool big = bytes.substr(0, 2) == "\xfe\xff" || (bytes[0] == 0 && bytes[1] != 0);
    if (little || big) {
      std::u16string units;
      for (size_t i = 0; i < bytes.size(); i += 2) {
        const auto high = static_cast<uint8_t>(bytes[little ? i + 1 : i]);
        const auto low = static_cast<uint8_t>(bytes[little ? i : i + 1]);
        units += static_cast<char16_t>(high << 8 | low);
      }
      return Transcode<char16_t>(units, source);
    }
  }
  return Transcode<char>(bytes, source);
}

std::string ReadTextFile(const std::string& path, uint64_t limit) {
  const auto unreadable = [&] {
    return InputError({path}, "cannot be read: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw unreadable();
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > limit) throw InputError({path}, fmt::format("is past the limit of {} bytes", limit));
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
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
