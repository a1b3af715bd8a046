#include "fabric/frame.h"

namespace weft {

void Frame::Reshape(size_t offset, size_t erased, size_t inserted) {
  const size_t tail = m_stored > offset + erased ? m_stored - offset - erased : 0;
  const size_t stored = std::max(offset + inserted + tail, kMinimumLength);
  std::array<uint8_t, kInline> few{};
  uint8_t* bytes = stored > kInline ? new uint8_t[stored]() : few.data();
  std::memcpy(bytes, Data(), std::min<size_t>(offset, m_stored));
  if (tail > 0) std::memcpy(bytes + offset + inserted, Data() + offset + erased, tail);
  if (m_stored > kInline) delete[] m_spilled;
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
    StartTrail(*copy);
    *TrailOf(*copy) = *TrailOf(original);
  }
  return copy;
}

void FramePool::StartTrail(Frame& frame) {
  if (frame.m_trail != 0) return;
  if (m_freeTrails.empty()) {
    m_trails.emplace_back().reserve(8);
    m_freeTrails.push_back(static_cast<uint32_t>(m_trails.size()));
  }
  frame.m_trail = m_freeTrails.back();
  m_freeTrails.pop_back();
}

void FramePool::ReturnExtras(Frame& frame) {
  if (frame.m_stored > Frame::kInline) delete[] frame.m_spilled;
  if (Trail* trail = TrailOf(frame)) {
    trail->clear();
    m_freeTrails.push_back(frame.m_trail);
  }
}

}  // namespace weft
