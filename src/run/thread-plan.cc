#include "run/thread-plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/cores.h"
#include "fabric/windows/window-loop.h"
#include "hosts/tcp/congestion-control.h"

namespace weft {
namespace {

/// Data and acknowledgements together.
constexpr double kMeanFrameBytes = 800;

unsigned FloorLog2(double value) { return static_cast<unsigned>(std::ilogb(std::max(value, 1.0))); }

/// A power of two, so that the slots of a Calendar divide it. It is never long, because a flow that has given
/// up lingers until its window ends.
Duration WindowOf(const Scenario& scenario) {
  // Which link an event will change may not be known yet.
  Rate fastest;
  Duration shortest = kNever;
  for (const EventSettings& event : scenario.events) {
    fastest = std::max({fastest, event.rate.value_or(Rate{}), event.reverseRate.value_or(Rate{})});
    shortest = std::min(shortest, event.delay.value_or(kNever));
  }
  Duration least = 100us;
  for (const Topology::Link& link : scenario.topology.Links()) {
    least = std::min(least, LeastCrossing(std::max(link.properties.FasterRate(), fastest),
                                          std::min(link.properties.delay, shortest)));
  }
  return Duration(int64_t{1} << FloorLog2(static_cast<double>(least.count())));
}

std::string WhyNotDivided(const Scenario& scenario, Duration window) {
  if (scenario.hosts.stack == HostSettings::Stack::Ns3)
    return "ns-3's own hosts cannot run on several threads";
  if (!scenario.hosts.IsLinux())
    return "the classic profile closes both ends of a connection at the same instant, which needs one thread";
  if (scenario.run.ties != RunSettings::Ties::Seeded)
    return "with ties = \"scheduled\", all the events must run in one global order";
  for (size_t i = 0; i < CongestionControls().Names().size(); ++i) {
    if (!CongestionControls().IsBuiltIn(i) && scenario.hosts.Uses(CongestionControls().Names()[i]))
      return "a program's own congestion control may share state among the hosts";
  }
  if (scenario.buffer && !scenario.buffer->Policy().SharesNothing())
    return "the queue policy does not say that its copies share no state (see QueuePolicy::SharesNothing)";
  if (!scenario.workload.waits.AreLocal(scenario.workload.flows))
    return "with after, or with triggers between hosts, one host must start a flow at the instant when "
           "another host finishes a flow";
  if (!scenario.packets.empty()) return "each [[packet]] is followed through the whole network";
  if (!scenario.telemetry.pairs.empty()) return "telemetry keeps the tags of all the switches together";
  return scenario.forwarding.Chosen()->WhyNotDivided(window);
}

/// At most: the first flow between two hosts sends an ARP request over every link.
double EventsOfFloods(const Scenario& scenario) {
  if (scenario.hosts.arp != HostSettings::Arp::Dynamic) return 0;
  const size_t hosts = scenario.endpoints.size();
  return static_cast<double>(std::min(scenario.workload.flows.size(), hosts * hosts)) *
         static_cast<double>(scenario.topology.Links().size());
}

/// A guess from the traffic, which takes every flow to go at the rate of its source.
size_t ThreadsThatPay(const Scenario& scenario, Duration window) {
  constexpr double kEventsPerByte = 6 / kMeanFrameBytes;
  constexpr double kLeastEvents = 1e6;
  constexpr double kEventsPerThread = 500;  // in a window
  const Workload& workload = scenario.workload;
  const double length = ToSeconds(scenario.run.duration.value_or(kLongestTime));
  std::vector<double> busy(scenario.endpoints.size());  // seconds of sending
  double first = length;
  double last = 0;
  for (const Flow& flow : workload.flows) {
    const FlowProfile& profile = workload.ProfileOf(flow);
    const auto line = static_cast<double>(scenario.endpoints[flow.source].rate.bitsPerSecond);
    if (line == 0 || profile.kind == FlowKind::Ping) continue;
    const double start = ToSeconds(flow.start);
    const double share =
        profile.rate.bitsPerSecond > 0 ? static_cast<double>(profile.rate.bitsPerSecond) / line : 1;
    const std::optional<uint64_t> bytes = workload.TotalBytes(flow);
    const double end = std::min(
        length, bytes ? start + 8 * static_cast<double>(*bytes) / (share * line) : ToSeconds(profile.stop));
    busy[flow.source] += std::max(end - start, 0.0) * share;
    first = std::min(first, start);
    last = std::max(last, end);
  }
  double events = EventsOfFloods(scenario);
  for (size_t host = 0; host < busy.size(); ++host) {
    last = std::min(length, std::max(last, first + busy[host]));
    events += std::min(busy[host], length) *
              static_cast<double>(scenario.endpoints[host].rate.bitsPerSecond) / 8 * kEventsPerByte;
  }
  if (events < kLeastEvents || last <= first) return 1;
  const double threads = events * ToSeconds(window) / (last - first) / kEventsPerThread;
  return static_cast<size_t>(std::clamp(threads, 1.0, static_cast<double>(ThreadPlan::kMostThreads)));
}

/// A slot should be small enough to sort in the cache, and the ring should reach past a full queue.
Part::Plan PartPlanFor(const Topology& topology, Duration window, size_t parts) {
  constexpr double kMostInSlot = 8192;
  constexpr unsigned kMostSplitBits = 5;
  constexpr size_t kLinksThatFit = 2000;
  double framesPerSecond = 0;
  double longest = 0;
  for (const Topology::Link& link : topology.Links()) {
    const LinkProperties& each = link.properties;
    const auto bytesPerSecond = static_cast<double>(each.SlowerRate().bitsPerSecond) / 8;
    const double queue =
        static_cast<double>(each.queue.amount) * (each.queue.inFrames ? 2 * kMeanFrameBytes : 1);
    framesPerSecond += 2 * bytesPerSecond / kMeanFrameBytes;
    longest = std::max(longest, queue / bytesPerSecond + ToSeconds(each.delay));
  }
  const unsigned windowBits = FloorLog2(static_cast<double>(window.count()));
  const double full = framesPerSecond * ToSeconds(window) / static_cast<double>(parts);
  const unsigned slotBits =
      windowBits - std::min({FloorLog2(2 * full / kMostInSlot), kMostSplitBits, windowBits});
  const double slots = longest / ToSeconds(Duration(int64_t{1} << slotBits));
  return {{slotBits, size_t{1} << std::clamp(FloorLog2(4 * slots), 10U, 16U)},
          topology.Links().size() > kLinksThatFit};
}

}  // namespace

std::string ThreadPlan::Explain() const {
  return fmt::format("the run used {}: {}", threads == 1 ? "one thread" : fmt::format("{} threads", threads),
                     whyFewer);
}

ThreadPlan PlanThreads(const Scenario& scenario, const std::string& scheduler, size_t threads) {
  constexpr uint64_t kLeastSharedPerThread = 50;
  ThreadPlan plan;
  plan.window = WindowOf(scenario);
  const std::string whyNot = WhyNotDivided(scenario, plan.window);
  plan.divided = whyNot.empty();
  plan.threads = threads > 0 ? threads : std::min(ThreadsThatPay(scenario, plan.window), UsableCores());
  const auto limit = [&](size_t most, const std::string& why) {
    if (plan.threads <= most) return;
    plan.threads = most;
    plan.whyFewer = why;
    plan.warns = threads > 0;
  };
  if (!plan.divided) limit(1, whyNot);
  if (scheduler != "wheel") limit(1, "ns-3's own schedulers use only one thread");
  if (const std::optional<size_t> cores = SlurmCores())
    limit(*cores, "Slurm has given the task no more cores; ask for them with --cpus-per-task");
  limit(std::max<size_t>(scenario.topology.Nodes().size(), 1),
        "a run cannot use more threads than the network has nodes");
  plan.part = PartPlanFor(scenario.topology, plan.window, plan.threads);
  plan.leastShared = kLeastSharedPerThread * plan.threads;
  return plan;
}

}  // namespace weft
