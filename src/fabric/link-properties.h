#pragma once

#include <optional>

#include "settings/units.h"

namespace weft {

/// What a link is like. Both directions are the same.
struct LinkProperties {
  Rate rate = Gbps(1);
  Duration delay = 1us;
  QueueSize queue{100, true};             ///< at each end, not counting the frame being sent
  std::optional<QueueSize> ecnThreshold;  ///< a frame that finds this much waiting is marked
  double loss = 0;                        ///< the chance that a frame is lost on the wire
};

/// From best to worst.
enum class LinkState {
  Up,
  Silent,  ///< loses every frame, but both ends still have carrier
  Down,
};

}  // namespace weft
