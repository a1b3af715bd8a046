#pragma once

#include "openflow/wire/multipart.h"
#include "settings/units.h"

namespace weft::of {

/// A token bucket for each band. A frame meets the band of highest rate that is short of tokens, and takes
/// tokens from those above it. With a band that remarks below one that drops, that is the colour-blind
/// two-rate marker of RFC 2698.
///
/// Frames count without FCS. A band with no burst holds 10 ms of its rate, and at least four full frames.
class Meter {
 public:
  Meter(MeterDescription description, Duration now);

  /// The band that the frame meets, or null.
  const Band* Take(size_t length, Duration now);

  const MeterDescription& Description() const { return m_description; }

  Duration added;
  Tally tally;
  std::vector<Tally> bandTallies;

 private:
  struct Tokens {
    size_t band;
    double perSecond;
    double most;
    double held;
  };

  MeterDescription m_description;
  std::vector<Tokens> m_buckets;  ///< from the highest rate down, in bits or frames
  Duration m_filled;
};

}  // namespace weft::of
