#pragma once

#include "openflow/openflow-scheme.h"

namespace weft {

struct Scenario;

/// Puts the entries of each file in place of the [[acl]] block that names it, and gives the scheme what they
/// all compile to. Throws InputError.
void AddFirewall(Scenario& scenario, of::OpenFlowScheme& scheme);

}  // namespace weft
