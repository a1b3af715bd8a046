#include "hosts/rdma/send-queue.h"

#include "fabric/wire/roce.h"
#include "traffic/flow.h"

namespace weft {

void SendQueue::Post(uint64_t bytes) {
  if (bytes > 0) Append(m_messages, bytes);
}

uint64_t SendQueue::Close() {
  m_closed = true;
  if (HasUnsent() && m_messages.back() == kEndless) m_messages.pop_back();
  uint64_t length = m_sentBytes;
  for (const uint64_t bytes : m_messages) length += bytes;
  return length;
}

bool SendQueue::HasNext() {
  // The two ends could not tell more packets apart by their 24 bits.
  constexpr size_t kMostOutstanding = 1 << 22;
  while (!m_lost.empty() && !IsOwed(m_lost.front())) m_lost.pop_front();
  m_next = std::max(m_next, m_first);
  while (m_next < End() && !IsOwed(m_next)) ++m_next;
  return !m_lost.empty() || m_next < End() || (HasUnsent() && m_packets.size() < kMostOutstanding);
}

void SendQueue::CutPacket() {
  constexpr uint64_t kLongestMessage = uint64_t{1} << 31;  // InfiniBand's; a longer one is sent as several
  uint64_t& left = m_messages.front();
  const uint64_t payload = std::min(left, m_payload);
  const bool first = m_messageLeft == 0;
  if (first) m_messageLeft = std::min(left, kLongestMessage - kLongestMessage % m_payload);
  const bool last = m_messageLeft == payload;
  uint8_t opcode = last ? wire::Bth::kWriteLast : wire::Bth::kWriteMiddle;
  if (first) opcode = last ? wire::Bth::kWriteOnly : wire::Bth::kWriteFirst;
  Append(m_packets, {0s, static_cast<uint32_t>(m_messageLeft), static_cast<uint16_t>(payload), opcode, false,
                     false, false});
  m_messageLeft -= payload;
  m_sentBytes += payload;
  if (left != kEndless && (left -= payload) == 0) m_messages.pop_front();
}

uint64_t SendQueue::TakeNext() {
  m_last = m_lost.empty() ? m_next++ : m_lost.front();
  if (m_last == End()) {
    CutPacket();
  } else {
    At(m_last).repeated = true;
  }
  Packet& packet = At(m_last);
  packet.sentAt = Now();
  packet.inFlight = true;
  m_flightBytes += packet.payload;
  if (m_selective) Append(m_order, m_last);
  return m_last;
}

void SendQueue::Restamp() {
  if (m_last >= m_first) At(m_last).sentAt = Now();
}

inline void SendQueue::Ground(Packet& packet) {
  if (packet.inFlight) m_flightBytes -= packet.payload;
  packet.inFlight = false;
}

inline void SendQueue::NoteArrival(Packet& packet, News& news) {
  if (packet.arrived) return;
  packet.arrived = true;
  Ground(packet);
  ++news.packets;
  const Duration roundTrip = Now() - packet.sentAt;
  news.roundTrip = packet.repeated ? kNever : roundTrip;
  m_leastRoundTrip = std::min(m_leastRoundTrip, news.roundTrip);
  // An answer that comes too soon after a repeat is for the first copy.
  if (packet.sentAt < m_latestArrived || (packet.repeated && roundTrip < m_leastRoundTrip)) return;
  m_latestArrived = packet.sentAt;
  m_roundTrip = roundTrip;
}

SendQueue::News SendQueue::Acknowledge(uint64_t upTo, uint64_t also) {
  News news;
  for (; m_first < upTo && HasOutstanding(); ++m_first) {
    NoteArrival(m_packets.front(), news);
    news.bytes += m_packets.front().payload;
    m_packets.pop_front();
  }
  m_acknowledgedBytes += news.bytes;
  if (also > m_first && also < End()) NoteArrival(At(also), news);
  return news;
}

void SendQueue::GoBack() {
  // Under go-back-N, none from m_next on is in flight.
  for (uint64_t number = m_first; number < (m_selective ? End() : m_next); ++number) Ground(At(number));
  m_next = m_first;
  m_order.clear();
  m_lost.clear();
  m_nextLossAt = kNever;
}

bool SendQueue::FindLosses() {
  const size_t before = m_lost.size();
  m_nextLossAt = kNever;
  for (; !m_order.empty(); m_order.pop_front()) {
    const uint64_t number = m_order.front();
    if (number < m_first || At(number).arrived) continue;
    Packet& packet = At(number);
    if (packet.sentAt >= m_latestArrived) break;
    if (const Duration lostAt = packet.sentAt + 2 * m_roundTrip; lostAt > Now()) {
      m_nextLossAt = lostAt;
      break;
    }
    Ground(packet);
    Append(m_lost, number);
  }
  return m_lost.size() > before;
}

}  // namespace weft
