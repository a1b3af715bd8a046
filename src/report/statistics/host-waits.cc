#include "report/statistics/host-waits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/statistics/flows/flow-figures.h"
#include "report/statistics/statistics.h"

namespace weft {

std::string_view WaitClassName(size_t index) {
  return index < kSizeClasses.size() ? kSizeClasses[index].name : "other";
}

Warnings ExplainHostWaits(const std::vector<WaitingRuns>& groups) {
  constexpr double kLargePart = 0.2;
  Warnings warnings;
  for (const HostWait& wait : kHostWaits) {
    double largest = 0;
    size_t affected = 0;
    std::string where;
    for (const WaitingRuns& group : groups) {
      bool large = false;
      for (size_t flows = 0; flows <= kSizeClasses.size(); ++flows) {
        const auto seconds = [&](std::string_view key) {
          return group.figure(fmt::format("host_waits.{}.{}", WaitClassName(flows), key));
        };
        const double share = seconds(wait.key) / seconds(kFlowTime);
        large = large || share >= kLargePart;
        if (!(share > largest)) continue;
        largest = share;
        where = flows < kSizeClasses.size() ? "the completion time of " + group.bounds.Describe(flows)
                                            : fmt::format("the time of {}", kOtherFlows);
        if (!group.description.empty()) where += " with " + group.description;
      }
      affected += large ? 1 : 0;
    }
    if (affected == 0) continue;
    if (affected > 1)
      where += fmt::format(", and at least {:.0f}% in {} more of the rows", 100 * kLargePart, affected - 1);
    warnings.push_back(fmt::format("{} caused {:.0f}% of {}; to remove this effect, {}", wait.cause,
                                   100 * largest, where, wait.remedy));
  }
  return warnings;
}

Warnings ExplainHostWaitsOf(const std::string& folder) {
  const Json summary = ReadSummary(folder);
  const auto figure = [&](std::string name) {
    std::replace(name.begin(), name.end(), '.', '/');
    const Json::json_pointer at("/" + name);
    return summary.contains(at) && summary[at].is_number() ? summary[at].get<double>() : NAN;
  };
  return ExplainHostWaits({{"", figure, SizeBoundsOf(summary)}});
}

}  // namespace weft
