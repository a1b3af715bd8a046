#pragma once

#include "scenario/scenario.h"

namespace weft {

/// Checks each `host_move`, and gives the topology a link for each place that a host will move to. Throws
/// InputError for a move that cannot be made, or that the scheme cannot follow.
void ResolveMoves(Scenario& scenario);

}  // namespace weft
