#pragma once

#include "scenario/scenario.h"

namespace weft {

/// Reads [buffer]. Call it before the topology is built.
void ReadBuffer(const Value& document, Scenario& scenario);

/// Decides whether the ports need more than one plain queue, and works out the headroom. Call it once the
/// flows and the events are known. Throws InputError.
void ResolveQueues(Scenario& scenario);

}  // namespace weft
