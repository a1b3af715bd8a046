#pragma once

#include "analysis/subject.h"
#include "sdn-controller/applications/learning.h"

namespace weft::analysis {

using Spread = LinkShares;
using sdn::LearningTree;
using weft::PathModel;

/// None if the scheme's paths come from races, timing or load. The scheme must be able to run, and the
/// subject must outlive the model.
inline std::optional<PathModel> PathsOf(const Subject& subject, const Candidate& candidate) {
  return candidate.scheme.PathsIn(subject);
}

/// The one path of a route, by its place among the subject's. The subject must outlive the model.
PathModel PathOfRoute(const Subject& subject, size_t route);

/// From host to host. Empty if no path joins them.
Spread SpreadOf(const Subject& subject, const PathModel& model, uint32_t source, uint32_t destination);

}  // namespace weft::analysis
