#pragma once

#include "arppath/arp-path.h"
#include "sdn-controller/sdn-schemes.h"

namespace weft {

/// The scheme `hybrid`: a HybridSwitch at every node that forwards. The built-in controller runs only if
/// repair or the firewall needs it.
class Hybrid final : public sdn::ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"hybrid", MakeScheme<Hybrid>, NthStyle(6)}; }
  explicit Hybrid(const ArpPathSettings& settings = {}) : m_settings(settings) {}

  void Declare(Section& section) override;
  void Check(const SchemeContext& context, Warnings& warnings) override;
  ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) override;
  void Prepare(Network& network) override;
  Duration ConvergenceTime(const Network& network) const override;
  Duration RecoveryBound(const Topology& topology) const override;
  std::string StormHint(const std::string& table) const override {
    return ArpPath(m_settings).StormHint(table);
  }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    return ArpPath(m_settings).TableSizesIn(survey);
  }

 private:
  bool IsCentral() const { return m_settings.repair == ArpPathSettings::Repair::Controller; }
  bool HasController() const override { return IsCentral() || !admissions.empty(); }
  sdn::Controller::Options GetOptions() const override { return {IsCentral(), false}; }
  void AddApplications(sdn::Controller& builtIn, Network& network) override;

  ArpPathSettings m_settings;
  sdn::IdleTimeout m_idleTimeout;
};

}  // namespace weft
