#include "analysis/sizes.h"

#include <numeric>
#include <set>

#include "analysis/paths.h"
#include "slickflow/planning/header-size.h"
#include "slickflow/planning/route-planner.h"
#include "slickflow/source-routing.h"
#include "topologies/paths/path-search.h"
#include "virtual-mac/virtual-mac.h"

namespace weft::analysis {
namespace {

using sdn::Graph;
using sdn::Hop;
using sdn::SwitchId;
using slickflow::SourceRouting;

/// Sends the pairs that start at each switch on to `to`, evenly over the shortest paths. Each switch ends
/// with those that pass it.
void Funnel(const Graph& graph, sdn::OutwardSearch& search, SwitchId to, std::vector<double>& pairs) {
  const std::vector<SwitchId>& order = search.From(to);
  for (SwitchId at = 1; at < pairs.size(); ++at) pairs[at] = search.Reached(at) ? pairs[at] : 0;
  std::vector<SwitchId> onward;
  for (auto at = order.rbegin(); at != order.rend(); ++at) {
    if (pairs[*at] == 0) continue;
    onward.clear();
    for (const Hop& hop : graph.HopsFrom(*at)) {
      if (search.LeadsAway(hop.Reversed())) onward.push_back(hop.to);
    }
    for (const SwitchId next : onward) pairs[next] += pairs[*at] / static_cast<double>(onward.size());
  }
}

}  // namespace

Sizes::Sizes(const Subject& subject)
    : m_subject(subject), m_longest(slickflow::LongestShortestPath(subject.wiring)) {
  std::set<std::pair<uint32_t, uint32_t>> pairs;
  for (const Flow& flow : subject.scenario.workload.flows)
    pairs.insert(std::minmax(flow.source, flow.destination));
  for (const auto& [a, b] : pairs) {
    const std::pair switches(subject.SwitchOf(a), subject.SwitchOf(b));
    if (switches.first != 0 && switches.second != 0)
      m_talks.insert(m_talks.end(), {switches, {switches.second, switches.first}});
  }
  std::sort(m_talks.begin(), m_talks.end());
}

std::optional<std::string> Sizes::Misfit(const Candidate& candidate) const {
  try {
    if (const auto* routing = dynamic_cast<const SourceRouting*>(&candidate.scheme))
      CheckFit(m_subject.wiring, routing->settings, candidate.origin, &m_longest);
    if (const auto* trees = dynamic_cast<const sdn::VirtualMac*>(&candidate.scheme))
      trees->settings.TreesFor(m_subject.wiring, candidate.origin);
  } catch (const InputError& refusal) {
    return refusal.what();
  }
  return std::nullopt;
}

std::optional<HeaderSize> Sizes::Header(const Candidate& candidate) const {
  const auto* routing = dynamic_cast<const SourceRouting*>(&candidate.scheme);
  if (routing == nullptr) return std::nullopt;
  const Graph& graph = m_subject.wiring.GetGraph();
  const slickflow::Format format = routing->settings.FormatFor(slickflow::HighestPort(graph));
  const sdn::Path& path = m_longest;
  HeaderSize size{path.size(), format.labelBits, 0, format.Capacity(), {}};
  if (path.empty()) return size;
  slickflow::RoutePlanner planner(routing->settings, format, graph);
  for (const slickflow::SourceRoute& route : planner.Protect(graph, path, 0, ~size_t{0}).Routes())
    size.bits = std::max<uint64_t>(size.bits, route.Bits());
  if (format.alternatives > 0 && planner.Fits(path))
    size.protectedShare = static_cast<double>(planner.Protect(graph, path, 0).ProtectedHops()) /
                          static_cast<double>(path.size());
  return size;
}

TableSizes Sizes::Largest(const Entries& entries, std::string basis) const {
  TableSizes sizes{0, 0, std::move(basis)};
  for (SwitchId at = 1; at < entries.size(); ++at) {
    uint64_t& most = m_subject.wiring.HostCounts()[at] > 0 ? sizes.edge : sizes.core;
    most = std::max(most, static_cast<uint64_t>(std::llround(entries[at])));
  }
  return sizes;
}

/// 0 if the traffic says who talks.
double Sizes::AssumedPeers() const {
  const size_t hosts = m_subject.scenario.topology.Hosts().size();
  if (!m_subject.scenario.workload.flows.empty() || hosts == 0) return 0;
  return static_cast<double>(std::min(kAssumedPeers, hosts - 1));
}

/// How many ordered pairs of hosts pass each switch. None if that would take minutes.
std::optional<Sizes::Entries> Sizes::Crossings(const Graph& graph, bool ofAllPairs) const {
  constexpr uint64_t kMostWork = 300'000'000;
  const sdn::Wiring& wiring = m_subject.wiring;
  const std::vector<uint32_t>& hosts = wiring.HostCounts();

  if (wiring.Racks().size() * wiring.GetTopology().FabricLinkCount() > kMostWork) return std::nullopt;
  sdn::OutwardSearch search(graph);
  Entries total(hosts.size());
  auto talk = m_talks.begin();
  for (const SwitchId to : wiring.Racks()) {
    Entries pairs(hosts.size());
    if (ofAllPairs) {
      for (const SwitchId from : wiring.Racks())
        pairs[from] = 1.0 * hosts[to] * (hosts[from] - (from == to ? 1 : 0));
    } else {
      for (; talk != m_talks.end() && talk->first == to; ++talk) ++pairs[talk->second];
    }
    Funnel(graph, search, to, pairs);
    std::transform(total.begin(), total.end(), pairs.begin(), total.begin(), std::plus<>());
  }

  return total;
}

std::optional<TableSizes> Sizes::PairEntries(const Graph& graph, bool ahead) const {
  const bool assumed = !ahead && AssumedPeers() > 0;
  const auto others = static_cast<double>(m_subject.scenario.topology.Hosts().size() - 1);
  std::optional<Entries> entries = Crossings(graph, ahead || assumed);
  if (!entries) return std::nullopt;
  for (double& count : *entries) count *= assumed ? AssumedPeers() / others : 1;
  return Largest(*entries, ahead ? "one for each pair that passes, on average"
                                 : "one for each talking pair that passes, on average");
}

Sizes::Entries Sizes::RouteEntries() const {
  const sdn::Wiring& wiring = m_subject.wiring;
  Entries entries(wiring.HostCounts().size());
  for (SwitchId at = 1; at < entries.size(); ++at)
    entries[at] = static_cast<double>(wiring.GetGraph().HopsFrom(at).size()) +
                  2 * AssumedPeers() * wiring.HostCounts()[at];
  for (const auto& [to, from] : m_talks) {
    ++entries[from];
    if (to != from) ++entries[to];
  }
  return entries;
}

/// See virtual-mac/virtual-mac-entries.h.
Sizes::Entries Sizes::TreeEntries(const std::vector<Graph>& trees) const {
  const sdn::Wiring& wiring = m_subject.wiring;
  const bool staticArp = m_subject.scenario.hosts.arp == HostSettings::Arp::Static;
  Entries entries(wiring.HostCounts().size());
  for (SwitchId at = 1; at < entries.size(); ++at) {
    const uint32_t hosts = wiring.HostCounts()[at];
    entries[at] = 1 + hosts * (2 + (staticArp ? AssumedPeers() : 2));
    for (const Graph& tree : trees) {
      entries[at] += static_cast<double>(hosts + tree.HopsFrom(at).size());
      for (const SwitchId to : wiring.Racks())
        entries[at] += to != at && tree.DistancesTo(at)[to] != sdn::kNoPath ? 1 : 0;
    }
  }
  for (const auto& talk : m_talks) entries[talk.second] += staticArp ? 1 : 0;
  return entries;
}

std::optional<TableSizes> Sizes::Tables(const Candidate& candidate) const {
  static const std::set<std::string> kLearners{"arp-path", "hybrid", "stp", "rstp"};
  const std::string& name = candidate.name;
  const size_t switches = m_subject.wiring.GetGraph().SwitchCount();
  const auto hosts = static_cast<double>(m_subject.scenario.topology.Hosts().size());
  const auto everywhere = [&](double count, const char* basis) {
    return Largest(Entries(switches + 1, count), basis);
  };
  if (name == "ecmp") return everywhere(hosts, "one for each host");
  if (name == "sdn-proactive" && candidate.Setting<std::string>("directions") == "independent")
    return everywhere(hosts, "at most one for each host");
  if (kLearners.count(name) > 0) return everywhere(hosts, "one for each host, once all have been heard");
  if (name == "link-state" || name == "distance-vector")
    return everywhere(static_cast<double>(switches) - 1, "one for each other router");
  const Graph& graph = m_subject.wiring.GetGraph();
  if (name == "sdn-proactive") return PairEntries(graph, true);
  if (name == "sdn-reactive") return PairEntries(graph, false);
  if (name == "sdn-learning") return PairEntries(LearningTree(graph), false);
  if (dynamic_cast<const SourceRouting*>(&candidate.scheme) != nullptr)
    return Largest(RouteEntries(), "one for each neighbour, and at the edge two for each talking pair");
  const auto* trees = dynamic_cast<const sdn::VirtualMac*>(&candidate.scheme);
  if (trees == nullptr || Misfit(candidate)) return std::nullopt;
  return Largest(TreeEntries(trees->settings.TreesFor(m_subject.wiring, candidate.origin)),
                 "for each tree, one for each edge switch and each port");
}

}  // namespace weft::analysis
