#include "sdn-controller/controlled-scheme.h"

#include <fmt/format.h>

#include "network/network.h"
#include "topologies/paths/distances.h"

namespace weft::sdn {
namespace {

SwitchId SwitchIdOf(const Network& network, NodeId node) { return network.IndexOf(node) + 1; }

}  // namespace

uint64_t ControllerSeedFor(uint64_t runSeed) { return Random(runSeed, "controller").Next(); }

void ControlledScheme::Check(const SchemeContext& context, Warnings& warnings) {
  OpenFlowScheme::Check(context, warnings);
  const FixedRoutes routes(m_routes, context.topology);
  if (controller.connect && !routes.All().empty()) {
    throw InputError(
        m_routes[0].origin.table,
        "a route needs the scheme's built-in controller, but controller.connect replaces that controller");
  }
  if (controller.connect || !HasController() || !GetOptions().discovers) return;
  if (context.failsOneWay && !controller.lldpBothWays) controller.lldpBothWays = true;
  // A round of probes must leave the controller, and the slowest link, time for other things.
  const double probes = controller.lldpBothWays.value_or(false) ? 2 : 1;
  double round =
      probes * ToSeconds(controller.serviceTime) * static_cast<double>(context.topology.ForwarderLinkCount());
  for (const Topology::Link& link : context.topology.Links())
    round = std::max(round, ToSeconds(link.properties.SlowerRate().TimeFor(Frame::WireLength(0))));
  if (!controller.lldpInterval)
    controller.lldpInterval = FromSeconds(std::clamp(std::ceil(10 * round), 1.0, 86400.0));
  if (ToSeconds(*controller.lldpInterval) < 2 * round) {
    throw InputError(controller.origin.Of("lldp_interval"),
                     fmt::format("LLDP probes would use more than half of the controller's time or of a "
                                 "link's rate; set controller.lldp_interval to {} or more",
                                 ToString(FromSeconds(2 * round) + 1ns)));
  }
}

std::unique_ptr<of::ControlProgram> ControlledScheme::MakeController(Network& network) {
  if (!HasController()) return nullptr;
  const Topology& topology = network.GetTopology();
  Controller::Options options = GetOptions();
  options.crossing = SlowestCrossing(topology, 0) + network.Settings().fabric.switchDelay;
  options.seed = ControllerSeedFor(network.Settings().seed);
  auto made = std::make_unique<Controller>(GetChannel(), options);
  m_builtIn = made.get();
  for (LinkId link = 0; link < topology.Links().size(); ++link) LinkChanged(network, link);
  for (const NodeId host : topology.Hosts()) {
    if (topology.IsStub(host)) made->GetDiscovery().MarkStub(SwitchIdOf(network, host));
    const std::optional<Network::Socket> socket = network.SocketOf(host);
    if (!socket || !(IsGivenHosts() || network.Settings().staticArp)) continue;
    made->AddHost({topology.GetNode(host).mac, topology.GetNode(host).ip, SwitchIdOf(network, socket->node),
                   socket->port});
  }
  Admission::Policies policies;
  for (const auto& [cookie, admission] : admissions) {
    policies[cookie].refused = admission.first;
    for (const NodeId node : admission.second) policies[cookie].switches.push_back(SwitchIdOf(network, node));
  }
  made->Add<Admission>(std::move(policies));
  AddApplications(*made, network);
  return made;
}

void ControlledScheme::AddRoute(const FixedRoute& route) {
  if (!TakesRoutes()) return OpenFlowScheme::AddRoute(route);
  if (m_builtIn != nullptr) throw std::logic_error("add a route to a scheme before the scheme is installed");
  m_routes.push_back(route);
}

std::vector<FixedPath> ControlledScheme::FixedPathsIn(const Network& network) const {
  const Topology& topology = network.GetTopology();
  const FixedRoutes routes(m_routes, topology);
  std::vector<FixedPath> paths;
  for (const FixedRoutes::Route& route : routes.All()) {
    if (route.switches.size() < 2) continue;
    FixedPath path{topology.GetNode(route.from).mac,
                   topology.GetNode(route.to).mac,
                   route.port,
                   {},
                   network.SocketOf(route.to)->port};
    for (const NodeId node : route.switches) path.switches.push_back(SwitchIdOf(network, node));
    paths.push_back(std::move(path));
  }
  return paths;
}

void ControlledScheme::LinkChanged(Network& network, LinkId link) {
  const std::optional<uint64_t>& cost = network.GetTopology().GetLink(link).cost;
  if (m_builtIn == nullptr || !cost) return;
  for (const Network::Socket& end : network.SwitchPortsOf(link))
    m_builtIn->GetDiscovery().SetCost(SwitchIdOf(network, end.node), end.port, *cost);
}

void ControlledScheme::SetHostAddresses(Network& network, const std::vector<HostAddress>& addresses) {
  if (m_builtIn == nullptr || !(IsGivenHosts() || network.Settings().staticArp)) return;
  m_builtIn->ForgetAddresses();
  for (const HostAddress& each : addresses)
    m_builtIn->AddAddress(network.GetTopology().GetNode(each.host).mac, each.ip);
}

Duration ControlledScheme::RecoveryBound(const Topology& topology) const {
  const auto messages = static_cast<double>(4 * (topology.Links().size() + topology.ForwarderCount()));
  return FromSeconds(ToSeconds(controller.lldpInterval.value_or(1s)) *
                         static_cast<double>(controller.lldpMisses + 1) +
                     10 * ToSeconds(controller.delay) + messages * ToSeconds(controller.serviceTime));
}

}  // namespace weft::sdn
