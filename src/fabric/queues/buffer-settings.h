#pragma once

#include <optional>
#include <vector>

#include "fabric/queues/queue-policy.h"

namespace weft {

/// The [buffer] table.
struct BufferSettings {
  enum class Scheduler { Strict, Weighted };
  static constexpr Bytes kUsualSize{9'000'000};

  std::optional<Bytes> size;
  double alpha = 1;
  bool pfc = false;
  double pfcAlpha = 0.0625;
  // These three stay empty unless they are given, so that a saved scenario can be run with other traffic.
  std::optional<std::vector<uint64_t>> lossless;
  std::optional<Bytes> headroom;
  std::optional<uint64_t> arpPriority;
  Scheduler scheduler = Scheduler::Strict;
  std::vector<uint64_t> weights = std::vector<uint64_t>(kPriorities, 1);
  size_t policy = 0;  ///< in QueuePolicies()
  Alternatives<QueuePolicy> policies;
  Origin origin;

  void Declare(Section& section);
  /// Fills in the size. Throws InputError.
  void Resolve();
  /// The object that has read the settings of the chosen policy.
  const QueuePolicy& Policy() const { return policies.Get(QueuePolicies(), policy); }
};

/// All that the queues of a network are made from.
struct QueuePlan {
  /// Above the priorities: it is served first, never paused and never full.
  static constexpr Priority kControl = kPriorities;

  BufferSettings settings;
  PrioritySet lossless = 0;
  Priority arpPriority = 0;  ///< of all frames but IPv4; may be kControl
  /// For each lossless priority, by the direction of the link on which frames come in; see Port::Id.
  std::vector<uint64_t> headroom = {};

  Priority PriorityOf(const Frame& frame) const {
    const wire::Ipv4* ip = wire::Ipv4Of(frame);
    return ip != nullptr ? wire::PriorityOf(*ip) : arpPriority;
  }
  bool IsLossless(Priority priority) const { return (lossless & SetOf(priority)) != 0; }
  /// What a port takes from the shared buffer, for all the lossless priorities together.
  uint64_t ReservedFor(uint32_t direction) const {
    return lossless == 0 ? 0 : headroom[direction] * static_cast<uint64_t>(__builtin_popcount(lossless));
  }
};

}  // namespace weft
