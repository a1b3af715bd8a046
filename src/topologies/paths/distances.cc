#include "topologies/paths/distances.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "fabric/frame.h"
#include "topologies/paths/reach.h"

namespace weft {

PathFinder::PathFinder(const Topology& topology, const std::vector<uint64_t>& weights)
    : m_edges(topology.Nodes().size()), m_stubs(m_edges.size()) {
  const bool directed = weights.size() > topology.Links().size();
  uint64_t previous = 0;
  for (NodeId node = 0; node < m_edges.size(); ++node) {
    if (!topology.Forwards(node)) continue;
    m_stubs[node] = topology.IsStub(node);
    uint32_t port = 0;
    for (const Topology::Attachment& attachment : topology.GetNode(node).ports) {
      ++port;
      const uint64_t weight = weights[directed ? attachment.direction : attachment.Link()];
      if (weight == kUnreachable || !topology.Forwards(attachment.peer)) continue;
      m_edges[node].push_back({attachment.peer, port, weight});
      if (previous != 0 && weight != previous) m_equalWeights = false;
      previous = weight;
    }
  }
}

const std::vector<uint64_t>& PathFinder::DistancesFrom(NodeId source) {
  m_search.Search(m_edges.size(), source, m_equalWeights, [&](NodeId node, const auto& visit) {
    if (m_stubs[node] && node != source) return;
    for (const Edge& edge : m_edges[node]) visit(edge.peer, [&] { return edge.weight; });
  });
  return m_search.distances;
}

std::vector<uint32_t> Components(const Topology& topology) { return Reachability(topology).Parts(); }

uint32_t ComponentCount(const Topology& topology) {
  const std::vector<uint32_t> parts = Components(topology);
  return parts.empty() ? 0 : *std::max_element(parts.begin(), parts.end()) + 1;
}

HostDistances MeasureHostDistances(const Topology& topology) {
  HostDistances result;
  uint64_t sum = 0;
  const auto count = [&](uint64_t pairs, uint64_t distance) {
    result.pairs += pairs;
    sum += pairs * distance;
    if (pairs > 0) result.diameter = std::max(result.diameter, distance);
  };

  // Hosts with the same entry, and the same number of links to it, share one search.
  std::map<std::pair<NodeId, uint64_t>, uint64_t> sizes;
  for (const NodeId host : topology.Hosts()) {
    const NodeId entry = topology.EntryOf(host);
    if (topology.Forwards(entry)) {
      ++sizes[{entry, entry == host ? 0 : 1}];
    } else if (entry != host) {
      count(1, 1);  // two hosts and a cable
    }
  }
  const std::vector<std::pair<std::pair<NodeId, uint64_t>, uint64_t>> groups(sizes.begin(), sizes.end());
  PathFinder finder(topology, std::vector<uint64_t>(topology.Links().size(), 1));
  // A host whose only link leads to a stub reaches that server alone.
  const auto barred = [&](std::pair<NodeId, uint64_t> end, std::pair<NodeId, uint64_t> other) {
    return end.second == 1 && topology.IsStub(end.first) && other != std::pair(end.first, uint64_t{0});
  };
  for (const auto& [from, senders] : groups) {
    const std::vector<uint64_t>& distances = finder.DistancesFrom(from.first);
    for (const auto& [to, receivers] : groups) {
      if (distances[to.first] == kUnreachable || barred(from, to) || barred(to, from)) continue;
      count(senders * (from == to ? receivers - 1 : receivers),
            from.second + distances[to.first] + to.second);
    }
  }
  if (result.pairs > 0) result.mean = static_cast<double>(sum) / static_cast<double>(result.pairs);
  return result;
}

uint64_t SwitchDiameter(const Topology& topology) {
  constexpr uint32_t kMostParts = 100;
  PathFinder finder(topology, std::vector<uint64_t>(topology.Links().size(), 1));
  const std::vector<uint32_t> parts = Components(topology);
  std::set<uint32_t> searched;
  uint64_t diameter = 0;
  for (NodeId start = 0; start < parts.size() && searched.size() < kMostParts; ++start) {
    if (!topology.Forwards(start) || finder.EdgesOf(start).empty() || !searched.insert(parts[start]).second)
      continue;
    NodeId from = start;
    for (int sweep = 0; sweep < 3; ++sweep) {
      const std::vector<uint64_t>& distances = finder.DistancesFrom(from);
      for (NodeId node = 0; node < distances.size(); ++node) {
        if (distances[node] != kUnreachable && distances[node] > distances[from]) from = node;
      }
      diameter = std::max(diameter, distances[from]);
    }
  }
  return diameter;
}

Duration SlowestCrossing(const Topology& topology, size_t frameLength) {
  Duration slowest{0};
  for (const Topology::Link& link : topology.Links()) {
    slowest = std::max(slowest, link.properties.SlowerRate().TimeFor(Frame::WireLength(frameLength)) +
                                    link.properties.delay);
  }
  return slowest;
}

Duration LongestRoundTrip(const Topology& topology, size_t frameLength, Duration switchDelay) {
  constexpr Duration kLongestHop = 60s;  // keeps the sums in range
  std::vector<uint64_t> weights;
  for (const Topology::Link& link : topology.Links()) {
    const Duration sending =
        link.properties.SlowerRate().TimeFor(Frame::WireLength(frameLength) + Frame::WireLength(0));
    const Duration hop =
        std::min(sending + 2 * link.properties.delay, kLongestHop) + 2 * std::min(switchDelay, kLongestHop);
    weights.push_back(static_cast<uint64_t>(hop.count()) / 1000 + 1);
  }
  const auto access = [&](NodeId host) {
    return topology.EntryOf(host) == host ? 0 : weights[topology.GetNode(host).ports[0].Link()];
  };

  PathFinder finder(topology, weights);
  uint64_t longest = 0;
  const auto farthestFrom = [&](NodeId source) {
    NodeId farthest = source;
    longest = std::max(longest, access(source));
    const std::vector<uint64_t>& distances = finder.DistancesFrom(topology.EntryOf(source));
    for (const NodeId host : topology.Hosts()) {
      const uint64_t between = distances[topology.EntryOf(host)];
      if (host == source || between == kUnreachable || topology.IsBarred(source, host)) continue;
      if (access(source) + between + access(host) <= longest) continue;
      longest = access(source) + between + access(host);
      farthest = host;
    }
    return farthest;
  };
  // The host that is farthest from any host is a good guess at one end of the longest path. But a stub can be
  // near to two hosts that are far apart, so with stubs the search starts from many hosts.
  constexpr size_t kMostStarts = 64;
  const std::vector<NodeId>& hosts = topology.Hosts();
  const bool stubs =
      std::any_of(hosts.begin(), hosts.end(), [&](NodeId host) { return topology.IsStub(host); });
  const size_t starts = std::min(hosts.size(), stubs ? kMostStarts : 1);
  for (size_t i = 0; i < starts; ++i) farthestFrom(farthestFrom(hosts[i * hosts.size() / starts]));
  return FromSeconds(static_cast<double>(longest) * 1e-9);
}

}  // namespace weft
