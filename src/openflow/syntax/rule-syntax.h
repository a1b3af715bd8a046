#pragma once

// Rules as ovs-ofctl takes and prints them.

#include "openflow/syntax/word-syntax.h"
#include "openflow/wire/messages.h"
#include "settings/error.h"

namespace weft::of {

// Each throws std::invalid_argument with the cause. What only a switch can check is left to Tables.
FlowMod ParseFlow(std::string_view text);
GroupMod ParseGroup(std::string_view text);
MeterMod ParseMeter(std::string_view text);

enum class RuleKind { Any, Group, Meter };

struct RuleLine {
  std::string text;
  Place place;
  Message mod;
  Remarks remarks = {};
};

/// Flows, groups and meters, one on each line. Comments and the headings of a dump are skipped. `start`
/// is the place of the first line. Throws an InputError that names each bad line.
std::vector<RuleLine> ParseRules(std::string_view text, const Place& start, RuleKind kind = RuleKind::Any);

}  // namespace weft::of
