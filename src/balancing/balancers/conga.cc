#include <fmt/format.h>

#include "balancing/balanced.h"
#include "balancing/balancers/balancers.h"
#include "balancing/balancers/conga-tables.h"
#include "balancing/balancers/flowlet-table.h"

namespace weft::balancers {
namespace {

using Tag = wire::CongaTag;

/// Throws InputError unless the network is a leaf-spine that a Tag can describe.
void RequireLeafSpine(const Topology& topology, const Origin& origin) {
  constexpr size_t kMostUplinks = 255;
  constexpr size_t kMostSwitches = 65536;
  const auto refuse = [&](const std::string& why) {
    throw InputError(origin.table, "conga needs a leaf-spine, but " + why);
  };
  const auto name = [&](NodeId node) { return Quoted(topology.GetNode(node).name); };
  if (const std::optional<NodeId> server = topology.FirstMultihomed())
    refuse(fmt::format("the host {} has several links, and so is not behind one leaf", name(*server)));
  if (topology.SwitchCount() > kMostSwitches)
    refuse(fmt::format("this network has more than {} switches, which is the limit", kMostSwitches));
  std::vector<bool> isLeaf(topology.Nodes().size());
  for (const NodeId host : topology.Hosts()) isLeaf[topology.RackOf(host)] = true;
  std::vector<size_t> uplinks(isLeaf.size());
  for (const Topology::Link& link : topology.Links()) {
    if (!topology.IsFabric(link)) continue;
    if (isLeaf[link.a] == isLeaf[link.b]) {
      refuse(fmt::format("{} and {} are linked, and {} hosts; a leaf's uplink must decide the whole path",
                         name(link.a), name(link.b), isLeaf[link.a] ? "both have" : "neither has"));
    }
    const NodeId leaf = isLeaf[link.a] ? link.a : link.b;
    if (++uplinks[leaf] > kMostUplinks)
      refuse(fmt::format("{} has more than {} uplinks", name(leaf), kMostUplinks));
  }
}

/// The source leaf gives each flowlet the uplink whose path is least loaded (Alizadeh et al., "CONGA:
/// Distributed Congestion-Aware Load Balancing for Datacenters"). Each hop raises a field of the frame's Tag
/// to the load of its link, and the far leaf sends that back in the Tags of the frames that go the other way.
class CongaBalancer final : public Balancer {
 public:
  size_t Pick(const Frame& frame, const NextHops& hops) override {
    if (IsTagged(frame)) return Scale(HashOf(frame, sizeof(Tag)), hops.Count());
    const uint64_t flow = HashOf(frame);
    return m_flowlets.Pick(flow, hops, [&] {
      PortNumber& before = m_lastPorts[Scale(flow, m_lastPorts.size())];
      const size_t chosen = LeastCongested(hops, LeafOf(frame).toward, before);
      before = hops[chosen];
      return chosen;
    });
  }

  void Leave(Frame& frame, PortNumber out) override {
    const Outlet& outlet = m_outlets[out - 1U];
    if (outlet.toHost) {
      if (IsTagged(frame)) TakeTagOff(frame);
      return;
    }
    if (!IsTagged(frame)) PutTagOn(frame, outlet.uplink);
    RateEstimator& load = LoadOf(out);
    load.Add(frame);
    uint8_t& congestion = wire::At<Tag>(frame, Tag::kOffset).congestion;
    congestion = std::max(congestion, load.Level(m_settings));
  }

  void Start(const Network& network, NodeId node) override {
    constexpr size_t kRememberedFlows = 4096;
    const Topology& topology = network.GetTopology();
    uint8_t uplinks = 0;
    for (const Topology::Attachment& port : topology.GetNode(node).ports) {
      const bool toHost = topology.GetNode(port.peer).isHost;
      m_outlets.push_back({{}, toHost, toHost ? uint8_t{0} : ++uplinks});
    }
    m_lastPorts.resize(kRememberedFlows);
  }

  void Forget() override {
    m_flowlets.Forget();
    m_leaves = {};
    for (Outlet& outlet : m_outlets) outlet.load = {};
    std::fill(m_lastPorts.begin(), m_lastPorts.end(), 0);
  }
  uint64_t MostEntries() const override {
    uint64_t entries = m_flowlets.MostEntries();
    for (const uint64_t index : m_leaves.SortedKeys())
      entries += m_leaves.Find(index)->toward.Size() + m_leaves.Find(index)->from.Size();
    return entries;
  }
  void AddFigures(std::map<std::string, double>& figures) const override { m_flowlets.AddFigures(figures); }

  void Declare(Section& section) override {
    m_flowlets.Declare(section).Default("100us");
    section.Add("period", m_settings.period, 1ns, kLongestTime,
                "How often a port's estimate of its load decays.");
    section.Add("decay", m_settings.decay, 1e-6, 1,
                "The fraction by which the estimate of the load falls in each period.");
    section.Add("bits", m_settings.bits, 1, 8,
                "The number of bits in a congestion level. A load is rounded down to one of these levels.");
    section.Add("ageing", m_settings.ageing,
                "A path's load counts as 0 when no feedback about it has come for this time.");
  }
  void Check(const SchemeContext& context, Warnings& warnings) override {
    RequireLeafSpine(context.topology, context.origin);
    m_flowlets.Check(FlowletTable::kUsualGap, context, warnings);
  }
  bool SharesNothing() const override { return true; }
  bool HashesFlows() const override { return true; }
  void CheckFitIn(const Survey& survey, const Origin& origin) const override {
    RequireLeafSpine(survey.wiring.GetTopology(), origin);
  }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    const std::vector<sdn::SwitchId>& leaves = survey.wiring.Racks();
    size_t uplinks = 0;
    for (const sdn::SwitchId leaf : leaves) uplinks += survey.GetGraph().HopsFrom(leaf).size();
    Survey::Entries entries(survey.GetGraph().SwitchCount() + 1, static_cast<double>(survey.HostCount()));
    for (const sdn::SwitchId leaf : leaves) {
      const size_t own = survey.GetGraph().HopsFrom(leaf).size();
      entries[leaf] += static_cast<double>(own * (leaves.size() - 1) + uplinks - own);
    }
    return survey.Largest(entries,
                          "one for each host and each path of a leaf, and the living flowlets besides");
  }
  std::optional<HeaderSize> HeaderSizeIn(const Survey& /*survey*/) const override {
    return HeaderSize{0, 0, 8 * sizeof(Tag)};
  }

 private:
  struct Outlet {
    RateEstimator load;
    bool toHost;
    uint8_t uplink;  ///< at a leaf, from 1
  };
  struct FarLeaf {
    CongestionTable toward;  ///< by this leaf's uplinks, as the far one has reported
    CongestionTable from;    ///< by the far one's, to be reported
  };

  static bool IsTagged(const Frame& frame) { return wire::EthernetOf(frame).type == Tag::kEtherType; }
  FarLeaf& LeafOf(const Frame& frame) {
    return m_leaves[Routes().RackOf(wire::EthernetOf(frame).destination)];
  }
  RateEstimator& LoadOf(PortNumber port) {
    RateEstimator& load = m_outlets[port - 1U].load;
    load.CatchUp(GetSwitch().GetPort(port), m_settings);
    return load;
  }

  /// A flow stays on the port that it had `before` unless another is better. Other ties are drawn.
  size_t LeastCongested(const NextHops& hops, const CongestionTable& remote, PortNumber before) {
    constexpr unsigned kDead = 256;
    size_t best = 0;
    unsigned least = ~0U;
    uint64_t ties = 0;
    for (size_t i = 0; i < hops.Count(); ++i) {
      const unsigned level =
          std::max(LoadOf(hops[i]).Level(m_settings), remote.LevelOf(m_outlets[hops[i] - 1U].uplink));
      const unsigned rank = 2 * (hops.HasCarrier(i) ? level : kDead) + (hops[i] == before ? 0 : 1);
      if (rank > least) continue;
      ties = rank < least ? 1 : ties + 1;
      least = rank;
      if (ties == 1 || GetRandom().Below(ties) == 0) best = i;
    }
    return best;
  }

  void PutTagOn(Frame& frame, uint8_t uplink) {
    CongestionTable& heard = LeafOf(frame).from;
    frame.Insert(Tag::kOffset, sizeof(Tag));
    Tag& tag = wire::At<Tag>(frame, Tag::kOffset);
    tag.type = Tag::kEtherType;
    tag.leaf = static_cast<uint16_t>(Index());
    tag.uplink = uplink;
    tag.fedUplink = heard.NextFresh();
    tag.fedCongestion = heard.LevelOf(tag.fedUplink);
  }

  void TakeTagOff(Frame& frame) {
    const Tag& tag = wire::At<Tag>(frame, Tag::kOffset);
    FarLeaf& leaf = m_leaves[tag.leaf];
    if (tag.uplink != 0) leaf.from.Note(tag.uplink, tag.congestion, m_settings.ageing);
    if (tag.fedUplink != 0) leaf.toward.Note(tag.fedUplink, tag.fedCongestion, m_settings.ageing);
    frame.Erase(Tag::kOffset, sizeof(Tag));
  }

  std::vector<Outlet> m_outlets;  ///< by port
  CongaSettings m_settings;
  FlatTable<FarLeaf> m_leaves;  ///< by index
  FlowletTable m_flowlets;
  /// The port of each flow's last flowlet, by its hash. As in hardware, two flows may share a place.
  std::vector<PortNumber> m_lastPorts;
};

}  // namespace

RegisteredScheme Conga() { return {"conga", MakeScheme<Balanced<CongaBalancer>>, NthStyle(17)}; }

}  // namespace weft::balancers
