#include "routing/bridges/spb.h"

#include <fmt/format.h>

#include "fabric/wire/overlays.h"
#include "routing/bridges/equal-cost-trees.h"
#include "routing/bridges/routing-bridge.h"
#include "topologies/numbering.h"
#include "topologies/paths/path-search.h"

namespace weft {
namespace {

using wire::Backbone;

class SpbBridge final : public RoutingBridge {
 public:
  SpbBridge(const RoutingBridgeCommons& commons, uint32_t tieBreakers)
      : RoutingBridge(commons), m_tieBreakers(tieBreakers) {}

  bool IsSettled() const override {
    for (PortNumber port = 1; port <= PortCount(); ++port) {
      const Adjacency* adjacency = AdjacencyOn(port);
      if (adjacency != nullptr && adjacency->IsUp() && !MayFlood(*adjacency)) return false;
    }
    return RoutingBridge::IsSettled();
  }

 private:
  /// The first tie-breaker has this backbone VLAN, and the service 1. The others follow.
  static constexpr uint32_t kFirstVlan = 100;

  /// Toward a bridge, under one tie-breaker.
  struct Step {
    static constexpr uint32_t kNotComputed = kNoBridge - 1;

    uint32_t neighbour = kNotComputed;
    PortNumber port = 0;
  };

  /// The group of a service's floods from one bridge (RFC 6329, section 4.4).
  static MacAddress GroupOf(uint32_t bridge, uint32_t service) {
    const uint64_t source = bridge + 1;
    return {(source >> 16 << 4 | 3) << 40 | (source & 0xffff) << 24 | service};
  }

  void Wrap(FramePtr&& frame, uint32_t egress) override {
    const auto tieBreaker = static_cast<uint32_t>(Scale(wire::PairHash(*frame), m_tieBreakers));
    frame->Insert(0, sizeof(Backbone));
    auto& header = wire::At<Backbone>(*frame, 0);
    header.destination = egress != kNoBridge ? RouteTo(egress).destination : GroupOf(Index(), 1 + tieBreaker);
    header.source = Mac();
    header.vlan.type = wire::Ethernet::kServiceVlan;
    header.vlan.id = static_cast<uint16_t>(kFirstVlan + tieBreaker);
    header.serviceType = Backbone::kServiceType;
    header.service = 1 + tieBreaker;
    if (egress != kNoBridge) return SendToward(std::move(frame), egress, tieBreaker);
    Spread(std::move(frame), TreeOf(Index(), tieBreaker), kNoBridge);
  }

  void Relay(FramePtr&& frame, const Adjacency& from) override {
    const Backbone header = wire::At<Backbone>(*frame, 0);
    const uint32_t tieBreaker = header.vlan.id - kFirstVlan;
    const uint32_t ingress = IndexOf(header.source);
    if (StepToward(ingress, tieBreaker).neighbour != from.Neighbour())
      return Drop(std::move(frame), DropReason::Blocked);
    if (header.destination.Get().IsGroup()) {
      if (!MayFlood(from)) return Drop(std::move(frame), DropReason::Blocked);
      frame = Spread(std::move(frame), TreeOf(ingress, tieBreaker), from.Neighbour());
    } else if (header.destination.Get() != Mac()) {
      return SendToward(std::move(frame), IndexOf(header.destination), tieBreaker);
    }
    if (!frame) return;
    frame->Erase(0, sizeof(Backbone));
    Deliver(std::move(frame), ingress);
  }

  void SendToward(FramePtr&& frame, uint32_t egress, uint32_t tieBreaker) {
    const PortNumber out = StepToward(egress, tieBreaker).port;
    if (out == 0) return Drop(std::move(frame), DropReason::NoRoute);
    Send(std::move(frame), out);
  }

  /// A stub's map may hold several networks, and no flood passes through it anyway.
  bool MayFlood(const Adjacency& adjacency) const override {
    return adjacency.IsUp() &&
           (adjacency.NeighbourDigest() == Digest() || IsStub() || Map().IsStub(adjacency.Neighbour()));
  }
  uint32_t Digest() const override { return m_digest; }

  const BridgeTree& TreeOf(uint32_t root, uint32_t tieBreaker) const {
    return Map().Tree(uint64_t{root} * kTieBreakers + tieBreaker,
                      [&](const sdn::Graph& graph) { return EqualCostTree(graph, Ids(), root, tieBreaker); });
  }

  const Step& StepToward(uint32_t bridge, uint32_t tieBreaker) const {
    Step& step = m_steps[bridge * m_tieBreakers + tieBreaker];
    if (step.neighbour == Step::kNotComputed) {
      step.neighbour = TreeOf(bridge, tieBreaker).ParentOf(Index());
      step.port = PortTo(step.neighbour);
    }
    return step;
  }

  /// The routes that it reports are those of the first tie-breaker.
  void Remap() override {
    m_steps.assign(size_t{RouterCount()} * m_tieBreakers, {});
    const BridgeTree& own = TreeOf(Index(), 0);
    const std::vector<uint64_t>& distances = Map().DistancesTo(Index());
    for (uint32_t bridge = 0; bridge < RouterCount(); ++bridge) {
      const PortNumber port = PortTo(own.Toward(Index(), bridge));
      SetRoute(bridge, distances[bridge + 1], port != 0 ? std::vector{port} : std::vector<PortNumber>());
    }
    if (std::exchange(m_digest, Map().Digest()) == Map().Digest()) return;
    for (Adjacency& adjacency : Adjacencies()) {
      if (adjacency.IsUp()) adjacency.Start();  // its hello has the new digest
    }
  }

  uint64_t RoutesPerBridge() const override { return m_tieBreakers; }
  void ListRoutes(uint32_t bridge, std::vector<ListedEntry>& entries) const override {
    for (uint32_t each = 0; each < m_tieBreakers; ++each) {
      entries.push_back(
          {fmt::format("{} in VLAN {}", ToString(RouteTo(bridge).destination), kFirstVlan + each),
           {StepToward(bridge, each).port}});
    }
  }

  uint32_t m_tieBreakers;
  mutable std::vector<Step> m_steps;
  uint32_t m_digest = 0;
};

}  // namespace

void Spb::Declare(Section& section) {
  BridgedRouting::Declare(section);
  section.Add("tie_breakers", m_tieBreakers, 1, kTieBreakers,
              "How many of the standard's tie-breakers are used. A tie-breaker chooses among equal-cost "
              "paths, and each pair of hosts uses one tie-breaker.");
}

ns3::Ptr<Switch> Spb::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<SpbBridge>(Commons(), static_cast<uint32_t>(m_tieBreakers));
}

std::optional<PathModel> Spb::PathsIn(const Survey& survey) const {
  DatapathIds ids;
  const Topology& topology = survey.wiring.GetTopology();
  const std::vector<uint32_t> byNode = DatapathIdsOf(topology);
  for (sdn::SwitchId id = 1; id <= survey.GetGraph().SwitchCount(); ++id)
    ids.Add(byNode[topology.NodeNamed(survey.wiring.NodeOf(id).name)]);
  const auto trees = std::make_shared<std::map<std::pair<uint32_t, uint32_t>, BridgeTree>>();
  return survey.OnePath([&survey, ids, trees, count = m_tieBreakers](uint32_t source, uint32_t destination) {
    const sdn::Graph& graph = survey.GetGraph();
    const uint64_t pair = wire::PairHash(survey.Host(source).ip.bits, survey.Host(destination).ip.bits);
    const std::pair key(survey.SwitchOf(destination) - 1, static_cast<uint32_t>(Scale(pair, count)));
    if (trees->count(key) == 0) trees->emplace(key, EqualCostTree(graph, ids, key.first, key.second));
    sdn::Path path;
    for (sdn::SwitchId at = survey.SwitchOf(source); at != key.first + 1; at = path.back().to) {
      const std::vector<sdn::Hop> hops = NextHops(graph, at, key.first + 1);
      const sdn::SwitchId parent = trees->at(key).ParentOf(at - 1) + 1;
      path.push_back(
          *std::find_if(hops.begin(), hops.end(), [&](const sdn::Hop& hop) { return hop.to == parent; }));
    }
    return path;
  });
}

std::optional<TableSizes> Spb::TableSizesIn(const Survey& survey) const {
  return BridgeEntries(survey, m_tieBreakers, "one for each other bridge and tie-breaker");
}

std::optional<HeaderSize> Spb::HeaderSizeIn(const Survey& /*survey*/) const {
  return HeaderSize{0, 0, 8 * sizeof(Backbone)};
}

}  // namespace weft
