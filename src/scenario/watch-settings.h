#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/section.h"
#include "topologies/topology.h"

namespace weft {

/// One direction of a link, by the names of its ends.
struct LinkDirection {
  std::string from;
  std::string to;
  std::optional<uint64_t> nth;  ///< of several parallel links

  /// As Topology::Attachment has it. Throws std::invalid_argument.
  uint32_t In(const Topology& topology) const;
};

WEFT_DECLARE_CODEC(LinkDirection, "`[from, to]`");

/// One [[watch]] block.
struct WatchSettings {
  static constexpr size_t kMostWatches = 1000;

  std::optional<LinkDirection> link;
  std::optional<uint64_t> flow;
  std::optional<Duration> interval;
  std::optional<Duration> tablesAt;
  Origin origin;

  void Declare(Section& section);
};

/// Throws InputError unless each watches one thing that exists, and that no other watches.
void CheckWatches(const std::vector<WatchSettings>& watches, const Topology& topology, uint64_t flows,
                  std::optional<Duration> duration);

}  // namespace weft
