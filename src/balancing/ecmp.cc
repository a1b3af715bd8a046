#include "balancing/ecmp.h"

#include <fmt/format.h>
#include <ns3/simulator.h>

#include <set>

#include "balancing/ecmp-routes.h"
#include "engine/event-loop.h"
#include "fabric/wire/headers.h"

namespace weft {
namespace {

class EcmpSwitch final : public Switch {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id = ns3::TypeId("weft::EcmpSwitch").SetParent<Switch>().SetGroupName("Weft");
    return id;
  }

  void SetRoutes(std::shared_ptr<EcmpRoutes> routes, uint32_t index) {
    m_routes = std::move(routes);
    m_index = index;
    m_salt = GetRandom().Next();
  }

  uint64_t MostEntries() const override { return m_routes->HostCount(); }
  std::optional<std::vector<ListedEntry>> ListEntries() const override {
    return m_routes->ListEntries(m_index);
  }

  Forecast Foresee(const Frame& frame, PortNumber /*in*/, unsigned step) const override {
    const MacAddress destination = wire::EthernetOf(frame).destination;
    if (destination.IsGroup()) return {};
    if (step >= 2 || m_routes->StayInCache()) return Toward(Choose(frame, destination));
    if (step == 0) m_routes->FetchHost(destination);
    if (step == 1) m_routes->FetchRow(m_index, destination);
    return {nullptr, true};
  }

 private:
  /// 0 if there is no route. The hash is taken even for one port, which costs less than a branch that cannot
  /// be foreseen.
  [[gnu::always_inline]] PortNumber Choose(const Frame& frame, MacAddress destination) const {
    return m_routes->NextHop(m_index, destination, wire::FlowHash(frame, m_salt));
  }

  void Receive(FramePtr&& frame, PortNumber in) override {
    const MacAddress destination = wire::EthernetOf(*frame).destination;
    if (destination.IsGroup()) return FloodOnTree(std::move(frame), in);
    const PortNumber out = Choose(*frame, destination);
    if (out == 0) return Drop(std::move(frame), DropReason::NoRoute);
    Send(std::move(frame), out);
  }

  [[gnu::noinline]] void FloodOnTree(FramePtr&& frame, PortNumber in) {
    const std::vector<PortNumber>& tree = m_routes->TreePorts(m_index);
    if (!std::binary_search(tree.begin(), tree.end(), in)) return Drop(std::move(frame), DropReason::Blocked);
    Flood(std::move(frame), in, tree);
  }

  std::shared_ptr<EcmpRoutes> m_routes;
  uint32_t m_index = 0;
  uint64_t m_salt = 0;
};

}  // namespace

void EcmpSettings::Declare(Section& section) {
  section.Add("reroute_delay", rerouteDelay,
              "From when a link's ends know of a change until the routes reflect it.");
  section.Add("dead_time", deadTime, "How long the ends take to know of a silent failure.");
}

void Ecmp::Check(const SchemeContext& context, Warnings& /*warnings*/) {
  constexpr uint64_t kMostRoutes = 1'000'000'000;
  const Topology& topology = context.topology;
  std::set<NodeId> racks;
  const uint64_t switches = topology.ForwarderCount();
  for (const NodeId host : topology.Hosts()) racks.insert(topology.EntryOf(host));
  if (switches * racks.size() > kMostRoutes) {
    throw InputError(context.origin.table,
                     fmt::format("ecmp: {} switches times {} racks is past the limit of {} routes", switches,
                                 racks.size(), kMostRoutes));
  }
}

ns3::Ptr<Switch> Ecmp::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<EcmpSwitch>();
}

void Ecmp::Prepare(Network& network) {
  m_routes = std::make_shared<EcmpRoutes>(network);
  for (const NodeId node : network.Forwarders()) {
    static_cast<EcmpSwitch*>(network.GetSwitch(node))->SetRoutes(m_routes, m_routes->IndexOf(node));
  }
}

void Ecmp::LinkChanged(Network& network, LinkId link) {
  const Link& changed = network.GetLink(link);
  Duration delay = m_settings.rerouteDelay;
  if (changed.State() != LinkState::Up) {
    delay += changed.State() == LinkState::Silent ? m_settings.deadTime : changed.Detection();
  }
  // A change that is overtaken by another is never heard of; the later one is, in its own time.
  ns3::Simulator::Schedule(ToTime(delay), [this, link, change = ++m_changes[link]] {
    if (change == m_changes[link]) m_routes->Reconsider(link);
  });
}

}  // namespace weft
