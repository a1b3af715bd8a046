#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "network/scheme.h"

namespace weft {

/// The built-in schemes, and then those that the program has registered.
const std::vector<RegisteredScheme>& Schemes();

/// Makes a scheme available to scenarios. With the name of a built-in scheme it takes that one's place.
/// Throws std::invalid_argument unless the name has only lower-case letters, digits and hyphens, and is new
/// to the program.
void RegisterScheme(RegisteredScheme scheme);

/// Calls `observer` with each scheme, and then with each that is registered later. There is one observer.
void ObserveSchemes(void (*observer)(const RegisteredScheme&));

template <class Kind>
void RegisterScheme(const std::string& name, std::optional<Style> style = {}) {
  RegisterScheme({name, MakeScheme<Kind>, style});
}

}  // namespace weft
