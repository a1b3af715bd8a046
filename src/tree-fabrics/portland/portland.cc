#include "tree-fabrics/portland/portland.h"

#include <fmt/format.h>

#include "sdn-controller/applications/arp-proxy.h"
#include "topologies/paths/partition.h"
#include "topologies/paths/path-search.h"
#include "tree-fabrics/portland/portland-manager.h"
#include "tree-fabrics/tree-switch.h"

namespace weft::trees {
namespace {

/// A flow entry gives a packet its pseudo-MAC addresses, and sends it to NORMAL.
class PortLandSwitch final : public TreeSwitch {
 public:
  using TreeSwitch::TreeSwitch;

  Forecast Foresee(const Frame& frame, PortNumber /*in*/, unsigned step) const override {
    if (!IsInFabric(frame)) return {};
    if (step > 0) return Toward(Choose(frame, LongestPrefix(frame)));
    Table().FetchAhead(kAnyPod);
    return {nullptr, true};
  }

 private:
  static bool IsInFabric(const Frame& frame) {
    const wire::Ethernet& ethernet = wire::EthernetOf(frame);
    return ethernet.type == wire::Ethernet::kIpv4 && IsPseudoMac(ethernet.source) &&
           IsPseudoMac(ethernet.destination);
  }

  const PortTable::Ports* LongestPrefix(const Frame& frame) const {
    const Location to = LocationIn(wire::EthernetOf(frame).destination);
    if (const PortTable::Ports* ports = Table().Find(EdgeKey(to))) return ports;
    if (const PortTable::Ports* ports = Table().Find(PodKey(to.pod))) return ports;
    return Table().Find(kAnyPod);
  }

  bool IsForOwnHost(const Frame& frame) const {
    return EdgeKey(LocationIn(wire::EthernetOf(frame).destination)) == m_own;
  }

  void Receive(FramePtr&& frame, PortNumber in) override {
    if (!IsInFabric(*frame) || IsForOwnHost(*frame)) return ToFlowTables(std::move(frame), in);
    SendAmong(std::move(frame), LongestPrefix(*frame));
  }

  /// A frame that meets the flow tables again comes from no port, or the controller would take its new source
  /// address for a host's.
  void Normal(FramePtr&& frame, PortNumber in) override {
    if (!IsInFabric(*frame)) return OpenFlowSwitch::Normal(std::move(frame), in);
    if (in == 0 && IsForOwnHost(*frame)) return Drop(std::move(frame), DropReason::NoRoute);
    Receive(std::move(frame), 0);
  }

  void OnTableChanged() override {
    const std::vector<uint64_t> keys = Table().Keys();
    m_own = !keys.empty() && keys.back() >= kOwn ? keys.back() - kOwn : 0;
  }

  std::string NameOf(PortTable::Key key) const override {
    const unsigned bytes = (key & ~kOwn) >> 24;
    return fmt::format("{}/{}", ToString(MacAddress{uint64_t{key & 0xff'ff'ff} << 24}), 8 * bytes);
  }

  uint64_t m_own = 0;  ///< the prefix of an edge switch
};

/// No host may learn another's own address, or it would not be told of a move.
class PseudoMacProxy final : public sdn::ArpProxy {
 public:
  PseudoMacProxy(sdn::Controller& controller, const PortLandManager& manager)
      : ArpProxy(controller), m_manager(manager) {}

  bool OnQuestion(const sdn::Question& question) override {
    const sdn::Host* sender = GetController().FindHost(question.source);
    if (question.Arp() == nullptr || sender == nullptr) return ArpProxy::OnQuestion(question);
    if (question.Arp()->IsGratuitous()) return false;
    sdn::Question translated = question;
    reinterpret_cast<wire::Arp*>(&translated.message.data[wire::kNetwork])->senderMac =
        AddressOf(*sender, *sender);
    return ArpProxy::OnQuestion(translated);
  }

 private:
  MacAddress AddressOf(const sdn::Host& target, const sdn::Host& /*asker*/) override {
    return m_manager.AddressOf(target).value_or(target.mac);
  }

  const PortLandManager& m_manager;
};

Locations LocationsIn(const sdn::Wiring& wiring) {
  Locations locations(wiring.GetGraph().SwitchCount());
  locations.Discover(wiring.GetGraph(), wiring.Racks());
  return locations;
}

}  // namespace

std::string PortLand::WhyNot(const Topology& topology, const std::vector<uint32_t>& tiers) const {
  if (TopTier(tiers) > 3)
    return fmt::format("has addresses for a multi-rooted tree with at most three tiers of switches, not {}",
                       TopTier(tiers));
  const sdn::Wiring wiring(topology);
  const Locations locations = LocationsIn(wiring);
  for (const sdn::SwitchId edge : wiring.Racks()) {
    if (!locations.Of(edge)) return fmt::format("has addresses for at most {} pods", Location::kMost);
  }
  for (NodeId id = 0; id < topology.Nodes().size(); ++id) {
    const Topology::Node& node = topology.GetNode(id);
    if (node.isHost && IsPseudoMac(node.mac))
      return fmt::format("reserves the MAC addresses that begin with 06, but {} has {}", Quoted(node.name),
                         ToString(node.mac));
    for (size_t port = Location::kMost; port <= node.ports.size(); ++port) {
      if (topology.GetNode(node.ports[port - 1].peer).isHost)
        return fmt::format("has 8 bits for a host's port, but {} has a host on port {}", Quoted(node.name),
                           port);
    }
  }
  return "";
}

ns3::Ptr<Switch> PortLand::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<PortLandSwitch>(controller);
}

void PortLand::AddApplications(sdn::Controller& builtIn, Network& /*network*/) {
  builtIn.Add<PseudoMacProxy>(builtIn.Add<PortLandManager>());
}

std::optional<TableSizes> PortLand::TableSizesIn(const Survey& survey) const {
  const Topology& topology = survey.wiring.GetTopology();
  if (!Fits(topology)) return std::nullopt;
  const sdn::Graph& graph = survey.GetGraph();
  const Locations locations = LocationsIn(survey.wiring);
  const std::vector<uint32_t> tiers = TiersOf(topology);
  // In a large network, a few switches of each tier stand for the rest.
  constexpr uint64_t kMostWork = 20'000'000;
  const uint64_t perTier = 1 + kMostWork / (1 + topology.ForwarderLinkCount() * survey.MostPorts());
  std::map<uint32_t, uint64_t> counted;
  Survey::Entries entries(graph.SwitchCount() + 1);
  for (NodeId node = 0; node < tiers.size(); ++node) {
    const sdn::SwitchId at = survey.wiring.IdOf(node);
    if (at == 0 || ++counted[tiers[node]] > perTier) continue;
    const PortTable prefixes = locations.Prefixes(at, [&](sdn::SwitchId edge) {
      // NextHops would search from every edge switch. This searches only from the neighbours.
      PortTable::Ports ports;
      for (const sdn::Hop& hop : graph.HopsFrom(at)) {
        const uint64_t rest = graph.DistancesTo(hop.to)[edge];
        if (rest != sdn::kNoPath && rest + hop.cost == graph.DistancesTo(at)[edge]) ports.push_back(hop.out);
      }
      return ports;
    });
    entries[at] = static_cast<double>(prefixes.Size()) + 2.0 * survey.wiring.HostCounts()[at];
  }
  if (!survey.HasStaticArp())
    return survey.Largest(entries, "one for each prefix; at the edge also two for each own host");
  for (const Survey::Talk& talk : survey.Talks()) ++entries[talk.from];
  return survey.Largest(
      entries, "one for each prefix; at the edge also two for each own host, and one for each talking pair");
}

}  // namespace weft::trees
