#pragma once

// What went wrong in a run, for its warnings.

#include "run/simulation.h"

namespace weft {

/// Frames that looped or expired, flows that did not complete, and events that never came.
Warnings ExplainOutcome(const Simulation& simulation);

}  // namespace weft
