// A stream of messages into a switch: the codec, the tables, and through packet-outs the pipeline.

#include "openflow-switch.h"
#include "openflow/wire/codec.h"

namespace {

using namespace weft;

struct Controller final : of::Connection {
  void Send(of::Message&& message) override {
    const of::Octets bytes = of::Encode(message);
    Require(of::Decode(bytes.data(), bytes.size()).body.index() == message.body.index());
  }
};

}  // namespace

void Fuzz(std::string_view bytes) {
  static Controller controller;
  static of::OpenFlowSwitch& device = fuzz::MakeSwitch();
  device.SetPower(true);
  device.GetDatapath().Attach(controller);
  while (bytes.size() >= 4) {
    const of::Octets next = fuzz::TakeMessage(bytes);
    of::Message message = of::Decode(next.data(), next.size());
    const of::Octets again = of::Encode(message);
    Require(again.size() == next.size() && of::Encode(of::Decode(again.data(), again.size())) == again);
    device.GetDatapath().Handle(std::move(message), controller);
  }
  fuzz::RunAndSwitchOff(device, {&controller});
}
