#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "network/scheme.h"

namespace weft {

struct RegisteredScheme {
  std::string name;
  std::function<std::shared_ptr<Scheme>()> make;
};

/// The built-in schemes, and then those that the program has registered.
const std::vector<RegisteredScheme>& Schemes();

/// Makes a scheme available to scenarios. The name has lower-case letters, digits and hyphens, and must be
/// new; otherwise this throws std::invalid_argument.
void RegisterScheme(RegisteredScheme scheme);

template <class Kind>
void RegisterScheme(const std::string& name) {
  RegisterScheme({name, [] { return std::make_shared<Kind>(); }});
}

}  // namespace weft
