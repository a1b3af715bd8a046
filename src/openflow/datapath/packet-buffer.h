#pragma once

#include <map>

#include "openflow/datapath/asked-frames.h"
#include "openflow/wire/protocol.h"

namespace weft::of {

/// The first `most` bytes of a frame.
Octets BytesOf(const Frame& frame, size_t most = Frame::kLongest);

/// The frames that a switch has asked its controller about.
///
/// A flow's frame goes to the AskedFrames whether it was buffered or sent whole, and a buffer keeps only its
/// bytes.
class PacketBuffer {
 public:
  struct Held {
    FramePtr frame;
    uint32_t inPort = 0;
  };

  PacketBuffer(size_t buffers, Duration patience)
      : m_free(buffers),
        m_patience(patience),
        m_asked(std::make_shared<AskedFrames>(AskedFrames::Terms{patience})) {}

  /// The switches of one network share these, because a controller may hand a frame from one to another.
  void Share(std::shared_ptr<AskedFrames> asked) { m_asked = std::move(asked); }

  bool HasRoom() const { return m_free > 0; }
  /// Needs room. Returns the buffer's id.
  uint32_t Keep(FramePtr&& frame, uint32_t inPort);
  /// Throws Refusal.
  Held Take(uint32_t id);

  /// The frame has gone whole.
  void Remember(FramePtr&& frame, const Octets& /*bytes*/ = {});
  /// A frame with these bytes. It belongs to a flow if they are those of a frame that did.
  FramePtr Recall(const Octets& bytes);

  void Clear(DropReason reason);

 private:
  struct Slot : Held {
    Duration expires{0};
    // In place of a flow's frame.
    AskedFrames::Ticket ticket = 0;
    Octets stored;
    size_t length = 0;
  };

  Slot Release(uint64_t serial);
  void Expire();

  size_t m_free;
  Duration m_patience;
  std::shared_ptr<AskedFrames> m_asked;
  uint64_t m_serial = 0;
  std::map<uint64_t, Slot> m_slots;
  Alarm m_expiry = Alarm::For<&PacketBuffer::Expire>(this);
};

}  // namespace weft::of
