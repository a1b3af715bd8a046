#include "routing/bridges/trill.h"

#include <fmt/format.h>

#include "fabric/wire/overlays.h"
#include "routing/bridges/routing-bridge.h"
#include "topologies/paths/path-search.h"
#include "topologies/paths/width.h"

namespace weft {
namespace {

using TrillHeader = wire::Trill;

constexpr size_t kInnerTag = sizeof(TrillHeader) + wire::VlanTag::kOffset;
constexpr size_t kTrillBytes = sizeof(TrillHeader) + sizeof(wire::VlanTag);

/// The bridges that have a distance and that may be roots, in the order of their claim: the highest system
/// id first (section 4.5).
std::vector<uint32_t> RootsAround(const sdn::Graph& graph, const std::vector<uint64_t>& distances,
                                  const DatapathIds& ids) {
  std::vector<uint32_t> roots;
  for (sdn::SwitchId id = 1; id <= graph.SwitchCount(); ++id) {
    if (distances[id] != sdn::kNoPath && !graph.IsStub(id)) roots.push_back(id - 1);
  }
  std::sort(roots.begin(), roots.end(), [&](uint32_t a, uint32_t b) { return ids.IdAt(a) > ids.IdAt(b); });
  return roots;
}

/// Of its equally good parents in the order of their ids, a bridge takes the first in the first tree, the
/// second in the second, and so on (section 4.5.1, as RFC 7780 corrects it).
BridgeTree DistributionTree(const sdn::Graph& graph, const DatapathIds& ids, uint32_t root) {
  const std::vector<uint32_t> roots = RootsAround(graph, graph.DistancesTo(root + 1), ids);
  const auto number = static_cast<size_t>(
      graph.IsStub(root + 1) ? 0 : std::find(roots.begin(), roots.end(), root) - roots.begin());
  std::vector<uint32_t> parents(graph.SwitchCount(), BridgeTree::kNone);
  for (uint32_t bridge = 0; bridge < parents.size(); ++bridge) {
    std::vector<sdn::Hop> hops = NextHops(graph, bridge + 1, root + 1);
    std::sort(hops.begin(), hops.end(),
              [&](const sdn::Hop& a, const sdn::Hop& b) { return ids.IdAt(a.to - 1) < ids.IdAt(b.to - 1); });
    if (!hops.empty()) parents[bridge] = hops[number % hops.size()].to - 1;
  }
  return BridgeTree(std::move(parents));
}

/// A bridge's nickname is its index plus one.
class TrillBridge final : public RoutingBridge {
 public:
  TrillBridge(const RoutingBridgeCommons& commons, const TrillSettings& settings)
      : RoutingBridge(commons), m_trill(settings) {}

 private:
  void Wrap(FramePtr&& frame, uint32_t egress) override {
    const bool floods = egress == kNoBridge;
    frame->Insert(0, kTrillBytes);
    // The inner addresses move to before the inner tag.
    std::memmove(frame->Data() + sizeof(TrillHeader), frame->Data() + kTrillBytes, wire::VlanTag::kOffset);
    auto& tag = wire::At<wire::VlanTag>(*frame, kInnerTag);
    tag.type = wire::Ethernet::kVlan;
    tag.id = 1;
    wire::WriteEthernet(*frame, TrillHeader::kAllBridges, Mac(), TrillHeader::kEtherType);
    auto& header = wire::At<TrillHeader>(*frame, 0);
    header.flags = static_cast<uint16_t>((floods ? TrillHeader::kMultiDestination : 0) | m_trill.hopCount);
    header.egress = static_cast<uint16_t>((floods ? m_root : egress) + 1);
    header.ingress = static_cast<uint16_t>(Index() + 1);
    if (!floods) return SendToward(std::move(frame), egress);
    Spread(std::move(frame), TreeOf(m_root), kNoBridge);
  }

  void Relay(FramePtr&& frame, const Adjacency& from) override {
    auto& header = wire::At<TrillHeader>(*frame, 0);
    const uint32_t egress = header.egress - 1U;
    const uint32_t ingress = header.ingress - 1U;
    if ((header.flags & TrillHeader::kHopCount) == 0) {
      const DropReason reason = HasCircled(*frame) ? DropReason::Loop : DropReason::Expired;
      return Drop(std::move(frame), reason);
    }
    header.flags = static_cast<uint16_t>(header.flags - 1);
    header.outer.source = Mac();
    if ((header.flags & TrillHeader::kMultiDestination) != 0) {
      const BridgeTree& tree = TreeOf(egress);
      if (ingress == Index() || tree.Toward(Index(), ingress) != from.Neighbour())
        return Drop(std::move(frame), DropReason::Blocked);
      frame = Spread(std::move(frame), tree, from.Neighbour());
    } else if (egress != Index()) {
      return SendToward(std::move(frame), egress);
    }
    if (!frame) return;
    std::memmove(frame->Data() + kTrillBytes, frame->Data() + sizeof(TrillHeader), wire::VlanTag::kOffset);
    frame->Erase(0, kTrillBytes);
    Deliver(std::move(frame), ingress);
  }

  void SendToward(FramePtr&& frame, uint32_t egress) {
    const PortNumber out = PortToward(egress, *frame, kTrillBytes);
    if (out == 0) return Drop(std::move(frame), DropReason::NoRoute);
    wire::EthernetOf(*frame).destination = AdjacencyOn(out)->NeighbourAddress();
    Send(std::move(frame), out);
  }

  const BridgeTree& TreeOf(uint32_t root) const {
    return Map().Tree(root, [&](const sdn::Graph& graph) { return DistributionTree(graph, Ids(), root); });
  }

  void Remap() override {
    RouteByDijkstra();
    // It floods on the tree whose root is nearest. A stub may touch several networks, so it is its own root.
    const std::vector<uint64_t>& distances = Map().DistancesTo(Index());
    std::vector<uint32_t> roots = RootsAround(Map().GetGraph(), distances, Ids());
    roots.resize(std::min<size_t>(roots.size(), m_trill.trees));
    m_root = IsStub() ? Index() : *std::min_element(roots.begin(), roots.end(), [&](uint32_t a, uint32_t b) {
      return distances[a + 1] < distances[b + 1];
    });
  }

  void ListRoutes(uint32_t bridge, std::vector<ListedEntry>& entries) const override {
    entries.push_back({fmt::format("{} by nickname {}", ToString(RouteTo(bridge).destination), bridge + 1),
                       RouteTo(bridge).ports});
  }

  TrillSettings m_trill;
  uint32_t m_root = 0;
};

}  // namespace

void Trill::Declare(Section& section) {
  BridgedRouting::Declare(section);
  section.Add("trees", m_trill.trees, 1, 64,
              "The number of distribution trees. A bridge floods on the tree whose root is nearest.");
  section.Add("hop_count", m_trill.hopCount, 1, TrillHeader::kHopCount,
              "The largest number of links between bridges that a frame can cross.");
}

std::optional<PassedLimit> Trill::LimitPassedIn(const Stage& stage, const SchemeContext& context) const {
  const Topology& topology = context.topology;
  if (topology.ForwarderCount() <= m_trill.hopCount + 1) return std::nullopt;
  // A flood goes up to the root of its tree, and down again.
  const uint64_t width = MeasureWidth(topology, stage.RoutingCosts(), ForwardersOf(topology)).hops;
  const uint64_t hops = std::min<uint64_t>(2 * width, topology.ForwarderCount() - 1);
  if (hops <= m_trill.hopCount) return std::nullopt;
  return PassedLimit{
      "hop_count",
      fmt::format(
          "a flood may have to cross {} links, so with a hop count of {} it may not reach every host; {}",
          hops, m_trill.hopCount,
          hops <= TrillHeader::kHopCount ? fmt::format("set {}.hop_count to {} or more", context.table, hops)
                                         : "TRILL's header cannot hold a hop count above 63"),
      static_cast<double>(hops)};
}

ns3::Ptr<Switch> Trill::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  RoutingBridgeCommons commons = Commons();
  commons.protocol.equalCost = true;
  return ns3::CreateObject<TrillBridge>(commons, m_trill);
}

std::optional<TableSizes> Trill::TableSizesIn(const Survey& survey) const {
  return BridgeEntries(survey, 1, "one for each other bridge");
}

std::optional<HeaderSize> Trill::HeaderSizeIn(const Survey& /*survey*/) const {
  return HeaderSize{0, 0, 8 * kTrillBytes};
}

}  // namespace weft
