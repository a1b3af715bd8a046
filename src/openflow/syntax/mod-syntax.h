#pragma once

// One flow, group or meter. Each function throws std::invalid_argument with the cause.

#include "openflow/syntax/word-syntax.h"
#include "openflow/wire/messages.h"

namespace weft::of {

FlowMod ReadFlow(std::string_view text, Remarks& remarks);
GroupMod ReadGroup(std::string_view text, Remarks& remarks);
MeterMod ReadMeter(std::string_view text, Remarks& remarks);

}  // namespace weft::of
