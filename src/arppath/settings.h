#pragma once

#include "settings/section.h"

namespace weft {

/// The [forwarding.arp-path] table, and most of [forwarding.hybrid].
struct ArpPathSettings {
  enum class Repair { Distributed, PathFail, None, Controller };

  Duration lockTime = 1s;
  Duration learnTime = 120s;
  bool keepUnused = true;
  Repair repair = Repair::Distributed;
  Duration repairInterval = 10ms;
  uint64_t repairBuffer = 100;
  Duration helloInterval = 100ms;
  uint64_t helloMisses = 3;
  std::optional<bool> move = {};

  /// Whether a host's broadcast or reply may give a living entry another port.
  bool Moves() const { return move.value_or(true); }
  void Declare(Section& section, bool withController = false);
};

}  // namespace weft
