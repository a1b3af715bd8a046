#pragma once

// A match as ovs-ofctl writes it. Each function throws std::invalid_argument with the cause. A field without
// its prerequisite is kept, so that the switch refuses it.

#include "openflow/syntax/word-syntax.h"
#include "openflow/wire/match.h"

namespace weft::of {

/// Words that are fields, or shorthands such as `tcp`. `others` are suggested too, for a misspelt one.
Match ParseMatch(const std::vector<Word>& words, std::vector<std::string> others = {});
Match ReadMatch(const std::vector<Word>& words, std::vector<std::string> others, Remarks& remarks);

}  // namespace weft::of
