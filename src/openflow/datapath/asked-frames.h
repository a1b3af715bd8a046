#pragma once

#include <deque>
#include <optional>
#include <set>
#include <tuple>

#include "engine/clock.h"
#include "fabric/ledger.h"

namespace weft::of {

/// The frames of flows that switches have asked their controller about. It steers nothing: it only lets
/// whatever the controller sends out again, from any switch and any number of times, keep the frame's place
/// in the measurements.
///
/// Each frame that is sent out counts as a copy, and the original waits here. So the frame is not taken for
/// lost when a first copy goes astray just before the controller sends a second.
class AskedFrames {
 public:
  using Ticket = uint64_t;
  /// Tells the switches apart.
  using Asker = const void*;

  struct Terms {
    Duration patience;   ///< a frame that has not been sent out by then is dropped
    Duration grace{0};   ///< how long the original waits after the first copy has left
    Duration memory{0};  ///< how long after `patience` its bytes are still recognised
  };

  explicit AskedFrames(const Terms& terms) : m_terms(terms) {}

  Ticket Add(FramePtr&& frame, Asker asker);
  /// `sent` is a new frame, with the bytes of the one that has this ticket.
  void Credit(Frame& sent, Ticket ticket, Asker sender);
  /// The same for a frame that is known only by its bytes. It does nothing if they are those of no other.
  void Recognise(Frame& sent, Asker sender);
  /// Ends the originals of one switch. The controller may still have their bytes.
  void Abandon(Asker asker, DropReason reason);

 private:
  struct Asked {
    FramePtr original;
    FrameNotes notes;
    std::optional<Trail> trail;
    ns3::Ptr<const ns3::Packet> packet;
    uint64_t print = 0;
    Asker asker = nullptr;
    Duration when{0};
    bool waiting = true;  ///< to be sent out for the first time
  };

  Ticket NextTicket() const { return m_first + m_asked.size(); }
  Asked& At(Ticket ticket) { return m_asked[ticket - m_first]; }
  void StopWaiting(Ticket ticket);
  void EndOriginal(Ticket ticket, DropReason reason);
  void ForgetOldest();
  void Expire();
  void EndGraces();

  Terms m_terms;
  std::deque<Asked> m_asked;
  Ticket m_first = 1;
  Ticket m_patient = 1;  ///< the first whose patience has not run out
  /// By their prints. Those that wait, which have `false`, come first.
  std::set<std::tuple<uint64_t, bool, Ticket>> m_prints;
  std::set<std::pair<uintptr_t, Ticket>> m_originals;  ///< by their askers
  std::deque<std::pair<Duration, Ticket>> m_graces;
  Alarm m_expiry = Alarm::For<&AskedFrames::Expire>(this);
  Alarm m_graceEnd = Alarm::For<&AskedFrames::EndGraces>(this);
};

}  // namespace weft::of
