#include "run/results/ideal-times.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "fabric/wire/roce.h"
#include "hosts/tcp/tcp-options.h"
#include "topologies/paths/first-hops.h"

namespace weft {
namespace {

/// How a transport cuts a flow into frames.
struct Framing {
  uint64_t payload;             ///< of a full frame
  size_t (*lengthFor)(size_t);  ///< of the frame with so much payload
  bool handshake;
  size_t firstHeader;  ///< that only the first frame has
};

size_t TcpFrameLength(size_t payload) { return wire::kTransport + sizeof(wire::Tcp) + payload; }

Framing FramingOf(FlowKind kind, const HostSettings& hosts) {
  if (kind == FlowKind::Rdma)
    return {hosts.rdma.payload->count, wire::RoceFrameLength, false, sizeof(wire::Reth)};
  return {hosts.mss->count, TcpFrameLength, true, 0};
}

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

/// Any handshake, and then the segments back to back through switches that store and forward.
Duration TransferTime(const Path& path, Duration switching, uint64_t size, const Framing& framing) {
  const uint64_t mss = framing.payload;
  const double shakes = framing.handshake ? 1 : 0;
  const auto seconds = [&](Rate rate, uint64_t payload) {
    return 8 * static_cast<double>(Frame::WireLength(framing.lengthFor(payload))) /
           static_cast<double>(rate.bitsPerSecond);
  };
  const uint64_t before = (size - 1) / mss;  // the segments before the last, which are full
  double fixed = (1 + 2 * shakes) * ToSeconds(switching);
  double full = shakes * seconds(path[0].rate, 0);  // the data waits behind the handshake's last frame
  double header = 0;                                // what the first frame has taken more than a full one
  double slowest = 0;  // what the frames behind it add at the link that holds them up most
  double last = full;  // when the last segment has crossed the links so far
  for (const auto& [rate, backRate, delay] : path) {
    fixed += (1 + 2 * shakes) * ToSeconds(delay) +
             shakes * (seconds(rate, kSynOptionsLength) + seconds(backRate, kSynOptionsLength));
    full += seconds(rate, mss);
    header += seconds(rate, mss + framing.firstHeader) - seconds(rate, mss);
    if (before > 0)
      slowest = std::max(slowest, header + static_cast<double>(before - 1) * seconds(rate, mss));
    last = before == 0 ? last + seconds(rate, size + framing.firstHeader)
                       : std::max(last, full + slowest) + seconds(rate, size - before * mss);
  }
  return FromSeconds(fixed + last);
}

/// The quickest paths for a full frame, among the links between switches that are at least as fast as a
/// floor.
class QuickestPaths {
 public:
  /// `ends` has the nodes that paths will be asked to, in the order in which they will.
  QuickestPaths(const Scenario& scenario, uint64_t floor, const std::vector<NodeId>& ends)
      : m_topology(scenario.topology), m_search(m_topology, Weights(scenario, floor)), m_ends(ends) {}

  /// Adds the links from one node that forwards to another.
  bool Add(NodeId from, NodeId to, Path& path) {
    if (from == to) return true;
    if (!m_topology.Forwards(from) || !m_topology.Forwards(to)) return false;
    const auto index =
        static_cast<size_t>(std::lower_bound(m_ends.begin(), m_ends.end(), to) - m_ends.begin());
    if (index >= m_searchedTo) {
      const size_t count = std::min(m_search.Width(), m_ends.size() - index);
      m_search.Search(&m_ends[index], ~uint64_t{0} >> (64 - count));
      m_searchedFrom = index;
      m_searchedTo = index + count;
    }
    const auto leads = [bit = index - m_searchedFrom](uint64_t targets) { return (targets >> bit & 1) != 0; };
    while (from != to) {
      const FirstHops::Ports ports = m_search.PortsOf(from);
      const uint64_t* first = std::find_if(ports.targets, ports.targets + ports.count, leads);
      if (first == ports.targets + ports.count) return false;
      const Topology::Attachment& step = m_topology.GetNode(from).ports[first - ports.targets];
      path.push_back(CrossingOf(m_topology, step.direction));
      from = step.peer;
    }
    return true;
  }

 private:
  static std::vector<uint64_t> Weights(const Scenario& scenario, uint64_t floor) {
    const FabricSettings& fabric = scenario.topologySettings.fabric;
    std::vector<uint64_t> weights;
    for (uint32_t direction = 0; direction < 2 * scenario.topology.Links().size(); ++direction) {
      const Crossing link = CrossingOf(scenario.topology, direction);
      const Duration time =
          link.delay + fabric.switchDelay + link.rate.TimeFor(Frame::WireLength(wire::kNetwork + fabric.mtu));
      weights.push_back(link.rate.bitsPerSecond < floor ? kUnreachable : time / 1ns + 1);
    }
    return weights;
  }

  const Topology& m_topology;
  FirstHops m_search;
  const std::vector<NodeId>& m_ends;
  size_t m_searchedFrom = 0;
  size_t m_searchedTo = 0;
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

/// The flows that have an ideal time, each with the node at which it leaves the fabric, and sorted by that.
std::vector<std::pair<NodeId, uint32_t>> FlowsByExit(const Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const std::vector<Flow>& flows = scenario.workload.flows;
  std::vector<std::pair<NodeId, uint32_t>> order;
  for (uint32_t i = 0; i < flows.size(); ++i) {
    const Flow& flow = flows[i];
    if (IsBulk(scenario.workload.ProfileOf(flow).kind) && flow.size != kEndless && flow.size > 0)
      order.emplace_back(topology.EntryOf(topology.Hosts()[flow.destination]), i);
  }
  std::sort(order.begin(), order.end());
  return order;
}

}  // namespace

std::vector<Duration> IdealTimes(const Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const std::vector<Flow>& flows = scenario.workload.flows;
  const std::vector<std::pair<NodeId, uint32_t>> order = FlowsByExit(scenario);
  std::vector<NodeId> ends;
  for (const auto& [exit, i] : order) {
    if (ends.empty() || ends.back() != exit) ends.push_back(exit);
  }

  std::vector<Duration> times(flows.size(), kNever);
  Path path;
  const auto addAccess = [&](NodeId host, bool toHost) {
    if (topology.EntryOf(host) != host)
      path.push_back(CrossingOf(topology, topology.GetNode(host).ports[0].direction ^ (toHost ? 1 : 0)));
  };
  for (const uint64_t floor : Floors(topology)) {
    QuickestPaths paths(scenario, floor, ends);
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
      times[i] = std::min(
          times[i], TransferTime(path, switches * scenario.topologySettings.fabric.switchDelay, flows[i].size,
                                 FramingOf(scenario.workload.ProfileOf(flows[i]).kind, scenario.hosts)));
    }
  }
  return times;
}

}  // namespace weft
