#pragma once

#include <tuple>

#include "fabric/ledger.h"
#include "fabric/wire/headers.h"

namespace weft {

/// What bridges compare to build the tree (IEEE 802.1D-2004, 17.6). Less is better.
struct PriorityVector {
  uint64_t root = 0;    ///< a bridge's id is its priority, and then its address
  uint32_t cost = 0;    ///< to the root
  uint64_t bridge = 0;  ///< that sends
  uint16_t port = 0;    ///< that it sends on

  auto Tied() const { return std::tie(root, cost, bridge, port); }
  friend bool operator<(const PriorityVector& a, const PriorityVector& b) { return a.Tied() < b.Tied(); }
  friend bool operator==(const PriorityVector& a, const PriorityVector& b) { return a.Tied() == b.Tied(); }

  /// The same, one link further from the root.
  PriorityVector Plus(uint32_t linkCost) const {
    return {root, static_cast<uint32_t>(std::min<uint64_t>(uint64_t{cost} + linkCost, UINT32_MAX)), bridge,
            port};
  }
};

/// A bridge protocol data unit with its LLC header (clause 9.3). Times are in 256ths of a second.
struct Bpdu {
  static constexpr MacAddress kGroup{0x0180'c200'0000};

  enum Type : uint8_t { Configuration = 0x00, Rapid = 0x02, Notification = 0x80 };
  enum Flag : uint8_t {
    TopologyChange = 0x01,
    Proposal = 0x02,
    AlternateRole = 0x04,
    RootRole = 0x08,
    DesignatedRole = 0x0c,  ///< also the mask of the three roles
    Learning = 0x10,
    Forwarding = 0x20,
    Agreement = 0x40,
    ChangeAcknowledged = 0x80,
  };

  std::array<uint8_t, 3> llc;
  wire::U16 protocol;
  uint8_t version;
  uint8_t type;
  uint8_t flags;
  wire::U64 root;
  wire::U32 rootCost;
  wire::U64 bridge;
  wire::U16 port;
  wire::U16 messageAge;
  wire::U16 maxAge;
  wire::U16 helloTime;
  wire::U16 forwardDelay;
  uint8_t version1Length;

  static constexpr Duration kTick = Duration(1s) / 256;

  PriorityVector Vector() const { return {root, rootCost, bridge, port}; }
  bool Has(Flag flag) const { return (flags & flag) != 0; }

  /// A frame with a BPDU of which only the type is filled in.
  static FramePtr Make(Type kind, MacAddress source) {
    const uint16_t length = kind == Notification ? 7 : (kind == Rapid ? sizeof(Bpdu) : sizeof(Bpdu) - 1);
    FramePtr frame = NewFrame(Frame::kMinimumLength, Frame::kMinimumLength);
    wire::WriteEthernet(*frame, kGroup, source, length);
    auto& bpdu = wire::At<Bpdu>(*frame, wire::kNetwork);
    bpdu.llc = {0x42, 0x42, 0x03};
    bpdu.version = kind == Rapid ? 2 : 0;
    bpdu.type = kind;
    return frame;
  }
};

static_assert(sizeof(Bpdu) == 3 + 36);

}  // namespace weft
