#pragma once

#include <map>
#include <set>

#include "engine/clock.h"
#include "fabric/ledger.h"
#include "openflow/wire/protocol.h"

namespace weft::of {

/// The first `most` bytes of a frame.
Octets BytesOf(const Frame& frame, size_t most = Frame::kLongest);

/// The frames that a switch has asked its controller about.
///
/// A flow's frame is kept even if it was sent whole, and is recognised if the same bytes come back. That
/// takes no buffer and steers nothing: it only lets the frame keep its place in the measurements.
class PacketBuffer {
 public:
  struct Held {
    FramePtr frame;
    uint32_t inPort = 0;
    uint64_t print = 0;  ///< of its bytes, if it was sent whole
    Duration expires{0};
  };

  PacketBuffer(size_t buffers, Duration patience) : m_free(buffers), m_patience(patience) {}

  bool HasRoom() const { return m_free > 0; }
  /// Needs room. Returns the buffer's id.
  uint32_t Keep(FramePtr&& frame, uint32_t inPort);
  /// Throws Refusal.
  Held Take(uint32_t id);

  /// The frame has gone whole, as `bytes`.
  void Remember(FramePtr&& frame, const Octets& bytes);
  /// The frame that had these bytes, or a new one.
  FramePtr Recall(const Octets& bytes);

  void Clear(DropReason reason);

 private:
  uint64_t Hold(Held held);
  Held Release(uint64_t serial);
  void Expire();

  size_t m_free;
  Duration m_patience;
  uint64_t m_serial = 0;
  std::map<uint64_t, Held> m_held;
  std::set<std::pair<uint64_t, uint64_t>> m_prints;  ///< with their serials
  Alarm m_expiry = Alarm::For<&PacketBuffer::Expire>(this);
};

}  // namespace weft::of
