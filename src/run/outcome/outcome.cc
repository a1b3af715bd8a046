#include "run/outcome/outcome.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "run/outcome/advice.h"
#include "run/outcome/flow-trouble.h"

namespace weft {
namespace {

/// Flows that had the same trouble. The first stands for them all.
struct TroubledFlows {
  FlowTrouble first;
  uint64_t count = 0;
};

/// The largest group first.
std::vector<TroubledFlows> GroupFlows(const Simulation& simulation, FlowStatus status) {
  TroubleFinder finder(simulation);
  std::map<FlowTrouble::Kind, TroubledFlows> byKind;
  for (FlowId id = 1; id <= simulation.GetScenario().workload.flows.size(); ++id) {
    const FlowRecord& record = simulation.Log()[id];
    if (record.status != status || record.awaitedInVain != 0 || record.lostItsHost) continue;
    const FlowTrouble trouble = finder.Find(id);
    ++byKind.try_emplace(trouble.GetKind(), TroubledFlows{trouble}).first->second.count;
  }
  std::vector<TroubledFlows> groups;
  groups.reserve(byKind.size());
  for (const auto& entry : byKind) groups.push_back(entry.second);
  std::sort(groups.begin(), groups.end(), [](const TroubledFlows& a, const TroubledFlows& b) {
    return std::pair(b.count, a.first.flow) < std::pair(a.count, b.first.flow);
  });
  return groups;
}

uint64_t CountOf(const std::vector<TroubledFlows>& groups) {
  uint64_t count = 0;
  for (const TroubledFlows& group : groups) count += group.count;
  return count;
}

std::string Explain(const Simulation& simulation, const FlowTrouble& trouble) {
  return DescribeTrouble(simulation, trouble) + "; " + AdviseOn(simulation, trouble);
}

/// How many flows pass the test, and the first of them.
template <class Test>
std::pair<uint64_t, FlowId> FlowsThat(const Simulation& simulation, Test passes) {
  std::pair<uint64_t, FlowId> found;
  for (FlowId id = 1; id <= simulation.GetScenario().workload.flows.size(); ++id) {
    if (passes(simulation.Log()[id], id) && found.first++ == 0) found.second = id;
  }
  return found;
}

/// Those that failed with no trouble of their own in the network.
void ExplainAbandonedFlows(const Simulation& simulation, Warnings& warnings) {
  const FlowLog& log = simulation.Log();
  const size_t total = log.GetWorkload().flows.size();
  if (const auto [count, id] = FlowsThat(simulation, [](auto& record, FlowId) { return record.lostItsHost; });
      count > 0) {
    warnings.push_back(fmt::format(
        "{} of {} flows ended with a host_down, such as flow {} at {}; to keep a host's connections, use "
        "link_down on its link",
        count, total, id, ToString(log[id].end)));
  }
  if (const auto [count, id] =
          FlowsThat(simulation, [](auto& record, FlowId) { return record.awaitedInVain != 0; });
      count > 0) {
    const FlowId cause = log[id].awaitedInVain;
    warnings.push_back(fmt::format(
        "{} of {} flows could not finish because of other flows, and count as failed; flow {} depended on "
        "flow {}, {}",
        count, total, id, cause,
        log[cause].status == FlowStatus::Failed ? "which failed"
                                                : "whose sender never got the last acknowledgement"));
  }
}

void ExplainFailedFlows(const Simulation& simulation, Warnings& warnings) {
  const std::vector<TroubledFlows> groups = GroupFlows(simulation, FlowStatus::Failed);
  for (const TroubledFlows& group : groups) {
    const std::string lead = &group == &groups.front()
                                 ? fmt::format("{} of {} flows failed", CountOf(groups),
                                               simulation.GetScenario().workload.flows.size())
                                 : fmt::format("{} of them failed in another way", group.count);
    warnings.push_back(lead + "; " + Explain(simulation, group.first));
  }
}

void ExplainUnfinishedFlows(const Simulation& simulation, Warnings& warnings) {
  const std::vector<TroubledFlows> groups = GroupFlows(simulation, FlowStatus::Unfinished);
  if (groups.empty()) return;
  warnings.push_back(
      fmt::format("{} of {} flows were unfinished at the end, and are not in the completion times",
                  CountOf(groups), simulation.GetScenario().workload.flows.size()));
  const auto waited = [&](const FlowRecord& record, FlowId id) {
    return record.status == FlowStatus::Unfinished && simulation.Log().StartOf(id) == kNever;
  };
  if (const auto [count, id] = FlowsThat(simulation, waited); count > 0) {
    warnings.push_back(
        fmt::format("{} of the unfinished flows, such as flow {}, were still waiting for others", count, id));
  }
  for (const TroubledFlows& group : groups) {
    if (!group.first.stuck) continue;
    warnings.push_back(fmt::format("{} of the unfinished flows had stopped delivering data; {}", group.count,
                                   Explain(simulation, group.first)));
  }
}

std::string DescribeDeadlock(const Simulation& simulation, const Deadlock& deadlock) {
  const Topology& topology = simulation.GetScenario().topology;
  std::string cycle = topology.GetNode(topology.Head(deadlock.cycle.back().direction)).name;
  for (const Deadlock::Queue& queue : deadlock.cycle)
    cycle += " -> " + topology.GetNode(topology.Head(queue.direction)).name;
  return fmt::format(
      "a PFC deadlock: since {}, the links {} have all been paused at priority {}, and each waits for the "
      "next; paths that go only up and then down cannot form such a cycle",
      ToString(deadlock.since - simulation.Log().Epoch()), cycle, deadlock.cycle[0].priority);
}

void ExplainLossesUnderPfc(const Simulation& simulation, Warnings& warnings) {
  const Scenario& scenario = simulation.GetScenario();
  const uint64_t lost = theLedger.counts.Dropped(DropReason::QueueFull);
  if (lost == 0 || !scenario.buffer || !scenario.buffer->pfc || scenario.buffer->lossless) return;
  warnings.push_back(
      fmt::format("{} frames were dropped at full queues although pfc is on; that happens if the headroom is "
                  "too small, or if a lossy or failed link loses a pause frame",
                  lost));
}

}  // namespace

Warnings ExplainOutcome(const Simulation& simulation) {
  const Scenario& scenario = simulation.GetScenario();
  Warnings warnings;
  if (const uint64_t looped = theLedger.counts.Dropped(DropReason::Loop); looped > 0)
    warnings.push_back(fmt::format("{} frames went round a loop, and were dropped", looped));
  if (const uint64_t expired = theLedger.counts.Dropped(DropReason::Expired); expired > 0) {
    warnings.push_back(fmt::format("the time to live of {} packets ran out on their way; hosts.ttl is {}",
                                   expired, scenario.hosts.ttl));
  }
  ExplainLossesUnderPfc(simulation, warnings);
  if (const Deadlock* deadlock = simulation.GetDeadlock())
    warnings.push_back(DescribeDeadlock(simulation, *deadlock));
  if (simulation.GetEnding() != Simulation::Ending::Complete) return warnings;
  ExplainFailedFlows(simulation, warnings);
  ExplainAbandonedFlows(simulation, warnings);
  ExplainUnfinishedFlows(simulation, warnings);
  if (!scenario.run.duration && simulation.Events().size() < scenario.events.size()) {
    warnings.push_back(
        fmt::format("the last flow ended before {} of the events; set a duration that includes them",
                    scenario.events.size() - simulation.Events().size()));
  }
  return warnings;
}

}  // namespace weft
