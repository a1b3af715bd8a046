#include "openflow/datapath/packet-buffer.h"

#include "engine/journal.h"

namespace weft::of {
namespace {

/// Ids stop short of kAny.
constexpr uint64_t kIds = uint64_t{1} << 31;

FramePtr FrameWith(const Octets& stored, size_t length) {
  FramePtr frame = NewFrame(length, stored.size());
  std::copy(stored.begin(), stored.end(), frame->Data());
  return frame;
}

}  // namespace

Octets BytesOf(const Frame& frame, size_t most) {
  Octets bytes(frame.Data(), frame.Data() + std::min(frame.Stored(), most));
  bytes.resize(std::min(frame.Length(), most));
  return bytes;
}

PacketBuffer::Slot PacketBuffer::Release(uint64_t serial) {
  ++m_free;
  return std::move(m_slots.extract(serial).mapped());
}

uint32_t PacketBuffer::Keep(FramePtr&& frame, uint32_t inPort) {
  --m_free;
  Slot& slot = m_slots.try_emplace(m_slots.end(), ++m_serial)->second;
  slot.inPort = inPort;
  slot.expires = Now() + m_patience;
  m_expiry.SetNoLaterThan(slot.expires);
  if (frame->Notes().flow == 0) {
    slot.frame = std::move(frame);
  } else {
    slot.stored = BytesOf(*frame, frame->Stored());
    slot.length = frame->Length();
    // Neither the controller nor the expiry can come to the slot before this has run.
    Defer([this, &slot, asked = frame.release()] { slot.ticket = m_asked->Add(FramePtr(asked), this); });
  }
  return static_cast<uint32_t>(m_serial % kIds);
}

PacketBuffer::Held PacketBuffer::Take(uint32_t id) {
  const uint64_t age = (m_serial - id) % kIds;
  Require(
      id < kIds && age < m_serial, ErrorCode::BufferUnknown,
      "there is no such buffer; with controller.buffers = 0, a switch uses no buffers, like Open vSwitch");
  Require(m_slots.count(m_serial - age) > 0, ErrorCode::BufferEmpty,
          "the buffer has been used, or is older than controller.buffer_time; with controller.buffers = 0, a "
          "switch uses no buffers, like Open vSwitch");
  Slot slot = Release(m_serial - age);
  if (!slot.frame) {
    slot.frame = FrameWith(slot.stored, slot.length);
    m_asked->Credit(*slot.frame, slot.ticket, this);
  }
  return {std::move(slot.frame), slot.inPort};
}

/// Only a flow's frame is lost by going no further than the controller, and only an ns-3 packet has tags to
/// keep.
void PacketBuffer::Remember(FramePtr&& frame, const Octets& /*bytes*/) {
  if (frame->Notes().flow == 0 && !Frames().PacketOf(*frame)) return Consume(std::move(frame));
  Defer([this, asked = frame.release()] { m_asked->Add(FramePtr(asked), this); });
}

FramePtr PacketBuffer::Recall(const Octets& bytes) {
  FramePtr frame = FrameWith(bytes, bytes.size());
  m_asked->Recognise(*frame, this);
  return frame;
}

void PacketBuffer::Expire() {
  while (!m_slots.empty() && m_slots.begin()->second.expires <= Now()) {
    if (FramePtr frame = Release(m_slots.begin()->first).frame) Consume(std::move(frame));
  }
  if (!m_slots.empty()) m_expiry.Set(m_slots.begin()->second.expires);
}

void PacketBuffer::Clear(DropReason reason) {
  m_expiry.Cancel();
  while (!m_slots.empty()) {
    if (FramePtr frame = Release(m_slots.begin()->first).frame) Drop(std::move(frame), reason);
  }
  m_asked->Abandon(this, reason);
}

}  // namespace weft::of
