#include "settings/input-file.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "settings/text/text-file.h"
#include "settings/text/words.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// A file name that is safe on any system, and in TOML.
std::string PlainName(const std::string& path) {
  constexpr size_t kLongest = 100;
  std::string name = fs::path(path).filename();
  name.erase(0, name.size() - std::min(name.size(), kLongest));
  const auto odd = [](unsigned char c) {
    return (c >= 0x80 || std::isalnum(c) == 0) && c != '.' && c != '-';
  };
  std::replace_if(name.begin(), name.end(), odd, '_');
  return name;
}

}  // namespace

std::string ResolvePath(const Value& value) {
  std::string written = Codec<std::string>::Read(value);
  if (written.empty() || written.find('\0') != std::string::npos)
    throw std::invalid_argument(Excerpt(written) + " is not the name of a file");
  const bool fromArgument = !value.appliedTo.empty();
  const fs::path folder = fs::path(fromArgument ? value.appliedTo : value.place.source).parent_path();
  const fs::path beside = folder / written;
  if (!fromArgument) return beside;
  std::error_code unknown;
  if (!fs::exists(beside, unknown)) return written;
  if (beside != written && fs::exists(written, unknown) && !fs::equivalent(written, beside, unknown)) {
    throw std::invalid_argument(
        fmt::format("{} is both here and beside the scenario, in {}; give the full path of the one you mean",
                    Quoted(written), Quoted(folder.string())));
  }
  return beside;
}

InputFile::InputFile(const Value& value)
    : m_path(ResolvePath(value)), m_citation("inputs/" + PlainName(m_path)), m_place(value.place) {}

const std::string& InputFile::Load(uint64_t limit) {
  if (m_text) return *m_text;
  try {
    m_bytes = std::make_shared<const std::string>(ReadFileBytes(m_path, limit));
  } catch (const InputError& error) {
    throw InputError(m_place, error.what());
  }
  m_text = IsDecoded(*m_bytes) ? m_bytes : std::make_shared<const std::string>(DecodeText(*m_bytes, m_path));
  return *m_text;
}

InputFile Codec<InputFile>::Read(const Value& value) { return InputFile(value); }

std::string Codec<InputFile>::Write(const InputFile& value) { return Quoted(value.Citation()); }

}  // namespace weft
