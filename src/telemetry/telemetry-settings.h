#pragma once

#include "settings/section.h"
#include "topologies/topology.h"

namespace weft {

/// The [telemetry] table.
struct TelemetrySettings {
  static constexpr size_t kMostTags = 10;

  std::vector<std::vector<std::string>> pairs;
  double framesPerSecond = 1000;
  uint64_t burst = 1;
  Bytes headroom{143};
  Origin origin;

  void Declare(Section& section);
  /// The senders and receivers. Throws InputError.
  std::vector<std::pair<NodeId, NodeId>> Pairs(const Topology& topology) const;
};

}  // namespace weft
