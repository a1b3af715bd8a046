#include "settings/text/text-encoding.h"

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <iterator>

#include "settings/error.h"
#include "settings/text/words.h"

namespace weft {
namespace {

namespace utf = boost::locale::utf;

using namespace std::string_view_literals;

constexpr utf::code_point kByteOrderMark = 0xfeff;
constexpr utf::code_point kDosEndOfFile = 0x1a;

bool IsCharacter(utf::code_point c) { return c != utf::illegal && c != utf::incomplete && c != 0; }

/// `decode` takes one character from an iterator.
template <class Unit, class Decode>
std::string Transcode(std::basic_string_view<Unit> units, const std::string& source, Decode decode) {
  std::string out;
  out.reserve(units.size());
  utf::code_point previous = 0;
  for (auto at = units.begin(); at != units.end();) {
    const utf::code_point c = decode(at, units.end());
    if (!IsCharacter(c)) {
      throw InputError({source, LineAt(out, out.size())},
                       "this is not text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8");
    }
    const bool skipped = (c == kByteOrderMark && out.empty()) || (c == '\n' && previous == '\r') ||
                         (c == kDosEndOfFile && at == units.end());
    if (!skipped) utf::utf_traits<char>::encode(c == '\r' ? '\n' : c, std::back_inserter(out));
    previous = c;
  }
  return out;
}

template <class Unit>
std::string FromUnicode(std::basic_string_view<Unit> units, const std::string& source) {
  return Transcode(units, source, [](auto& at, auto end) { return utf::utf_traits<Unit>::decode(at, end); });
}

template <class Unit>
std::string FromWideUnits(std::string_view bytes, bool little, const std::string& source) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
    const size_t place = little ? i % sizeof(Unit) : sizeof(Unit) - 1 - i % sizeof(Unit);
    units[i / sizeof(Unit)] |= static_cast<Unit>(uint32_t{static_cast<uint8_t>(bytes[i])} << 8 * place);
  }
  if (bytes.size() % sizeof(Unit) != 0) units += Unit{0};  // half a character is refused at its line
  return FromUnicode<Unit>(units, source);
}

/// Windows-1252 from 0x80 on; 0 where it has no character. The rest is as in Unicode.
constexpr std::array<char16_t, 32> kHigh{0x20ac, 0,      0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                         0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0,      0x017d, 0,
                                         0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                         0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0,      0x017e, 0x0178};

std::string FromWindows1252(std::string_view bytes, const std::string& source) {
  return Transcode(bytes, source, [](auto& at, auto /*end*/) -> utf::code_point {
    const auto byte = static_cast<uint8_t>(*at++);
    return byte >= 0x80 && byte < 0xa0 ? kHigh[byte - 0x80] : byte;
  });
}

/// Where the first character beyond ASCII is that is sound UTF-8, and the first that is not.
struct Utf8Survey {
  size_t sound = std::string_view::npos;
  size_t broken = std::string_view::npos;
};

Utf8Survey SurveyUtf8(std::string_view bytes) {
  constexpr uint64_t kHighBits = 0x8080'8080'8080'8080;
  Utf8Survey survey;
  for (size_t i = 0; i < bytes.size();) {
    uint64_t eight = kHighBits;
    if (i + sizeof eight <= bytes.size()) std::memcpy(&eight, &bytes[i], sizeof eight);
    if ((eight & kHighBits) == 0) {
      i += sizeof eight;
      continue;
    }
    const char* at = &bytes[i];
    const utf::code_point c = utf::utf_traits<char>::decode(at, bytes.data() + bytes.size());
    const bool broken = c == utf::illegal || c == utf::incomplete;
    size_t& first = broken ? survey.broken : survey.sound;
    if (c >= 0x80) first = std::min(first, i);
    i = broken ? i + 1 : static_cast<size_t>(at - bytes.data());
  }
  return survey;
}

/// Line ends are mended in bulk, for large files are mostly ASCII.
std::string FromUtf8(std::string_view bytes) {
  while (StartsWith(bytes, "\xef\xbb\xbf")) bytes.remove_prefix(3);
  if (!bytes.empty() && bytes.back() == kDosEndOfFile) bytes.remove_suffix(1);
  std::string out;
  out.reserve(bytes.size());
  for (size_t end = 0; (end = bytes.find('\r')) != std::string_view::npos;) {
    out.append(bytes.substr(0, end)).push_back('\n');
    bytes.remove_prefix(end + (bytes.substr(end, 2) == "\r\n" ? 2 : 1));
  }
  out.append(bytes);
  return out;
}

void RefuseArchives(std::string_view bytes, const std::string& source) {
  for (const std::string_view magic : {"\x1f\x8b"sv, "BZh91AY"sv, "\xfd\x37zXZ"sv, "\x28\xb5\x2f\xfd"sv}) {
    if (StartsWith(bytes, magic)) throw InputError({source}, "the file is compressed; unpack it first");
  }
  if (StartsWith(bytes, "PK\x03\x04") || StartsWith(bytes, "\xd0\xcf\x11\xe0"))
    throw InputError({source}, "this is a workbook or an archive, not text; save the table as CSV");
}

}  // namespace

std::string DecodeText(std::string_view bytes, const std::string& source) {
  RefuseArchives(bytes, source);
  if (StartsWith(bytes, "\xff\xfe\0\0"sv)) return FromWideUnits<char32_t>(bytes, true, source);
  if (StartsWith(bytes, "\0\0\xfe\xff"sv)) return FromWideUnits<char32_t>(bytes, false, source);
  if (bytes.size() >= 2) {
    const bool little = StartsWith(bytes, "\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0);
    const bool big = StartsWith(bytes, "\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0);
    if (little || big) return FromWideUnits<char16_t>(bytes, little, source);
  }
  if (bytes.find('\0') != std::string_view::npos) return FromUnicode(bytes, source);
  const Utf8Survey survey = SurveyUtf8(bytes);
  if (survey.broken == std::string_view::npos) return FromUtf8(bytes);
  if (survey.sound == std::string_view::npos) return FromWindows1252(bytes, source);
  const auto line = [&](size_t at) { return LineAt(FromUtf8(bytes.substr(0, at)), at); };
  throw InputError(
      {source, line(survey.broken)},
      fmt::format("this line is not UTF-8, but line {} has UTF-8 characters; save the whole file as UTF-8",
                  line(survey.sound)));
}

bool IsDecoded(std::string_view bytes) {
  const auto control = [](char c) { return static_cast<uint8_t>(c) < ' ' && c != '\n' && c != '\t'; };
  const std::string_view start = bytes.substr(0, 4);  // where the marks of archives are
  return std::none_of(start.begin(), start.end(), control) && !StartsWith(bytes, "BZh") &&
         !StartsWith(bytes, "\xef\xbb\xbf") && bytes.find('\r') == std::string_view::npos &&
         bytes.find('\0') == std::string_view::npos && (bytes.empty() || bytes.back() != kDosEndOfFile) &&
         SurveyUtf8(bytes).broken == std::string_view::npos;
}

}  // namespace weft
