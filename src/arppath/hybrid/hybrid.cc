#include "arppath/hybrid/hybrid.h"

#include "arppath/hybrid/central-repair.h"
#include "arppath/hybrid/hybrid-switch.h"
#include "arppath/hybrid/rebalancing/rebalancer.h"
#include "network/network.h"

namespace weft {

void Hybrid::Declare(Section& section) {
  m_settings.Declare(section, true);
  m_idleTimeout.Declare(section).Only("to the controller's repairs", [this] { return IsCentral(); });
  m_rebalance.Declare(section);
}

void Hybrid::Check(const SchemeContext& context, Warnings& warnings) {
  ArpPath(m_settings).Check(context, warnings);
  ControlledScheme::Check(context, warnings);
  m_idleTimeout.Check(context.origin);
  m_rebalance.Resolve(context, controller);
}

ns3::Ptr<Switch> Hybrid::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<HybridSwitch>(m_settings, controller);
}

void Hybrid::Prepare(Network& network) {
  ArpPath(m_settings).Prepare(network);
  ControlledScheme::Prepare(network);
}

void Hybrid::AddApplications(sdn::Controller& builtIn, Network& /*network*/) {
  if (IsCentral()) builtIn.Add<CentralRepair>(m_idleTimeout.Seconds());
  if (m_rebalance.IsOn())
    m_rebalancer = &builtIn.Add<Rebalancer>(m_rebalance.interval.value(), m_rebalance.threshold);
}

void Hybrid::OnRunStart(const std::string& captureFolder) {
  m_runStart = Now();
  ControlledScheme::OnRunStart(captureFolder);
}

std::map<std::string, double> Hybrid::Figures() const {
  if (m_rebalancer == nullptr) return {};
  std::map<std::string, double> figures{{"moves", 0}, {"abandoned_moves", 0}};
  for (const Rebalancer::Attempt& attempt : m_rebalancer->Attempts())
    ++figures[attempt.outcome == Rebalancer::kMoved ? "moves" : "abandoned_moves"];
  return figures;
}

std::vector<ResultTable> Hybrid::ResultTables(const Network& network) const {
  std::vector<ResultTable> tables = ControlledScheme::ResultTables(network);
  if (m_rebalancer == nullptr) return tables;
  const auto switchesOn = [&](const sdn::Path& path) {
    const auto name = [&](sdn::SwitchId id) {
      return ListItem(network.GetTopology().GetNode(network.Forwarders()[id - 1]).name);
    };
    std::string names = name(path.front().from);
    for (const sdn::Hop& hop : path) names.append(" ").append(name(hop.to));
    return names;
  };
  ResultTable& moves = tables.emplace_back(
      ResultTable::BuiltIn("moves", {"time_s", "destination", "old_path", "new_path", "outcome"}));
  for (const Rebalancer::Attempt& attempt : m_rebalancer->Attempts()) {
    moves.AddRow(SecondsText(attempt.begun - m_runStart), ToString(attempt.move.destination),
                 switchesOn(attempt.move.before), switchesOn(attempt.move.after), attempt.outcome);
  }
  return tables;
}

Duration Hybrid::ConvergenceTime(const Network& network) const {
  return std::max(ArpPath(m_settings).ConvergenceTime(network), ControlledScheme::ConvergenceTime(network));
}

Duration Hybrid::RecoveryBound(const Topology& topology) const {
  return std::max(ArpPath(m_settings).RecoveryBound(topology),
                  IsCentral() ? ControlledScheme::RecoveryBound(topology) : 0s);
}

}  // namespace weft
