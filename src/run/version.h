#pragma once

#include <string>
#include <string_view>

namespace weft {

std::string_view Version();

/// Of the ns-3 that Weft was built with, as in "3.43".
std::string_view Ns3Version();

/// The path of the core library of ns-3 that this process has loaded. Empty if ns-3 is linked statically.
std::string Ns3Library();

}  // namespace weft
