#include "run/outcome/flow-trouble.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace weft {
namespace {

/// In the order of DropReason. Each follows a number of frames, whether one or many.
constexpr std::array<std::string_view, kDropReasonNames.size()> kFates{
    "found a full queue",
    "vanished by random loss",
    "met a link that had failed",
    "met a switch that had failed",
    "reached a switch that had no route",
    "arrived only as a late copy of a flood",
    "met a blocked port",
    "went round a loop",
    "waited for ARP",
    "reached only other hosts",
    "matched a rule that drops",
    "exceeded a meter",
    "got no answer from the controller",
    "grew too long for a frame",
    "ran out of time to live"};

/// A datagram that is lost is missing for good. TCP repairs a loss, so only those of its last silence count.
bool NeedsEveryPacket(const Simulation& simulation, FlowId id) {
  const FlowLog& log = simulation.Log();
  return !IsReliable(log.KindOf(id)) && log.GetWorkload().TotalBytes(log.FlowOf(id));
}

uint64_t WeightOf(const FlowLoss& loss, const Simulation& simulation, FlowId id) {
  return NeedsEveryPacket(simulation, id) ? loss.packets : loss.lately;
}

/// The losses that count, the most frequent first.
std::vector<FlowLoss> TellingLosses(const Simulation& simulation, FlowId id) {
  const auto weight = [&](const FlowLoss& loss) { return WeightOf(loss, simulation, id); };
  std::vector<FlowLoss> losses = simulation.Log().LossesOf(id);
  losses.erase(
      std::remove_if(losses.begin(), losses.end(), [&](const auto& loss) { return weight(loss) == 0; }),
      losses.end());
  std::stable_sort(losses.begin(), losses.end(),
                   [&](const FlowLoss& a, const FlowLoss& b) { return weight(a) > weight(b); });
  return losses;
}

}  // namespace

Stage StageAfterEvents(const Simulation& simulation, size_t events) {
  Stage stage(simulation.GetScenario().topology);
  for (size_t i = 0; i < events; ++i)
    simulation.Events()[i].event->ApplyTo(stage, simulation.Events()[i].links);
  return stage;
}

FlowTrouble TroubleFinder::Find(FlowId id) {
  const FlowRecord& record = m_simulation.Log()[id];
  const bool stream = IsReliable(m_simulation.Log().KindOf(id));
  FlowTrouble trouble;
  trouble.flow = id;
  trouble.since = trouble.at = std::min(record.end, m_simulation.Simulated());
  const std::vector<FlowLoss> losses = TellingLosses(m_simulation, id);
  if (!losses.empty()) {
    // A failure costs TCP a window of frames once, but what keeps it from going on is what its retries meet.
    const auto latest = std::max_element(
        losses.begin(), losses.end(), [](const FlowLoss& a, const FlowLoss& b) { return a.last < b.last; });
    const FlowLoss& loss = stream ? *latest : losses.front();
    trouble.resumed = record.lastDelivery != kNever && record.lastDelivery > loss.last;
    trouble.reason = loss.reason;
    trouble.at = loss.last;
    trouble.since = NeedsEveryPacket(m_simulation, id) ? loss.first : loss.last;
    if (loss.reason == DropReason::Unresolved && !trouble.resumed) {
      // A host drops what waits for ARP only when its three requests have gone unanswered.
      const Duration asking =
          std::min(trouble.since, kArpRequestLimit * m_simulation.GetScenario().hosts.arpRetry);
      trouble.since = std::max(trouble.since - asking, m_simulation.Log().StartOf(id));
    }
    trouble.stuck = record.status == FlowStatus::Unfinished && !trouble.resumed && !IsOrdinary(loss.reason);
  } else if (record.arpWaitingSince != kNever) {
    trouble.reason = DropReason::Unresolved;
  }

  const std::vector<FaultInjector::Applied>& history = m_simulation.Events();
  const auto eventsBy = [&](Duration moment) {
    const auto past = [&](const FaultInjector::Applied& applied) { return *applied.event->at <= moment; };
    return static_cast<size_t>(std::partition_point(history.begin(), history.end(), past) - history.begin());
  };
  trouble.earlierEvents = eventsBy(trouble.since);
  trouble.events = eventsBy(trouble.at);
  if (record.status == FlowStatus::Failed ? !trouble.reason || !IsOrdinary(*trouble.reason) : trouble.stuck)
    LookForPath(trouble);
  return trouble;
}

void TroubleFinder::LookForPath(FlowTrouble& trouble) {
  constexpr size_t kMostStages = 64;
  const Flow& flow = m_simulation.Log().FlowOf(trouble.flow);
  const std::vector<NodeId>& hosts = m_simulation.GetScenario().topology.Hosts();
  const size_t last = std::min(trouble.events, trouble.earlierEvents + kMostStages);
  for (size_t events = trouble.earlierEvents; events <= last; ++events) {
    if (ReachAfter(events).Joins(hosts[flow.source], hosts[flow.destination])) continue;
    trouble.hadPath = false;
    trouble.events = events;
    return;
  }
}

const Reachability& TroubleFinder::ReachAfter(size_t events) {
  constexpr size_t kMostKept = 256;
  if (m_reach.size() >= kMostKept && m_reach.count(events) == 0) m_reach.erase(m_reach.begin());
  std::unique_ptr<Reachability>& reach = m_reach[events];
  if (!reach) reach = std::make_unique<Reachability>(StageAfterEvents(m_simulation, events));
  return *reach;
}

std::string DescribeTrouble(const Simulation& simulation, const FlowTrouble& trouble) {
  const Topology& topology = simulation.GetScenario().topology;
  const FlowId id = trouble.flow;
  const Flow& flow = simulation.Log().FlowOf(id);
  const std::string from = Quoted(topology.GetNode(topology.Hosts()[flow.source]).name);
  const std::string to = Quoted(topology.GetNode(topology.Hosts()[flow.destination]).name);
  const bool stream = IsReliable(simulation.Log().KindOf(id));
  const bool heard = simulation.Log()[id].firstArrival != kNever;
  const std::string subject = heard ? fmt::format("flow {}, from {} to {},", id, from, to)
                                    : fmt::format("in flow {} nothing from {} reached {}: it", id, from, to);

  const std::vector<FlowLoss> losses = TellingLosses(simulation, id);
  if (losses.empty()) return subject + (trouble.reason ? " was waiting for ARP" : " had no frame dropped");
  uint64_t total = 0;
  std::vector<std::string> parts;
  for (const FlowLoss& loss : losses) {
    total += WeightOf(loss, simulation, id);
    parts.push_back(
        fmt::format("{} {}", WeightOf(loss, simulation, id), kFates[static_cast<size_t>(loss.reason)]));
  }
  const std::string lost =
      fmt::format("{} lost {} {}{}{}", subject, total, stream ? "frame" : "packet", total == 1 ? "" : "s",
                  stream && heard ? " after its last progress" : "");
  if (losses.size() == 1)
    return fmt::format("{}, which {}", lost, kFates[static_cast<size_t>(losses[0].reason)]);
  return fmt::format("{}, of which {} and {}", lost, fmt::join(parts.begin(), parts.end() - 1, ", "),
                     parts.back());
}

}  // namespace weft
