#pragma once

#include "engine/clock.h"
#include "engine/fifo.h"

namespace weft {

/// The messages that an RDMA sender has been given, cut into packets, and what it knows of each packet's
/// fate. Packets count from 0.
class SendQueue {
 public:
  struct Packet {
    Duration sentAt;
    uint32_t messageLeft;  ///< from this packet on
    uint16_t payload;
    uint8_t opcode;
    bool repeated : 1;
    bool arrived : 1;
    bool inFlight : 1;
  };

  /// What an acknowledgement has told.
  struct News {
    uint64_t bytes = 0;           ///< newly acknowledged in order
    uint64_t packets = 0;         ///< newly known to have arrived, in any order
    Duration roundTrip = kNever;  ///< unless the packet was sent twice
  };

  SendQueue(uint64_t payload, bool selective) : m_payload(payload), m_selective(selective) {}

  /// `bytes` may be kEndless.
  void Post(uint64_t bytes);
  /// Ends an endless message, and returns the length of all the messages.
  uint64_t Close();
  bool HasUnsent() const { return !m_messages.empty(); }
  bool HasOutstanding() const { return !m_packets.empty(); }
  bool IsDone() const { return m_closed && !HasUnsent() && !HasOutstanding(); }
  uint64_t Acknowledged() const { return m_first; }
  uint64_t AcknowledgedBytes() const { return m_acknowledgedBytes; }
  uint64_t SentBytes() const { return m_sentBytes; }
  uint64_t FlightBytes() const { return m_flightBytes; }
  /// Whether nothing is in flight, except perhaps the packet that was taken last.
  bool HasNoEarlierInFlight() const {
    const bool flies = m_last >= m_first && m_last < End() && (*this)[m_last].inFlight;
    return m_flightBytes == (flies ? (*this)[m_last].payload : 0U);
  }

  /// Whether there is a packet to send, either new or again.
  bool HasNext();
  /// That packet's number. It now counts as sent.
  uint64_t TakeNext();
  const Packet& operator[](uint64_t number) const { return m_packets[number - m_first]; }
  /// The packet that was taken last has only now left its host.
  void Restamp();

  /// All before the packet `upTo` have arrived, and so has `also` if it is later.
  News Acknowledge(uint64_t upTo, uint64_t also);
  /// Everything that is not known to have arrived is to be sent again.
  void GoBack();
  /// Under selective recovery, a packet is lost once a later one has arrived and it is two round trips old.
  /// Returns whether any are newly lost.
  bool FindLosses();
  /// When FindLosses may find another, or kNever.
  Duration NextLossAt() const { return m_nextLossAt; }

 private:
  Packet& At(uint64_t number) { return m_packets[number - m_first]; }
  uint64_t End() const { return m_first + m_packets.size(); }
  bool IsOwed(uint64_t number) { return number >= m_first && !At(number).arrived && !At(number).inFlight; }
  void CutPacket();
  void Ground(Packet& packet);
  void NoteArrival(Packet& packet, News& news);

  uint64_t m_payload;
  bool m_selective;
  bool m_closed = false;
  Fifo<uint64_t> m_messages;   ///< the bytes of each that are in no packet yet
  uint64_t m_messageLeft = 0;  ///< of the one that has begun on the wire
  uint64_t m_sentBytes = 0;
  uint64_t m_acknowledgedBytes = 0;
  uint64_t m_flightBytes = 0;
  Fifo<Packet> m_packets;  ///< from m_first on
  uint64_t m_first = 0;
  uint64_t m_next = 0;  ///< it goes back after a loss
  uint64_t m_last = 0;

  // Only for selective recovery.
  Fifo<uint64_t> m_order;  ///< the packets in flight, as they were sent, and some that have arrived since
  Fifo<uint64_t> m_lost;
  Duration m_latestArrived{-1};  ///< the time at which it was sent
  Duration m_roundTrip{0};       ///< of that packet
  Duration m_leastRoundTrip = kNever;
  Duration m_nextLossAt = kNever;
};

}  // namespace weft
