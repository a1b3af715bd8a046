#pragma once

// The fixed match of OpenFlow 1.0 (section 5.2.3), to and from the terms of 1.3.

#include "openflow/v10/numbers.h"
#include "openflow/wire/match.h"

namespace weft::of::v10 {

struct FixedMatch {
  Match terms;
  bool exact = false;  ///< the message had no wildcard
};

/// A field whose prerequisite is not matched is ignored.
FixedMatch ReadMatch(WireIo& in);
/// Throws Inexpressible.
void WriteMatch(WireIo& out, const Match& match);

/// The field that `tp_src` stands for under this match, or Foreign. That of `tp_dst` has the next number.
Field SourcePortUnder(const Match& match);

constexpr uint32_t kAllWildcards = (1 << 22) - 1;

}  // namespace weft::of::v10
