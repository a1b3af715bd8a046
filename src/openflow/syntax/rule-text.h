#pragma once

#include <string>

#include "openflow/wire/messages.h"

namespace weft::of {

/// The entry that `mod` adds, as `ovs-ofctl -O OpenFlow13 add-flow` takes it. The switch must have accepted
/// it.
std::string FormatFlow(const FlowMod& mod);

}  // namespace weft::of
