#include "sdn-controller/applications/fixed-routing.h"

#include "topologies/paths/path-search.h"

namespace weft::sdn {

of::Match FixedRouting::PairMatch(MacAddress source, MacAddress destination) {
  of::Match match = Between(source, destination);
  match.emplace_back(of::Field::EthType, wire::Ethernet::kIpv4);
  return match;
}

of::Match FixedRouting::PortMatch(MacAddress source, MacAddress destination, uint8_t protocol,
                                  uint16_t port) {
  of::Match match = PairMatch(source, destination);
  match.emplace_back(of::Field::IpProto, protocol);
  match.emplace_back(protocol == wire::Ipv4::kTcp ? of::Field::TcpDst : of::Field::UdpDst, port);
  return match;
}

FixedRouting::FixedRouting(Controller& controller, const std::vector<FixedPath>& paths)
    : Application(controller) {
  for (const FixedPath& fixed : paths) {
    if (fixed.port == 0) {
      m_routes.push_back({fixed, kPairPriority, {PairMatch(fixed.source, fixed.destination)}});
      continue;
    }
    m_routes.push_back({fixed,
                        kPortPriority,
                        {PortMatch(fixed.source, fixed.destination, wire::Ipv4::kTcp, fixed.port),
                         PortMatch(fixed.source, fixed.destination, wire::Ipv4::kUdp, fixed.port)}});
  }
}

std::vector<FixedRouting::Step> FixedRouting::StepsFor(const FixedPath& fixed, const Path& path) {
  std::vector<Step> steps;
  for (const Hop& hop : path) steps.push_back({hop.from, of::Apply({of::OutputTo(hop.out)})});
  steps.push_back({path.back().to, of::Apply({of::OutputTo(fixed.exit)})});
  return steps;
}

void FixedRouting::OnLinksChanged() {
  for (Route& route : m_routes) {
    std::optional<Path> path = PathThrough(GetController().GetGraph(), route.fixed.switches);
    if (path == route.path) continue;
    for (const Step& step : std::exchange(route.steps, {})) {
      for (const of::Match& match : route.matches)
        GetController().RemoveEntry(step.at, match, route.priority);
    }
    route.path = std::move(path);
    if (route.path) route.steps = StepsFor(route.fixed, *route.path);
    for (const Step& step : route.steps) Send(route, step);
  }
}

void FixedRouting::OnSwitch(SwitchId id) {
  for (const Route& route : m_routes) {
    for (const Step& step : route.steps) {
      if (step.at == id) Send(route, step);
    }
  }
}

void FixedRouting::Send(const Route& route, const Step& step) {
  for (const of::Match& match : route.matches) {
    of::FlowMod entry = Controller::Entry(match, {});
    entry.priority = route.priority;
    entry.instructions = step.instructions;
    GetController().Send(step.at, std::move(entry));
  }
}

}  // namespace weft::sdn
