#pragma once

#include <optional>

#include "engine/flat-table.h"
#include "fabric/ledger.h"

namespace weft {

/// Whether a network with nothing wrong in it loses frames in this way.
constexpr bool IsOrdinary(DropReason reason) {
  return reason == DropReason::QueueFull || reason == DropReason::RandomLoss || reason == DropReason::Meter;
}

/// Follows each frame of a flow that switches have copied, until all its copies have ended. The frame is lost
/// only if none of them arrives. A count for the whole flow would let the copies of one frame stand in for
/// the loss of another, and so put that loss at a later time.
class FrameCopies {
 public:
  void NoteCopy(const FrameNotes& notes) { ++m_frames[KeyOf(notes)].spare; }

  /// Returns whether the frame had a copy to spare, and so is not yet at its end.
  bool NoteArrival(const FrameNotes& notes) {
    Copies* copies = m_frames.Find(KeyOf(notes));
    if (copies == nullptr) return false;
    copies->arrived = true;
    return TakeOne(notes, *copies);
  }

  struct Outcome {
    bool spare = false;
    std::optional<DropReason> loss;  ///< if this was the last copy, and none has arrived
  };

  Outcome NoteDrop(const FrameNotes& notes, DropReason reason) {
    Copies* copies = m_frames.Find(KeyOf(notes));
    if (copies == nullptr) return {false, reason};
    // The other copies of a flood are dropped even when all is well, so they do not say why it was lost.
    // Nor does the end of an original that waited while a controller sent copies of it.
    const bool telling = copies->pins == 0 || reason != DropReason::Duplicate;
    if (!IsOrdinary(copies->reason) && telling) copies->reason = reason;
    const Copies last = *copies;
    if (TakeOne(notes, *copies)) return {true, std::nullopt};
    return {false, last.arrived ? std::nullopt : std::optional(last.reason)};
  }

  /// While a frame is pinned, its fate is kept after its end.
  void Pin(const FrameNotes& notes) { ++m_frames[KeyOf(notes)].pins; }
  void Unpin(const FrameNotes& notes) {
    Copies* copies = m_frames.Find(KeyOf(notes));
    if (copies != nullptr && --copies->pins == 0 && copies->ended) m_frames.Erase(KeyOf(notes));
  }

  enum class State { UnderWay, Arrived, Lost };

  /// Why a pinned frame that has ended was lost, if it was.
  DropReason ReasonOf(const FrameNotes& notes) const {
    const Copies* copies = m_frames.Find(KeyOf(notes));
    return copies != nullptr ? copies->reason : DropReason::Duplicate;
  }

  /// Puts a pinned frame that has ended on its way again. Returns what it was before.
  State Revive(const FrameNotes& notes) {
    Copies* copies = m_frames.Find(KeyOf(notes));
    if (copies == nullptr || !copies->ended) return State::UnderWay;
    copies->ended = false;
    copies->reason = DropReason::Duplicate;
    return copies->arrived ? State::Arrived : State::Lost;
  }

  /// Whether any frame is being followed.
  bool Any() const { return m_frames.Size() > 0; }

 private:
  struct Copies {
    uint32_t spare = 0;
    uint32_t pins = 0;
    bool arrived = false;
    bool ended = false;
    DropReason reason = DropReason::Duplicate;
  };

  static uint64_t KeyOf(const FrameNotes& notes) {
    return (uint64_t{notes.flow} * 2 + (notes.data ? 1 : 0)) << 32 | notes.serial;
  }

  bool TakeOne(const FrameNotes& notes, Copies& copies) {
    if (copies.spare > 0) {
      --copies.spare;
      return true;
    }
    copies.ended = true;
    if (copies.pins == 0) m_frames.Erase(KeyOf(notes));
    return false;
  }

  FlatTable<Copies> m_frames;
};

}  // namespace weft
