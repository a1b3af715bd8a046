#pragma once

// Small pieces of text, for the readers of files.

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace weft {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool StartsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

/// Without the spaces, no-break spaces, tabs and line ends around it.
std::string_view Trim(std::string_view text);
/// Only ASCII letters change.
std::string Lower(std::string_view text);
/// Equal but for the case of ASCII letters.
bool SameWord(std::string_view a, std::string_view b);
bool IsOneOf(std::string_view word, std::initializer_list<std::string_view> words);
/// Takes the text up to the next `separator`, and the separator, off the front of `rest`.
std::string_view TakeUntil(std::string_view& rest, char separator);

/// The value of text that is all digits.
std::optional<uint64_t> AsWhole(std::string_view text);
/// The value of text that is a finite number.
std::optional<double> AsReal(std::string_view text);

/// Quoted, and cut short if it is long.
std::string Excerpt(std::string_view text);
/// The line, from 1, that holds the byte at `offset`.
int LineAt(std::string_view text, size_t offset);

/// The name of a column or an attribute, in a form that can be compared.
class Heading {
 public:
  /// "Start time (ms)", "start_time_ms" and "START-TIME in msec" are all "starttime" in "ms".
  explicit Heading(std::string_view text);

  bool Is(std::initializer_list<std::string_view> names) const { return IsOneOf(m_name, names); }
  /// Without the unit, and without what stood between its words.
  const std::string& Name() const { return m_name; }
  /// As the parsers of units know it, or "packets". Empty if the heading gives none.
  const std::string& Unit() const { return m_unit; }

 private:
  std::string m_name;
  std::string m_unit;
};

}  // namespace weft
