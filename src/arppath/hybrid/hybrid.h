#pragma once

#include "arppath/arp-path.h"
#include "arppath/hybrid/rebalancing/rebalance-settings.h"
#include "sdn-controller/sdn-schemes.h"

namespace weft {

class Rebalancer;

/// The scheme `hybrid`: a HybridSwitch at every node that forwards. The built-in controller runs only if
/// repair, rebalancing or the firewall needs it.
class Hybrid final : public sdn::ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"hybrid", MakeScheme<Hybrid>, NthStyle(6)}; }
  explicit Hybrid(const ArpPathSettings& settings = {}) : m_settings(settings) {}

  void Declare(Section& section) override;
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PassedLimit> LimitPassedIn(const Stage& stage, const SchemeContext& context) const override {
    return ArpPath(m_settings).LimitPassedIn(stage, context);
  }
  ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) override;
  void Prepare(Network& network) override;
  Duration ConvergenceTime(const Network& network) const override;
  Duration RecoveryBound(const Topology& topology) const override;
  void OnRunStart(const std::string& captureFolder) override;
  std::map<std::string, double> Figures() const override;
  /// With rebalancing, also moves.csv.
  std::vector<ResultTable> ResultTables(const Network& network) const override;
  std::string StormHint(const std::string& table) const override {
    return ArpPath(m_settings).StormHint(table);
  }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    return ArpPath(m_settings).TableSizesIn(survey);
  }

 private:
  bool IsCentral() const { return m_settings.repair == ArpPathSettings::Repair::Controller; }
  bool NeedsMap() const { return IsCentral() || m_rebalance.IsOn(); }
  bool HasController() const override { return NeedsMap() || !admissions.empty(); }
  sdn::Controller::Options GetOptions() const override { return {NeedsMap(), false}; }
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(sdn::Controller& builtIn, Network& network) override;

  ArpPathSettings m_settings;
  sdn::IdleTimeout m_idleTimeout;
  RebalanceSettings m_rebalance;
  const Rebalancer* m_rebalancer = nullptr;  ///< the controller owns it
  Duration m_runStart{0};
};

}  // namespace weft
