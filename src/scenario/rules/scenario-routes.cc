#include "scenario/rules/scenario-routes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenario/schemes.h"

namespace weft {
namespace {

/// For each route, whether it has any traffic, at least while the routes above it are broken.
std::vector<bool> RoutesInUse(const Scenario& scenario, const FixedRoutes& routes) {
  std::vector<bool> used(routes.All().size());
  const auto note = [&](NodeId from, NodeId to, uint16_t port) {
    for (const uint16_t each : {port, uint16_t{0}}) {
      if (const std::optional<size_t> route = routes.For(from, to, each)) used[*route] = true;
    }
  };
  const std::vector<NodeId>& hosts = scenario.topology.Hosts();
  for (const Flow& flow : scenario.workload.flows) {
    const FlowProfile& profile = scenario.workload.ProfileOf(flow);
    note(hosts[flow.source], hosts[flow.destination], profile.ServerPort());
    if (profile.kind != FlowKind::Udp) note(hosts[flow.destination], hosts[flow.source], 0);
  }
  for (const PacketSettings& packet : scenario.packets) {
    const uint8_t protocol = packet.protocol.number;
    const bool hasPort = protocol == wire::Ipv4::kTcp || protocol == wire::Ipv4::kUdp;
    note(packet.sender, packet.receiver, static_cast<uint16_t>(hasPort ? packet.destinationPort : 0));
  }
  return used;
}

}  // namespace

std::string SchemesThatTakeRoutes(const Scenario& scenario) {
  std::vector<std::string> names;
  for (size_t i = 0; i < scenario.forwarding.candidates.size(); ++i) {
    if (scenario.forwarding.candidates[i].scheme->TakesRoutes()) names.push_back(Schemes()[i].name);
  }
  return fmt::to_string(fmt::join(names, ", "));
}

void ResolveRoutes(Scenario& scenario) {
  if (scenario.routes.empty()) return;
  Scheme& scheme = *scenario.forwarding.Chosen();
  if (!scheme.TakesRoutes()) {
    throw InputError(
        scenario.routes[0].origin.table,
        fmt::format("the scheme {} cannot follow a [[route]], because {}; these schemes can: {}",
                    scenario.forwarding.Name(), Scheme::kWhyNoRoutes, SchemesThatTakeRoutes(scenario)));
  }
  const FixedRoutes routes(scenario.routes, scenario.topology);
  for (const FixedRoute& route : scenario.routes) scheme.AddRoute(route);

  // A pattern can leave thousands of routes unused, so one warning stands for them all.
  const std::vector<bool> used = RoutesInUse(scenario, routes);
  const auto unused = std::count(used.begin(), used.end(), false);
  if (unused == 0) return;
  const FixedRoutes::Route& first = routes.All()[std::find(used.begin(), used.end(), false) - used.begin()];
  scenario.warnings.push_back(first.origin.table.Say(
      fmt::format("the route has no effect; there is no traffic {}{}", TrafficOf(first, scenario.topology),
                  unused > 1 ? fmt::format(" ({} routes have none)", unused) : "")));
}

}  // namespace weft
