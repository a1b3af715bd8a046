#include "sdn-controller/applications/destination-routing.h"

#include <set>

#include "sdn-controller/controller.h"
#include "topologies/paths/path-search.h"

namespace weft::sdn {

DestinationRouting::DestinationRouting(Controller& controller)
    : Application(controller), m_ports(controller.GetGraph().SwitchCount() + 1) {}

void DestinationRouting::OnLinksChanged() {
  const Graph& graph = GetController().GetGraph();
  const std::deque<Host>& hosts = GetController().Hosts();
  std::set<SwitchId> racks;
  for (const Host& host : hosts) racks.insert(host.at);

  std::vector<std::vector<PortNumber>> wanted(m_ports.size(), std::vector<PortNumber>(hosts.size()));
  std::vector<std::vector<Hop>> choices;
  for (size_t i = 0; i < hosts.size(); ++i) {
    const Host& host = hosts[i];
    if (i == 0 || hosts[i - 1].at != host.at) choices.assign(m_ports.size(), {});
    const std::vector<uint64_t>& distances = graph.DistancesTo(host.at);
    const uint64_t salt = Mix(Mix(GetController().Seed()) + host.mac.bits);
    wanted[host.at][i] = host.port;
    for (SwitchId at : racks) {
      while (wanted[at][i] == 0 && distances[at] != kNoPath) {
        if (choices[at].empty()) choices[at] = NextHops(graph, at, host.at);
        // Switches at one distance choose alike, which keeps the tree small.
        const Hop& hop = choices[at][Scale(Mix(salt + distances[at]), choices[at].size())];
        wanted[std::exchange(at, hop.to)][i] = hop.out;
      }
    }
  }
  for (SwitchId at = 1; at < m_ports.size(); ++at) {
    m_ports[at].resize(hosts.size());
    for (size_t i = 0; i < hosts.size(); ++i) {
      if (wanted[at][i] != m_ports[at][i]) SendEntry(at, hosts[i], wanted[at][i]);
    }
  }
  m_ports = std::move(wanted);
}

void DestinationRouting::OnSwitch(SwitchId id) {
  for (size_t i = 0; i < m_ports[id].size(); ++i) {
    if (m_ports[id][i] != 0) SendEntry(id, GetController().Hosts()[i], m_ports[id][i]);
  }
}

void DestinationRouting::SendEntry(SwitchId at, const Host& host, PortNumber out) {
  of::Match match{{of::Field::EthDst, host.mac.bits}};
  if (out == 0) return GetController().RemoveEntry(at, std::move(match));
  GetController().Send(at, Controller::Entry(std::move(match), {of::OutputTo(out)}));
}

}  // namespace weft::sdn
