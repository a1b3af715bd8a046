#pragma once

#include <cstdint>
#include <string>

#include "settings/codec.h"

namespace weft {

struct MacAddress {
  uint64_t bits = 0;  ///< the first byte on the wire is bits 47 to 40

  /// Multicast or broadcast.
  constexpr bool IsGroup() const { return (bits >> 40 & 1) != 0; }
  friend constexpr bool operator==(MacAddress a, MacAddress b) { return a.bits == b.bits; }
  friend constexpr bool operator!=(MacAddress a, MacAddress b) { return a.bits != b.bits; }
};

constexpr MacAddress kBroadcast{0xffff'ffff'ffff};

/// Switches have locally administered addresses that end in their datapath id.
constexpr MacAddress SwitchAddress(uint32_t datapathId) { return {0x0257'0000'0000 | uint64_t{datapathId}}; }
constexpr uint32_t DatapathId(MacAddress address) { return static_cast<uint32_t>(address.bits); }
constexpr bool IsSwitchAddress(MacAddress address) {
  return address.bits >> 32 == SwitchAddress(0).bits >> 32;
}

/// An IPv4 address.
struct IpAddress {
  uint32_t bits = 0;

  friend constexpr bool operator==(IpAddress a, IpAddress b) { return a.bits == b.bits; }
  friend constexpr bool operator!=(IpAddress a, IpAddress b) { return a.bits != b.bits; }
};

std::string ToString(MacAddress address);
std::string ToString(IpAddress address);

WEFT_DECLARE_CODEC(MacAddress, "MAC address");
WEFT_DECLARE_CODEC(IpAddress, "IPv4 address");

}  // namespace weft
