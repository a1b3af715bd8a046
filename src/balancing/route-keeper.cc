#include "balancing/route-keeper.h"

#include <fmt/format.h>
#include <ns3/simulator.h>

#include <set>

#include "balancing/balanced-switch.h"
#include "engine/event-loop.h"

namespace weft {

void EcmpSettings::Declare(Section& section) {
  section.Add("reroute_delay", rerouteDelay,
              "The time from when the two ends of a link detect a change until the routes are updated.");
  section.Add("dead_time", deadTime, "The time that the two ends of a link take to detect a silent failure.");
}

void RouteKeeper::Check(const SchemeContext& context) {
  constexpr uint64_t kMostRoutes = 1'000'000'000;
  const Topology& topology = context.topology;
  std::set<NodeId> racks;
  const uint64_t switches = topology.ForwarderCount();
  for (const NodeId host : topology.Hosts()) racks.insert(topology.EntryOf(host));
  if (switches * racks.size() > kMostRoutes) {
    throw InputError(
        context.origin.table,
        fmt::format("{}: {} switches times {} racks exceeds the limit of {} routes",
                    context.table.substr(context.table.find('.') + 1), switches, racks.size(), kMostRoutes));
  }
}

void RouteKeeper::Prepare(Network& network) {
  m_routes = std::make_shared<EcmpRoutes>(network);
  for (const NodeId node : network.Forwarders())
    static_cast<EcmpSwitch*>(network.GetSwitch(node))->SetRoutes(m_routes, network, node);
}

void RouteKeeper::LinkChanged(Network& network, LinkId link) {
  const Link& changed = network.GetLink(link);
  Duration delay = m_settings.rerouteDelay;
  if (changed.State() != LinkState::Up) {
    delay += changed.State() == LinkState::Silent ? m_settings.deadTime : changed.Detection();
  }
  // A change that is overtaken by another is never heard of; the later one is, in its own time.
  ns3::Simulator::Schedule(ToTime(delay), [this, link, change = ++m_changes[link]] {
    if (change == m_changes[link]) m_routes->Reconsider(link);
  });
}

void RouteKeeper::RateChanged(LinkId link) {
  ns3::Simulator::Schedule(ToTime(m_settings.rerouteDelay), [this, link, change = ++m_rateChanges[link]] {
    if (change == m_rateChanges[link]) m_routes->ReconsiderRate(link);
  });
}

}  // namespace weft
