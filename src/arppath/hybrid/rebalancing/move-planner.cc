#include "arppath/hybrid/rebalancing/move-planner.h"

#include <algorithm>

#include "topologies/paths/path-search.h"

namespace weft {
namespace {

template <class Map>
const typename Map::mapped_type* ValueIn(const Map& map, const typename Map::key_type& key) {
  const auto found = map.find(key);
  return found != map.end() ? &found->second : nullptr;
}

bool Crosses(const sdn::Path& path, const sdn::Hop& hop) {
  return std::find(path.begin(), path.end(), hop) != path.end();
}

}  // namespace

MovePlanner::MovePlanner(const sdn::Discovery& discovery, const std::deque<NetworkReading>& readings)
    : m_discovery(discovery),
      m_graph(discovery.GetGraph()),
      m_readings(readings),
      m_loads(m_graph.SwitchCount() + 1) {
  for (sdn::SwitchId at = 1; at <= m_graph.SwitchCount(); ++at) Digest(at);
}

/// A port's load is what its entries were offered, which can exceed its rate, or what it sent if that is
/// more. The latter includes the frames of OpenFlow's entries.
void MovePlanner::Digest(sdn::SwitchId at) {
  std::vector<Traffic>& loads = m_loads[at];
  loads.resize(m_discovery.PortsOf(at).size());
  for (const auto& [address, record] : m_readings.back()[at].entries)
    m_uses[address][at] = {{}, record.port, record.lock > 0s};

  for (size_t window = 0; window + 1 < kReadings; ++window) {
    const SwitchReading& first = m_readings[window][at];
    const SwitchReading& last = m_readings[window + 1][at];
    // A port's counters start again at time 0.
    const auto rate = [&](uint64_t from, uint64_t to) {
      return to > from ? static_cast<double>(to - from) / ToSeconds(last.age - first.age) : 0;
    };
    for (const auto& [address, record] : last.entries) {
      const PathRecord* earlier = ValueIn(first.entries, address);
      const double offered = rate(earlier != nullptr ? earlier->bytes : 0, record.bytes);
      loads.at(record.port).rates[window] += offered;
      if (m_readings.back()[at].entries.count(address) == 0) continue;
      Use& use = m_uses[address][at];
      use.traffic.rates[window] = offered;
      use.steady &= earlier != nullptr && earlier->port == record.port;
    }
    for (const auto& [port, bytes] : last.sent) {
      double& load = loads.at(port).rates[window];
      if (const uint64_t* earlier = ValueIn(first.sent, port)) load = std::max(load, rate(*earlier, bytes));
    }
  }
}

double MovePlanner::Share(const sdn::Hop& hop, double bytesPerSecond) const {
  return 8 * bytesPerSecond / (1000.0 * std::max(m_discovery.PortsOf(hop.from)[hop.out].kbps, 1U));
}

/// The way that frames take to the destination's switch. None if it is broken, or has only just been laid.
std::optional<sdn::Path> MovePlanner::Walk(const Uses& uses, sdn::SwitchId from) const {
  sdn::Path path;
  for (sdn::SwitchId at = from; path.size() < m_graph.SwitchCount(); at = path.back().to) {
    const Use* use = ValueIn(uses, at);
    if (use == nullptr || !use->steady || use->locked) return std::nullopt;
    if (m_discovery.PortsOf(at)[use->port].far != sdn::Discovery::Far::Switch) return path;
    const sdn::Hop* hop = m_graph.Find(at, use->port);
    if (hop == nullptr) return std::nullopt;
    path.push_back(*hop);
  }
  return std::nullopt;
}

std::optional<PathMove> MovePlanner::Choose(double threshold, uint64_t salt) const {
  std::multimap<double, sdn::Hop, std::greater<>> busiest;
  for (sdn::SwitchId at = 1; at <= m_graph.SwitchCount(); ++at) {
    for (const sdn::Hop& hop : m_graph.HopsFrom(at)) {
      const double load = Share(hop, LoadOf(hop).Least());
      if (load >= std::max(threshold, kLeastGain)) busiest.emplace(load, hop);
    }
  }
  for (const auto& [load, hop] : busiest) {
    if (std::optional<PathMove> move = Relieve(hop, salt)) return move;
  }
  return std::nullopt;
}

std::optional<PathMove> MovePlanner::Relieve(const sdn::Hop& busy, uint64_t salt) const {
  const auto isLarge = [&](const Use& use) { return Share(busy, use.traffic.Least()) >= kLeastGain; };
  std::optional<Candidate> best;
  for (const auto& [address, record] : m_readings.back()[busy.from].entries) {
    const Uses& uses = m_uses.at(address);
    if (record.port != busy.out || !isLarge(uses.at(busy.from))) continue;
    for (const auto& [pivot, use] : uses) {
      if (!isLarge(use)) continue;
      std::optional<Candidate> candidate = Turn({address}, pivot, busy, salt);
      if (candidate && (!best || candidate->rank < best->rank)) best = std::move(candidate);
    }
  }
  if (!best) return std::nullopt;
  return std::move(best->move);
}

/// The best way round the busy link for the frames that pass `pivot`.
std::optional<MovePlanner::Candidate> MovePlanner::Turn(MacAddress destination, sdn::SwitchId pivot,
                                                        const sdn::Hop& busy, uint64_t salt) const {
  const Uses& uses = m_uses.at(destination.bits);
  const std::optional<sdn::Path> before = Walk(uses, pivot);
  if (!before || !Crosses(*before, busy)) return std::nullopt;

  const Traffic& moved = uses.at(pivot).traffic;
  const double limit = Share(busy, LoadOf(busy).Least()) - kLeastGain;
  // The links that the two paths share carry the traffic already.
  const auto loadAfter = [&](const sdn::Hop& hop) {
    return Crosses(*before, hop) ? 0 : Share(hop, LoadOf(hop).Most() + moved.Most());
  };
  const auto weigh = [&](const sdn::Hop& hop) {
    const Use* use = hop.from != pivot ? ValueIn(uses, hop.from) : nullptr;
    const bool fixed = use != nullptr && (use->locked || (!use->IsIdle() && use->port != hop.out));
    if (fixed || hop == busy || loadAfter(hop) > limit) return sdn::kNoPath;
    // The load decides among paths of the same cost.
    return 1024 * hop.cost + static_cast<uint64_t>(64 * std::min(loadAfter(hop), 1.0));
  };
  const sdn::SwitchId edge = before->back().to;
  const std::optional<sdn::Path> after = LightestPath(m_graph, pivot, edge, weigh, salt);
  if (!after) return std::nullopt;

  PathMove move{destination, *before, *after, {{edge, uses.at(edge).port, uses.at(edge).port}}};
  double peak = Share(busy, LoadOf(busy).Least() - moved.Least());
  for (auto hop = after->rbegin(); hop != after->rend(); ++hop) {
    const Use* use = ValueIn(uses, hop->from);
    move.steps.push_back({hop->from, hop->out, use != nullptr && !use->IsIdle() ? use->port : PortNumber{0}});
    peak = std::max(peak, loadAfter(*hop));
  }
  return Candidate{std::move(move),
                   {static_cast<int64_t>(CostOf(*after)) - static_cast<int64_t>(CostOf(*before)), peak}};
}

}  // namespace weft
