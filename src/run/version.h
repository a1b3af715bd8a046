#pragma once

#include <string_view>

namespace weft {

std::string_view Version();

/// Of the ns-3 that Weft was built with, as in "3.43".
std::string_view Ns3Version();

}  // namespace weft
