#pragma once

#include <string_view>

namespace weft {

std::string_view Version();

}  // namespace weft
