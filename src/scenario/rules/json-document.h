#pragma once

#include "settings/value.h"

namespace weft {

/// JSON as the values of a scenario, each with its line. A null is left out. Throws InputError.
Value ParseJson(const std::string& text, const std::string& source);

}  // namespace weft
