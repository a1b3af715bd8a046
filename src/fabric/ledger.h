#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

#include "fabric/frame.h"

namespace weft {

enum class DropReason {
  QueueFull,
  RandomLoss,
  LinkDown,
  SwitchDown,
  NoRoute,     ///< a switch did not know where to send it
  Duplicate,   ///< a later copy of a flood
  Blocked,     ///< it came in on a port that does not forward
  Loop,        ///< it went round a loop until its time to live, or the limit on hops, ran out
  Unresolved,  ///< ARP found no address for it
  WrongHost,   ///< it reached a host with another address, or one that could not read it
  Rule,        ///< an OpenFlow entry, a port's configuration or a controller said so
  Meter,
  Controller,  ///< it was for a controller, which was absent or did not answer
  TooLong,     ///< more headers were pushed than a frame can hold
  Expired,     ///< its time to live ran out, with no sign of a loop
};

/// As summary.json names them, in the order of DropReason.
constexpr std::array<std::string_view, 15> kDropReasonNames{
    "queue_full", "random_loss", "link_down", "switch_down", "no_route",   "duplicate", "blocked",    "loop",
    "unresolved", "wrong_host",  "rule",      "meter",       "controller", "too_long",  "ttl_expired"};

/// Hears what happens to the frames of flows between their hosts.
class FlowWitness {
 public:
  virtual ~FlowWitness() = default;
  virtual void OnCopied(const FrameNotes& notes) = 0;
  virtual void OnDropped(const FrameNotes& notes, DropReason reason) = 0;
  /// A switch has asked its controller about the frame.
  virtual void OnAsked(const FrameNotes& /*notes*/) {}
  /// From the first of these to the last, a controller may send the frame again, even after it has ended.
  virtual void OnRemembered(const FrameNotes& /*notes*/) {}
  virtual void OnSentAgain(const FrameNotes& notes) { OnCopied(notes); }
  virtual void OnForgotten(const FrameNotes& /*notes*/) {}
};

/// The fate of every frame.
struct FrameCounts {
  uint64_t created = 0;
  uint64_t delivered = 0;  ///< to a host
  uint64_t consumed = 0;   ///< by a switch or a controller
  std::array<uint64_t, kDropReasonNames.size()> dropped{};

  uint64_t Dropped(DropReason reason) const { return dropped[static_cast<size_t>(reason)]; }
  /// Frames that have no fate yet. If all is well, that is the number in use in the pool.
  uint64_t Outstanding() const {
    uint64_t left = created - delivered - consumed;
    for (const uint64_t count : dropped) left -= count;
    return left;
  }
};

/// Counts frames, and tells a storm from a flood. A process runs one simulation at a time, which has
/// theLedger.
struct Ledger {
  FrameCounts counts;
  FlowWitness* witness = nullptr;
  uint64_t floods = 0;       ///< frames that a switch has begun to flood
  uint64_t floodCopies = 0;  ///< the copies of them that were sent
  bool storm = false;        ///< a flood did not end, and the simulator was stopped
  void (*onStorm)() = nullptr;
  /// In a divided run: the end of the latest window in which this thread has seen a flood, and any has.
  Duration floodsNoted{0};
  Duration floodsChecked{0};

  void TakeCountsOf(Ledger& other) {
    const FrameCounts taken = std::exchange(other.counts, {});
    counts.created += taken.created;
    counts.delivered += taken.delivered;
    counts.consumed += taken.consumed;
    for (size_t i = 0; i < taken.dropped.size(); ++i) counts.dropped[i] += taken.dropped[i];
    floods += std::exchange(other.floods, 0);
    floodCopies += std::exchange(other.floodCopies, 0);
  }
};

inline Ledger theLedger;

namespace detail {
/// Where this thread counts. The counts of a Crew's threads reach theLedger before any event of the whole
/// run.
inline thread_local Ledger* ledger = &theLedger;
}  // namespace detail

/// A frame of `length` bytes without FCS, all zeros, of which the first `stored` can be written.
inline FramePtr NewFrame(size_t length, size_t stored) {
  ++detail::ledger->counts.created;
  return FramePtr(Frames().Take(length, stored));
}

inline FramePtr CopyFrame(const Frame& frame) {
  ++detail::ledger->counts.created;
  if (frame.Notes().flow != 0 && theLedger.witness != nullptr) theLedger.witness->OnCopied(frame.Notes());
  return FramePtr(Frames().Copy(frame));
}

inline void Deliver(FramePtr&& frame) {
  ++detail::ledger->counts.delivered;
  frame.reset();
}

inline void Consume(FramePtr&& frame) {
  ++detail::ledger->counts.consumed;
  frame.reset();
}

inline void Drop(FramePtr&& frame, DropReason reason) {
  ++detail::ledger->counts.dropped[static_cast<size_t>(reason)];
  if (frame->Notes().flow != 0 && theLedger.witness != nullptr)
    theLedger.witness->OnDropped(frame->Notes(), reason);
  frame.reset();
}

/// Ends a frame that was copied once more than it was needed: the last copy takes its place in the counts.
inline void Uncopy(FramePtr&& frame) {
  --detail::ledger->counts.created;
  if (frame->Notes().flow != 0 && theLedger.witness != nullptr)
    theLedger.witness->OnDropped(frame->Notes(), DropReason::Duplicate);
  frame.reset();
}

inline void DropAll(FrameQueue& queue, DropReason reason) {
  while (!queue.Empty()) Drop(queue.Pop(), reason);
}

}  // namespace weft
