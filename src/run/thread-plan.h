#pragma once

#include <string>

#include "fabric/windows/part.h"
#include "scenario/scenario.h"

namespace weft {

/// How a run uses the processor. Only `divided` and `window` bear on its results, and they follow from the
/// scenario alone.
struct ThreadPlan {
  static constexpr size_t kMostThreads = 256;

  bool divided = false;  ///< see Division
  Duration window{0};    ///< no frame crosses a link in less

  size_t threads = 1;
  std::string whyFewer;  ///< than were asked for, or than would have paid
  bool warns = false;    ///< they were asked for
  Part::Plan part;
  uint64_t leastShared = 0;  ///< see WindowLoop::Plan

  /// A sentence with `whyFewer`.
  std::string Explain() const;
};

/// With 0 `threads`, it takes as many as will pay.
ThreadPlan PlanThreads(const Scenario& scenario, const std::string& scheduler, size_t threads);

}  // namespace weft
