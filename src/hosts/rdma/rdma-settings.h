#pragma once

#include <optional>
#include <string>

#include "settings/section.h"

namespace weft {

/// The [hosts.rdma] table.
struct RdmaSettings {
  enum class Recovery { GoBackN, Selective };

  std::optional<Bytes> payload;
  std::string congestionControl = "dcqcn";
  Recovery recovery = Recovery::GoBackN;
  std::optional<Duration> timeout;
  uint64_t ackPriority = 7;
  Duration cnpInterval{0};

  double gain = 1.0 / 256;
  Duration alphaInterval = 1us;
  Duration decreaseInterval = 4us;
  Duration increaseInterval = 300us;
  uint64_t fastRecoverySteps = 1;
  Rate additiveIncrease = Mbps(40);
  Rate hyperIncrease = Mbps(100);
  Rate minRate = Mbps(100);
  bool clampTarget = false;
  Origin origin;

  void Declare(Section& section);
  /// Gives the optionals their values. Throws InputError.
  void Resolve(uint64_t mtu, Duration usualTimeout);
  bool UsesDcqcn() const;
  /// The part of a full packet's time on the wire that carries payload.
  double PayloadShare() const;
};

}  // namespace weft
