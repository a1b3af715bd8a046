#pragma once

#include <optional>
#include <string>

#include "settings/section.h"

namespace weft {

/// The [hosts] table.
struct HostSettings {
  enum class Stack { Light };
  enum class Arp { Dynamic, Static };

  Stack stack = Stack::Light;
  std::string tcp = "newreno";
  Arp arp = Arp::Dynamic;
  std::optional<Bytes> mss;
  std::optional<Bytes> window;
  uint64_t initialWindow = 10;
  uint64_t ackEvery = 1;
  Duration ackDelay = 1ms;
  std::optional<Duration> minRto;
  std::optional<Duration> synTimeout;
  Duration giveUp = 180s;
  double dctcpGain = 1.0 / 16;
  Duration arpRetry = 1s;
  Duration arpReachable = 30s;
  Origin origin;

  void Declare(Section& section);

  /// What the defaults depend on.
  struct Surroundings {
    uint64_t mtu = 1500;
    Duration roundTrip{0};  ///< the longest, in the empty network
    Rate hostRate;          ///< the fastest
  };
  /// Gives every optional a value. Throws InputError for settings that contradict each other.
  void Resolve(const Surroundings& surroundings);
};

}  // namespace weft
