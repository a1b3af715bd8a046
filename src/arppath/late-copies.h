#pragma once

// How long after the first copy of a flood another can come, which a lock must outlast.

#include "arppath/settings.h"
#include "network/scheme.h"

namespace weft {

/// If a switch can get a second copy of a broadcast when the lock of the first has ended, in the empty
/// network or behind one full queue.
std::optional<PassedLimit> CheckLockTime(const ArpPathSettings& settings, const Stage& stage,
                                         const SchemeContext& context);

}  // namespace weft
