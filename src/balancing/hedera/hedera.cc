#include "balancing/hedera/hedera.h"

#include <fmt/format.h>

#include "balancing/hedera/flow-scheduler.h"
#include "balancing/hedera/hedera-switch.h"

namespace weft::hedera {

void Hedera::Declare(Section& section) {
  section.Add("interval", m_interval, 1us, 8h,
              "How often the controller reads the flow counters of the edge switches, and assigns paths to "
              "the large flows.");
  section.Add(
      "threshold", m_threshold, 0, 1,
      "A flow is large if it used more than this fraction of its sender's link in the last interval.");
  m_routing.Declare(section);
}

void Hedera::Check(const SchemeContext& context, Warnings& warnings) {
  RouteKeeper::Check(context);
  ControlledScheme::Check(context, warnings);
  if (controller.connect || m_interval > 2 * controller.delay + controller.serviceTime) return;
  throw InputError(
      context.origin.Of("interval"),
      fmt::format("hedera would ask again before any switch could answer; set {}.interval above {}, "
                  "or lower controller.delay",
                  context.table, ToString(2 * controller.delay + controller.serviceTime)));
}

ns3::Ptr<Switch> Hedera::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  // An entry must live until it has been read.
  const auto idleSeconds = static_cast<uint16_t>(2 * m_interval / 1s + 1);
  return ns3::CreateObject<HederaSwitch>(controller, idleSeconds);
}

void Hedera::Prepare(Network& network) {
  m_routing.Prepare(network);
  for (const NodeId host : network.GetTopology().Hosts()) {
    if (const std::optional<Network::Socket> socket = network.SocketOf(host))
      static_cast<HederaSwitch*>(network.GetSwitch(socket->node))->CountFlowsFrom(socket->port);
  }
  ControlledScheme::Prepare(network);
  m_prepared = true;
  // Questions at short intervals would keep the control channel from ever falling quiet.
  if (m_scheduler != nullptr) m_scheduler->Begin(ConvergenceBound(network));
}

void Hedera::AddApplications(sdn::Controller& builtIn, Network& network) {
  std::set<sdn::SwitchId> servers;
  for (const NodeId host : network.GetTopology().Hosts()) {
    if (network.GetSwitch(host) != nullptr) servers.insert(network.IndexOf(host) + 1);
  }
  m_scheduler = &builtIn.Add<FlowScheduler>(m_interval, m_threshold, std::move(servers));
}

void Hedera::LinkChanged(Network& network, LinkId link) {
  ControlledScheme::LinkChanged(network, link);
  // While the controller is being made, this only tells it of the costs.
  if (m_prepared) m_routing.LinkChanged(network, link);
}

Duration Hedera::RecoveryBound(const Topology& topology) const {
  return std::max(m_routing.RecoveryBound(), ControlledScheme::RecoveryBound(topology));
}

void Hedera::OnRunStart(const std::string& captureFolder) {
  ControlledScheme::OnRunStart(captureFolder);
  m_runStart = Now();
  if (m_scheduler != nullptr) m_scheduler->Begin();
}

void Hedera::OnRunEnd(Warnings& warnings) {
  if (m_scheduler != nullptr && Now() - m_runStart <= m_interval && HasLargeFlow()) {
    warnings.push_back(fmt::format(
        "the run ended before hedera first read the flows, so its results are those of ecmp; lower "
        "forwarding.hedera.interval from {}",
        ToString(m_interval)));
  }
  ControlledScheme::OnRunEnd(warnings);
}

bool Hedera::HasLargeFlow() const {
  constexpr uint64_t kLargeBytes = 1'000'000;
  for (sdn::SwitchId id = 1; id <= GetChannel().SwitchCount(); ++id) {
    of::Datapath& datapath = GetChannel().DatapathOf(id);
    if (!datapath.GetSwitch().HasPower()) continue;
    for (const of::FlowEntry& entry : datapath.GetTables().Table(0).Entries()) {
      if (entry.cookie == HederaSwitch::CountingCookie() && entry.tally.bytes > kLargeBytes) return true;
    }
  }
  return false;
}

std::map<std::string, double> Hedera::Figures() const {
  if (m_scheduler == nullptr) return {};
  const FlowScheduler::Counts& counts = m_scheduler->GetCounts();
  return {{"placements", counts.placements}, {"misfits", counts.misfits}};
}

}  // namespace weft::hedera
