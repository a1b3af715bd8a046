#include "bridging/spanning-tree.h"

#include <fmt/format.h>

#include <numeric>

#include "bridging/rstp-bridge.h"
#include "bridging/stp-bridge.h"
#include "bridging/stub-bridge.h"
#include "network/network.h"
#include "topologies/paths/path-search.h"
#include "topologies/paths/width.h"

namespace weft {
namespace {

Bridge& BridgeAt(const Network& network, NodeId node) {
  return static_cast<Bridge&>(*network.GetSwitch(node));
}

uint32_t StandardCost(Rate rate) {
  return static_cast<uint32_t>(
      std::clamp<uint64_t>(20'000'000'000'000 / rate.bitsPerSecond, 1, kHighestCost));
}

}  // namespace

sdn::Graph ElectedTree(const sdn::Wiring& wiring, const BridgePriorities& priorities) {
  const size_t count = wiring.GetGraph().SwitchCount();
  const auto identity = [&](sdn::SwitchId id) {
    return std::pair(priorities.Of(wiring.NodeOf(id).name), id);
  };
  sdn::Graph priced = WithLinks(wiring.GetGraph(), {});
  for (sdn::Hop hop : LinksOf(wiring.GetGraph())) {
    hop.cost = PathCostOf(wiring.GetTopology().GetLink(wiring.DirectionOf(hop) / 2));
    priced.Join(hop);
  }
  std::vector<sdn::SwitchId> bridges(count);
  std::iota(bridges.begin(), bridges.end(), 1);
  std::sort(bridges.begin(), bridges.end(),
            [&](sdn::SwitchId a, sdn::SwitchId b) { return identity(a) < identity(b); });
  sdn::Graph tree(count);
  for (const sdn::SwitchId root : bridges) {
    if (!tree.HopsFrom(root).empty() || priced.IsStub(root)) continue;
    for (const sdn::SwitchId at : bridges) {
      const std::vector<sdn::Hop> ways = NextHops(priced, at, root);
      const auto best = std::min_element(ways.begin(), ways.end(), [&](const sdn::Hop& a, const sdn::Hop& b) {
        return std::pair(identity(a.to), a.in) < std::pair(identity(b.to), b.in);
      });
      if (best != ways.end()) tree.Join(*best);
    }
  }
  // This adds the cables between stubs.
  return WithLinks(priced, SpanningLinks(priced, LinksOf(tree)));
}

uint16_t BridgePriorities::Of(const std::string& name) const {
  const auto chosen = byName.find(name);
  return chosen != byName.end() ? chosen->second : 32768;
}

uint32_t PathCostOf(const Topology::Link& link) {
  return link.cost ? static_cast<uint32_t>(*link.cost) : StandardCost(link.properties.SlowerRate());
}

BridgePriorities Codec<BridgePriorities>::Read(const Value& value) {
  value.Expect(Value::Kind::Table, "a table like {core1 = 4096}");
  BridgePriorities priorities;
  for (const Value& item : value.items) {
    const uint64_t priority = Blaming(item.place, [&] { return Codec<uint64_t>::Read(item); });
    if (priority % 4096 != 0 || priority > 61440) {
      throw InputError(
          item.place,
          fmt::format("{} is not a priority; a priority is a multiple of 4096 from 0 to 61440", priority));
    }
    priorities.byName[item.key] = static_cast<uint16_t>(priority);
  }
  return priorities;
}

std::string Codec<BridgePriorities>::Write(const BridgePriorities& value) {
  std::string pairs;
  for (const auto& [name, priority] : value.byName)
    pairs += fmt::format("{}{} = {}", pairs.empty() ? "" : ", ", Quoted(name), priority);
  return "{" + pairs + "}";
}

RegisteredScheme SpanningTree::Registration(bool rapid) {
  if (rapid) return {"rstp", MakeScheme<SpanningTree, true>, NthStyle(4)};
  return {"stp", MakeScheme<SpanningTree, false>, NthStyle(3)};
}

void SpanningTree::Declare(Section& section) {
  section.Add("priorities", m_priorities,
              "Bridge priorities, as in `{core1 = 4096}`. Other switches have 32768. The switch with the "
              "lowest priority is the root; if several have it, the first of them is.");
  section.Add("hello_time", m_settings.helloTime, 1s, 10s,
              "The time between BPDUs, the protocol's messages. `hello_time`, `max_age` and `forward_delay` "
              "must be whole seconds.");
  section.Add(
      "max_age", m_settings.maxAge, 4s, 255s,
      "The age at which a bridge discards information from the root. Each hop adds one second to the age.");
  section.Add("forward_delay", m_settings.forwardDelay, 2s, 255s,
              "The time that a port spends in each of the two states before forwarding. Under RSTP and MSTP, "
              "an agreement from the neighbour ends the wait.");
  section.Add("ageing_time", m_settings.ageingTime, 1ms, kLongestTime,
              "How long a bridge remembers an address from which no frame has come.");
  section.Add("edge_ports", m_settings.edgePorts,
              "If true, ports to hosts forward at once, and do not cause a topology change.");
  if (m_rapid)
    section.Add("hold_count", m_settings.holdCount, 1, 1000,
                "How many BPDUs a port may send in a burst. After that, it may send one each second.");
}

void SpanningTree::Check(const SchemeContext& context, Warnings& warnings) {
  const Topology& topology = context.topology;
  const Origin& origin = context.origin;
  for (const auto& [key, time] : {std::pair("hello_time", m_settings.helloTime),
                                  {"max_age", m_settings.maxAge},
                                  {"forward_delay", m_settings.forwardDelay}}) {
    if (time % 1s != 0s) throw InputError(origin.Of(key), fmt::format("{} must be whole seconds", key));
  }
  if (m_settings.maxAge < 2 * (m_settings.helloTime + 1s)) {
    throw InputError(
        origin.Of("max_age"),
        "max_age must be at least " + ToString(2 * (m_settings.helloTime + 1s)) + " with this hello_time");
  }
  if (m_settings.maxAge > 2 * (m_settings.forwardDelay - 1s)) {
    warnings.push_back(
        origin.Of("forward_delay")
            .Say(fmt::format("to prevent temporary loops, IEEE 802.1D requires a forward_delay of at least "
                             "{} with this max_age",
                             ToString(std::chrono::ceil<std::chrono::seconds>(m_settings.maxAge / 2) + 1s))));
  }
  for (const auto& entry : m_priorities.byName) RequireBridge(topology, entry.first, origin.Of("priorities"));
  for (const Topology::Node& node : topology.Nodes()) {
    if (node.ports.size() >= 4095)
      throw InputError(origin.table,
                       Quoted(node.name) + " has more ports than the 4094 that a bridge can number");
  }
  WarnOfLimit(context, warnings);
}

void SpanningTree::RequireBridge(const Topology& topology, const std::string& name, const Place& place) {
  if (!topology.Relays(Blaming(place, [&] { return topology.NodeNamed(name); })))
    throw InputError(place, Quoted(name) + " is a host, not a switch");
}

std::optional<PassedLimit> SpanningTree::LimitPassedIn(const Stage& stage,
                                                       const SchemeContext& context) const {
  // Under STP a hop may also hold news back for a second, and it must last from one hello to the next.
  const auto ageFor = [this](uint64_t hops) -> Duration {
    return static_cast<int64_t>(hops) * (m_rapid ? 1s : 2s) + (m_rapid ? 0s : m_settings.helloTime);
  };
  const std::vector<NodeId> bridges = ForwardersOf(context.topology);
  if (ageFor(bridges.size()) <= m_settings.maxAge) return std::nullopt;
  const uint64_t hops = MeasureWidth(context.topology, stage.Weights(PathCostOf), bridges).hops;
  if (ageFor(hops) <= m_settings.maxAge) return std::nullopt;
  return PassedLimit{"max_age",
                     fmt::format("the network is {} hops wide, too wide for a max_age of {}, so the tree may "
                                 "split or loop; {} is enough for {}.max_age",
                                 hops, ToString(m_settings.maxAge), ToString(ageFor(hops)), context.table),
                     static_cast<double>(hops)};
}

ns3::Ptr<Switch> SpanningTree::MakeSwitch(Network& network, NodeId node) {
  if (network.GetTopology().IsStub(node))
    return ns3::CreateObject<StubBridge>(m_settings, m_rapid ? 3 * m_settings.helloTime : m_settings.maxAge);
  return SpanningTree::MakeLoneSwitch();
}

/// A class that derives from this one may make other switches.
std::string SpanningTree::WhyNotAlone() const {
  return typeid(*this) == typeid(SpanningTree) ? "" : Scheme::WhyNotAlone();
}

ns3::Ptr<Switch> SpanningTree::MakeLoneSwitch() {
  if (m_rapid) return ns3::CreateObject<RstpBridge>(m_settings);
  return ns3::CreateObject<StpBridge>(m_settings);
}

void SpanningTree::PrepareLoneSwitch(Switch& device, const std::string& name,
                                     const std::vector<LonePort>& ports, Warnings& /*warnings*/) {
  std::vector<Bridge::PortSetup> setups;
  setups.reserve(ports.size() + 1);
  for (const LonePort& port : ports)
    setups.push_back({StandardCost(port.rate), m_settings.edgePorts && !port.toBridge});
  setups.push_back({1, true});
  static_cast<Bridge&>(device).Configure(m_priorities.Of(name), setups);
}

void SpanningTree::Prepare(Network& network) {
  const Topology& topology = network.GetTopology();
  for (const NodeId id : network.Forwarders()) {
    const Topology::Node& node = topology.GetNode(id);
    std::vector<Bridge::PortSetup> ports;
    for (const Topology::Attachment& port : node.ports) {
      const bool edge = topology.IsStub(id) ? !topology.Forwards(port.peer)
                                            : m_settings.edgePorts && !topology.Relays(port.peer);
      ports.push_back({PathCostOf(topology.GetLink(port.Link())), edge, topology.IsStub(port.peer),
                       topology.Relays(port.peer)});
    }
    if (node.isHost) ports.push_back({1, true});
    BridgeAt(network, id).Configure(m_priorities.Of(node.name), ports);
  }
}

void SpanningTree::LinkChanged(Network& network, LinkId link) {
  const std::vector<Network::Socket> ends = network.SwitchPortsOf(link);
  const LinkState state = network.GetLink(link).State();
  const bool wasSilent = m_silent.erase(link) > 0;
  if (state == LinkState::Silent) m_silent.insert(link);
  // Both ends of a silent link come to forward. Were it simply to work again, it would close a loop until the
  // next BPDU, and the storm would end the run.
  const auto designated = [&](const Network::Socket& end) {
    return BridgeAt(network, end.node).RoleOf(end.port) == Bridge::Role::Designated;
  };
  const bool replugged =
      wasSilent && state == LinkState::Up && ends.size() == 2 && designated(ends[0]) && designated(ends[1]);
  for (const Network::Socket& end : ends) {
    BridgeAt(network, end.node).SetCost(end.port, PathCostOf(network.GetTopology().GetLink(link)));
    if (replugged) BridgeAt(network, end.node).Replug(end.port);
  }
}

/// A little over a hello time, so that BPDUs do not fall on the round times that scenarios use.
Duration SpanningTree::ConvergenceTime(const Network& /*network*/) const {
  return m_settings.helloTime + 7ms;
}

bool SpanningTree::IsSettled(const Network& network) const {
  return std::all_of(network.Forwarders().begin(), network.Forwarders().end(),
                     [&](NodeId node) { return BridgeAt(network, node).IsSettled(); });
}

/// A port may hold a BPDU back for a second, so news takes up to a second for each hop: once for the root,
/// and once more for the topology change. Ports without an agreement pass through two states in between.
Duration SpanningTree::ConvergenceBound(const Network& network) const {
  const Topology& topology = network.GetTopology();
  const uint64_t hops =
      MeasureWidth(topology, Stage(topology).Weights(PathCostOf), ForwardersOf(topology)).hops;
  const Duration news = 2s * static_cast<int64_t>(hops + 1);
  const Duration states = m_rapid && m_settings.edgePorts ? 0s : 2 * m_settings.forwardDelay;
  const Duration change = m_rapid ? 0s : m_settings.maxAge + m_settings.forwardDelay;
  return news + states + change + 2 * ConvergenceTime(network);
}

/// Stale news ages out, ports pass through two states, and stale entries age out. Under RSTP the first step
/// can be a count to infinity, at a hop a second, and the last takes a hello time.
Duration SpanningTree::RecoveryBound(const Topology& /*topology*/) const {
  return m_settings.maxAge + (m_rapid ? 2 : 3) * m_settings.forwardDelay +
         (m_rapid ? 4 : 2) * m_settings.helloTime;
}

std::string SpanningTree::StormHint(const std::string& table) const {
  if (!m_rapid) return "";
  return fmt::format(
      "after the root fails or is cut off, RSTP can count to infinity and loop for seconds, as the standard "
      "protocol can; output.changes = true shows the ports' states, and a higher {}.hold_count ends the "
      "count sooner",
      table);
}

std::optional<PathModel> SpanningTree::PathsIn(const Survey& survey) const {
  return survey.LowestPorts(ElectedTree(survey.wiring, m_priorities));
}

std::optional<TableSizes> SpanningTree::TableSizesIn(const Survey& survey) const {
  return survey.InEverySwitch(survey.HostCount(), "one for each host, once all have been heard");
}

}  // namespace weft
