#include "scenario/resolve/scenario-queues.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "fabric/queues/headroom.h"
#include "network/network-queues.h"
#include "settings/tables.h"

namespace weft {
namespace {

std::string NameOfLink(const Topology& topology, const Topology::Link& link) {
  return fmt::format("the link between {} and {}", Quoted(topology.GetNode(link.a).name),
                     Quoted(topology.GetNode(link.b).name));
}

/// Returns whether any link marks on a ramp.
bool CheckRamps(const Scenario& scenario) {
  const Origin& origin = scenario.topologySettings.origin;
  const Place& place = origin.Of(origin.Has("ecn_max") ? "ecn_max" : "overrides");
  bool any = false;
  for (const Topology::Link& link : scenario.topology.Links()) {
    const std::optional<QueueSize>& least = link.properties.ecnThreshold;
    const std::optional<QueueSize>& most = link.properties.ecnMax;
    if (!most) continue;
    if (!least) {
      throw InputError(
          place,
          fmt::format("ecn_max needs ecn_threshold, the queue length at which marking begins; {} has none",
                      NameOfLink(scenario.topology, link)));
    }
    if (least->inFrames != most->inFrames || most->amount < least->amount) {
      throw InputError(place,
                       fmt::format("ecn_max must be at least ecn_threshold, and both must be frames or both "
                                   "bytes; {} has {} and {}",
                                   NameOfLink(scenario.topology, link), ToString(*most), ToString(*least)));
    }
    any = true;
  }
  return any;
}

PrioritySet PrioritiesOfPayload(const Scenario& scenario) {
  PrioritySet used = scenario.packets.empty() ? 0 : SetOf(0);
  for (const FlowProfile& profile : scenario.workload.profiles) used |= SetOf(profile.priority);
  return used != 0 ? used : SetOf(0);
}

/// Each link with the properties that it starts with, and with those that each event will give it.
std::vector<std::vector<LinkProperties>> ForeseenProperties(const Scenario& scenario) {
  const Topology& topology = scenario.topology;
  std::vector<std::vector<LinkProperties>> foreseen;
  for (const Topology::Link& link : topology.Links()) foreseen.push_back({link.properties});
  for (const EventSettings& event : scenario.events) {
    if (!event.linkChange) continue;
    // A link that is drawn, or taken from a flow's path, may be any.
    std::vector<LinkId> links(foreseen.size());
    std::iota(links.begin(), links.end(), 0);
    if (!event.linkChange->a.empty()) links = event.linkChange->Named(topology);
    for (const LinkId link : links)
      foreseen[link].push_back(event.Changed(foreseen[link].front(), event.DirectionOf(link, topology)));
  }
  return foreseen;
}

/// Changes can follow each other in any order, so it takes the worst of each property.
LinkBounds BoundsOf(const std::vector<LinkProperties>& states, uint32_t end) {
  LinkBounds bounds{states[0].RateFrom(end), states[0].RateFrom(1 - end), states[0].delay};
  for (size_t i = 1; i < states.size(); ++i) {
    bounds.rate = std::max(bounds.rate, states[i].FasterRate());
    bounds.backRate = std::min(bounds.backRate, states[i].SlowerRate());
    bounds.delay = std::max(bounds.delay, states[i].delay);
  }
  return bounds;
}

void PlanHeadroom(Scenario& scenario, QueuePlan& plan) {
  const Topology& topology = scenario.topology;
  const FabricSettings& fabric = scenario.topologySettings.fabric;
  const std::vector<std::vector<LinkProperties>> foreseen = ForeseenProperties(scenario);
  uint64_t most = 0;
  for (uint32_t direction = 0; direction < 2 * foreseen.size(); ++direction) {
    Duration response = fabric.switchDelay;
    for (const NodeId end : {topology.Head(direction), topology.Head(direction ^ 1)})
      response += topology.GetNode(end).isHost ? *scenario.hosts.jitter : 0s;
    const uint64_t needed =
        HeadroomFor(BoundsOf(foreseen[direction / 2], direction % 2), fabric.mtu, response);
    if (topology.Forwards(topology.Head(direction))) most = std::max(most, needed);
    plan.headroom.push_back(plan.settings.headroom.value_or(Bytes{needed}).count);
  }
  if (plan.settings.headroom && plan.settings.headroom->count < most) {
    scenario.warnings.push_back(
        plan.settings.origin.Of("headroom")
            .Say(fmt::format(
                "frames may be lost in spite of pfc, because a link needs a headroom of {} bytes", most)));
  }
}

void RequireRoom(const Scenario& scenario, const QueuePlan& plan) {
  const Topology& topology = scenario.topology;
  NodeId neediest = 0;
  uint64_t most = 0;
  for (NodeId node = 0; node < topology.Nodes().size(); ++node) {
    const uint64_t headroom = topology.Forwards(node) ? HeadroomOf(topology, plan, node) : 0;
    if (headroom > most) neediest = node;
    most = std::max(most, headroom);
  }
  if (most <= plan.settings.size->count) return;
  constexpr uint64_t kStep = 1000;
  const int priorities = __builtin_popcount(plan.lossless);
  throw InputError(
      plan.settings.origin.Of(plan.settings.origin.Has("size") ? "size" : "pfc"),
      fmt::format(
          "the buffer is too small for the headroom that pfc needs at the {} ports of {}, for {} lossless "
          "{}; set buffer.size to at least {}",
          topology.GetNode(neediest).ports.size(), Quoted(topology.GetNode(neediest).name), priorities,
          priorities == 1 ? "priority" : "priorities", ToString(Bytes{(most + kStep - 1) / kStep * kStep})));
}

void PlanPauses(Scenario& scenario, PrioritySet used, QueuePlan& plan) {
  const BufferSettings& settings = plan.settings;
  if (!scenario.openFlow.queues.empty() && scenario.forwarding.Chosen()->AsOpenFlow() != nullptr) {
    throw InputError(
        scenario.openFlow.queues[0].origin.table,
        "[[queue]] cannot be used with buffer.pfc, because a pause names a priority and not one of "
        "these queues; give the traffic a priority instead");
  }
  plan.lossless = settings.lossless ? 0 : used | (settings.arpPriority ? SetOf(plan.arpPriority) : 0);
  for (const uint64_t priority : settings.lossless.value_or(std::vector<uint64_t>()))
    plan.lossless |= SetOf(static_cast<Priority>(priority));
  PlanHeadroom(scenario, plan);
  RequireRoom(scenario, plan);
}

}  // namespace

void ReadBuffer(const Value& document, Scenario& scenario) {
  if (document.Find("buffer") == nullptr) return;
  ReadTable(document, "buffer", scenario.buffer.emplace(), scenario.warnings);
  scenario.buffer->Resolve();
  scenario.topologySettings.sharesBuffers = scenario.buffer->size.has_value();
}

void ResolveQueues(Scenario& scenario) {
  const bool ramps = CheckRamps(scenario);
  const bool rdma = scenario.workload.Has(FlowKind::Rdma);
  const PrioritySet payload = PrioritiesOfPayload(scenario);
  if (!scenario.buffer && !ramps && !rdma && __builtin_popcount(payload) == 1) return;

  QueuePlan& plan = scenario.queues.emplace(QueuePlan{scenario.buffer.value_or(BufferSettings())});
  // Beside the data, ARP feels its queues, as ARP-Path needs. But a flood that is paused can cause a
  // deadlock.
  const uint64_t usual = plan.settings.pfc ? QueuePlan::kControl : __builtin_ctz(payload);
  plan.arpPriority = static_cast<Priority>(plan.settings.arpPriority.value_or(usual));
  const PrioritySet acknowledgements =
      rdma ? SetOf(static_cast<Priority>(scenario.hosts.rdma.ackPriority)) : 0;
  if (plan.settings.pfc) PlanPauses(scenario, payload | acknowledgements, plan);
}

}  // namespace weft
