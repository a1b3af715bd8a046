#pragma once

// Conversion between frames and the packets of ns-3's own protocols. Every byte is carried; tags are not.

#include <ns3/packet.h>

#include "fabric/address.h"
#include "fabric/frame.h"

namespace weft {

/// A new frame with `packet` as its payload.
FramePtr ToFrame(const ns3::Packet& packet, MacAddress destination, MacAddress source, uint16_t type);

/// What follows the frame's Ethernet header, with any padding.
ns3::Ptr<ns3::Packet> ToPacket(const Frame& frame);

}  // namespace weft
