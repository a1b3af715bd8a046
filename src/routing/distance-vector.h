#pragma once

#include <optional>

#include "routing/routing.h"

namespace weft {

struct DistanceVectorSettings {
  Duration updateInterval = 30s;
  bool triggeredUpdates = true;
  bool poisonedReverse = true;
  std::optional<uint64_t> infinity;
};

/// The scheme `distance-vector` (Gonzalez's lecture on the control plane, after Kurose and Ross).
///
/// Each router keeps the distances that each neighbour has claimed, and takes the least of link cost plus
/// claim (Bellman-Ford). It sends its own distances at intervals, and when they change. With poisoned reverse
/// it claims infinity to the neighbour that it routes through, which stops two routers counting to infinity,
/// but not three.
class DistanceVectorRouting : public Routing {
 public:
  static RegisteredScheme Registration() {
    return {"distance-vector", MakeScheme<DistanceVectorRouting>, NthStyle(5)};
  }
  explicit DistanceVectorRouting(const DistanceVectorSettings& settings = {}) : m_settings(settings) {}

  void Declare(Section& section) override;
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PassedLimit> LimitPassedIn(const Stage& stage, const SchemeContext& context) const override;
  std::string WhyNotDivided(Duration /*window*/) const override {
    return DividedIfJust<DistanceVectorRouting>();
  }
  ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) override;
  Duration ConvergenceTime(const Network& network) const override;
  Duration RecoveryBound(const Topology& topology) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    return RouterEntries(survey);
  }

 private:
  DistanceVectorSettings m_settings;
};

}  // namespace weft
