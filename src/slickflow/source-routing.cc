#include "slickflow/source-routing.h"

#include "network/network.h"
#include "sdn-controller/applications/arp-proxy.h"
#include "slickflow/fixed-source-routing.h"
#include "slickflow/planning/header-size.h"
#include "slickflow/route-application.h"
#include "slickflow/route-switch.h"

namespace weft::slickflow {

RegisteredScheme SourceRouting::Registration(bool withAlternatives) {
  if (withAlternatives) return {"slickflow", MakeScheme<SourceRouting, 1U>, NthStyle(7), "SlickFlow"};
  return {"encoded-path", MakeScheme<SourceRouting, 0U>, NthStyle(8)};
}

void SourceRouting::Check(const SchemeContext& context, Warnings& warnings) {
  ControlledScheme::Check(context, warnings);
  const sdn::Wiring wiring(context.topology);
  CheckFit(wiring, settings, context.origin);
  CheckFit(wiring, settings, FixedRoutes(GivenRoutes(), context.topology));
  settings.labelBits = settings.FormatFor(HighestPort(wiring.GetGraph())).labelBits;
}

std::optional<PassedLimit> SourceRouting::LimitPassedIn(const Stage& stage,
                                                        const SchemeContext& /*context*/) const {
  // Check has refused a network that does not fit at the start.
  return stage.ChangeCount() > 0 ? CheckFit(stage, settings) : std::nullopt;
}

ns3::Ptr<Switch> SourceRouting::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<RouteSwitch>(controller);
}

void SourceRouting::Prepare(Network& network) {
  const Topology& topology = network.GetTopology();
  for (const NodeId id : network.Forwarders()) {
    auto& device = static_cast<RouteSwitch&>(*network.GetSwitch(id));
    const std::vector<Topology::Attachment>& ports = topology.GetNode(id).ports;
    for (size_t i = 0; i < ports.size(); ++i) {
      if (topology.Forwards(ports[i].peer)) device.AddNeighbour(static_cast<PortNumber>(i + 1));
    }
    if (device.NeighbourCount() == device.PortCount()) m_hostless.push_back(&device);
  }
  ControlledScheme::Prepare(network);
}

void SourceRouting::AddApplications(sdn::Controller& builtIn, Network& network) {
  const Format format = settings.FormatFor(HighestPort(sdn::Wiring(network.GetTopology()).GetGraph()));
  builtIn.Add<sdn::ArpProxy>();
  auto& usual = builtIn.Add<RouteApplication>(settings, format);
  m_application = &usual;
  const std::vector<sdn::FixedPath> paths = FixedPathsIn(network);
  builtIn.Add<FixedSourceRouting>(paths, usual);
  for (const sdn::FixedPath& path : paths)
    static_cast<RouteSwitch*>(network.GetSwitch(network.Forwarders()[path.switches[0] - 1]))
        ->ExpectFixedRoutes();
}

/// At worst the path of every pair must be computed.
Duration SourceRouting::RecoveryBound(const Topology& topology) const {
  if (settings.restoration == RouteSettings::Restoration::None) return kNever;
  const auto hosts = static_cast<double>(topology.Hosts().size());
  const double seconds =
      ToSeconds(ControlledScheme::RecoveryBound(topology)) + hosts * hosts * ToSeconds(settings.computeTime);
  return FromSeconds(std::min(seconds, ToSeconds(kLongestTime)));
}

std::map<std::string, double> SourceRouting::Figures() const {
  if (m_application == nullptr) return {};
  const RouteApplication::Counts& counts = m_application->GetCounts();
  std::map<std::string, double> figures{{"given_routes", counts.routes},
                                        {"restored_routes", counts.restored},
                                        {"computed_routes", counts.computed},
                                        {"too_long_routes", counts.tooLong},
                                        {"max_header_bits", counts.mostBits}};
  if (settings.alternatives > 0 && counts.hops > 0)
    figures["protected_share"] = static_cast<double>(counts.protectedHops) / static_cast<double>(counts.hops);
  for (RouteSwitch* device : m_hostless) {
    const std::list<of::FlowEntry>& entries = device->GetDatapath().GetTables().Table(0).Entries();
    const auto given = std::count_if(entries.begin(), entries.end(), [](const of::FlowEntry& entry) {
      return entry.cookie == sdn::Controller::kCookie;
    });
    double& most = figures["max_core_entries"];
    most = std::max(most, static_cast<double>(device->NeighbourCount() + given));
  }
  return figures;
}

}  // namespace weft::slickflow
