#include "traffic/profile.h"

#include <fmt/format.h>

#include "fabric/frame.h"
#include "fabric/wire/roce.h"

namespace weft {

Bytes DatagramRoom(uint64_t mtu) { return {mtu - sizeof(wire::Ipv4) - sizeof(wire::Udp)}; }

std::string DescribeMisfit(Bytes payload, Bytes room) {
  return fmt::format("{} bytes do not fit a packet; the most is {}, unless topology.mtu is raised",
                     payload.count, room.count);
}

void RequireFit(Bytes datagram, uint64_t mtu, const Place& place) {
  if (DatagramRoom(mtu) < datagram) throw InputError(place, DescribeMisfit(datagram, DatagramRoom(mtu)));
}

FlowProfile MakeProfile(const TrafficSettings& block, FlowKind kind) {
  FlowProfile profile;
  profile.kind = kind;
  profile.stop = block.stop.value_or(kNever);
  const bool rdma = kind == FlowKind::Rdma;
  constexpr uint64_t kUsualForRoce = 3;
  profile.port = rdma ? wire::Bth::kUdpPort : static_cast<uint16_t>(block.port);
  profile.priority = static_cast<uint8_t>(block.priority.value_or(rdma ? kUsualForRoce : 0));
  profile.rate = block.rate.value_or(Rate{});
  profile.packetSize = block.packetSize.value_or(Bytes{}).count;
  profile.interval = block.interval;
  if (Repeats(kind)) profile.count = block.count.value_or(kEndless);
  if (kind == FlowKind::RequestResponse) profile.requestSize = block.requestSize.count;
  if (IsStream(kind)) profile.tcp = block.tcp.value_or("");
  return profile;
}

}  // namespace weft
