#pragma once

#include "sdn-controller/applications/fixed-routing.h"
#include "slickflow/edge-entries.h"
#include "slickflow/route-application.h"

namespace weft::slickflow {

/// A fixed route needs an entry only in its first switch, which writes it into the frame. At the last switch
/// it shares the entry of the pair's usual route.
class FixedSourceRouting final : public sdn::FixedRouting {
 public:
  FixedSourceRouting(sdn::Controller& controller, const std::vector<sdn::FixedPath>& paths,
                     RouteApplication& usual)
      : FixedRouting(controller, paths), m_usual(usual) {}

 private:
  std::vector<Step> StepsFor(const sdn::FixedPath& fixed, const sdn::Path& path) override {
    const std::optional<Plan> plan =
        m_usual.PlanFor(path, RoutePlanner::SaltFor(GetController().Seed(), fixed.source, fixed.destination));
    if (!plan) return {};
    return {{path.front().from, IngressEntry(fixed.source, fixed.destination, plan->Routes()).instructions}};
  }

  RouteApplication& m_usual;
};

}  // namespace weft::slickflow
