#pragma once

// The actions of OpenFlow 1.0 (section 5.2.4), to and from those of 1.3.

#include "openflow/v10/numbers.h"
#include "openflow/wire/actions.h"

namespace weft::of::v10 {

/// Those up to the end of the block, for frames that meet `match`. Throws Refusal.
Actions ReadActions(WireIo& in, const Match& match);
/// Throws Inexpressible.
void WriteActions(WireIo& out, const Instructions& instructions);

}  // namespace weft::of::v10
