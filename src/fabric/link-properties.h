#pragma once

#include <algorithm>
#include <optional>

#include "settings/units.h"

namespace weft {

/// What a link is like. Both directions are the same, unless it has a `reverseRate`.
struct LinkProperties {
  Rate rate = Gbps(1);
  Duration delay = 1us;
  QueueSize queue{100, true};             ///< at each end, not counting the frame being sent
  std::optional<QueueSize> ecnThreshold;  ///< a frame that finds this much waiting is marked
  double loss = 0;                        ///< the chance that a frame is lost on the wire
  std::optional<Rate> reverseRate = {};   ///< from the second end to the first
  /// With this, a frame is marked as it leaves. The chance rises from 0 at `ecnThreshold` to `ecnProbability`
  /// here, and is 1 above. It needs a port with PriorityQueues.
  std::optional<QueueSize> ecnMax = {};
  double ecnProbability = 1;

  /// The rate at which end 0 or end 1 sends.
  Rate RateFrom(uint32_t end) const { return end == 0 ? rate : reverseRate.value_or(rate); }
  Rate SlowerRate() const { return std::min(rate, RateFrom(1)); }
  Rate FasterRate() const { return std::max(rate, RateFrom(1)); }
};

/// From best to worst.
enum class LinkState {
  Up,
  Silent,  ///< loses every frame, but both ends still have carrier
  Down,
};

}  // namespace weft
