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
  static constexpr uint8_t kWriteFirst = 0x06;
  static constexpr uint8_t kWriteMiddle = 0x07;
  static constexpr uint8_t kWriteLast = 0x08;
  static constexpr uint8_t kWriteOnly = 0x0a;
  static constexpr uint8_t kAcknowledge = 0x11;

  uint8_t opcode;
  uint8_t flags;
  U16 partition;
  U32 queuePair;  ///< of the destination
  U32 sequence;

  /// A payload is padded to a multiple of four bytes.
  static constexpr size_t PaddingFor(size_t payload) { return (4 - payload % 4) % 4; }
  size_t Padding() const { return flags >> 4 & 3; }
  static constexpr bool BeginsMessage(uint8_t code) { return code == kWriteFirst || code == kWriteOnly; }
  static constexpr bool EndsMessage(uint8_t code) { return code == kWriteLast || code == kWriteOnly; }
};

/// The extended header that follows the Bth in the first packet of a write.
struct Reth {
  static constexpr size_t kOffset = Bth::kOffset + sizeof(Bth);

  U64 address;
  U32 key;
  U32 length;  ///< of the whole message
};

/// The extended header of an acknowledgement, which follows the Bth.
struct Aeth {
  static constexpr size_t kOffset = Bth::kOffset + sizeof(Bth);
  static constexpr uint8_t kAck = 0x1f;  ///< with no count of credits
  static constexpr uint8_t kSequenceError = 0x60;

  U32 word;

  uint8_t Syndrome() const { return static_cast<uint8_t>(word >> 24); }
  /// The messages that are complete. A kSequenceError under selective recovery has instead the sequence
  /// number of the packet that has arrived.
  uint32_t Number() const { return word & Bth::kNumberMask; }
};

/// The invariant CRC ends each packet. It is left as zeros.
constexpr size_t kIcrcLength = 4;

/// The frame, without FCS, that carries so much payload, with any extended header.
constexpr size_t RoceFrameLength(size_t payload) {
  return Bth::kOffset + sizeof(Bth) + payload + Bth::PaddingFor(payload) + kIcrcLength;
}

}  // namespace weft::wire
