#include "settings/text/words.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "settings/error.h"
#include "settings/text/unit-names.h"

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

constexpr std::string_view kBetweenWords = " \t\n_-.,:/()[]{}<>#";

bool BeginsWord(std::string_view text, size_t at) {
  if (kBetweenWords.find(text[at]) != std::string_view::npos) return false;
  if (at == 0 || kBetweenWords.find(text[at - 1]) != std::string_view::npos) return true;
  return text[at - 1] >= 'a' && LowerLetter(text[at]) != text[at];  // as in "startMs"
}

std::string_view UpToLastWord(std::string_view text) {
  return text.substr(0, text.find_last_not_of(kBetweenWords) + 1);
}

std::string JoinedWords(std::string_view text) {
  std::string joined;
  for (const char c : text) {
    if (kBetweenWords.find(c) == std::string_view::npos) joined += c;
  }
  return joined;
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
  constexpr size_t kLongest = 100;
  constexpr size_t kLongestUnit = 24;
  std::string spaced(text.substr(0, kLongest));
  // The last four are the wide brackets of East Asian keyboards.
  for (const char* mark : {"\u00a0", "\uff08", "\uff09", "\uff3b", "\uff3d"})
    boost::replace_all(spaced, mark, " ");
  text = UpToLastWord(spaced);
  m_name = JoinedWords(text);
  for (size_t at = text.size() - std::min(text.size(), kLongestUnit); at < text.size(); ++at) {
    const std::string unit = BeginsWord(text, at) ? UnitSpelt(text.substr(at)) : "";
    if (unit.empty()) continue;
    std::string_view name = UpToLastWord(text.substr(0, at));
    if (name.size() > 2 && SameWord(name.substr(name.size() - 2), "in") && BeginsWord(name, name.size() - 2))
      name.remove_suffix(2);
    // A letter may be a name or the end of one, as in "s" and "node_b".
    const bool letter = at + 1 == text.size();
    if (letter && (at == 0 || (unit == "B" && SameWord(JoinedWords(name), "node")))) return;
    m_unit = unit;
    if (at > 0) m_name = JoinedWords(name);
    return;
  }
}

}  // namespace weft
