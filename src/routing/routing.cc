#include "routing/routing.h"

#include <fmt/format.h>

#include "network/network.h"
#include "routing/router.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/width.h"

namespace weft {
namespace {

Router& RouterAt(const Network& network, NodeId node) {
  return static_cast<Router&>(*network.GetSwitch(node));
}

/// For a full frame to cross the slowest link, and an answer to come back.
Duration SlowestExchange(const Topology& topology) { return 2 * SlowestCrossing(topology, 1514); }

}  // namespace

void Routing::Declare(Section& section) {
  section.Add("hello_interval", m_timers.helloInterval, 1us, 1h,
              "The time between hello messages. An update that is not acknowledged is also sent again after "
              "this time.");
  section.Add(
      "dead_interval", m_timers.deadInterval, 1us, kLongestTime,
      "A router treats a neighbour as failed when no routing message has come from it for this time.");
  section.Add("trigger_delay", m_timers.triggerDelay, 1ns, 1h,
              "The time from a change at a router until the router tells its neighbours.");
}

void Routing::Check(const SchemeContext& context, Warnings& warnings) {
  constexpr uint64_t kMostRecords = 50'000'000;
  const Topology& topology = context.topology;
  if (m_timers.deadInterval <= m_timers.helloInterval) {
    throw InputError(context.origin.Of("dead_interval"), "dead_interval must be longer than hello_interval");
  }
  if (m_timers.helloInterval < 2 * SlowestExchange(topology)) {
    throw InputError(
        context.origin.Of("hello_interval"),
        "the slowest link needs a hello_interval of at least " + ToString(2 * SlowestExchange(topology)));
  }
  const uint64_t ports = 2 * topology.ForwarderLinkCount();
  if (topology.ForwarderCount() * ports > kMostRecords) {
    throw InputError(
        context.origin.table,
        fmt::format("{} routers times {} ports exceeds the limit of {} for a routing protocol; use ecmp",
                    topology.ForwarderCount(), ports, kMostRecords));
  }
  if (const uint64_t routers = SwitchDiameter(topology) + 1;
      CountsTimeToLive() && routers >= context.hostTtl && !topology.Hosts().empty()) {
    throw InputError(context.origin.table,
                     fmt::format("some paths cross {} routers, so hosts.ttl must be above that, not {}",
                                 routers, context.hostTtl));
  }
  WarnOfLimit(context, warnings);
}

std::optional<PassedLimit> Routing::LimitPassedIn(const Stage& stage, const SchemeContext& context) const {
  constexpr uint64_t kHighestTtl = 255;
  const Topology& topology = context.topology;
  if (!CountsTimeToLive() || topology.ForwarderCount() < context.hostTtl) return std::nullopt;
  const Width width = MeasureWidth(topology, stage.RoutingCosts(), EntriesOf(topology));
  const uint64_t routers = width.hops + 1;
  if (routers < context.hostTtl) return std::nullopt;
  return PassedLimit{
      "",
      fmt::format(
          "the path from {} to {} crosses {} routers, so packets with a time to live of {} expire; {}",
          Quoted(topology.GetNode(width.from).name), Quoted(topology.GetNode(width.to).name), routers,
          context.hostTtl,
          routers < kHighestTtl ? fmt::format("set hosts.ttl to {} or more", routers + 1)
                                : "no hosts.ttl is high enough, so use another forwarding.scheme"),
      static_cast<double>(routers)};
}

void Routing::Prepare(Network& network) {
  const Topology& topology = network.GetTopology();
  m_plan = std::make_shared<AddressPlan>();
  m_plan->routers = static_cast<uint32_t>(network.Forwarders().size());
  m_plan->ids = network.GetDatapathIds();
  for (const NodeId host : topology.Hosts()) AddToPlan(network, {host, topology.GetNode(host).ip});
  for (const NodeId node : network.Forwarders()) {
    std::vector<uint64_t> costs;
    for (const Topology::Attachment& port : topology.GetNode(node).ports) {
      costs.push_back(topology.Forwards(port.peer) ? topology.GetLink(port.Link()).RoutingCost() : 0);
    }
    RouterAt(network, node).Configure(m_plan, costs);
    m_plan->forMeasuring.push_back(&RouterAt(network, node));
  }
}

void Routing::AddToPlan(const Network& network, const HostAddress& address) {
  if (const auto socket = network.SocketOf(address.host)) {
    m_plan->hosts[address.ip.bits] = {network.GetTopology().GetNode(address.host).mac,
                                      network.IndexOf(socket->node), socket->port};
  }
}

void Routing::SetHostAddresses(Network& network, const std::vector<HostAddress>& addresses) {
  m_plan->hosts = {};
  for (const HostAddress& address : addresses) AddToPlan(network, address);
}

void Routing::LinkChanged(Network& network, LinkId link) {
  for (const Network::Socket& end : network.SwitchPortsOf(link)) {
    RouterAt(network, end.node).SetCost(end.port, network.GetTopology().GetLink(link).RoutingCost());
  }
}

Duration Routing::ConvergenceTime(const Network& network) const {
  return m_timers.triggerDelay + SlowestExchange(network.GetTopology()) +
         network.Settings().fabric.switchDelay;
}

/// News crosses the longest path a hop at a time, and each hop may have to pass on all that there is to know,
/// one frame for each round trip. Twice that allows for news that is replaced on the way.
Duration Routing::ConvergenceBound(const Network& network) const {
  constexpr uint64_t kBytesPerRecord = 16;
  const Topology& topology = network.GetTopology();
  const uint64_t hops = MeasureWidth(topology, Stage(topology).RoutingCosts(), ForwardersOf(topology)).hops;
  const uint64_t mtu = network.Settings().fabric.mtu;
  const uint64_t frames =
      1 + kBytesPerRecord * (topology.ForwarderCount() + topology.ForwarderLinkCount()) / mtu;
  const Duration exchange =
      2 * (SlowestCrossing(topology, wire::kNetwork + mtu) + network.Settings().fabric.switchDelay);
  const double step = ToSeconds(ConvergenceTime(network)) + static_cast<double>(frames) * ToSeconds(exchange);
  return FromSeconds(2 * static_cast<double>(hops + 2) * step);
}

bool Routing::IsSettled(const Network& network) const {
  return std::all_of(network.Forwarders().begin(), network.Forwarders().end(),
                     [&](NodeId node) { return RouterAt(network, node).IsSettled(); });
}

Duration Routing::TimeToSpread(const Topology& topology, double steps) const {
  // A frame holds about a hundred records, and a step may have to send one for each router.
  const double frames = 1 + static_cast<double>(topology.ForwarderCount()) / 100;
  const double step = ToSeconds(m_timers.triggerDelay) + frames * ToSeconds(SlowestExchange(topology));
  return m_timers.deadInterval + m_timers.helloInterval + FromSeconds(steps * step);
}

}  // namespace weft
