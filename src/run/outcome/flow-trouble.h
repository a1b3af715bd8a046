#pragma once

// Why a flow did not complete, from what happened to its own frames.

#include <map>
#include <memory>
#include <optional>
#include <tuple>

#include "run/simulation.h"
#include "topologies/paths/reach.h"

namespace weft {

struct FlowTrouble {
  FlowId flow = 0;
  /// Why most of the frames that mattered were lost. None if it lost none.
  std::optional<DropReason> reason;
  /// The time in which those frames met their fate, or else the end of the flow.
  Duration since{0};
  Duration at{0};
  size_t earlierEvents = 0;  ///< that had happened by `since`
  size_t events = 0;         ///< that had happened by `at`, or by the first moment without a path
  bool hadPath = true;       ///< all that time
  bool resumed = false;      ///< something of it arrived afterwards
  bool stuck = false;        ///< nothing has arrived since a loss that a working network does not have

  /// Flows of one kind get the same explanation.
  using Kind = std::tuple<bool, std::optional<DropReason>, bool, bool>;
  Kind GetKind() const {
    if (!hadPath) return {false, std::nullopt, false, stuck};
    return {true, reason, resumed && reason == DropReason::Unresolved, stuck};
  }
};

/// The network as the run's first `events` left it.
Stage StageAfterEvents(const Simulation& simulation, size_t events);

class TroubleFinder {
 public:
  explicit TroubleFinder(const Simulation& simulation) : m_simulation(simulation) {}

  FlowTrouble Find(FlowId id);

 private:
  void LookForPath(FlowTrouble& trouble);
  const Reachability& ReachAfter(size_t events);

  const Simulation& m_simulation;
  std::map<size_t, std::unique_ptr<Reachability>> m_reach;
};

/// Names the flow and its hosts, and counts its losses by their reasons.
std::string DescribeTrouble(const Simulation& simulation, const FlowTrouble& trouble);

}  // namespace weft
