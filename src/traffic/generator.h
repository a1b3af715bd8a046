#pragma once

#include <functional>

#include "traffic/traffic-settings.h"

namespace weft {

/// What the traffic of a scenario depends on. The scheme is no part of it, so every scheme gets the same
/// flows.
struct TrafficContext {
  std::vector<Endpoint> hosts;
  /// The index of a host. Throws std::invalid_argument for an unknown name.
  std::function<uint32_t(const std::string&)> findHost;
  uint64_t seed = 1;
  std::optional<Duration> duration;
  uint64_t mtu = 1500;
};

/// What one block came to.
struct OfferedTraffic {
  uint64_t flows = 0;
  std::optional<double> load;  ///< what the arrivals that were drawn offer, if the block asks for a load
  double bitsPerSecond = 0;    ///< likewise
};

/// Fills in the defaults of `block`, and appends its flows to the workload in order of their starts. Throws
/// InputError.
OfferedTraffic GenerateFlows(TrafficSettings& block, const TrafficContext& context, Workload& workload,
                             Warnings& warnings);

}  // namespace weft
