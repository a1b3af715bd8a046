#pragma once

#include "settings/section.h"
#include "slickflow/source-route.h"

namespace weft::slickflow {

/// The [forwarding.encoded-path] and [forwarding.slickflow] tables. The first is the second with no
/// alternatives.
struct RouteSettings {
  enum class Paths { EqualCost, KShortest, Disjoint, NodeDisjoint };
  enum class Avoid { Link, Switch };
  enum class Restoration { Precomputed, Computed, None };

  Paths paths = Paths::EqualCost;
  uint64_t pathCount = 4;
  Format::Carrier header = Format::Carrier::Addresses;
  std::optional<uint64_t> labelBits;
  uint64_t alternatives = 0;
  Avoid avoid = Avoid::Link;
  Restoration restoration = Restoration::Precomputed;
  Duration computeTime = 1ms;

  void Declare(Section& section);
  /// For a network in which no port above `highestPort` leads to a switch. It may be too narrow for that.
  Format FormatFor(unsigned highestPort) const;
};

/// The fewest bits that can name every port up to this one.
unsigned NarrowestLabel(Format::Carrier carrier, unsigned highestPort);

}  // namespace weft::slickflow
