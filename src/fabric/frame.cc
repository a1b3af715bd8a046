#include "fabric/frame.h"

namespace weft {
namespace {

// The allocator is quick only up to about 1,000 bytes, so the room for a full frame is used again.
constexpr size_t kRecycledRoom = 1536;
constexpr bool IsRecycled(size_t count) { return count > 1000 && count <= kRecycledRoom; }

/// Never destroyed, like the pool of frames.
std::vector<uint8_t*>& SpareRooms() {
  static auto* rooms = new std::vector<uint8_t*>;
  return *rooms;
}

}  // namespace

uint8_t* Frame::Spill(size_t count) {
  if (!IsRecycled(count)) return new uint8_t[count]();
  if (SpareRooms().empty()) return new uint8_t[kRecycledRoom]();
  uint8_t* bytes = SpareRooms().back();
  SpareRooms().pop_back();
  std::memset(bytes, 0, count);
  return bytes;
}

void Frame::Unspill(uint8_t* bytes, size_t count) {
  if (IsRecycled(count)) return SpareRooms().push_back(bytes);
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
  std::vector<Frame>& block = m_blocks.emplace_back(kFramesPerBlock);
  for (auto frame = block.rbegin(); frame != block.rend(); ++frame) {
    frame->m_next = m_free;
    m_free = &*frame;
  }
}

Frame* FramePool::Copy(const Frame& original) {
  Frame* copy = Take(original.m_length, original.m_stored);
  if (original.m_stored <= Frame::kInline) {
    copy->m_inline = original.m_inline;
  } else {
    std::memcpy(copy->m_spilled, original.m_spilled, original.m_stored);
  }
  copy->m_notes = original.m_notes;
  if (original.m_trail != 0) {
    SetPacket(*copy, PacketOf(original));
    *TrailOf(*copy) = *TrailOf(original);
  }
  return copy;
}

void FramePool::StartTrail(Frame& frame) {
  if (frame.m_trail != 0) return;
  if (m_freeTrails.empty()) {
    m_trails.emplace_back().reserve(8);
    m_packets.emplace_back();
    m_freeTrails.push_back(static_cast<uint32_t>(m_trails.size()));
  }
  frame.m_trail = m_freeTrails.back();
  m_freeTrails.pop_back();
}

void FramePool::SetPacket(Frame& frame, ns3::Ptr<const ns3::Packet> packet) {
  StartTrail(frame);
  m_packets[frame.m_trail - 1] = packet;
}

void FramePool::ReturnExtras(Frame& frame) {
  if (frame.m_stored > Frame::kInline) Frame::Unspill(frame.m_spilled, frame.m_stored);
  if (Trail* trail = TrailOf(frame)) {
    trail->clear();
    m_packets[frame.m_trail - 1] = nullptr;
    m_freeTrails.push_back(frame.m_trail);
  }
}

}  // namespace weft
