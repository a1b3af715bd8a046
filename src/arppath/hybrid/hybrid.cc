#include "arppath/hybrid/hybrid.h"

#include "arppath/hybrid/central-repair.h"
#include "arppath/hybrid/hybrid-switch.h"

namespace weft {

void Hybrid::Declare(Section& section) {
  m_settings.Declare(section, true);
  m_idleTimeout.Declare(section).Only("to the controller's repairs", [this] { return IsCentral(); });
}

void Hybrid::Check(const SchemeContext& context, Warnings& warnings) {
  ArpPath(m_settings).Check(context, warnings);
  ControlledScheme::Check(context, warnings);
  m_idleTimeout.Check(context.origin);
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
}

Duration Hybrid::ConvergenceTime(const Network& network) const {
  return std::max(ArpPath(m_settings).ConvergenceTime(network), ControlledScheme::ConvergenceTime(network));
}

Duration Hybrid::RecoveryBound(const Topology& topology) const {
  return std::max(ArpPath(m_settings).RecoveryBound(topology),
                  IsCentral() ? ControlledScheme::RecoveryBound(topology) : 0s);
}

}  // namespace weft
