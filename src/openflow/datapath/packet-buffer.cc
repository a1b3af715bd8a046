#include "openflow/datapath/packet-buffer.h"

namespace weft::of {
namespace {

/// Ids stop short of kAny.
constexpr uint64_t kIds = uint64_t{1} << 31;
constexpr size_t kMostRemembered = 100'000;

uint64_t PrintOf(const Octets& bytes) {
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(bytes.data()), bytes.size()}) | 1;
}

/// Only a flow's frame is lost by going no further than the controller.
void Abandon(FramePtr&& frame) {
  if (frame->Notes().flow != 0) return Drop(std::move(frame), DropReason::Controller);
  Consume(std::move(frame));
}

}  // namespace

Octets BytesOf(const Frame& frame, size_t most) {
  Octets bytes(frame.Data(), frame.Data() + std::min(frame.Stored(), most));
  bytes.resize(std::min(frame.Length(), most));
  return bytes;
}

uint64_t PacketBuffer::Hold(Held held) {
  held.expires = Now() + m_patience;
  m_expiry.SetNoLaterThan(held.expires);
  m_held.emplace_hint(m_held.end(), ++m_serial, std::move(held));
  return m_serial;
}

PacketBuffer::Held PacketBuffer::Release(uint64_t serial) {
  Held held = std::move(m_held.extract(serial).mapped());
  held.print != 0 ? m_prints.erase({held.print, serial}) : ++m_free;
  return held;
}

uint32_t PacketBuffer::Keep(FramePtr&& frame, uint32_t inPort) {
  --m_free;
  return static_cast<uint32_t>(Hold({std::move(frame), inPort}) % kIds);
}

PacketBuffer::Held PacketBuffer::Take(uint32_t id) {
  const uint64_t age = (m_serial - id) % kIds;
  Require(id < kIds && age < m_serial, ErrorCode::BufferUnknown, "there is no such buffer");
  const auto found = m_held.find(m_serial - age);
  Require(found != m_held.end() && found->second.print == 0, ErrorCode::BufferEmpty,
          "the buffer is empty; see controller.buffer_time");
  return Release(found->first);
}

void PacketBuffer::Remember(FramePtr&& frame, const Octets& bytes) {
  if (frame->Notes().flow == 0 || m_prints.size() >= kMostRemembered) return Abandon(std::move(frame));
  const uint64_t print = PrintOf(bytes);
  m_prints.emplace(print, Hold({std::move(frame), 0, print}));
}

FramePtr PacketBuffer::Recall(const Octets& bytes) {
  const uint64_t print = m_prints.empty() ? 0 : PrintOf(bytes);
  const auto found = m_prints.lower_bound({print, 0});
  if (found != m_prints.end() && found->first == print) return Release(found->second).frame;
  FramePtr frame = NewFrame(bytes.size(), bytes.size());
  std::copy(bytes.begin(), bytes.end(), frame->Data());
  return frame;
}

void PacketBuffer::Expire() {
  while (!m_held.empty() && m_held.begin()->second.expires <= Now())
    Abandon(Release(m_held.begin()->first).frame);
  if (!m_held.empty()) m_expiry.Set(m_held.begin()->second.expires);
}

void PacketBuffer::Clear(DropReason reason) {
  m_expiry.Cancel();
  while (!m_held.empty()) Drop(Release(m_held.begin()->first).frame, reason);
}

}  // namespace weft::of
