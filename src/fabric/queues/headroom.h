#pragma once

#include <cmath>

#include "fabric/wire/headers.h"

namespace weft {

/// One direction of a link, at its worst for a pause.
struct LinkBounds {
  Rate rate;
  Rate backRate;  ///< at which the pause travels
  Duration delay;
};

/// The most that can still arrive once a switch has decided to pause a link (after IEEE 802.1Q, annex N).
/// `response` is any time that the two ends need besides.
///
/// The pause waits for the frame that its own port is sending, and crosses the link. The far end finishes the
/// frame that it has begun, and all that it has sent crosses back. One more frame has passed the threshold.
inline uint64_t HeadroomFor(const LinkBounds& link, uint64_t mtu, Duration response) {
  constexpr uint64_t kAddedHeaders = 64;  // that a scheme may put on a full frame
  const uint64_t frame = Frame::WireLength(wire::kNetwork + mtu + kAddedHeaders);
  const Duration time = link.backRate.TimeFor(frame + Frame::WireLength(0)) + 2 * link.delay + response;
  const double bytes = ToSeconds(time) * static_cast<double>(link.rate.bitsPerSecond) / 8;
  constexpr double kBeyondAnyBuffer = 1e13;
  return static_cast<uint64_t>(std::ceil(std::min(bytes, kBeyondAnyBuffer))) + 2 * frame;
}

}  // namespace weft
