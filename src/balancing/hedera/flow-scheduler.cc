#include "balancing/hedera/flow-scheduler.h"

#include "balancing/hedera/hedera-switch.h"
#include "balancing/hedera/placement.h"
#include "sdn-controller/controller.h"
#include "topologies/paths/path-search.h"

namespace weft::hedera {

template <class Test>
void FlowScheduler::Unplace(Test isStale) {
  for (auto each = m_placements.begin(); each != m_placements.end();) {
    const auto& [flow, path] = *each;
    if (!isStale(flow, path)) {
      ++each;
      continue;
    }
    SetFirstHop(flow, path[0].from, of::kNormal);
    for (size_t i = 1; i < path.size(); ++i) GetController().RemoveEntry(path[i].from, flow.AsMatch());
    each = m_placements.erase(each);
  }
}

void FlowScheduler::OnSwitch(sdn::SwitchId id) {
  Unplace([id](const FiveTuple& /*flow*/, const sdn::Path& path) {
    return std::any_of(path.begin(), path.end(), [id](const sdn::Hop& hop) { return hop.from == id; });
  });
}

void FlowScheduler::OnLinksChanged() {
  const sdn::Graph& graph = GetController().GetGraph();
  Unplace([&](const FiveTuple& /*flow*/, const sdn::Path& path) {
    return !IsIntact(graph, path) || sdn::CostOf(path) != graph.DistancesTo(path.back().to)[path[0].from];
  });
}

void FlowScheduler::Poll() {
  m_poll.Set(Now() + m_interval);
  sdn::Controller& controller = GetController();
  const of::Channel& channel = controller.GetChannel();
  // While answers may still come, more questions would only add to the controller's queue.
  if (!channel.IsControllerUp() || channel.IdleAt() - Now() > m_interval / 2) return;
  if (m_awaited > 0) Schedule();
  std::set<sdn::SwitchId> edges;
  for (const sdn::Host& host : controller.Hosts()) {
    if (!controller.GetGraph().HopsFrom(host.at).empty()) edges.insert(host.at);
  }
  of::MultipartRequest request{of::Part::Flows};
  request.filter.cookie = HederaSwitch::CountingCookie();
  request.filter.cookieMask = ~uint64_t{0};
  ++m_xid;
  m_awaited = edges.size();
  for (const sdn::SwitchId id : edges) controller.Send(id, {of::MultipartRequest(request), m_xid});
}

void FlowScheduler::OnMessage(sdn::SwitchId from, const of::Message& message) {
  const auto* reply = message.As<of::MultipartReply>();
  const auto* entries =
      reply != nullptr ? std::get_if<std::vector<of::FlowStatistics>>(&reply->body) : nullptr;
  if (entries == nullptr || message.xid != m_xid || m_awaited == 0) return;
  for (const of::FlowStatistics& entry : *entries) Read(from, entry);
  if ((reply->flags & of::kMore) == 0 && --m_awaited == 0) Schedule();
}

void FlowScheduler::Read(sdn::SwitchId from, const of::FlowStatistics& entry) {
  const std::optional<FiveTuple> flow = FiveTuple::Of(entry.match);
  if (!flow) return;
  const Elephant ends{GetController().FindHost(flow->source), GetController().FindHost(flow->destination)};
  if (ends.source == nullptr || ends.destination == nullptr || ends.source->at != from) return;
  const Reading now = m_readings[*flow] = {entry.tally.bytes, entry.age.AsDuration()};
  Reading before;
  if (const auto earlier = m_earlierReadings.find(*flow); earlier != m_earlierReadings.end())
    before = earlier->second;
  if (before.bytes > now.bytes || before.age > now.age) before = {};  // the entry has been made anew
  // A flow that has only just begun counts over the whole interval, so that a fast mouse is no elephant.
  const double rate = 8 * static_cast<double>(now.bytes - before.bytes) /
                      ToSeconds(std::max(now.age - before.age, m_interval));
  if (rate > m_threshold * RateOf(*ends.source)) m_elephants[*flow] = ends;
}

std::vector<double> FlowScheduler::Demands() const {
  std::map<const sdn::Host*, size_t> indices;
  std::vector<double> rates;
  const auto indexOf = [&](const sdn::Host* host) {
    const auto [entry, added] = indices.try_emplace(host, rates.size());
    if (added) rates.push_back(RateOf(*host));
    return entry->second;
  };
  std::vector<FlowHosts> flows;
  flows.reserve(m_elephants.size());
  for (const auto& [flow, ends] : m_elephants)
    flows.push_back({indexOf(ends.source), indexOf(ends.destination)});
  return EstimateDemands(flows, rates);
}

void FlowScheduler::Schedule() {
  const std::vector<double> estimates = Demands();
  std::map<FiveTuple, double> demands;
  for (const auto& [flow, ends] : m_elephants) demands.emplace(flow, estimates[demands.size()]);

  Reservations links(GetController().GetGraph(),
                     [this](const sdn::Hop& hop) { return RateOf(hop.from, hop.out); });
  Unplace([&](const FiveTuple& flow, const sdn::Path& path) {
    return demands.count(flow) == 0 || !links.Reserve(path, demands[flow]);
  });
  for (const auto& [flow, ends] : m_elephants) {
    if (ends.source->at == ends.destination->at || m_placements.count(flow) > 0) continue;
    if (std::optional<sdn::Path> path =
            links.FirstFit(ends.source->at, ends.destination->at, demands[flow])) {
      Place(flow, std::move(*path));
    } else {
      ++m_counts.misfits;
    }
  }
  m_awaited = 0;
  m_elephants.clear();
  m_earlierReadings = std::exchange(m_readings, {});
}

void FlowScheduler::Place(const FiveTuple& flow, sdn::Path path) {
  for (size_t i = path.size(); i-- > 1;)
    GetController().Send(path[i].from, sdn::Controller::Entry(flow.AsMatch(), {of::OutputTo(path[i].out)}));
  SetFirstHop(flow, path[0].from, path[0].out);
  m_placements[flow] = std::move(path);
  ++m_counts.placements;
}

void FlowScheduler::SetFirstHop(const FiveTuple& flow, sdn::SwitchId at, uint32_t out) {
  of::FlowMod change = sdn::Controller::Entry(flow.AsMatch(), {of::OutputTo(out)});
  change.command = of::FlowMod::ModifyStrict;
  GetController().Send(at, std::move(change));
}

double FlowScheduler::RateOf(sdn::SwitchId at, PortNumber port) const {
  const auto& ports = GetController().GetDiscovery().PortsOf(at);
  return port < ports.size() ? 1e3 * ports[port].kbps : 0;
}

/// A server with a switch inside is on that switch's last port, and counts its fastest link.
double FlowScheduler::RateOf(const sdn::Host& host) const {
  const size_t lastPort = GetController().GetDiscovery().PortsOf(host.at).size() - 1;
  if (m_servers.count(host.at) == 0 || host.port != lastPort) return RateOf(host.at, host.port);
  double fastest = 0;
  for (PortNumber port = 1; port < host.port; ++port) fastest = std::max(fastest, RateOf(host.at, port));
  return fastest;
}

}  // namespace weft::hedera
