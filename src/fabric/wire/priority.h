#pragma once

// Priorities, and the frames that pause them.

#include "fabric/wire/headers.h"

namespace weft {

/// From 0 to 7. A port that serves strictly sends 7 first.
using Priority = uint8_t;
constexpr Priority kPriorities = 8;
/// A bit for each priority.
using PrioritySet = uint32_t;
constexpr PrioritySet SetOf(Priority priority) { return PrioritySet{1} << priority; }

namespace wire {

/// A priority travels as the class selector of RFC 2474: the top three bits of IPv4's DSCP.
constexpr uint8_t ServiceOf(Priority priority) { return static_cast<uint8_t>(priority << 5); }
inline Priority PriorityOf(const Ipv4& ip) { return ip.typeOfService >> 5; }

/// Null if the frame has none.
inline const Ipv4* Ipv4Of(const Frame& frame) {
  const size_t start = Ipv4Start(frame);
  return start != 0 ? &At<Ipv4>(frame, start) : nullptr;
}

/// Follows Ethernet in a frame of priority-based flow control (IEEE 802.1Qbb; 802.3, annex 31D).
struct Pause {
  static constexpr MacAddress kDestination{0x0180c2000001};
  static constexpr uint16_t kEtherType = 0x8808;
  static constexpr uint16_t kOpcode = 0x0101;
  static constexpr uint16_t kMostQuanta = 0xffff;
  static constexpr uint64_t kQuantumBytes = 64;

  U16 opcode;
  U16 enabled;                          ///< the priorities whose time counts
  std::array<U16, kPriorities> quanta;  ///< 0 ends a pause
};

}  // namespace wire
}  // namespace weft
