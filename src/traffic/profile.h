#pragma once

// From the settings of a block to what its flows share, whether they are drawn or listed.

#include "traffic/traffic-settings.h"

namespace weft {

/// Of an echo or a response.
constexpr Bytes UsualSize(FlowKind kind) { return {kind == FlowKind::Ping ? 56U : 1U}; }

/// The most payload in a UDP datagram or an echo.
Bytes DatagramRoom(uint64_t mtu);
/// The cause in an error about a payload that is larger than its `room`.
std::string DescribeMisfit(Bytes payload, Bytes room);
/// Throws InputError.
void RequireFit(Bytes datagram, uint64_t mtu, const Place& place);

FlowProfile MakeProfile(const TrafficSettings& block, FlowKind kind);

}  // namespace weft
