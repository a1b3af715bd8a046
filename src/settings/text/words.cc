#include "settings/text/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "settings/error.h"

namespace weft {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00a0";

char LowerLetter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
bool IsSpace(char c) { return c == ' ' || c == '\t' || c == '\n'; }

template <class Number>
std::optional<Number> Convert(std::string_view text) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// The unit that the last word of a heading names, or nothing.
std::string_view UnitNamed(std::string_view word) {
  if (IsOneOf(word, {"sec", "secs", "seconds"})) return "s";
  if (IsOneOf(word, {"msec", "millis", "milliseconds"})) return "ms";
  if (IsOneOf(word, {"usec", "micros", "microseconds", "\u00b5s", "\u03bcs"})) return "us";
  if (IsOneOf(word, {"nsec", "nanos", "nanoseconds"})) return "ns";
  if (IsOneOf(word, {"byte", "bytes"})) return "B";
  if (IsOneOf(word, {"packet", "packets", "pkts"})) return "packets";
  const bool known = IsOneOf(word, {"s",    "ms",   "us",  "ns",  "ps",     "min",    "kb",    "mb",   "gb",
                                    "kib",  "mib",  "gib", "bps", "kbps",   "mbps",   "gbps",  "tbps", "kb/s",
                                    "mb/s", "gb/s", "b",   "b/s", "kbit/s", "mbit/s", "gbit/s"});
  return known ? word : "";
}

}  // namespace

std::string_view Trim(std::string_view text) {
  while (!text.empty() && (IsSpace(text.front()) || StartsWith(text, kNoBreakSpace)))
    text.remove_prefix(IsSpace(text.front()) ? 1 : 2);
  while (!text.empty() &&
         (IsSpace(text.back()) || (text.size() > 1 && text.substr(text.size() - 2) == kNoBreakSpace)))
    text.remove_suffix(IsSpace(text.back()) ? 1 : 2);
  return text;
}

std::string Lower(std::string_view text) {
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), LowerLetter);
  return lower;
}

bool SameWord(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return LowerLetter(x) == LowerLetter(y); });
}

bool IsOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view each) { return SameWord(word, each); });
}

std::string_view TakeUntil(std::string_view& rest, char separator) {
  const std::string_view taken = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

std::optional<uint64_t> AsWhole(std::string_view text) { return Convert<uint64_t>(text); }

std::optional<double> AsReal(std::string_view text) {
  const std::optional<double> number = Convert<double>(text.substr(StartsWith(text, "+") ? 1 : 0));
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::string Excerpt(std::string_view text) {
  size_t length = 60;
  if (text.size() <= length) return Quoted(text);
  while (length > 0 && (text[length] & 0xc0) == 0x80) --length;  // not within a character
  return Quoted(text.substr(0, length)) + "...";
}

int LineAt(std::string_view text, size_t offset) {
  text = text.substr(0, offset);
  return static_cast<int>(std::count(text.begin(), text.end(), '\n') + 1);
}

Heading::Heading(std::string_view text) {
  constexpr std::string_view kBetween = " \t_-.()[]#";
  constexpr size_t kLongest = 100;
  text = text.substr(0, kLongest);
  text = text.substr(0, text.find_last_not_of(kBetween) + 1);
  size_t last = text.find_last_of(kBetween) + 1;
  if (last == 0) {  // as in "startMs"
    for (size_t i = 1; i < text.size() && last == 0; ++i) {
      if (text[i - 1] >= 'a' && LowerLetter(text[i]) != text[i] && !UnitNamed(text.substr(i)).empty())
        last = i;
    }
  }
  // Alone, a short word such as "b" or "s" is a name.
  if (last > 0 || text.size() > 3) m_unit = UnitNamed(text.substr(last));
  if (m_unit.empty() || last == 0) last = text.size();
  for (const char c : text.substr(0, last)) {
    if (kBetween.find(c) == std::string_view::npos) m_name += c;
  }
}

}  // namespace weft
