#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include "fabric/queues/buffer-settings.h"
#include "fabric/queues/pause-control.h"

namespace weft {

/// The memory that the queues of one switch share, with dynamic thresholds (Choudhury and Hahne, "Dynamic
/// Queue Length Thresholds for Shared-Memory Packet Switches").
///
/// A lossy frame counts against its queue. A lossless one counts against the port and the priority by which
/// it came in. When that inlet passes its threshold it is paused, and what still arrives goes into its
/// headroom. A lossless frame is stored once, however many queues hold a copy of it.
class SharedBuffer {
 public:
  /// Where a lossless frame is stored.
  using Cell = uint32_t;
  static constexpr Cell kNoCell = ~Cell{0};
  /// A port and a priority, as (port - 1) * kPriorities + priority.
  using InletId = uint32_t;
  static InletId InletOf(PortNumber port, Priority priority) { return (port - 1U) * kPriorities + priority; }

  /// `bytes` leaves out the headroom. An inlet resumes when it is `margin` bytes below its threshold.
  SharedBuffer(const QueuePlan& plan, uint64_t bytes, uint64_t margin);
  SharedBuffer(const SharedBuffer&) = delete;
  SharedBuffer& operator=(const SharedBuffer&) = delete;

  /// The switch's next port. `control` is null if nothing that comes in there is paused.
  void AddPort(PauseControl* control, uint64_t headroom);

  uint64_t Bytes() const { return m_bytes; }
  uint64_t Free() const { return m_bytes - std::min(m_used, m_bytes); }
  /// The most that a lossy queue may hold now.
  double Threshold() const { return m_alpha * static_cast<double>(Free()); }
  /// Room for a lossy frame. Returns false if the memory is full.
  bool Take(uint64_t size) {
    if (size > Free()) return false;
    m_used += size;
    return true;
  }
  void Give(uint64_t size) { m_used -= size; }

  /// What the switch sends from now until EndArrival is this frame, or a copy of it.
  void BeginArrival(const Frame& frame, PortNumber in) {
    const Priority priority = m_plan.PriorityOf(frame);
    if (m_plan.IsLossless(priority)) m_arrival = {InletOf(in, priority), static_cast<uint32_t>(frame.Size())};
  }
  void EndArrival() { m_arrival = {}; }
  bool HasLosslessArrival() const { return m_arrival.size != 0; }
  /// Stores that frame, or counts one more copy of it. kNoCell if its headroom is full.
  Cell StoreArrival();
  /// Stores a lossless frame that the switch has made, or has kept for its controller or a repair. No pause
  /// could have stopped it, so it always has room, even beyond the buffer's size.
  Cell StoreOwn(const Frame& frame);
  void Release(Cell cell);

  /// If only these frames were left, the inlets that would stay paused.
  std::set<InletId> StillPausedBy(const std::set<Cell>& cells) const;
  InletId SourceOf(Cell cell) const { return m_cells[cell].inlet; }

 private:
  static constexpr InletId kNoInlet = ~InletId{0};

  struct Inlet {
    uint64_t shared = 0;
    uint64_t overflow = 0;  ///< in the headroom
  };
  struct InPort {
    PauseControl* control;
    uint64_t headroom;
  };
  struct Stored {
    InletId inlet;
    uint32_t size;
    uint32_t copies;
  };
  struct LosslessArrival {
    InletId inlet = 0;
    uint32_t size = 0;
    Cell cell = kNoCell;
  };

  Cell NewCell(InletId inlet, uint32_t size);
  bool MayResume(const Inlet& inlet, uint64_t free) const;
  void Review(InletId id);

  const QueuePlan& m_plan;
  uint64_t m_bytes;
  uint64_t m_used = 0;
  uint64_t m_margin;
  double m_alpha;
  double m_pfcAlpha;
  LosslessArrival m_arrival;
  std::vector<Inlet> m_inlets;
  std::vector<InPort> m_ports;
  std::vector<Stored> m_cells;
  std::vector<Cell> m_spareCells;
};

}  // namespace weft
