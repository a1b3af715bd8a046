#include "routing/link-state.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <queue>

#include "routing/advertisement.h"
#include "routing/router.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

class LinkStateRouter final : public Router {
 public:
  LinkStateRouter(const RoutingSettings& timers, const LinkStateSettings& settings,
                  std::shared_ptr<AdvertisementStore> store)
      : Router(timers), m_settings(settings), m_store(std::move(store)) {}

  bool IsSettled() const override { return !m_compute.IsSet() && Router::IsSettled(); }

 private:
  struct Load {
    uint64_t wireBytes = 0;
    uint64_t cost = 0;
  };

  void Restart() override {
    m_database.assign(RouterCount(), {});
    m_sequences.assign(RouterCount(), 0);
    m_loads.assign(PortCount() + 1U, {});
    m_compute.Cancel();
    m_measure.Cancel();
    if (HasPower() && m_settings.loadCost > 0) MeasureLoad();
  }

  void LinkChanged(Adjacency& /*adjacency*/) override { Trigger(); }

  uint64_t CostOf(const Adjacency& adjacency) const {
    return adjacency.Cost() + m_loads[adjacency.GetPort().Number()].cost;
  }

  void OnTriggered() override {
    std::map<uint32_t, uint64_t> cheapest;
    for (const Adjacency& adjacency : Adjacencies()) {
      if (!adjacency.IsUp()) continue;
      uint64_t& cost = cheapest.try_emplace(adjacency.Neighbour(), kUnreachable).first->second;
      cost = std::min(cost, CostOf(adjacency));
    }
    Advertisement::Header header{};
    header.origin = Index();
    header.sequence = ++m_sequence;
    header.links = static_cast<uint16_t>(cheapest.size() | (IsStub() ? Advertisement::Header::kStub : 0));
    std::vector<uint8_t> own;
    wire::Append(own, &header, 1);
    for (const auto& [neighbour, cost] : cheapest) {
      Advertisement::Link link{};
      link.neighbour = neighbour;
      link.cost = static_cast<uint32_t>(cost);
      wire::Append(own, &link, 1);
    }
    Install(own.data(), nullptr);
  }

  /// A stub sends only its own advertisement.
  bool Spreads(uint32_t origin) const { return !IsStub() || origin == Index(); }

  /// Keeps a newer advertisement, and floods it on.
  void Install(const uint8_t* advertisement, const Adjacency* from) {
    const uint32_t origin = Advertisement::HeaderAt(advertisement).origin;
    m_sequences[origin] = Advertisement::HeaderAt(advertisement).sequence;
    m_database[origin] = m_store->Keep(advertisement);
    for (Adjacency& adjacency : Adjacencies()) {
      if (&adjacency != from && Spreads(origin)) adjacency.Owe(origin);
    }
    m_compute.SetNoLaterThan(Now() + m_settings.spfDelay);
  }

  void WriteRecord(uint32_t subject, const Adjacency& /*to*/, std::vector<uint8_t>& bytes) override {
    const Advertisement* advertisement = m_database[subject].get();
    if (advertisement != nullptr && Spreads(subject))
      bytes.insert(bytes.end(), advertisement->Bytes().begin(), advertisement->Bytes().end());
  }

  size_t ReadRecord(const uint8_t* bytes, Adjacency& from) override {
    const Advertisement::Header& header = Advertisement::HeaderAt(bytes);
    if (header.origin != Index() && header.sequence > m_sequences[header.origin]) Install(bytes, &from);
    return Advertisement::LengthWith(header.LinkCount());
  }

  /// Dijkstra's algorithm, carrying along the first hops of the paths to each router.
  void Compute() {
    std::vector<uint64_t> distances(RouterCount(), kUnreachable);
    std::vector<std::vector<PortNumber>> firstHops(RouterCount());
    std::priority_queue<std::pair<uint64_t, uint32_t>, std::vector<std::pair<uint64_t, uint32_t>>,
                        std::greater<>>
        frontier;
    std::vector<PortNumber> merged;
    const auto reach = [&](uint32_t from, uint32_t to, uint64_t distance,
                           const std::vector<PortNumber>& hops) {
      if (distance > distances[to] || !m_database[to] || !m_database[to]->Names(from)) return;
      if (distance < std::exchange(distances[to], distance)) {
        firstHops[to].clear();
        frontier.emplace(distance, to);
      }
      merged.clear();
      std::set_union(hops.begin(), hops.end(), firstHops[to].begin(), firstHops[to].end(),
                     std::back_inserter(merged));
      if (!m_settings.equalCost) merged.resize(1);
      firstHops[to] = merged;
    };

    distances[Index()] = 0;
    for (const Adjacency& adjacency : Adjacencies()) {
      if (adjacency.IsUp())
        reach(Index(), adjacency.Neighbour(), CostOf(adjacency), {adjacency.GetPort().Number()});
    }
    while (!frontier.empty()) {
      const auto [distance, router] = frontier.top();
      frontier.pop();
      const Advertisement& said = *m_database[router];
      if (distance > distances[router] || said.IsOfStub()) continue;
      std::for_each(said.FirstLink(), said.EndOfLinks(),
                    [&, from = router, here = distance](const auto& link) {
                      reach(from, link.neighbour, here + link.cost, firstHops[from]);
                    });
    }
    for (uint32_t router = 0; router < RouterCount(); ++router)
      SetRoute(router, distances[router], firstHops[router]);
  }

  void MeasureLoad() {
    m_measure.Set(Now() + m_settings.loadInterval);
    for (const Adjacency& adjacency : Adjacencies()) {
      const Port& port = adjacency.GetPort();
      Load& load = m_loads[port.Number()];
      const uint64_t total = port.Counters().WireBytes();
      // The counters start again at time 0.
      const uint64_t bytes = total - (total < load.wireBytes ? 0 : load.wireBytes);
      const double share =
          std::min(ToSeconds(port.GetRate().TimeFor(bytes)) / ToSeconds(m_settings.loadInterval), 1.0);
      const auto cost = static_cast<uint64_t>(std::llround(share * static_cast<double>(m_settings.loadCost)));
      load.wireBytes = total;
      if (std::exchange(load.cost, cost) != cost) Trigger();
    }
  }

  LinkStateSettings m_settings;
  std::shared_ptr<AdvertisementStore> m_store;
  std::vector<std::shared_ptr<const Advertisement>> m_database;  ///< by origin; null until one has come
  std::vector<uint32_t> m_sequences;  ///< of those, kept together because most that arrive are old
  std::vector<Load> m_loads;          ///< by port
  uint32_t m_sequence = 0;  ///< outlives a restart, or its advertisements would be taken for old ones
  Alarm m_compute = Alarm::For<&LinkStateRouter::Compute>(this);
  Alarm m_measure = Alarm::For<&LinkStateRouter::MeasureLoad>(this);
};

}  // namespace

void LinkStateRouting::Declare(Section& section) {
  Routing::Declare(section);
  section.Add("spf_delay", m_settings.spfDelay, 0s, 1h,
              "From new information until the routes are computed.");
  section.Add("equal_cost", m_settings.equalCost,
              "Spread flows over all the shortest paths, and not the one on the lowest port.");
  section.Add("load_cost", m_settings.loadCost, 0, kHighestCost,
              "Added to the cost of a direction that is fully loaded, and in proportion below that.");
  section
      .Add("load_interval", m_settings.loadInterval, 1us, kLongestTime,
           "The time over which load is measured.")
      .Only("with a `load_cost`", [this] { return m_settings.loadCost > 0; });
}

void LinkStateRouting::Check(const SchemeContext& context, Warnings& warnings) {
  Routing::Check(context, warnings);
  const Topology& topology = context.topology;
  for (const Topology::Node& node : topology.Nodes()) {
    const auto links = std::count_if(node.ports.begin(), node.ports.end(),
                                     [&](const auto& port) { return topology.Forwards(port.peer); });
    const size_t length = sizeof(RoutingMessage) + Advertisement::LengthWith(static_cast<size_t>(links));
    if (length <= context.mtu) continue;
    throw InputError(context.origin.table,
                     fmt::format("the advertisement of {} takes {} bytes; set topology.mtu to that or more",
                                 Quoted(node.name), length));
  }
}

ns3::Ptr<Switch> LinkStateRouting::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  if (!m_store) m_store = std::make_shared<AdvertisementStore>();
  return ns3::CreateObject<LinkStateRouter>(Timers(), m_settings, m_store);
}

std::string LinkStateRouting::WhyNotDivided(Duration /*window*/) const {
  if (m_settings.loadCost > 0) return "with a load_cost, a router reads counters that its neighbours keep";
  return DividedIfJust<LinkStateRouting>();
}

Duration LinkStateRouting::RecoveryBound(const Topology& topology) const {
  return TimeToSpread(topology, static_cast<double>(topology.ForwarderCount())) + 2 * m_settings.spfDelay;
}

std::optional<PathModel> LinkStateRouting::PathsIn(const Survey& survey) const {
  if (m_settings.loadCost > 0) return std::nullopt;
  return m_settings.equalCost ? survey.EvenSplit() : survey.LowestPorts(survey.GetGraph());
}

}  // namespace weft
