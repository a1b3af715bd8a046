#pragma once

// Numbers, ports and match fields as ovs-ofctl writes them. Each throws std::invalid_argument with the cause.

#include <optional>

#include "openflow/wire/match.h"

namespace weft::of {

/// Decimal, or hexadecimal after 0x. `what` is for the message.
uint64_t ParseNumber(std::string_view text, uint64_t most, std::string_view what);

/// A number, a reserved port's name, or a name like "s1-eth2".
std::optional<uint32_t> FindPort(std::string_view text);
uint32_t ParsePort(std::string_view text);

/// The field that a name means in an entry with this match: `nw_src` and `tp_dst` depend on the protocol.
std::optional<Field> FindField(std::string_view name, const Match& match);
Field ParseField(std::string_view name, const Match& match);
/// A value, with or without "/mask".
Term ParseTerm(Field field, std::string_view text);

/// A word of a rule: `key`, `key=value`, `key:value` or `key(value)`.
struct Word {
  std::string key;  ///< in lower case
  std::string_view value;
};

/// Splits at commas and spaces that are outside brackets and quotes.
std::vector<Word> SplitWords(std::string_view text);

/// Words that are fields, or shorthands such as `tcp`. `others` are suggested too, for a misspelt one.
Match ParseMatch(const std::vector<Word>& words, std::vector<std::string> others = {});

}  // namespace weft::of
