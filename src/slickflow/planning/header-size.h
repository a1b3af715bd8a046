#pragma once

// How large a topology's routes are.

#include "network/scheme.h"
#include "slickflow/settings.h"
#include "topologies/paths/wiring.h"

namespace weft::slickflow {

/// The thesis's estimate for a diameter of `hops` and switches of `ports`, in which every alternative is as
/// long as the rest of the path: equation 4.1 with no alternatives, and otherwise the sum that gives its
/// table 4.
uint64_t EstimatedBits(uint64_t hops, unsigned ports, uint64_t alternatives);

/// The highest port that leads to a switch.
unsigned HighestPort(const sdn::Graph& graph);

using sdn::LongestShortestPath;

/// Throws InputError, with a setting that would help, if a label or a path would not fit in the header. Give
/// it the `longest` shortest path if that is at hand.
void CheckFit(const sdn::Wiring& wiring, const RouteSettings& settings, const Origin& origin,
              const sdn::Path* longest = nullptr);
/// The same for the paths that the user chose.
void CheckFit(const sdn::Wiring& wiring, const RouteSettings& settings, const FixedRoutes& routes);
/// The same for the shortest paths that failures leave.
std::optional<PassedLimit> CheckFit(const Stage& stage, const RouteSettings& settings);

}  // namespace weft::slickflow
