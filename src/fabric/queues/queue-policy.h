#pragma once

#include <string>
#include <typeinfo>

#include "engine/random.h"
#include "fabric/wire/priority.h"
#include "settings/registry.h"

namespace weft {

/// One queue of a switch, as a frame finds it.
struct QueueState {
  uint64_t frames;  ///< that wait, without the one that is being sent
  uint64_t bytes;
  /// Whether the frame stays within the queue's limit: `topology.queue`, or the dynamic threshold.
  bool fits;
  uint64_t bufferBytes;  ///< of the shared buffer, without headroom; 0 if the switch has none
  uint64_t freeBytes;    ///< of those
  Priority priority;
  bool lossless;
  Rate rate;
  Duration lastDeparture;  ///< when a frame of this queue last started onto the wire
  Random& random;

  uint64_t LengthIn(QueueSize unit) const { return unit.inFrames ? frames : bytes; }
};

/// Decides about each frame that asks for room in a switch's queue. Each queue has a copy of the object that
/// read the settings. This class itself drops at the tail.
///
/// A frame that is taken is still lost if `topology.queue`, or the whole shared buffer, is full. A frame of a
/// lossless priority is marked where another would be dropped. `ecn_threshold` marks besides.
class QueuePolicy {
 public:
  enum class Verdict { Take, Mark, Drop };

  virtual ~QueuePolicy() = default;
  virtual Verdict Admit(const Frame& /*frame*/, const QueueState& queue) {
    return queue.fits ? Verdict::Take : Verdict::Drop;
  }

  /// Binds the keys that this policy adds to [buffer].
  virtual void Declare(Section& /*section*/) {}
  /// Throws InputError for settings that contradict each other.
  virtual void Check(const Origin& /*origin*/) const {}
  /// Whether it ever marks, so that the hosts should use ECN.
  virtual bool Marks() const { return false; }
  /// Whether its copies touch nothing in common, so that the run may use several threads.
  virtual bool SharesNothing() const { return typeid(*this) == typeid(QueuePolicy); }
};

using RegisteredQueuePolicy = CopiedEntry<QueuePolicy>;

/// The built-in policies, and then those that the program has registered.
const Registry<RegisteredQueuePolicy>& QueuePolicies();

/// Makes a policy available to `buffer.policy`; see Registry::Add.
void RegisterQueuePolicy(RegisteredQueuePolicy policy);

template <class Kind>
void RegisterQueuePolicy(const std::string& name) {
  RegisterQueuePolicy(RegisteredQueuePolicy::Of<Kind>(name));
}

}  // namespace weft
