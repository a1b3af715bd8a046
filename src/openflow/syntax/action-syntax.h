#pragma once

// Actions and instructions as ovs-ofctl writes them. Each throws std::invalid_argument with the cause.

#include "openflow/syntax/field-syntax.h"
#include "openflow/wire/actions.h"

namespace weft::of {

/// `match` is that of the entry, which says what `mod_tp_dst` sets and whether the frame has a VLAN tag.
Actions ParseActions(const std::vector<Word>& words, const Match& match);
Instructions ParseInstructions(std::string_view text, const Match& match);
Instructions ReadInstructions(std::string_view text, const Match& match, Remarks& remarks);
/// The actions of a group's bucket, which may get any frame.
Actions ReadBucketActions(const std::vector<Word>& words, Remarks& remarks);

}  // namespace weft::of
