#include "openflow/syntax/word-syntax.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "openflow/wire/protocol.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

std::optional<uint64_t> DigitsInBase(std::string_view text, int base) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

bool IsHexadecimal(std::string_view text) { return SameWord(text.substr(0, 2), "0x"); }

std::optional<uint64_t> FindNumber(std::string_view text) {
  return IsHexadecimal(text) ? DigitsInBase(text.substr(2), 16) : DigitsInBase(text, 10);
}

std::string_view WithoutPlus(std::string_view text) { return text.substr(StartsWith(text, "+") ? 1 : 0); }

uint64_t AtMost(std::optional<uint64_t> number, uint64_t most, std::string_view text, std::string_view what) {
  if (number && *number <= most) return *number;
  throw std::invalid_argument(
      fmt::format("{} takes a number from 0 to {}, not {}", what, most, Excerpt(text)));
}

/// Digits after a leading 0. People write them for decimal and for hexadecimal numbers too.
std::optional<uint64_t> ReadOctal(std::string_view digits, Remarks& remarks) {
  const std::optional<uint64_t> octal = DigitsInBase(digits, 8);
  const std::optional<uint64_t> decimal = DigitsInBase(digits, 10);
  if (octal == decimal) return octal;
  const std::string advice = fmt::format("write {0} for a decimal number, or 0x{0} for a hexadecimal one",
                                         digits.substr(digits.find_first_not_of('0'), 24));
  if (octal) {
    remarks.Doubt(
        fmt::format("{} begins with 0, so it is the octal number {}; {}", Excerpt(digits), *octal, advice));
    return octal;
  }
  remarks.Tolerate(fmt::format("{} begins with 0 but is not an octal number", Excerpt(digits)),
                   "it is read as decimal; " + advice);
  return decimal;
}

/// Where the word that starts at `at` ends.
size_t EndOfWord(std::string_view text, size_t at) {
  int depth = 0;
  bool quoted = false;
  char mark = 0;
  for (; at < text.size(); ++at) {
    const char c = text[at];
    quoted ^= c == '"';
    if (quoted) continue;
    if (depth == 0 && kBetweenWords.find(c) != std::string_view::npos) break;
    if (mark == 0 && (c == '=' || c == ':' || c == '(')) mark = c;
    if (c == '(') ++depth;
    if (c == ')' && --depth < 0) break;
    if (c == ')' && depth == 0 && mark == '(') return at + 1;
  }
  if (depth != 0 || quoted) throw std::invalid_argument("the brackets or quotes are not balanced");
  return at;
}

/// A port's text, taken apart.
struct PortText {
  explicit PortText(std::string_view text) : name(text) {
    quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
    if (quoted) name = text.substr(1, text.size() - 2);
    const size_t suffix = Lower(name).rfind("-eth");
    named = suffix != std::string::npos;
    digits = named ? name.substr(suffix + 4) : name;
  }

  std::string_view name;
  std::string_view digits;
  bool quoted = false;
  bool named = false;
};

std::optional<uint32_t> FindReservedPort(std::string_view text) {
  static const std::map<std::string, uint32_t> kNames{
      {"unset", kInPort - 1}, {"in_port", kInPort}, {"table", kTable},           {"normal", kNormal},
      {"flood", kFlood},      {"all", kAllPorts},   {"controller", kController}, {"local", kLocal},
      {"any", kAny},          {"none", kAny}};
  const auto found = kNames.find(Lower(text));
  return found != kNames.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace

std::vector<Word> SplitWords(std::string_view text) {
  std::vector<Word> words;
  for (size_t at = 0; (at = text.find_first_not_of(kBetweenWords, at)) != std::string_view::npos;) {
    const std::string_view word = text.substr(at, EndOfWord(text, at) - at);
    at += word.size();
    const std::string_view key = word.substr(0, word.find_first_of("=:("));
    const char mark = key.size() < word.size() ? word[key.size()] : '\0';
    std::string_view value = word.substr(std::min(key.size() + 1, word.size()));
    if (mark == '(' && word.back() == ')') value.remove_suffix(1);
    words.push_back({Lower(key), value, key, mark});
  }
  return words;
}

void ExpectLowerCase(std::string_view name, Remarks& remarks) {
  if (name != Lower(name))
    remarks.Tolerate(Excerpt(name) + " has capital letters", "write " + Excerpt(Lower(name)));
}

void IgnoreValue(const Word& word, Remarks& remarks) {
  if (word.value.empty()) return;
  remarks.Doubt(fmt::format("{0} takes no value, so {1} is ignored; write {0} alone, or leave it out",
                            word.key, Excerpt(word.value)));
}

void RefuseText(std::string_view text, std::string_view expected) {
  throw std::invalid_argument(fmt::format("{} is not {}", Excerpt(text), expected));
}

void RefuseExtension(std::string_view text) {
  throw std::invalid_argument(
      Excerpt(text) + " is an extension of Open vSwitch; Weft's rules support only standard OpenFlow 1.3");
}

uint64_t ParseNumber(std::string_view text, uint64_t most, std::string_view what) {
  return AtMost(FindNumber(text), most, text, what);
}

uint64_t ReadNumber(std::string_view text, uint64_t most, std::string_view what, Remarks& remarks) {
  if (!remarks.inRule) return ParseNumber(text, most, what);
  const bool negative = StartsWith(text, "-");
  const std::string_view digits = negative ? text.substr(1) : WithoutPlus(text);
  std::optional<uint64_t> number =
      StartsWith(digits, "0") && !IsHexadecimal(digits) ? ReadOctal(digits, remarks) : FindNumber(digits);
  if (negative && number > 0U) {
    const bool wraps = (most == UINT32_MAX || most == UINT64_MAX) && *number <= most;
    number = wraps ? std::optional(most - *number + 1) : std::nullopt;
  }
  return AtMost(number, most, text, what);
}

uint64_t ReadDecimal(std::string_view text, uint64_t most, std::string_view what, Remarks& remarks) {
  const uint64_t number = ParseNumber(WithoutPlus(text), most, what);
  if (IsHexadecimal(WithoutPlus(text)))
    remarks.Tolerate(fmt::format("{} takes a decimal number, not {}", what, Excerpt(text)),
                     fmt::format("write {}", number));
  return number;
}

std::optional<uint32_t> FindPort(std::string_view text) {
  if (const std::optional<uint32_t> reserved = FindReservedPort(text)) return reserved;
  const std::optional<uint64_t> number = FindNumber(WithoutPlus(PortText(text).digits));
  if (!number || *number > kAny) return std::nullopt;
  // OpenFlow 1.0 has the reserved ports at the top of 16 bits.
  return static_cast<uint32_t>(*number >> 8 == 0xff ? *number | kHighestPort : *number);
}

uint32_t ParsePort(std::string_view text) {
  if (const std::optional<uint32_t> port = FindPort(text)) return *port;
  RefuseText(text, "a port like 2, s1-eth2 or controller");
}

std::string PortName(const std::string& switchName, uint32_t port) {
  const std::string suffix = fmt::format("-eth{}", port);
  return switchName.substr(0, 15 - suffix.size()) + suffix;
}

uint32_t ReadPort(std::string_view text, Remarks& remarks) {
  const uint32_t port = ParsePort(text);
  if (FindReservedPort(text)) return port;
  const PortText parts(text);
  if (parts.named) {
    remarks.ports.push_back({std::string(parts.name), port});
  } else {
    if (parts.quoted) remarks.Tolerate("a port in quotes must be a name", "write the number without quotes");
    ReadDecimal(parts.digits, kAny, "a port", remarks);
  }
  if (port <= 0xffff || port >= kHighestPort) return port;
  // ovs-ofctl could not print an entry with that number. No switch has this port either.
  remarks.Tolerate(fmt::format("no switch has a port {}", port), "write a port from 1 to 65279");
  return kHighestPort;
}

}  // namespace weft::of
