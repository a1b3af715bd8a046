#pragma once

// The values and masks of fields as ovs-ofctl writes them. Each function throws std::invalid_argument with
// the cause.

#include "openflow/syntax/match/field-names.h"
#include "openflow/syntax/match/match-syntax.h"
#include "openflow/syntax/word-syntax.h"

namespace weft::of {

/// A value, with or without "/mask".
Term ParseTerm(Field field, std::string_view text);
Term ReadTerm(Field field, std::string_view text, Remarks& remarks);

/// A value and its mask as they were written, the value with any bits that are outside the mask.
struct MaskedNumber {
  uint64_t value;
  uint64_t mask;
};

/// A number of `bytes` bytes, with or without "/mask". `what` is for the messages.
MaskedNumber ReadMaskedNumber(std::string_view text, unsigned bytes, std::string_view what, Remarks& remarks);

/// A term that spells out its mask only if some bits of the field do not count.
Term MaskedTerm(Field field, Wide value, Wide mask);

/// Open vSwitch keeps only the low byte of ARP's operation, and cannot print an entry that has more.
Wide ArpOperation(Wide value, Remarks& remarks);

/// A value of the field as a rule would have it.
std::string FormatValue(Field field, Wide value);

}  // namespace weft::of
