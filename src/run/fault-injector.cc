#include "run/fault-injector.h"

#include <fmt/format.h>
#include <ns3/simulator.h>

#include <utility>

#include "engine/event-loop.h"
#include "fabric/wire/arp.h"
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
    if (event.Interrupts()) log.FollowActive();
    const bool watched = event.Interrupts() && ++failures <= kMostWatched;
    if (watched) log.Windows().Watch(*event.at);
    ns3::Simulator::Schedule(ToTime(*event.at - log.Elapsed()),
                             [this, &event, i, watched] { Apply(event, i, watched); });
  }
}

void FaultInjector::Apply(const EventSettings& event, uint64_t index, bool watched) {
  const Topology& topology = m_network.GetTopology();
  const std::vector<uint32_t> directions = DirectionsOf(event, index);
  std::vector<LinkId> links;
  links.reserve(directions.size());
  for (const uint32_t direction : directions) links.push_back(direction / 2);
  m_history.push_back({&event, links, index + 1, watched, directions});
  event.ApplyTo(m_stage, links);
  if (event.switchDown || event.hostDown || event.hostMove) {
    for (const Topology::Attachment& port : topology.GetNode(topology.NodeNamed(event.NodeName())).ports)
      links.push_back(port.Link());
  }
  if (event.IsReturn()) m_outages.HitWaitingFlows();
  m_outages.Begin(event.Interrupts() ? links : std::vector<LinkId>(), m_damage.Note(event, links),
                  event.oneWay ? directions : std::vector<uint32_t>());

  if (event.IsAboutController() || event.swapRules) return ApplyToOpenFlow(event);
  if (event.hostMove) return Move(event);
  LinkState state = LinkState::Up;
  if (event.IsFailure()) state = event.silent ? LinkState::Silent : LinkState::Down;
  if (event.Links() == nullptr) return ApplyToNode(event, state);
  for (const uint32_t direction : directions) {
    if (event.linkCost) {
      m_network.SetLinkCost(direction / 2, *event.cost);
    } else if (event.linkChange) {
      ChangeLink(event, direction);
    } else if (event.oneWay) {
      m_network.FailOneWay(direction);
    } else {
      m_network.SetLinkState(direction / 2, state);
    }
  }
}

std::vector<uint32_t> FaultInjector::DirectionsOf(const EventSettings& event, uint64_t index) {
  const LinkChoice* choice = event.Links();
  if (choice == nullptr) return {};
  if (choice->flow) return OnPath(event);
  std::vector<uint32_t> directions;
  for (const LinkId link : event.LinksIn(m_stage, m_network.Settings().seed, index))
    directions.push_back(event.DirectionOf(link, m_network.GetTopology()));
  if (directions.size() < choice->random.value_or(0)) {
    m_warnings.push_back(event.origin.Of(event.Action())
                             .Say(fmt::format("the event found only {} links to change", directions.size())));
  }
  return directions;
}

void FaultInjector::ApplyToNode(const EventSettings& event, LinkState state) {
  const NodeId node = m_network.GetTopology().NodeNamed(event.NodeName());
  if (!event.IsAboutHost()) return m_network.SetSwitchState(node, state);
  m_network.SetHostState(node, state);
  if (m_runner != nullptr)
    m_runner->SetHostUp(m_network.GetTopology().HostIndex(node), state == LinkState::Up);
}

void FaultInjector::Move(const EventSettings& event) {
  const Topology& topology = m_network.GetTopology();
  const NodeId host = topology.HostNamed(event.NodeName());
  m_network.MoveHost(host, topology.LinksBetween(event.NodeName(), event.to.value()).at(0));
  ns3::Simulator::Schedule(ToTime(event.pause), [this, host] {
    m_outages.HitWaitingFlows();
    m_network.PlugIn(host);
  });
  // QEMU's schedule. A full queue can lose any one of them.
  Duration wait = event.pause;
  for (int64_t i = 0; i < static_cast<int64_t>(event.announcements); wait += 50ms + 100ms * i++) {
    ns3::Simulator::Schedule(ToTime(wait), [this, host, &node = topology.GetNode(host)] {
      m_network.HostPort(host).Transmit(NewAnnouncement({node.mac, node.ip}));
    });
  }
}

void FaultInjector::ChangeLink(const EventSettings& event, uint32_t direction) {
  for (const uint32_t each : {direction, direction ^ 1})
    m_earlierRates[each].emplace_back(m_log.Elapsed(), m_network.PortOf(each).GetRate());
  const LinkId link = direction / 2;
  m_network.SetLinkProperties(link, event.Changed(m_network.GetLink(link).Properties(), direction));
}

double FaultInjector::CapacityOf(uint32_t direction, Duration from, Duration until) const {
  double bits = 0;
  const auto addUntil = [&](Duration end, Rate rate) {
    if (end <= from) return;
    bits += static_cast<double>(rate.bitsPerSecond) * ToSeconds(end - from);
    from = end;
  };
  if (const auto earlier = m_earlierRates.find(direction); earlier != m_earlierRates.end()) {
    for (const auto& [end, rate] : earlier->second) addUntil(std::min(end, until), rate);
  }
  addUntil(until, m_network.PortOf(direction).GetRate());
  return bits;
}

void FaultInjector::ApplyToOpenFlow(const EventSettings& event) {
  of::OpenFlowScheme* scheme = m_network.GetScheme().AsOpenFlow();
  if (scheme == nullptr) return;
  if (!event.swapRules) return scheme->GetChannel().SetControllerUp(event.controllerUp.has_value());
  scheme->SwapRules(m_network, m_network.GetTopology().NodeNamed(*event.swapRules), event.set);
}

std::vector<uint32_t> FaultInjector::OnPath(const EventSettings& event) {
  const uint64_t flow = *event.Links()->flow;
  const uint64_t hop = *event.Links()->hop;
  std::vector<uint32_t>& takenDown = m_takenDown[{flow, hop}];
  if (event.linkUp && !takenDown.empty()) return std::exchange(takenDown, {});
  const Trail path = m_log.LatestPath(static_cast<FlowId>(flow));
  if (hop > path.size()) {
    m_warnings.push_back(
        event.origin.Of(event.Action())
            .Say(path.empty() ? fmt::format("the event had no effect; no data of flow {} had arrived yet, so "
                                            "its path was not known",
                                            flow)
                              : fmt::format("the event had no effect; the path of flow {} had only {} links",
                                            flow, path.size())));
    return {};
  }
  if (event.linkDown) takenDown.push_back(path[hop - 1]);
  return {path[hop - 1]};
}

}  // namespace weft
