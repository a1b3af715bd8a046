#include "fabric/frame.h"

#include <atomic>

namespace weft {
namespace {

// The allocator is quick only up to about 1,000 bytes, so the room for a full frame is used again.
constexpr size_t kRecycledRoom = 1536;
constexpr bool IsRecycled(size_t count) { return count > 1000 && count <= kRecycledRoom; }

}  // namespace

uint8_t* Frame::Spill(size_t count) {
  if (!IsRecycled(count)) return new uint8_t[count]();
  Spares<uint8_t*>& rooms = Frames().m_rooms;
  if (rooms.Empty() && !rooms.Restock()) return new uint8_t[kRecycledRoom]();
  return static_cast<uint8_t*>(std::memset(rooms.Take(), 0, count));
}

void Frame::Unspill(uint8_t* bytes, size_t count) {
  if (IsRecycled(count)) return Frames().m_rooms.Give(bytes);
  delete[] bytes;
}

void Frame::Reshape(size_t offset, size_t erased, size_t inserted) {
  const size_t tail = m_stored > offset + erased ? m_stored - offset - erased : 0;
  const size_t stored = std::max(offset + inserted + tail, kMinimumLength);
  std::array<uint8_t, kInline> few{};
  uint8_t* bytes = stored > kInline ? Spill(stored) : few.data();
  std::memcpy(bytes, Data(), std::min<size_t>(offset, m_stored));
  if (tail > 0) std::memcpy(bytes + offset + inserted, Data() + offset + erased, tail);
  if (m_stored > kInline) Unspill(m_spilled, m_stored);
  if (stored > kInline) {
    m_spilled = bytes;
  } else {
    m_inline = few;
  }
  m_stored = static_cast<uint16_t>(stored);
  m_length = static_cast<uint16_t>(std::max(m_length - erased + inserted, kMinimumLength));
}

void FramePool::Grow() {
  constexpr size_t kFramesPerBlock = 1024;
  if (m_frames.Restock()) return;
  auto* block = new Frame[kFramesPerBlock];
  for (size_t i = kFramesPerBlock; i > 0; --i) m_frames.Give(&block[i - 1]);
}

void FramePool::Close() {
  m_frames.Close();
  m_riders.Close();
  m_rooms.Close();
}

void FramePool::CopyExtras(const Frame& original, Frame& copy) {
  if (original.m_stored > Frame::kInline) {
    copy.m_spilled = Frame::Spill(original.m_stored);
    std::memcpy(copy.m_spilled, original.m_spilled, original.m_stored);
  }
  if (original.m_trail == 0) return;
  copy.m_trail = TakeRider();
  RiderAt(copy.m_trail) = RiderAt(original.m_trail);
}

uint32_t FramePool::TakeRider() {
  constexpr size_t kUsualHops = 8;
  if (m_riders.Empty() && !m_riders.Restock()) {
    static std::atomic<uint32_t> blocks{0};
    const uint32_t block = ++blocks;
    if (block >= s_riders.size()) throw std::bad_alloc();
    s_riders[block] = new Rider[1 << kRiderBits];
    for (uint32_t i = 1 << kRiderBits; i > 0; --i) m_riders.Give((block << kRiderBits) + i - 1);
  }
  const uint32_t index = m_riders.Take();
  RiderAt(index).trail.reserve(kUsualHops);
  return index;
}

void FramePool::StartTrail(Frame& frame) {
  if (frame.m_trail == 0) frame.m_trail = TakeRider();
}

uint32_t FramePool::CopyTrail(const Trail& trail) {
  const uint32_t copy = TakeRider();
  RiderAt(copy).trail = trail;
  return copy;
}

void FramePool::ReturnTrail(uint32_t copy) {
  RiderAt(copy).trail.clear();
  RiderAt(copy).packet = nullptr;
  m_riders.Give(copy);
}

void FramePool::SetPacket(Frame& frame, ns3::Ptr<const ns3::Packet> packet) {
  StartTrail(frame);
  RiderAt(frame.m_trail).packet = packet;
}

void FramePool::ReturnExtras(Frame& frame) {
  if (frame.m_stored > Frame::kInline) Frame::Unspill(frame.m_spilled, frame.m_stored);
  if (frame.m_trail != 0) ReturnTrail(frame.m_trail);
}

}  // namespace weft
