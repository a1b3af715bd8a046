#pragma once

// Warnings about rules that a switch accepts.

#include "openflow/rule-book.h"
#include "openflow/syntax/rule-syntax.h"

namespace weft::of {

/// Gives the remarks on each line, and checks its ports against the switches that get it.
void WarnAboutRules(const std::vector<RuleLine>& lines, const std::vector<NodeId>& switches,
                    const Topology& topology, Warnings& warnings);

/// A flow replaces an earlier one that has the same table, match and priority.
void WarnOfReplacedFlows(const RuleBook& book, Warnings& warnings);

bool AnyHasPort(const std::vector<NodeId>& switches, uint64_t port, const Topology& topology);

}  // namespace weft::of
