#include "fabric/headers.h"

namespace weft::wire {

size_t FindIpv4(const Frame& frame) {
  constexpr uint16_t kMpls = 0x8847;
  uint16_t type = EthernetOf(frame).type;
  for (size_t at = kNetwork; at + sizeof(Ipv4) <= frame.Stored();) {
    if (type == Ethernet::kIpv4) return frame.Data()[at] >> 4 == 4 ? at : 0;
    if (type == Ethernet::kVlan || type == Ethernet::kServiceVlan) {
      type = At<U16>(frame, at + 2);
      at += 4;
    } else if (type == RouteShim::kEtherType) {
      type = At<RouteShim>(frame, at).next;
      at += std::max<size_t>(At<RouteShim>(frame, at).length, sizeof(RouteShim));
    } else if (type == TelemetryPreamble::kEtherType) {
      type = At<TelemetryPreamble>(frame, at).next;
      at += sizeof(TelemetryPreamble) + At<TelemetryPreamble>(frame, at).count * sizeof(TelemetryTag);
    } else if (type == kMpls) {
      if ((frame.Data()[at + 2] & 1) != 0) type = Ethernet::kIpv4;
      at += 4;
    } else {
      return 0;
    }
  }
  return 0;
}

}  // namespace weft::wire
