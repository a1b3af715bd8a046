#pragma once

// Conversion between frames and the packets of ns-3's own protocols. Every byte is carried.

#include <ns3/packet.h>

#include "fabric/address.h"
#include "fabric/frame.h"

namespace weft {

/// A new frame with `packet` as its payload.
FramePtr ToFrame(const ns3::Packet& packet, MacAddress destination, MacAddress source, uint16_t type);

/// The same, and the packet's tags and uid go along.
FramePtr ToFrameWithTags(const ns3::Packet& packet, MacAddress destination, MacAddress source, uint16_t type);

/// What follows the frame's Ethernet header. If the frame was made by ToFrameWithTags, this is a copy of that
/// packet, with any bytes that the switches have changed. Otherwise it includes the padding.
ns3::Ptr<ns3::Packet> ToPacket(const Frame& frame);

}  // namespace weft
