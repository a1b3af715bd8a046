#pragma once

// The switch that the OpenFlow fuzz targets send their messages to.

#include <ns3/simulator.h>

#include "engine/event-loop.h"
#include "entry.h"
#include "fabric/link.h"
#include "openflow/openflow-switch.h"

namespace weft::fuzz {

struct Sink final : PortOwner {
  void Arrive(FramePtr&& frame, PortNumber /*in*/) override { Deliver(std::move(frame)); }
};

/// Three ports, and a queue on the second. It lasts as long as the process.
inline of::OpenFlowSwitch& MakeSwitch() {
  UseScheduler("wheel");
  static Sink far;
  static auto* kept = new std::vector<ns3::Ptr<ns3::Object>>;
  const auto device = ns3::CreateObject<of::OpenFlowSwitch>();
  for (PortNumber number = 1; number <= 3; ++number) {
    const auto own = ns3::CreateObject<Port>();
    const auto other = ns3::CreateObject<Port>();
    const auto link = ns3::CreateObject<Link>();
    device->AddPort(*own);
    other->SetOwner(&far, number);
    link->Connect(*own, *other, {});
    kept->insert(kept->end(), {device, link});
  }
  device->GetDatapath().AddQueue(2, {});
  return *device;
}

/// Takes the first message off a stream, by the length in its header as far as that can be.
inline of::Octets TakeMessage(std::string_view& bytes) {
  const auto* start = reinterpret_cast<const uint8_t*>(bytes.data());
  const size_t length = std::clamp<size_t>(start[2] << 8 | start[3], 4, bytes.size());
  bytes.remove_prefix(length);
  return {start, start + length};
}

/// Lets frames arrive and short timeouts pass. Then every frame must be accounted for.
inline void RunAndSwitchOff(of::OpenFlowSwitch& device, const std::vector<of::Connection*>& connections) {
  ns3::Simulator::Stop(ToTime(1s));
  ns3::Simulator::Run();
  for (of::Connection* connection : connections) device.GetDatapath().Detach(*connection);
  device.SetPower(false);
  ::Require(theLedger.counts.Outstanding() == Frames().InUse());
}

}  // namespace weft::fuzz
