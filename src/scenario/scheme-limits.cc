#include "scenario/scheme-limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

namespace weft {
namespace {

double BulkBytes(const Workload& workload) {
  double bytes = 0;
  for (const Flow& flow : workload.flows) {
    if (workload.ProfileOf(flow).kind == FlowKind::Ping) continue;
    const std::optional<uint64_t> total = workload.TotalBytes(flow);
    if (total) {
      bytes += static_cast<double>(*total);
    } else if (flow.size == kEndless) {
      return std::numeric_limits<double>::infinity();
    }
  }
  return bytes;
}

struct StageAfter {
  Stage stage;
  const EventSettings* event;
};

/// Each new state that the events will bring about. A link that is chosen from a flow's path is not known
/// before the run, and counts as working.
std::vector<StageAfter> ForeseenStages(const Scenario& scenario) {
  constexpr size_t kMostStages = 200;
  const std::vector<EventSettings>& events = scenario.events;
  std::vector<size_t> order(events.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return events[a].at < events[b].at; });

  Stage stage(scenario.topology);
  std::set<Stage> seen{stage};
  std::vector<StageAfter> stages;
  for (size_t i = 0; i < order.size(); ++i) {
    const EventSettings& event = events[order[i]];
    if (*event.at >= scenario.run.duration.value_or(kNever)) break;
    event.ApplyTo(stage, event.LinksIn(stage, scenario.run.seed, order[i]));
    if (i + 1 < order.size() && events[order[i + 1]].at == event.at) continue;
    if (seen.insert(stage).second) stages.push_back({stage, &event});
    if (stages.size() <= kMostStages) continue;
    // Of very many stages, those with the most damage are kept.
    const auto mildest = std::min_element(stages.begin(), stages.end(), [](const auto& a, const auto& b) {
      return a.stage.ChangeCount() < b.stage.ChangeCount();
    });
    seen.erase(mildest->stage);
    stages.erase(mildest);
  }
  return stages;
}

}  // namespace

SchemeContext SchemeContextOf(const Scenario& scenario) {
  const ForwardingSettings& forwarding = scenario.forwarding;
  const FabricSettings& fabric = scenario.topologySettings.fabric;
  SchemeContext context{
      scenario.topology, scenario.hosts.arp == HostSettings::Arp::Static,
      forwarding.candidates[forwarding.chosen].origin.value_or(Origin{forwarding.origin.Of("scheme"), {}}),
      fabric.mtu, scenario.hosts.ttl};
  for (const EventSettings& event : scenario.events) {
    context.failsOneWay = context.failsOneWay || event.oneWay;
    if (!event.linkCost) continue;
    const LinkChoice& choice = *event.linkCost;
    context.laterCosts.insert(
        context.laterCosts.end(),
        choice.a.empty() ? choice.random.value_or(1) : choice.Named(scenario.topology).size(), *event.cost);
  }
  context.table = "forwarding." + forwarding.Name();
  context.switchDelay = fabric.switchDelay;
  context.bulkBytes = BulkBytes(scenario.workload);
  if (scenario.buffer && scenario.buffer->size) {
    const bool first = scenario.queues && scenario.queues->arpPriority == QueuePlan::kControl;
    context.arpQueueBytes = first ? 0 : scenario.buffer->size->count;
  }
  return context;
}

void CheckScheme(Scenario& scenario) {
  const SchemeContext context = SchemeContextOf(scenario);
  Scheme& scheme = *scenario.forwarding.Chosen();
  scheme.Check(context, scenario.warnings);

  // Check has warned of the network as it starts. One more warning names a value that serves every stage.
  const std::optional<PassedLimit> first = scheme.LimitPassedIn(Stage(scenario.topology), context);
  double worst = first ? first->need : 0;
  std::string warning;
  for (const auto& [stage, event] : ForeseenStages(scenario)) {
    const std::optional<PassedLimit> passed = scheme.LimitPassedIn(stage, context);
    if (!passed || passed->need <= worst) continue;
    worst = passed->need;
    warning = event->origin.Of(event->Action())
                  .Say(fmt::format("after the event at {}, {}", ToString(*event->at), passed->text));
  }
  if (!warning.empty()) scenario.warnings.push_back(warning);
}

}  // namespace weft
