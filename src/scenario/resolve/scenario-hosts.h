#pragma once

#include "scenario/scenario.h"

namespace weft {

/// Reads [hosts] and [hosts.rdma].
void ReadHosts(const Value& document, Scenario& scenario);
/// Fills in the defaults of [hosts] from the network. They are the same under every scheme. Throws
/// InputError.
void ResolveHosts(Scenario& scenario);
/// Checks the congestion controls that blocks of traffic name, PLB and RDMA, once the flows are made.
void CheckControls(Scenario& scenario);

}  // namespace weft
