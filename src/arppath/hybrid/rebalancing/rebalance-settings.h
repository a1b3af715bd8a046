#pragma once

#include "network/scheme.h"
#include "openflow/settings.h"

namespace weft {

/// The keys of [forwarding.hybrid] that begin with `rebalance`.
struct RebalanceSettings {
  std::optional<bool> on;
  std::optional<Duration> interval;
  double threshold = 0.5;

  bool IsOn() const { return on.value_or(false); }
  void Declare(Section& section);
  /// Fills in the interval. Throws InputError if the controller could not keep up with it.
  void Resolve(const SchemeContext& context, const of::ControllerSettings& controller);
};

}  // namespace weft
