#pragma once

// Whether the chosen scheme can serve the network, at the start and as the events will leave it.

#include "scenario/scenario.h"

namespace weft {

SchemeContext SchemeContextOf(const Scenario& scenario);

/// Lets the scheme fill in its defaults, and adds warnings. Throws InputError if it cannot work at all.
void CheckScheme(Scenario& scenario);

}  // namespace weft
