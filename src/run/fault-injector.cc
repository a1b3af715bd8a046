#include "run/fault-injector.h"

#include <fmt/format.h>
#include <ns3/simulator.h>

#include <utility>

#include "engine/event-loop.h"
#include "openflow/openflow-scheme.h"

namespace weft {

FaultInjector::FaultInjector(const std::vector<EventSettings>& events, Network& network, FlowLog& log,
                             Warnings& warnings)
    : m_network(network),
      m_log(log),
      m_warnings(warnings),
      m_stage(network.GetTopology()),
      m_damage(network, log),
      m_outages(log) {
  constexpr int kMostWatched = 20;
  int failures = 0;
  log.FollowSerials(!events.empty());
  for (size_t i = 0; i < events.size(); ++i) {
    const EventSettings& event = events[i];
    if (event.Links() != nullptr && event.Links()->flow)
      log.Follow(static_cast<FlowId>(*event.Links()->flow));
    if (event.IsFailure()) log.FollowActive();
    const bool watched = event.IsFailure() && ++failures <= kMostWatched;
    if (watched) log.Windows().Watch(*event.at);
    ns3::Simulator::Schedule(ToTime(*event.at - log.Elapsed()),
                             [this, &event, i, watched] { Apply(event, i, watched); });
  }
}

void FaultInjector::Apply(const EventSettings& event, uint64_t index, bool watched) {
  const Topology& topology = m_network.GetTopology();
  const LinkChoice* choice = event.Links();
  std::vector<LinkId> links;
  if (choice != nullptr) {
    links = choice->flow ? OnPath(event) : event.LinksIn(m_stage, m_network.Settings().seed, index);
    if (links.size() < choice->random.value_or(0)) {
      m_warnings.push_back(event.origin.Of(event.Action())
                               .Say(fmt::format("the event found only {} links to change", links.size())));
    }
  } else if (event.switchDown) {
    for (const Topology::Attachment& port : topology.GetNode(topology.NodeNamed(event.SwitchName())).ports)
      links.push_back(port.Link());
  }
  m_history.push_back({&event, choice != nullptr ? links : std::vector<LinkId>(), index + 1, watched});
  event.ApplyTo(m_stage, m_history.back().links);
  if (event.linkUp || event.switchUp) m_outages.HitWaitingFlows();
  m_outages.Begin(event.IsFailure() ? links : std::vector<LinkId>(), m_damage.Note(event, links));

  if (event.IsAboutController() || event.swapRules) return ApplyToOpenFlow(event);
  LinkState state = LinkState::Up;
  if (event.IsFailure()) state = event.silent ? LinkState::Silent : LinkState::Down;
  if (choice == nullptr) return m_network.SetSwitchState(topology.NodeNamed(event.SwitchName()), state);
  for (const LinkId link : links) {
    if (event.linkCost) {
      m_network.SetLinkCost(link, *event.cost);
    } else {
      m_network.SetLinkState(link, state);
    }
  }
}

void FaultInjector::ApplyToOpenFlow(const EventSettings& event) {
  of::OpenFlowScheme* scheme = m_network.GetScheme().AsOpenFlow();
  if (scheme == nullptr) return;
  if (!event.swapRules) return scheme->GetChannel().SetControllerUp(event.controllerUp.has_value());
  scheme->SwapRules(m_network, m_network.GetTopology().NodeNamed(*event.swapRules), event.set);
}

std::vector<LinkId> FaultInjector::OnPath(const EventSettings& event) {
  const uint64_t flow = *event.Links()->flow;
  const uint64_t hop = *event.Links()->hop;
  std::vector<LinkId>& takenDown = m_takenDown[{flow, hop}];
  if (event.linkUp && !takenDown.empty()) return std::exchange(takenDown, {});
  const Trail path = m_log.LatestPath(static_cast<FlowId>(flow));
  if (hop > path.size()) {
    m_warnings.push_back(
        event.origin.Of(event.Action())
            .Say(path.empty()
                     ? fmt::format("the event had no effect; nothing of flow {} had arrived yet", flow)
                     : fmt::format("the event had no effect; the path of flow {} had only {} links", flow,
                                   path.size())));
    return {};
  }
  const LinkId link = path[hop - 1] / 2;
  if (event.linkDown) takenDown.push_back(link);
  return {link};
}

}  // namespace weft
