#include "arppath/late-copies.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fabric/wire/headers.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/width.h"

namespace weft {
namespace {

/// The longest that a frame can wait in one queue between two switches.
double LongestQueueing(const SchemeContext& context) {
  const auto frame = static_cast<double>(Frame::WireLength(wire::kNetwork + context.mtu));
  double longest = 0;
  for (const Topology::Link& link : context.topology.Links()) {
    if (!context.topology.JoinsForwarders(link)) continue;
    const QueueSize queue =
        context.arpQueueBytes ? QueueSize{*context.arpQueueBytes, false} : link.properties.queue;
    const double bytes = static_cast<double>(queue.amount) * (queue.inFrames ? frame : 1);
    longest = std::max(longest, 8 * std::min(bytes, context.bulkBytes) /
                                    static_cast<double>(link.properties.SlowerRate().bitsPerSecond));
  }
  return longest;
}

struct LateCopy {
  double seconds = 0;  ///< after the first copy
  NodeId at = 0;
};

/// In the empty network. None if it has no loop. `crossings` are in nanoseconds.
std::optional<LateCopy> LatestCopy(const Topology& topology, const std::vector<uint64_t>& crossings) {
  PathFinder finder(topology, crossings);
  std::optional<LateCopy> latest;
  SearchFromEach(topology, EntriesOf(topology), [&](NodeId source) {
    const std::vector<uint64_t>& arrivals = finder.DistancesFrom(source);
    for (const NodeId node : finder.Reached()) {
      if (node != source && topology.IsStub(node)) continue;
      bool cameIn = false;
      for (const PathFinder::Edge& edge : finder.EdgesOf(node)) {
        // A flood does not leave by the port that it came in on, and the first copy is not late.
        if (finder.LeadsToSource(node, edge) && !std::exchange(cameIn, true)) continue;
        if (topology.IsStub(edge.peer) || arrivals[node] + edge.weight == arrivals[edge.peer]) continue;
        const double late = 1e-9 * static_cast<double>(arrivals[node] + edge.weight - arrivals[edge.peer]);
        if (!latest || late > latest->seconds) latest = {late, edge.peer};
      }
    }
    return latest ? latest->at : source;
  });
  return latest;
}

/// To two digits, upwards.
std::string RoundedUp(double seconds) {
  const double step = std::pow(10, std::floor(std::log10(seconds)) - 1);
  return ToString(FromSeconds(std::ceil(seconds / step) * step));
}

}  // namespace

std::optional<PassedLimit> CheckLockTime(const ArpPathSettings& settings, const Stage& stage,
                                         const SchemeContext& context) {
  // Only hosts' broadcasts rest on the lock. The floods of a repair have sequence numbers.
  if (context.staticArp) return std::nullopt;
  const Topology& topology = context.topology;
  // An entry that cannot move holds copies back for as long as it lives.
  const bool outlivesLock = !settings.Moves() && settings.keepUnused;
  const double lock = ToSeconds(std::max(settings.lockTime, outlivesLock ? settings.learnTime : 0s));
  const double queueing = LongestQueueing(context);
  if (2 * (ToSeconds(SlowestCrossing(topology, 0)) + ToSeconds(context.switchDelay)) + queueing < lock)
    return std::nullopt;

  const std::optional<LateCopy> copy = LatestCopy(topology, stage.Weights([&](const Topology::Link& link) {
    const Duration time = link.properties.SlowerRate().TimeFor(Frame::WireLength(0)) + link.properties.delay;
    return static_cast<uint64_t>((time + context.switchDelay) / 1ns) + 1;
  }));
  if (!copy || copy->seconds + queueing < lock) return std::nullopt;
  const std::string cause =
      copy->seconds >= lock
          ? fmt::format("a copy of a broadcast can reach {} {} after the first copy",
                        Quoted(topology.GetNode(copy->at).name), RoundedUp(copy->seconds))
          : fmt::format("a copy of a broadcast that waits in a full queue can come {} after the first copy",
                        RoundedUp(copy->seconds + queueing));
  return PassedLimit{
      "lock_time",
      fmt::format(
          "{}, when the lock of {} has ended, so it may loop for ever; set {}.lock_time to {} or more{}",
          cause, ToString(settings.lockTime), context.table, RoundedUp(1.5 * (copy->seconds + queueing)),
          copy->seconds >= lock ? "" : ", or shorten topology.queue"),
      copy->seconds + queueing, false};
}

}  // namespace weft
