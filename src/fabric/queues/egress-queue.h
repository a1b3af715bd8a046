#pragma once

#include <memory>

#include "engine/fifo.h"
#include "fabric/queues/shared-buffer.h"

namespace weft {

/// What the queues of one port have in common.
struct QueueCommons {
  Port* port = nullptr;
  const QueuePlan* plan = nullptr;  ///< null if the network has none
  SharedBuffer* buffer = nullptr;   ///< null if each queue has the link's limit
  bool ofSwitch = true;             ///< a host's own port has no policy
  Random random;
  uint64_t frames = 0;  ///< that wait in all of them
  uint64_t bytes = 0;
};

/// One of a port's PortQueues. All the dropping and marking of such queues is here; which queue goes next is
/// its owner's business.
class EgressQueue {
 public:
  EgressQueue(QueueCommons& commons, Priority priority);

  bool Empty() const { return m_entries.empty(); }
  /// The frame that is next. The queue must not be empty.
  const Frame& First() const { return *m_entries.front().frame; }

  /// Takes the frame, perhaps with a mark, or drops it and returns false.
  bool Offer(FramePtr&& frame);
  /// The same for an empty queue whose port is free, so that the frame does not wait.
  void Pass(FramePtr&& frame) {
    if (m_policy && !Admit(*frame, true, m_lossless))
      return GetPort().Lose(std::move(frame), DropReason::QueueFull);
    if (m_policy) m_lastDeparture = Now();
    GetPort().Feed(std::move(frame));
  }
  /// Gives the first frame to the port. The port's host may offer its next frame before this returns.
  void SendFirst();
  /// Loses all its frames, because the link has failed.
  void Flush();

  /// The share of its limit, or of the shared buffer, that it fills.
  double Occupancy() const;
  template <class Visitor>
  void ForEachCell(Visitor visit) const {
    for (const Entry& entry : m_entries) {
      if (entry.room == Room::Cell) visit(entry.cell);
    }
  }

 private:
  /// What a frame takes up.
  enum class Room : uint8_t {
    Limited,  ///< a part of the link's `queue`
    Shared,   ///< bytes of the shared buffer
    Cell,     ///< the same, for a lossless frame
    Reserved  ///< nothing: it waits in its own host. It is not marked, and makes no queue longer
  };
  struct Entry {
    FramePtr frame;
    SharedBuffer::Cell cell;
    Room room;
  };

  Port& GetPort() const { return *m_commons.port; }
  uint64_t LengthIn(QueueSize unit) const { return unit.inFrames ? m_frames : m_bytes; }
  PortHost* HolderOf(const Entry& entry) const {
    return entry.room == Room::Reserved ? GetPort().HostOf(*entry.frame) : nullptr;
  }
  Room RoomFor(const Frame& frame) const;
  bool Fits(const Frame& frame, Room room) const;
  bool Admit(Frame& frame, bool fits, bool lossless);
  bool Store(Entry& entry);
  void Count(const Entry& entry, int64_t sign);
  Entry Pop();
  template <class End>
  void Finish(Entry& entry, End end);
  void MarkOnRamp(Frame& frame, const LinkProperties& link);

  QueueCommons& m_commons;
  Fifo<Entry> m_entries;
  uint64_t m_frames = 0;  ///< without the Reserved
  uint64_t m_bytes = 0;
  std::unique_ptr<QueuePolicy> m_policy;  ///< null for tail drop, which then costs no call
  Duration m_lastDeparture{0};
  Priority m_priority;
  bool m_lossless;
};

}  // namespace weft
