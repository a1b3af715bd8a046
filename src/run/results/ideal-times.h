#pragma once

#include <vector>

#include "scenario/scenario.h"

namespace weft {

/// For each flow, what slowdown is measured against: the time that TCP or RDMA would take alone in the
/// network, on the best path, with addresses known and no slow start. It is the same under every scheme.
/// kNever for a flow that is not a bulk transfer, has no size, or has no path.
std::vector<Duration> IdealTimes(const Scenario& scenario);

}  // namespace weft
