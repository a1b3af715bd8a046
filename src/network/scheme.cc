#include "network/scheme.h"

#include "fabric/switch.h"

namespace weft {

ns3::Ptr<Switch> Scheme::MakeLoneSwitch() {
  throw std::logic_error("a scheme whose WhyNotAlone is empty must override MakeLoneSwitch");
}

}  // namespace weft
