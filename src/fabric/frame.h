#pragma once

#include <ns3/packet.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "engine/prefetch.h"
#include "engine/spares.h"
#include "settings/units.h"

namespace weft {

/// Counts from 1. Frames that belong to no flow have 0.
using FlowId = uint32_t;

/// The directed links that a frame has crossed; see Port::Id.
using Trail = std::vector<uint32_t>;

/// What rides along with a frame for measurement. It never steers: a switch decides from the bytes alone.
struct FrameNotes {
  static constexpr uint16_t kTickets = 1 << 13;

  FlowId flow;
  uint16_t hops;
  bool data : 1;         ///< carries its flow's payload, unlike an acknowledgement
  bool flooded : 1;      ///< has been flooded at least once
  bool afterLoss : 1;    ///< was sent while its flow had yet to recover from a failure
  uint16_t ticket : 13;  ///< while a switch holds its telemetry tags: where they are
  /// Rises with each frame from one end of the flow, and is odd from its source. Frames with payload and
  /// those without are counted apart.
  uint32_t serial = 0;
};

/// An Ethernet frame without its FCS. It stores its first bytes as they are on the wire, and the rest are
/// zeros that take no memory. It comes from the FramePool and has one owner at a time.
class alignas(64) Frame {
 public:
  static constexpr size_t kMinimumLength = 60;
  static constexpr size_t kLongest = 65535;
  static constexpr size_t kFcsLength = 4;
  static constexpr size_t kPreambleAndGap = 20;

  /// The bytes for which a frame of `length` occupies a link.
  static constexpr size_t WireLength(size_t length) {
    return std::max(length, kMinimumLength) + kFcsLength + kPreambleAndGap;
  }

  uint8_t* Data() { return m_stored <= kInline ? m_inline.data() : m_spilled; }
  const uint8_t* Data() const { return m_stored <= kInline ? m_inline.data() : m_spilled; }
  /// How many bytes Data() holds: the headers, or all if the payload matters. At least kMinimumLength.
  size_t Stored() const { return m_stored; }
  /// With padding, without the FCS.
  size_t Length() const { return m_length; }
  /// With padding and the FCS: what counters and queues count.
  size_t Size() const { return m_length + kFcsLength; }

  /// Stores at least the first `count` bytes, which the frame must have.
  void Store(size_t count) {
    if (count > m_stored) Reshape(count, 0, 0);
  }
  /// Opens a gap of zeros. The result must be no longer than kLongest.
  void Insert(size_t offset, size_t count) { Reshape(offset, 0, count); }
  /// A frame that becomes too short is padded again.
  void Erase(size_t offset, size_t count) { Reshape(offset, count, 0); }

  FrameNotes& Notes() { return m_notes; }
  const FrameNotes& Notes() const { return m_notes; }

 private:
  friend class FramePool;
  friend class FrameQueue;
  friend class Port;
  friend class Switch;

  static constexpr size_t kInline = 90;  ///< Ethernet, IPv4 and TCP with four SACK blocks

  void Reshape(size_t offset, size_t erased, size_t inserted);
  /// Zeros, for bytes that do not fit inline.
  static uint8_t* Spill(size_t count);
  static void Unspill(uint8_t* bytes, size_t count);

  // The first cache line has all that most switches read, up to the ports of TCP and UDP.
  FrameNotes m_notes;
  uint32_t m_trail;  ///< in the pool; 0 if its path is not recorded
  uint16_t m_length;
  uint16_t m_stored;
  union {
    std::array<uint8_t, kInline> m_inline;
    [[gnu::packed]] uint8_t* m_spilled;
  };
  Frame* m_next;
  Duration
      m_moment;  ///< in a switch: when it leaves; in a port's list: when the next frame will have been sent
};

static_assert(sizeof(Frame) == 128, "a frame is two cache lines");

/// Recycles frames and their trails for one thread. A frame may end in another pool than it came from. Make
/// frames through the functions of ledger.h, which count them.
class FramePool {
 public:
  /// A frame of zeros, of which `stored` can be written.
  Frame* Take(size_t length, size_t stored) {
    Frame* frame = TakeAsItIs();
    frame->m_notes = {};
    frame->m_trail = 0;
    frame->m_length = static_cast<uint16_t>(std::max(length, Frame::kMinimumLength));
    frame->m_stored = static_cast<uint16_t>(std::max(stored, Frame::kMinimumLength));
    // In pieces, for GCC clears 90 bytes with a string instruction that is slow to start.
    std::memset(frame->m_inline.data(), 0, Frame::kInline / 2);
    std::memset(frame->m_inline.data() + Frame::kInline / 2, 0, Frame::kInline / 2);
    if (stored > Frame::kInline) frame->m_spilled = Frame::Spill(stored);
    return frame;
  }

  Frame* Copy(const Frame& original) {
    Frame* copy = TakeAsItIs();
    *copy = original;
    if (HasExtras(original)) CopyExtras(original, *copy);
    return copy;
  }

  void Return(Frame* frame) {
    if (HasExtras(*frame)) ReturnExtras(*frame);
    m_frames.Give(frame);
    --m_inUse;
  }

  /// Records the links that the frame crosses from now on.
  void StartTrail(Frame& frame);
  /// Null unless StartTrail was called.
  Trail* TrailOf(const Frame& frame) { return frame.m_trail == 0 ? nullptr : &RiderAt(frame.m_trail).trail; }
  /// A copy of a frame's trail, which the caller ends with ReturnTrail.
  uint32_t CopyTrail(const Trail& trail);
  const Trail& TrailAt(uint32_t copy) { return RiderAt(copy).trail; }
  void ReturnTrail(uint32_t copy);

  /// Keeps the ns-3 packet that the frame was made from, for its tags. It rides with the frame's trail, so
  /// that other frames pay nothing for it, and it never steers.
  void SetPacket(Frame& frame, ns3::Ptr<const ns3::Packet> packet);
  /// Null unless SetPacket was called.
  ns3::Ptr<const ns3::Packet> PacketOf(const Frame& frame) const {
    return frame.m_trail == 0 ? nullptr : RiderAt(frame.m_trail).packet;
  }

  /// Those taken less those returned, here and in the pools whose counts it has taken over.
  uint64_t InUse() const { return m_inUse; }
  void TakeCountOf(FramePool& other) { m_inUse += std::exchange(other.m_inUse, 0); }
  /// Leaves its spares to the other pools.
  void Close();

 private:
  friend class Frame;

  struct Rider {
    Trail trail;
    ns3::Ptr<const ns3::Packet> packet;
  };

  static constexpr unsigned kRiderBits = 12;

  static bool HasExtras(const Frame& frame) { return frame.m_trail != 0 || frame.m_stored > Frame::kInline; }
  static Rider& RiderAt(uint32_t index) { return s_riders[index >> kRiderBits][index % (1 << kRiderBits)]; }

  Frame* TakeAsItIs() {
    if (m_frames.Empty()) Grow();
    ++m_inUse;
    Prefetch(m_frames.Below(), sizeof(Frame));
    return m_frames.Take();
  }
  void Grow();
  uint32_t TakeRider();
  void CopyExtras(const Frame& original, Frame& copy);
  void ReturnExtras(Frame& frame);

  /// In blocks that never move, because other threads read them. The first block is not used.
  static inline std::array<Rider*, size_t{1} << 16> s_riders{};

  Spares<Frame*> m_frames;
  uint64_t m_inUse = 0;
  Spares<uint32_t> m_riders;
  Spares<uint8_t*> m_rooms;
};

namespace detail {
/// It is never destroyed, so frames may be held by objects with static storage.
inline FramePool mainPool;
/// Only the threads of a Crew have another.
inline thread_local FramePool* pool = &mainPool;
}  // namespace detail

/// This thread's pool.
inline FramePool& Frames() { return *detail::pool; }

struct ReturnToPool {
  void operator()(Frame* frame) const { Frames().Return(frame); }
};

/// Owns a frame. End its life with Deliver, Consume or Drop: one that just goes out of scope is missing from
/// the ledger, and fails the run. The data path passes it as FramePtr&&, which spares each call a destructor.
using FramePtr = std::unique_ptr<Frame, ReturnToPool>;

/// A first-in, first-out list of frames that allocates nothing.
class FrameQueue {
 public:
  FrameQueue() = default;
  FrameQueue(const FrameQueue&) = delete;
  FrameQueue& operator=(const FrameQueue&) = delete;
  ~FrameQueue() {
    while (!Empty()) Pop();
  }

  bool Empty() const { return m_head == nullptr; }
  Frame* Front() const { return m_head; }
  /// The queue must not be empty.
  Frame& Back() const { return *m_tail; }

  void Push(FramePtr&& frame) {
    Frame* last = frame.release();
    last->m_next = nullptr;
    (Empty() ? m_head : m_tail->m_next) = last;
    m_tail = last;
  }

  FramePtr Pop() {
    Frame* first = m_head;
    m_head = first->m_next;
    return FramePtr(first);
  }

 private:
  Frame* m_head = nullptr;
  Frame* m_tail = nullptr;
};

}  // namespace weft
