#pragma once

#include "experiment/schemes.h"
#include "sdn-controller/virtual-mac.h"
#include "slickflow/source-routing.h"

namespace weft {

inline std::vector<RegisteredScheme> WithSourceRouting(std::vector<RegisteredScheme> schemes) {
  schemes.push_back({"virtual-mac", [] { return std::make_shared<sdn::VirtualMac>(); }});
  schemes.push_back({"encoded-path", [] { return std::make_shared<slickflow::SourceRouting>(0); }});
  schemes.push_back({"slickflow", [] { return std::make_shared<slickflow::SourceRouting>(1); }});
  return schemes;
}

}  // namespace weft
