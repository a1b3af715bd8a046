// A stream of messages into a switch: the codec, the tables, and through packet-outs the pipeline.

#include <ns3/simulator.h>

#include "engine/event-loop.h"
#include "entry.h"
#include "fabric/link.h"
#include "openflow/openflow-switch.h"
#include "openflow/wire/codec.h"

namespace {

using namespace weft;

struct Controller final : of::Connection, PortOwner {
  void Send(of::Message&& message) override {
    const of::Octets bytes = of::Encode(message);
    Require(of::Decode(bytes.data(), bytes.size()).body.index() == message.body.index());
  }
  void Arrive(FramePtr&& frame, PortNumber /*in*/) override { Deliver(std::move(frame)); }
};

/// Three ports, which end at `far`. It lasts as long as the process.
of::OpenFlowSwitch& MakeSwitch(Controller& far) {
  UseScheduler("wheel");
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
  return *device;
}

}  // namespace

void Fuzz(std::string_view bytes) {
  static Controller controller;
  static of::OpenFlowSwitch& device = MakeSwitch(controller);
  device.SetPower(true);
  device.GetDatapath().Attach(controller);
  while (bytes.size() >= 4) {
    const auto* start = reinterpret_cast<const uint8_t*>(bytes.data());
    const size_t length = std::clamp<size_t>(start[2] << 8 | start[3], 4, bytes.size());
    of::Message message = of::Decode(start, length);
    const of::Octets again = of::Encode(message);
    Require(again.size() == length && of::Encode(of::Decode(again.data(), length)) == again);
    device.GetDatapath().Handle(std::move(message), controller);
    bytes.remove_prefix(length);
  }
  ns3::Simulator::Stop(ToTime(1s));
  ns3::Simulator::Run();
  device.GetDatapath().Detach(controller);
  device.SetPower(false);
  Require(theLedger.counts.Outstanding() == Frames().InUse());
}
