#pragma once

#include "sdn-controller/controlled-scheme.h"
#include "slickflow/settings.h"

namespace weft::slickflow {

class RouteApplication;
class RouteSwitch;

/// The schemes `encoded-path` and, with alternatives, `slickflow`: a RouteSwitch at every node that forwards,
/// and a controller that answers ARP and runs a RouteApplication.
class SourceRouting final : public sdn::ControlledScheme {
 public:
  static RegisteredScheme Registration(bool withAlternatives);
  explicit SourceRouting(uint64_t alternatives) { settings.alternatives = alternatives; }

  RouteSettings settings;

  void Declare(Section& section) override { settings.Declare(section); }
  bool TakesRoutes() const override { return true; }
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PassedLimit> LimitPassedIn(const Stage& stage, const SchemeContext& context) const override;
  ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) override;
  void Prepare(Network& network) override;
  /// The last switch finds the host by its IPv4 address, because the route has taken the place of the others.
  Carried WhatItCarries() const override { return {false, false, true, true}; }
  Duration RecoveryBound(const Topology& topology) const override;
  std::map<std::string, double> Figures() const override;
  void CheckFitIn(const Survey& survey, const Origin& origin) const override;
  std::optional<PathModel> PathsIn(const Survey& survey) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;
  std::optional<HeaderSize> HeaderSizeIn(const Survey& survey) const override;

 private:
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(sdn::Controller& builtIn, Network& network) override;

  const RouteApplication* m_application = nullptr;
  std::vector<RouteSwitch*> m_hostless;
};

}  // namespace weft::slickflow
