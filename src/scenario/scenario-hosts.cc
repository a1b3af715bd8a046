#include "scenario/scenario-hosts.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "fabric/wire/headers.h"
#include "scenario/scenario-traffic.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

/// A spanning tree or a detour can be twice as long as the longest of the shortest paths, and can take the
/// slowest links. Bounds that hold for such a path suit every scheme.
void BoundLongPaths(const Scenario& scenario, HostSettings::Surroundings& surroundings) {
  const FabricSettings& fabric = scenario.topologySettings.fabric;
  const uint64_t frame = Frame::WireLength(wire::kNetwork + fabric.mtu);
  std::vector<double> crossings;
  double queueing = 0;
  for (const Topology::Link& link : scenario.topology.Links()) {
    const LinkProperties& properties = link.properties;
    const Duration frameTime = properties.SlowerRate().TimeFor(frame);
    const double frames = static_cast<double>(properties.queue.amount) /
                          static_cast<double>(properties.queue.inFrames ? 1 : frame);
    surroundings.frameTime = std::max(surroundings.frameTime, frameTime);
    queueing = std::max(queueing, frames * ToSeconds(frameTime));
    crossings.push_back(ToSeconds(properties.SlowerRate().TimeFor(frame + Frame::WireLength(0))) +
                        2 * (ToSeconds(properties.delay) + ToSeconds(fabric.switchDelay)));
  }
  const uint64_t switches = SwitchDiameter(scenario.topology) + 1;
  const size_t links = std::min<size_t>(crossings.size(), 2 * switches + 1);
  const auto last = crossings.begin() + static_cast<ptrdiff_t>(links);
  std::partial_sort(crossings.begin(), last, crossings.end(), std::greater());
  const double detour = std::accumulate(crossings.begin(), last, 0.0);

  // On the way there and back, every switch may ask a controller. A scheme that has none gets no shorter
  // timeout.
  const of::ControllerSettings& controller = scenario.openFlow.controller;
  const double asking = 2 * ToSeconds(controller.delay) + ToSeconds(controller.serviceTime);
  surroundings.detour = FromSeconds(detour);
  surroundings.handshake = FromSeconds(detour + 2 * static_cast<double>(switches) * asking + 2 * queueing);
}

}  // namespace

void ResolveHosts(Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const FabricSettings& fabric = scenario.topologySettings.fabric;
  HostSettings& hosts = scenario.hosts;
  HostSettings::Surroundings surroundings{
      fabric.mtu, LongestRoundTrip(topology, wire::kNetwork + fabric.mtu, fabric.switchDelay), {1}};
  scenario.endpoints = EndpointsOf(scenario);
  for (const Endpoint& endpoint : scenario.endpoints)
    surroundings.hostRate = std::max(surroundings.hostRate, endpoint.rate);
  surroundings.marks =
      std::any_of(topology.Links().begin(), topology.Links().end(),
                  [](const Topology::Link& link) { return link.properties.ecnThreshold.has_value(); });
  if (hosts.IsLinux()) BoundLongPaths(scenario, surroundings);
  hosts.Resolve(surroundings);
  if (!scenario.run.ties)
    scenario.run.ties = hosts.IsLinux() ? RunSettings::Ties::Seeded : RunSettings::Ties::Scheduled;

  if (hosts.UsesEcn() == true && !surroundings.marks) {
    scenario.warnings.push_back(hosts.origin.Of(hosts.origin.Has("ecn") ? "ecn" : "tcp")
                                    .Say(hosts.tcp + " gets no marks without topology.ecn_threshold"));
  } else if (hosts.UsesEcn() == false && surroundings.marks && !hosts.origin.Has("ecn")) {
    scenario.warnings.push_back(
        scenario.topologySettings.origin.Of("ecn_threshold")
            .Say(fmt::format("ecn_threshold has no effect; {} does not use ECN, as dctcp does", hosts.tcp)));
  }
}

}  // namespace weft
