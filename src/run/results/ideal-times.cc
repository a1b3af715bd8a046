#include "run/results/ideal-times.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "fabric/frame.h"
#include "hosts/tcp/tcp-options.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

constexpr size_t kHeaders = wire::kTransport + sizeof(wire::Tcp);

/// A link, as the data crosses it.
struct Crossing {
  Rate rate;
  Rate backRate;
  Duration delay;
};

using Path = std::vector<Crossing>;

Crossing CrossingOf(const Topology& topology, uint32_t direction) {
  const LinkProperties& link = topology.GetLink(direction / 2).properties;
  return {link.RateFrom(direction % 2), link.RateFrom(1 - direction % 2), link.delay};
}

/// The handshake, and then the segments back to back through switches that store and forward.
Duration TransferTime(const Path& path, Duration switching, uint64_t size, uint64_t mss) {
  const auto seconds = [](Rate rate, uint64_t payload) {
    return 8 * static_cast<double>(Frame::WireLength(kHeaders + payload)) /
           static_cast<double>(rate.bitsPerSecond);
  };
  const uint64_t before = (size - 1) / mss;  // the segments before the last, which are full
  double fixed = 3 * ToSeconds(switching);
  double full = seconds(path[0].rate, 0);  // the data waits behind the handshake's last frame
  double slowest = 0;
  double last = full;  // when the last segment has crossed the links so far
  for (const auto& [rate, backRate, delay] : path) {
    fixed += 3 * ToSeconds(delay) + (seconds(rate, kSynOptionsLength) + seconds(backRate, kSynOptionsLength));
    full += seconds(rate, mss);
    slowest = std::max(slowest, seconds(rate, mss));
    const double clear = before == 0 ? 0 : full + static_cast<double>(before - 1) * slowest;
    last = std::max(last, clear) + seconds(rate, size - before * mss);
  }
  return FromSeconds(fixed + last);
}

/// The quickest paths for a full frame, among the links between switches that are at least as fast as a
/// floor.
class QuickestPaths {
 public:
  QuickestPaths(const Scenario& scenario, uint64_t floor)
      : m_topology(scenario.topology), m_weights(Weights(scenario, floor)), m_finder(m_topology, m_weights) {}

  /// Adds the links from one node that forwards to another. Keeps its search while `to` stays the same.
  bool Add(NodeId from, NodeId to, Path& path) {
    if (from == to) return true;
    if (!m_topology.Forwards(from) || !m_topology.Forwards(to)) return false;
    if (m_distances == nullptr || to != m_root) m_distances = &m_finder.DistancesFrom(m_root = to);
    const std::vector<uint64_t>& distances = *m_distances;
    if (distances[from] == kUnreachable) return false;
    while (from != to) {
      const std::vector<Topology::Attachment>& ports = m_topology.GetNode(from).ports;
      const auto step = std::find_if(ports.begin(), ports.end(), [&](const Topology::Attachment& port) {
        const uint64_t weight = m_weights[port.direction ^ 1];
        return weight <= distances[from] && distances[port.peer] == distances[from] - weight &&
               (port.peer == to || !m_topology.IsStub(port.peer));
      });
      path.push_back(CrossingOf(m_topology, step->direction));
      from = step->peer;
    }
    return true;
  }

 private:
  /// The search runs from the destination, so each direction has the weight of the opposite one.
  static std::vector<uint64_t> Weights(const Scenario& scenario, uint64_t floor) {
    const FabricSettings& fabric = scenario.topologySettings.fabric;
    std::vector<uint64_t> weights;
    for (uint32_t direction = 0; direction < 2 * scenario.topology.Links().size(); ++direction) {
      const Crossing link = CrossingOf(scenario.topology, direction ^ 1);
      const Duration time =
          link.delay + fabric.switchDelay + link.rate.TimeFor(Frame::WireLength(wire::kNetwork + fabric.mtu));
      weights.push_back(link.rate.bitsPerSecond < floor ? kUnreachable : time / 1ns + 1);
    }
    return weights;
  }

  const Topology& m_topology;
  std::vector<uint64_t> m_weights;
  PathFinder m_finder;
  NodeId m_root = 0;
  const std::vector<uint64_t>* m_distances = nullptr;
};

/// A large flow is better off on a longer path that is faster, so each rate of the fabric is tried as the
/// slowest. Of very many rates, a few that are spread over them all stand for the rest.
std::vector<uint64_t> Floors(const Topology& topology) {
  constexpr size_t kMost = 8;
  std::set<uint64_t> rates;
  for (const Topology::Link& link : topology.Links()) {
    if (topology.JoinsForwarders(link))
      rates.insert({link.properties.RateFrom(0).bitsPerSecond, link.properties.RateFrom(1).bitsPerSecond});
  }
  std::vector<uint64_t> floors{0};
  const size_t count = std::min(rates.size(), kMost);
  for (size_t i = 1; i < count; ++i)
    floors.push_back(*std::next(rates.begin(), static_cast<ptrdiff_t>(i * (rates.size() - 1) / (count - 1))));
  return floors;
}

}  // namespace

std::vector<Duration> IdealTimes(const Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const std::vector<Flow>& flows = scenario.workload.flows;
  std::vector<std::pair<NodeId, uint32_t>> order;
  for (uint32_t i = 0; i < flows.size(); ++i) {
    const Flow& flow = flows[i];
    if (scenario.workload.ProfileOf(flow).kind == FlowKind::Tcp && flow.size != kEndless && flow.size > 0)
      order.emplace_back(topology.EntryOf(topology.Hosts()[flow.destination]), i);
  }
  std::sort(order.begin(), order.end());

  std::vector<Duration> times(flows.size(), kNever);
  Path path;
  const auto addAccess = [&](NodeId host, bool toHost) {
    if (topology.EntryOf(host) != host)
      path.push_back(CrossingOf(topology, topology.GetNode(host).ports[0].direction ^ (toHost ? 1 : 0)));
  };
  for (const uint64_t floor : Floors(topology)) {
    QuickestPaths paths(scenario, floor);
    for (const auto& [exit, i] : order) {
      const NodeId from = topology.Hosts()[flows[i].source];
      const NodeId to = topology.Hosts()[flows[i].destination];
      path.clear();
      addAccess(from, false);
      // Two hosts may be joined with no switch between.
      if (exit != from || topology.Forwards(from)) {
        if (topology.IsBarred(from, to) || !paths.Add(topology.EntryOf(from), exit, path)) continue;
        addAccess(to, true);
      }
      const auto switches = static_cast<int64_t>(path.size()) - 1 + (topology.Forwards(from) ? 1 : 0) +
                            (topology.Forwards(to) ? 1 : 0);
      times[i] =
          std::min(times[i], TransferTime(path, switches * scenario.topologySettings.fabric.switchDelay,
                                          flows[i].size, scenario.hosts.mss->count));
    }
  }
  return times;
}

}  // namespace weft
