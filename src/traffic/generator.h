#pragma once

#include "traffic/host-directory.h"
#include "traffic/ping-spacing.h"
#include "traffic/traffic-settings.h"

namespace weft {

/// What the traffic of a scenario depends on. The scheme is no part of it, so every scheme gets the same
/// flows.
struct TrafficContext {
  std::vector<Endpoint> hosts;
  HostDirectory directory;
  uint64_t seed = 1;
  std::optional<Duration> duration;
  uint64_t mtu = 1500;
  std::optional<PingSpacing> pingSpacing = {};  ///< without it, pings with no gap start all at once
  bool followsStatedMeans = true;   ///< a table's own mean chooses the interpolation, if its block gives none
  bool namesLimitPatterns = true;   ///< one name in `from` or `to` limits any pattern, as a list does
  bool takesListPriorities = true;  ///< unless a block says otherwise
};

/// What one block came to.
struct OfferedTraffic {
  uint64_t flows = 0;
  std::optional<double> load;  ///< what the arrivals that were drawn offer, if the block asks for a load
  double bitsPerSecond = 0;    ///< likewise
  std::string inputRead = {};  ///< what its size table or flow list was taken for, if it has one
};

/// Fills in the defaults of `block`, the `index`th of the scenario, and appends its flows to the workload: in
/// order of their starts, or as its file lists them. Throws InputError.
OfferedTraffic GenerateFlows(TrafficSettings& block, uint64_t index, const TrafficContext& context,
                             Workload& workload, Warnings& warnings);

}  // namespace weft
