#pragma once

#include "analysis/subject.h"

namespace weft::analysis {

/// The directions of links that a host's traffic to another takes, and the part of it that each carries.
using Spread = std::vector<std::pair<uint32_t, double>>;

/// Where a scheme sends traffic in the whole network.
struct PathModel {
  /// Otherwise it is the mean over the outcomes of a hash.
  bool exact = true;
  /// For two hosts whose switches are connected. It leaves out the hosts' own links.
  std::function<Spread(uint32_t source, uint32_t destination)> between;
};

/// None if the scheme's paths come from races, timing or load. The scheme must be able to run, and the
/// subject must outlive the model.
std::optional<PathModel> PathsOf(const Subject& subject, const Candidate& candidate);

/// The tree on which `sdn-learning` forwards.
sdn::Graph LearningTree(const sdn::Graph& graph);

/// From host to host. Empty if no path joins them.
Spread SpreadOf(const Subject& subject, const PathModel& model, uint32_t source, uint32_t destination);

}  // namespace weft::analysis
