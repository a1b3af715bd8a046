#pragma once

// The headers of RoCEv2: InfiniBand's transport in UDP (InfiniBand Architecture, volume 1, annex A17).

#include "fabric/wire/headers.h"

namespace weft::wire {

/// The base transport header, which follows UDP.
struct Bth {
  static constexpr uint16_t kUdpPort = 4791;
  static constexpr size_t kOffset = kTransport + sizeof(Udp);
  /// Packet sequence numbers and the numbers of queue pairs have 24 bits.
  static constexpr uint32_t kNumberMask = 0xffffff;
  static constexpr uint16_t kDefaultPartition = 0xffff;
  static constexpr uint32_t kBackwardNotification = 1 << 30;  ///< BECN, in `queuePair`
  static constexpr uint32_t kAckRequest = uint32_t{1} << 31;  ///< in `sequence`
  // The opcodes of a reliable connection.
  static constexpr uint8_t kSendFirst = 0x00;
  static constexpr uint8_t kSendMiddle = 0x01;
  static constexpr uint8_t kSendLast = 0x02;
  static constexpr uint8_t kSendOnly = 0x04;
  static constexpr uint8_t kAcknowledge = 0x11;

  uint8_t opcode;
  uint8_t flags;
  U16 partition;
  U32 queuePair;  ///< of the destination
  U32 sequence;

  /// A payload is padded to a multiple of four bytes.
  static constexpr size_t PaddingFor(size_t payload) { return (4 - payload % 4) % 4; }
  size_t Padding() const { return flags >> 4 & 3; }
};

/// The extended header of an acknowledgement, which follows the Bth.
struct Aeth {
  static constexpr size_t kOffset = Bth::kOffset + sizeof(Bth);
  static constexpr uint8_t kAck = 0x1f;  ///< with no count of credits
  static constexpr uint8_t kSequenceError = 0x60;

  U32 word;

  uint8_t Syndrome() const { return static_cast<uint8_t>(word >> 24); }
  /// The messages that are complete. A kSequenceError under selective recovery has instead the sequence number
  /// of the packet that has arrived.
  uint32_t Number() const { return word & Bth::kNumberMask; }
};

/// The invariant CRC ends each packet. It is left as zeros.
constexpr size_t kIcrcLength = 4;

/// The frame, without FCS, that carries so much payload.
constexpr size_t RoceFrameLength(size_t payload) {
  return Bth::kOffset + sizeof(Bth) + payload + Bth::PaddingFor(payload) + kIcrcLength;
}

}  // namespace weft::wire
