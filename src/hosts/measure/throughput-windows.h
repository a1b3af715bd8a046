#pragma once

#include <cstdint>
#include <vector>

#include "settings/units.h"

namespace weft {

/// Throughput around moments that are known beforehand. An outage may last microseconds or minutes, so it
/// samples the running total on many scales, and the scale is chosen afterwards.
class ThroughputWindows {
 public:
  struct Interval {
    Duration start;
    Duration end;
    uint64_t bytes;
  };

  /// Call before any Add.
  void Watch(Duration moment);

  void Add(Duration now, uint64_t bytes) {
    while (now >= m_nextSample) Sample();
    m_total.bytes += bytes;
    ++m_total.deliveries;
  }

  /// Up to 120 intervals around a watched moment, within a run that ended at `end`: the finest that show
  /// `span` after it, and are not too fine for the traffic.
  std::vector<Interval> Around(Duration moment, Duration span, Duration end) const;

 private:
  struct Total {
    uint64_t bytes = 0;
    uint64_t deliveries = 0;
  };

  void Sample();
  /// Of what came before `moment`.
  Total At(Duration moment) const;

  Duration m_nextSample = kNever;
  Total m_total;
  std::vector<Duration> m_moments;
  std::vector<Total> m_samples;
};

}  // namespace weft
