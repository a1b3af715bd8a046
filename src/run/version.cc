#include "run/version.h"

namespace weft {

std::string_view Version() { return WEFT_VERSION; }

std::string_view Ns3Version() { return WEFT_NS3_VERSION; }

}  // namespace weft
