#include "scenario/resolve/scenario-hosts.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "fabric/wire/headers.h"
#include "hosts/rdma/rate-controls.h"
#include "scenario/scenario-traffic.h"
#include "settings/tables.h"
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
    const QueueSize queue = scenario.LongestQueueOf(properties);
    const double frames = static_cast<double>(queue.amount) / static_cast<double>(queue.inFrames ? 1 : frame);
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

/// Of each setting that waits for marks, where no port makes any.
void WarnOfNoMarks(Scenario& scenario) {
  HostSettings alone = scenario.hosts;
  alone.otherControls.clear();
  alone.rdma = {};
  const auto warnIf = [&](bool waits, const Place& place, const std::string& name) {
    if (waits) scenario.warnings.push_back(place.Say(name + " gets no marks without topology.ecn_threshold"));
  };
  warnIf(alone.UsesEcn() == true, alone.origin.Of(alone.origin.Has("ecn") ? "ecn" : "tcp"), alone.tcp);
  warnIf(alone.Repaths(), alone.origin.Of("repath"), "plb");
  alone.ecn = false;
  for (const TrafficSettings& block : scenario.traffic) {
    alone.tcp = block.tcp.value_or(scenario.hosts.tcp);
    warnIf(alone.tcp != scenario.hosts.tcp && alone.UsesEcn() == true, block.origin.Of("tcp"), alone.tcp);
  }
}

/// One of ns-3's listening sockets gives every connection that it accepts the same congestion control.
void RefuseSharedPorts(const Scenario& scenario) {
  std::map<uint16_t, std::string> controls;
  for (const FlowProfile& profile : scenario.workload.profiles) {
    if (!IsStream(profile.kind)) continue;
    const std::string& control = profile.tcp.empty() ? scenario.hosts.tcp : profile.tcp;
    const std::string& other = controls.try_emplace(profile.port, control).first->second;
    if (other == control) continue;
    const auto block = std::find_if(scenario.traffic.begin(), scenario.traffic.end(), [&](const auto& each) {
      return each.tcp == (profile.tcp.empty() ? other : control);
    });
    throw InputError(block->origin.Of("tcp"),
                     fmt::format("with stack = \"ns3\", {} and {} cannot share the port {}; give this block "
                                 "another port",
                                 Quoted(other), Quoted(control), profile.port));
  }
}

bool AnyPortMarks(const Scenario& scenario) {
  const std::vector<Topology::Link>& links = scenario.topology.Links();
  return (scenario.buffer && scenario.buffer->Policy().Marks()) ||
         std::any_of(links.begin(), links.end(),
                     [](const auto& link) { return link.properties.ecnThreshold; });
}

void CheckRdma(Scenario& scenario) {
  const HostSettings& hosts = scenario.hosts;
  const Origin& origin = hosts.rdma.origin;
  if (!scenario.workload.Has(FlowKind::Rdma)) {
    if (!origin.keys.empty())
      scenario.warnings.push_back(
          origin.table.Say("[hosts.rdma] has no effect; no traffic has kind = \"rdma\""));
    return;
  }
  if (hosts.stack == HostSettings::Stack::Ns3)
    throw InputError(hosts.origin.Of("stack"),
                     "ns-3's hosts have no RDMA; kind = \"rdma\" needs stack = \"light\"");
  if (AnyPortMarks(scenario) || !MakeRdmaControl(SettingsForRdma(hosts))->UsesEcn()) return;
  scenario.warnings.push_back(
      (origin.Has("congestion_control") ? origin : scenario.topologySettings.origin)
          .Of("congestion_control")
          .Say(hosts.rdma.congestionControl + " gets no marks without topology.ecn_threshold"));
}

}  // namespace

void ReadHosts(const Value& document, Scenario& scenario) {
  Value empty;
  // The keys of RDMA's congestion control count in [hosts], so its name must be known first.
  ReadTable(Member(document, "hosts", empty), "rdma", scenario.hosts.rdma, scenario.warnings);
  ReadTable(document, "hosts", scenario.hosts, scenario.warnings);
}

void ResolveHosts(Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const FabricSettings& fabric = scenario.topologySettings.fabric;
  HostSettings& hosts = scenario.hosts;
  HostSettings::Surroundings surroundings{
      fabric.mtu, LongestRoundTrip(topology, wire::kNetwork + fabric.mtu, fabric.switchDelay), {1}};
  scenario.endpoints = EndpointsOf(scenario);
  for (const Endpoint& endpoint : scenario.endpoints)
    surroundings.hostRate = std::max(surroundings.hostRate, endpoint.rate);
  surroundings.marks = AnyPortMarks(scenario);
  if (hosts.IsLinux()) BoundLongPaths(scenario, surroundings);
  hosts.Resolve(surroundings);
  if (!scenario.run.ties)
    scenario.run.ties = hosts.IsLinux() ? RunSettings::Ties::Seeded : RunSettings::Ties::Scheduled;

  if (!surroundings.marks) return WarnOfNoMarks(scenario);
  const auto isRdma = [](const TrafficSettings& block) { return block.kind == FlowKind::Rdma; };
  if (hosts.UsesEcn() == false && !hosts.origin.Has("ecn") &&
      std::none_of(scenario.traffic.begin(), scenario.traffic.end(), isRdma)) {
    scenario.warnings.push_back(
        scenario.topologySettings.origin.Of("ecn_threshold")
            .Say(fmt::format("ecn_threshold has no effect; {} does not use ECN; dctcp does", hosts.tcp)));
  }
}

void CheckControls(Scenario& scenario) {
  const HostSettings& hosts = scenario.hosts;
  CheckRdma(scenario);
  for (const TrafficSettings& block : scenario.traffic) {
    if (block.tcp) hosts.CheckControl(*block.tcp, block.origin.Of("tcp"));
  }
  if (hosts.stack == HostSettings::Stack::Ns3 && !hosts.otherControls.empty()) RefuseSharedPorts(scenario);
  if (!hosts.Repaths()) return;
  const Place& place = hosts.origin.Of("repath");
  if (!scenario.forwarding.Chosen()->HashesFlows()) {
    scenario.warnings.push_back(
        place.Say(fmt::format("plb cannot move a flow under {}, which does not choose paths by a hash of the "
                              "flow; use a scheme that does, such as ecmp",
                              scenario.forwarding.Name())));
  }
}

}  // namespace weft
