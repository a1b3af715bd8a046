#pragma once

// The [[traffic]] blocks of a scenario.

#include "experiment/scenario.h"

namespace weft {

/// Makes the flows, once the topology and the hosts are known. Throws InputError.
void ResolveTraffic(Scenario& scenario);
/// The blocks, for the saved scenario.
std::string WriteTraffic(Scenario& scenario);
/// Their part of the reference page.
std::string DescribeTraffic();

}  // namespace weft
