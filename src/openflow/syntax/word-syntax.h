#pragma once

// Words, numbers and ports as ovs-ofctl writes them. Each function throws std::invalid_argument with the
// cause.

#include <optional>

#include "openflow/syntax/remarks.h"

namespace weft::of {

/// What stands between two words.
constexpr std::string_view kBetweenWords = ", \t\r\n";

/// A word of a rule: `key`, `key=value`, `key:value` or `key(value)`.
struct Word {
  std::string key;  ///< in lower case
  std::string_view value;
  std::string_view written = {};  ///< the key as it stands in the text
  char mark = 0;                  ///< what follows the key, if anything does
};

/// Splits at commas and spaces that are outside brackets and quotes.
std::vector<Word> SplitWords(std::string_view text);
/// ovs-ofctl takes the names of actions in any case, and all others in lower case only.
void ExpectLowerCase(std::string_view name, Remarks& remarks);
/// For a word that takes no value, but is understood with one.
void IgnoreValue(const Word& word, Remarks& remarks);
[[noreturn]] void RefuseText(std::string_view text, std::string_view expected);
/// For what ovs-ofctl has beyond OpenFlow 1.3.
[[noreturn]] void RefuseExtension(std::string_view text);

/// Decimal, or hexadecimal after 0x. `what` is for the message.
uint64_t ParseNumber(std::string_view text, uint64_t most, std::string_view what);
/// As in C: also octal after 0, and -1 for all of 32 or 64 bits.
uint64_t ReadNumber(std::string_view text, uint64_t most, std::string_view what, Remarks& remarks);
/// For ports and tables, where a leading 0 means nothing.
uint64_t ReadDecimal(std::string_view text, uint64_t most, std::string_view what, Remarks& remarks);

/// A number, a reserved port's name, or a name like "s1-eth2".
std::optional<uint32_t> FindPort(std::string_view text);
uint32_t ParsePort(std::string_view text);
uint32_t ReadPort(std::string_view text, Remarks& remarks);
/// As a switch reports it, in at most 15 letters.
std::string PortName(const std::string& switchName, uint32_t port);

}  // namespace weft::of
