#pragma once

#include "traffic/generator.h"

namespace weft {

/// Appends the flows of a block that has a `file`, and returns how many. `inputRead` is set to what the file
/// was taken for. Throws InputError.
uint64_t AddListedFlows(TrafficSettings& block, const TrafficContext& context, Workload& workload,
                        Warnings& warnings, std::string* inputRead = nullptr);

}  // namespace weft
