#pragma once

#include <string>

#include "scenario/scenario.h"

namespace weft {

/// The names of the schemes that take a [[route]], as a list for a message.
std::string SchemesThatTakeRoutes(const Scenario& scenario);

/// Gives the [[route]] blocks to the chosen scheme, and warns of any that no traffic can take. Throws
/// InputError if one is not a path, or if the scheme takes none.
void ResolveRoutes(Scenario& scenario);

}  // namespace weft
