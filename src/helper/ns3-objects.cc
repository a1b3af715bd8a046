#include "helper/ns3-objects.h"

#include <fmt/format.h>
#include <ns3/channel.h>
#include <ns3/data-rate.h>
#include <ns3/names.h>

#include <iostream>

#include "fabric/switch.h"

namespace weft {
namespace {

std::optional<Rate> DataRateOf(const ns3::Ptr<ns3::Object>& object) {
  ns3::DataRateValue rate;
  if (!object || !object->GetAttributeFailSafe("DataRate", rate) || rate.Get().GetBitRate() == 0)
    return std::nullopt;
  return Rate{rate.Get().GetBitRate()};
}

Rate RateOfPort(const Port& port) {
  const Switch* inside = InnerSwitch(port);
  if (inside == nullptr) return port.GetRate();
  Rate fastest;
  for (PortNumber number = 1; number < inside->PortCount(); ++number)
    fastest = std::max(fastest, inside->GetPort(number).GetRate());
  return fastest;
}

}  // namespace

std::string NameOf(const ns3::Ptr<ns3::Node>& node) {
  const std::string name = ns3::Names::FindName(node);
  return name.empty() ? fmt::format("node{}", node->GetId()) : name;
}

std::string NameOf(const ns3::Ptr<ns3::NetDevice>& device) {
  const std::string type = device->GetInstanceTypeId().GetName();
  if (!device->GetNode()) return "a device on no node (" + type + ")";
  return fmt::format("device {} of {} ({})", device->GetIfIndex(), NameOf(device->GetNode()), type);
}

std::optional<Rate> RateOf(const ns3::Ptr<ns3::NetDevice>& device) {
  if (const ns3::Ptr<Port> port = ns3::DynamicCast<Port>(device)) {
    const Rate rate = RateOfPort(*port);
    return rate.bitsPerSecond > 0 ? std::optional(rate) : std::nullopt;
  }
  const std::optional<Rate> own = DataRateOf(device);
  return own ? own : DataRateOf(device->GetChannel());
}

void Tell(const Warnings& warnings) {
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
}

void TellOfStorms() {
  theLedger.storm = false;
  theLedger.onStorm = [] {
    Tell(
        {fmt::format("a flood has not ended (a broadcast storm), so Weft has stopped the simulator at {}; "
                     "the results are incomplete",
                     ToString(Now()))});
  };
}

}  // namespace weft
