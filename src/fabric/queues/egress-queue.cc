#include "fabric/queues/egress-queue.h"

namespace weft {

EgressQueue::EgressQueue(QueueCommons& commons, Priority priority)
    : m_commons(commons),
      m_priority(priority),
      m_lossless(commons.plan != nullptr && commons.plan->IsLossless(priority)) {
  if (commons.plan == nullptr || !commons.ofSwitch) return;
  const BufferSettings& settings = commons.plan->settings;
  const QueuePolicy& chosen = settings.Policy();
  if (typeid(chosen) != typeid(QueuePolicy))
    m_policy = QueuePolicies().Entries()[settings.policy].copy(chosen);
}

inline EgressQueue::Room EgressQueue::RoomFor(const Frame& frame) const {
  if (PortHost* host = GetPort().HostOf(frame))
    return m_lossless || host->HoldsBack(frame) ? Room::Reserved : Room::Limited;
  if (m_commons.buffer == nullptr) return m_lossless ? Room::Reserved : Room::Limited;
  return m_lossless || m_commons.buffer->HasLosslessArrival() ? Room::Cell : Room::Shared;
}

/// An empty queue always has room for one frame.
inline bool EgressQueue::Fits(const Frame& frame, Room room) const {
  if (room == Room::Cell || m_frames == 0) return true;
  if (room == Room::Shared)
    return static_cast<double>(m_bytes + frame.Size()) <= m_commons.buffer->Threshold();
  const QueueSize limit = GetPort().Properties().queue;
  return LengthIn(limit) + (limit.inFrames ? 1 : frame.Size()) <= limit.amount;
}

bool EgressQueue::Admit(Frame& frame, bool fits, bool lossless) {
  const SharedBuffer* buffer = m_commons.buffer;
  const QueuePolicy::Verdict verdict =
      m_policy->Admit(frame, {m_frames, m_bytes, fits, buffer != nullptr ? buffer->Bytes() : 0,
                              buffer != nullptr ? buffer->Free() : 0, m_priority, lossless,
                              GetPort().GetRate(), m_lastDeparture, m_commons.random});
  if (verdict == QueuePolicy::Verdict::Drop && !lossless) return false;
  if (verdict != QueuePolicy::Verdict::Take) GetPort().Mark(frame);
  return true;
}

inline bool EgressQueue::Store(Entry& entry) {
  Frame& frame = *entry.frame;
  const bool fits = Fits(frame, entry.room);
  if (!(m_policy ? Admit(frame, fits, entry.room == Room::Cell) : fits)) return false;
  if (entry.room == Room::Limited && !fits) return false;
  if (entry.room == Room::Shared && !m_commons.buffer->Take(frame.Size())) return false;
  if (entry.room == Room::Cell) {
    SharedBuffer& buffer = *m_commons.buffer;
    entry.cell = buffer.HasLosslessArrival() ? buffer.StoreArrival() : buffer.StoreOwn(frame);
    if (entry.cell == SharedBuffer::kNoCell) return false;
  }
  const LinkProperties& link = GetPort().Properties();
  if (link.ecnThreshold && !link.ecnMax && LengthIn(*link.ecnThreshold) >= link.ecnThreshold->amount)
    GetPort().Mark(frame);
  return true;
}

inline void EgressQueue::Count(const Entry& entry, int64_t sign) {
  const auto frames = static_cast<uint64_t>(sign);
  const uint64_t bytes = frames * entry.frame->Size();
  m_commons.frames += frames;
  m_commons.bytes += bytes;
  if (entry.room == Room::Reserved) return;
  m_frames += frames;
  m_bytes += bytes;
}

bool EgressQueue::Offer(FramePtr&& frame) {
  const Room room = RoomFor(*frame);
  Entry entry{std::move(frame), SharedBuffer::kNoCell, room};
  if (room != Room::Reserved && !Store(entry)) {
    GetPort().Lose(std::move(entry.frame), DropReason::QueueFull);
    return false;
  }
  Count(entry, 1);
  if (PortHost* host = HolderOf(entry)) host->OnHeld(*entry.frame, GetPort(), m_entries.size() + 1);
  Append(m_entries, std::move(entry));
  return true;
}

inline EgressQueue::Entry EgressQueue::Pop() {
  Entry entry = std::move(m_entries.front());
  m_entries.pop_front();
  Count(entry, -1);
  if (entry.room == Room::Shared) m_commons.buffer->Give(entry.frame->Size());
  if (entry.room == Room::Cell) m_commons.buffer->Release(entry.cell);
  return entry;
}

inline void EgressQueue::MarkOnRamp(Frame& frame, const LinkProperties& link) {
  const uint64_t length = LengthIn(*link.ecnThreshold);
  const uint64_t least = link.ecnThreshold->amount;
  const uint64_t most = link.ecnMax->amount;
  if (length <= least) return;
  if (length > most || m_commons.random.Uniform() * static_cast<double>(most - least) <
                           link.ecnProbability * static_cast<double>(length - least))
    GetPort().Mark(frame);
}

/// `end` takes the frame, and its host then hears that it waits no longer.
template <class End>
void EgressQueue::Finish(Entry& entry, End end) {
  PortHost* host = HolderOf(entry);
  const FrameNotes notes = entry.frame->Notes();
  end(std::move(entry.frame));
  if (host != nullptr) host->OnLeft(notes);
}

void EgressQueue::SendFirst() {
  Entry entry = Pop();
  m_lastDeparture = Now();
  const LinkProperties& link = GetPort().Properties();
  if (entry.room != Room::Reserved && link.ecnMax && link.ecnThreshold) MarkOnRamp(*entry.frame, link);
  Finish(entry, [this](FramePtr&& frame) { GetPort().Feed(std::move(frame)); });
}

void EgressQueue::Flush() {
  while (!Empty()) {
    Entry entry = Pop();
    Finish(entry, [this](FramePtr&& frame) { GetPort().Lose(std::move(frame), DropReason::LinkDown); });
  }
}

double EgressQueue::Occupancy() const {
  const QueueSize limit = m_commons.buffer != nullptr ? QueueSize{m_commons.buffer->Bytes(), false}
                                                      : GetPort().Properties().queue;
  return std::min(
      1.0, static_cast<double>(LengthIn(limit)) / static_cast<double>(std::max<uint64_t>(limit.amount, 1)));
}

}  // namespace weft
