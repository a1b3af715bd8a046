#include "helper/network-helper.h"

#include <fmt/format.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>

#include <algorithm>

#include "helper/host-watch.h"
#include "helper/ns3-objects.h"

namespace weft {

NetworkHelper::NetworkHelper(TopologySettings settings) : m_settings(std::move(settings)) {
  const auto take = [&](const ns3::TypeId& type, const char* name, const char* own, bool leftOpen) {
    ns3::TypeId::AttributeInformation attribute;
    if (leftOpen && type.LookupAttributeByName(name, &attribute) &&
        attribute.initialValue != attribute.originalInitialValue)
      SetAttribute(own, *attribute.initialValue);
  };
  const LinkProperties usual;
  take(Link::GetTypeId(), "DataRate", "Rate", m_settings.link.rate.bitsPerSecond == usual.rate.bitsPerSecond);
  take(Link::GetTypeId(), "Delay", "Delay", m_settings.link.delay == usual.delay);
  take(Link::GetTypeId(), "Loss", "Loss", m_settings.link.loss == usual.loss);
  take(Port::GetTypeId(), "Mtu", "Mtu", m_settings.fabric.mtu == FabricSettings().mtu);
}

void NetworkHelper::SetAttribute(const std::string& name, const ns3::AttributeValue& value) {
  static const std::vector<std::string> names{"Rate",         "FabricRate", "Delay", "Queue",
                                              "EcnThreshold", "Loss",       "Mtu",   "SwitchDelay",
                                              "Detection",    "Relay"};
  if (std::count(names.begin(), names.end(), name) == 0)
    throw InputError({}, fmt::format("the helper has no attribute {}{}", Quoted(name), Suggest(name, names)));
  AttributeValues values;
  values.Set(name, value);
  Section section = SectionOf(m_settings);
  Warnings warnings;
  m_settings.origin.keys.merge(values.ApplyTo(section, "helper", warnings).keys);
  Tell(warnings);
}

uint64_t NetworkHelper::Seed() const { return m_seed.value_or(ns3::RngSeedManager::GetRun()); }

std::unique_ptr<Network> NetworkHelper::Build(Topology topology, const SchemeFactory::Made& scheme,
                                              Warnings warnings, const ns3::NodeContainer& nodes) const {
  for (const FixedRoute& route : m_routes) scheme.scheme->AddRoute(route);
  scheme.Check(topology, m_settings.fabric, warnings);
  Tell(warnings);
  TellOfStorms();
  auto network = std::make_unique<Network>(std::move(topology), scheme.scheme,
                                           NetworkSettings{m_settings.fabric, Seed()}, nodes);
  network->Keep(std::make_shared<HostWatch>(*network));
  return network;
}

std::shared_ptr<Network> NetworkHelper::Share(std::unique_ptr<Network> network) {
  std::shared_ptr<Network> shared = std::move(network);
  ns3::Simulator::ScheduleDestroy([shared] {});
  return shared;
}

}  // namespace weft
