#pragma once

#include <map>
#include <memory>

#include "network/scheme.h"

namespace weft {

class EcmpRoutes;

/// The [forwarding.ecmp] table.
struct EcmpSettings {
  Duration rerouteDelay = 50ms;
  Duration deadTime = 300ms;

  void Declare(Section& section);
};

/// The scheme `ecmp`: equal-cost multipath, for each flow (RFC 2992).
///
/// Each switch knows the shortest paths to every host, by the links' costs or else by hops. It chooses among
/// them with a hash of the 5-tuple and a salt of its own, without which switches in a row would choose alike
/// and leave links unused. Broadcasts follow one spanning tree.
///
/// There is no routing protocol. All the switches get new routes at once, a stated time after a link changes;
/// until then they keep sending into a dead link.
class Ecmp : public Scheme {
 public:
  static RegisteredScheme Registration() { return {"ecmp", MakeScheme<Ecmp>, NthStyle(1)}; }
  explicit Ecmp(const EcmpSettings& settings = {}) : m_settings(settings) {}

  void Declare(Section& section) override { m_settings.Declare(section); }
  void Check(const SchemeContext& context, Warnings& warnings) override;
  ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) override;
  void Prepare(Network& network) override;
  void LinkChanged(Network& network, LinkId link) override;
  std::string WhyNotDivided(Duration /*window*/) const override { return DividedIfJust<Ecmp>(); }
  Carried WhatItCarries() const override { return {true, true, true, false}; }
  Duration RecoveryBound(const Topology& /*topology*/) const override {
    return m_settings.deadTime + m_settings.rerouteDelay;
  }
  std::optional<PathModel> PathsIn(const Survey& survey) const override { return survey.EvenSplit(); }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    return survey.InEverySwitch(survey.HostCount(), "one for each host");
  }

 private:
  EcmpSettings m_settings;
  std::shared_ptr<EcmpRoutes> m_routes;
  std::map<LinkId, uint64_t> m_changes;  ///< how often each link has changed
};

}  // namespace weft
