#include "routing/distance-vector.h"

#include <fmt/format.h>

#include <numeric>

#include "network/network.h"
#include "routing/router.h"
#include "topologies/paths/width.h"

namespace weft {
namespace {

/// One distance on the wire.
struct Claim {
  wire::U32 destination;
  wire::U64 distance;
};

class DistanceVectorRouter final : public Router {
 public:
  DistanceVectorRouter(const RoutingSettings& timers, const DistanceVectorSettings& settings)
      : Router(timers), m_settings(settings), m_infinity(settings.infinity.value()) {}

  bool IsSettled() const override { return m_changed.empty() && Router::IsSettled(); }

 private:
  void Restart() override {
    m_claims.assign(PortCount() + 1U, {});
    m_changed.clear();
    if (HasPower()) {
      m_update.Set(Now() + m_settings.updateInterval);
    } else {
      m_update.Cancel();
    }
  }

  void LinkChanged(Adjacency& adjacency) override {
    m_claims[adjacency.GetPort().Number()].resize(adjacency.IsUp() ? RouterCount() : 0, m_infinity);
    for (uint32_t destination = 0; destination < RouterCount(); ++destination) Choose(destination);
  }

  size_t ReadRecord(const uint8_t* bytes, Adjacency& from) override {
    const auto& claim = *reinterpret_cast<const Claim*>(bytes);
    uint64_t& known = m_claims[from.GetPort().Number()][claim.destination];
    if (std::exchange(known, claim.distance) != claim.distance) Choose(claim.destination);
    return sizeof claim;
  }

  /// The Bellman-Ford equation. Of equal ways it keeps the present one.
  void Choose(uint32_t destination) {
    if (destination == Index()) return;
    const std::vector<PortNumber>& present = RouteTo(destination).ports;
    uint64_t least = m_infinity;
    std::vector<PortNumber> best;
    for (const Adjacency& adjacency : Adjacencies()) {
      const PortNumber port = adjacency.GetPort().Number();
      if (m_claims[port].empty()) continue;
      const uint64_t distance = adjacency.Cost() + m_claims[port][destination];
      const bool keeps = distance == least && !best.empty() && !present.empty() && present[0] == port;
      if (distance >= least && !keeps) continue;
      least = distance;
      best.assign(1, port);
    }
    if (!SetRoute(destination, least, best)) return;
    m_changed.push_back(destination);
    if (m_settings.triggeredUpdates) Trigger();
  }

  void WriteRecord(uint32_t subject, const Adjacency& to, std::vector<uint8_t>& bytes) override {
    const Route& route = RouteTo(subject);
    // By the neighbour and not the port, since two links may lead to it.
    const bool poisoned =
        m_settings.poisonedReverse && !route.ports.empty() && NeighbourOn(route.ports[0]) == to.Neighbour();
    Claim claim{};
    claim.destination = subject;
    claim.distance =
        subject == Index() ? 0 : (route.ports.empty() || poisoned || IsStub() ? m_infinity : route.cost);
    wire::Append(bytes, &claim, 1);
  }

  void OnTriggered() override {
    for (const uint32_t destination : std::exchange(m_changed, {})) {
      for (Adjacency& adjacency : Adjacencies()) adjacency.Owe(destination);
    }
  }

  void OnUpdateInterval() {
    m_update.Set(Now() + m_settings.updateInterval);
    m_changed.clear();
    for (Adjacency& adjacency : Adjacencies()) adjacency.OweAll();
  }

  DistanceVectorSettings m_settings;
  uint64_t m_infinity;
  std::vector<std::vector<uint64_t>>
      m_claims;                     ///< by port and destination; empty where there is no neighbour
  std::vector<uint32_t> m_changed;  ///< since the neighbours were last told
  Alarm m_update = Alarm::For<&DistanceVectorRouter::OnUpdateInterval>(this);
};

/// No route, whatever fails, costs more than the highest-cost links that one path could hold.
uint64_t HighestPossibleCost(const SchemeContext& context) {
  const Topology& topology = context.topology;
  std::vector<uint64_t> costs;
  for (const Topology::Link& link : topology.Links()) {
    if (topology.JoinsForwarders(link)) costs.push_back(link.RoutingCost());
  }
  costs.insert(costs.end(), context.laterCosts.begin(), context.laterCosts.end());
  std::sort(costs.rbegin(), costs.rend());
  costs.resize(std::min(costs.size(), std::max<size_t>(topology.ForwarderCount(), 1) - 1));
  return std::accumulate(costs.begin(), costs.end(), uint64_t{0});
}

uint64_t HighestRouteCost(const Stage& stage) {
  return MeasureWidth(stage.GetTopology(), stage.RoutingCosts(), ForwardersOf(stage.GetTopology())).weight;
}

}  // namespace

void DistanceVectorRouting::Declare(Section& section) {
  Routing::Declare(section);
  section.Add("update_interval", m_settings.updateInterval, 1us, 1h,
              "The time between periodic updates, which carry the whole distance vector.");
  section.Add("triggered_updates", m_settings.triggeredUpdates,
              "If true, a router also sends each change `trigger_delay` after it happens.");
  section.Add(
      "poisoned_reverse", m_settings.poisonedReverse,
      "If true, a router advertises a distance of `infinity` to the neighbour that its route goes through.");
  section.Add("infinity", m_settings.infinity, 2, uint64_t{1} << 60, "The distance that means unreachable.")
      .Default("16, or one more than the highest possible path cost if that is more");
}

void DistanceVectorRouting::Check(const SchemeContext& context, Warnings& warnings) {
  if (!m_settings.infinity) {
    m_settings.infinity = std::max<uint64_t>(HighestPossibleCost(context) + 1, 16);
  } else if (const uint64_t highest = HighestRouteCost(Stage(context.topology));
             highest >= *m_settings.infinity) {
    throw InputError(context.origin.Of("infinity"),
                     fmt::format("a route costs {}, so infinity must be above that", highest));
  }
  Routing::Check(context, warnings);
}

std::optional<PassedLimit> DistanceVectorRouting::LimitPassedIn(const Stage& stage,
                                                                const SchemeContext& context) const {
  std::optional<PassedLimit> passed = Routing::LimitPassedIn(stage, context);
  if (passed || *m_settings.infinity > HighestPossibleCost(context)) return passed;
  const uint64_t cost = HighestRouteCost(stage);
  if (cost < *m_settings.infinity) return std::nullopt;
  return PassedLimit{
      "infinity",
      fmt::format("a route costs {}, which counts as unreachable; set {}.infinity to {} or more", cost,
                  context.table, cost + 1),
      static_cast<double>(cost)};
}

ns3::Ptr<Switch> DistanceVectorRouting::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<DistanceVectorRouter>(Timers(), m_settings);
}

Duration DistanceVectorRouting::ConvergenceTime(const Network& network) const {
  return Routing::ConvergenceTime(network) + (m_settings.triggeredUpdates ? 0s : m_settings.updateInterval);
}

/// A false distance grows by at least the cheapest link's cost at each step, and then the truth must spread.
Duration DistanceVectorRouting::RecoveryBound(const Topology& topology) const {
  uint64_t cheapest = kHighestCost;
  for (const Topology::Link& link : topology.Links()) {
    if (topology.JoinsForwarders(link)) cheapest = std::min(cheapest, link.RoutingCost());
  }
  const double steps = static_cast<double>(m_settings.infinity.value()) / static_cast<double>(cheapest) +
                       static_cast<double>(topology.ForwarderCount());
  return TimeToSpread(topology, steps) +
         (m_settings.triggeredUpdates ? 0s : FromSeconds(steps * ToSeconds(m_settings.updateInterval)));
}

}  // namespace weft
