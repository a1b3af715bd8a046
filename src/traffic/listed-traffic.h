#pragma once

#include "traffic/generator.h"

namespace weft {

/// Appends the flows of a block that has a `file`, and returns how many. Throws InputError.
uint64_t AddListedFlows(TrafficSettings& block, const TrafficContext& context, Workload& workload,
                        Warnings& warnings);

}  // namespace weft
