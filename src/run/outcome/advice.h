#pragma once

#include "run/outcome/flow-trouble.h"

namespace weft {

/// The cause behind a flow's trouble, and the setting that would help.
std::string AdviseOn(const Simulation& simulation, const FlowTrouble& trouble);

}  // namespace weft
