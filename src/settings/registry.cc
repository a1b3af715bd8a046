#include "settings/registry.h"

#include <fmt/format.h>

namespace weft {

void CheckPlainName(std::string_view what, const std::string& name) {
  if (!name.empty() && name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string::npos)
    return;
  throw std::invalid_argument(fmt::format(
      "a {}'s name may have only lower-case letters, digits and hyphens: {}", what, Quoted(name)));
}

}  // namespace weft
