#include "helper/bridge/switch-helper.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ns3/names.h>
#include <ns3/node-list.h>
#include <ns3/rng-seed-manager.h>

#include <set>

#include "helper/bridge/bridged-device.h"
#include "helper/ns3-objects.h"
#include "scenario/schemes.h"

namespace weft {
namespace {

constexpr const char* kSwitchHelper = "weft::SwitchHelper";

/// What a Network would keep for a switch. It is aggregated to the switch.
class LoneSwitch : public ns3::Object {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id = ns3::TypeId("weft::LoneSwitch").SetParent<Object>().SetGroupName("Weft");
    return id;
  }

  LoneSwitch(Switch* device, std::shared_ptr<Scheme> scheme) : m_switch(device), m_scheme(std::move(scheme)) {
    m_powerOn.Set(Now());
  }

  void AddPort(const ns3::Ptr<Port>& port, const ns3::Ptr<BridgedDevice>& bridged = nullptr) {
    port->SetMac(m_switch->Mac());
    m_switch->AddPort(*port);
    m_ports.push_back(port);
    if (bridged) m_bridged.push_back(bridged);
  }

 private:
  void PowerOn() {
    Warnings warnings;
    std::vector<LonePort> ports;
    ports.reserve(m_bridged.size());
    for (const ns3::Ptr<BridgedDevice>& bridged : m_bridged) ports.push_back(bridged->Survey(warnings));
    m_scheme->PrepareLoneSwitch(*m_switch, NameOf(m_switch->GetNode()), ports, warnings);
    Tell(warnings);
    m_switch->SetPower(true);
  }

  void DoDispose() override {
    m_powerOn.Cancel();
    m_bridged.clear();
    m_ports.back()->Dispose();
    Object::DoDispose();
  }

  Switch* m_switch;
  std::shared_ptr<Scheme> m_scheme;
  std::vector<ns3::Ptr<Port>> m_ports;  ///< they must outlast the switch's own disposal
  std::vector<ns3::Ptr<BridgedDevice>> m_bridged;
  Alarm m_powerOn = Alarm::For<&LoneSwitch::PowerOn>(this);
};

/// A scheme's settings may name any node, and nothing is known of the links.
Topology EveryNodeAsASwitch() {
  Topology topology;
  for (auto node = ns3::NodeList::Begin(); node != ns3::NodeList::End(); ++node) {
    if (!topology.Find(NameOf(*node))) topology.AddSwitch(NameOf(*node));
  }
  return topology;
}

void CheckDevices(const ns3::Ptr<ns3::Node>& node, const ns3::NetDeviceContainer& devices) {
  constexpr uint32_t kMostPorts = 4093;  // with the node's own, what a spanning tree can number
  if (!node) throw InputError({kSwitchHelper}, "Install was given a null node");
  if (devices.GetN() == 0 || devices.GetN() > kMostPorts) {
    throw InputError({kSwitchHelper}, fmt::format("a switch takes 1 to {} devices, but {} was given {}",
                                                  kMostPorts, NameOf(node), devices.GetN()));
  }
  std::set<ns3::Ptr<ns3::NetDevice>> seen;
  for (uint32_t i = 0; i < devices.GetN(); ++i) {
    const ns3::Ptr<ns3::NetDevice> device = devices.Get(i);
    const std::string objection =
        seen.insert(device).second ? BridgedDevice::Objection(node, device) : "it is listed twice";
    if (!objection.empty())
      throw InputError({kSwitchHelper}, fmt::format("{} cannot be bridged: {}", NameOf(device), objection));
  }
}

/// It rises with the node's id, so that the first node is the root of a tree. No Network's switch has it.
uint32_t LoneDatapathId(const ns3::Ptr<ns3::Node>& node) {
  uint32_t earlier = 0;
  for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    earlier += ns3::DynamicCast<Switch>(node->GetDevice(i)) ? 1 : 0;
  return (0x80 + earlier) << 24 | node->GetId();
}

}  // namespace

SwitchHelper::SwitchHelper(std::string scheme) : m_scheme(std::move(scheme)) {
  Warnings later;
  const std::string reason = m_schemes.Make(m_scheme, later).scheme->WhyNotAlone();
  if (reason.empty()) return;
  std::vector<std::string> able;
  for (const RegisteredScheme& registered : Schemes()) {
    if (registered.make()->WhyNotAlone().empty()) able.push_back(registered.name);
  }
  throw InputError({kSwitchHelper}, fmt::format("{} cannot run on one switch at a time, because {}; install "
                                                "it with weft::FabricHelper, or use one of these: {}",
                                                m_scheme, reason, fmt::join(able, ", ")));
}

ns3::NetDeviceContainer SwitchHelper::Install(const ns3::Ptr<ns3::Node>& node,
                                              const ns3::NetDeviceContainer& devices) const {
  CheckDevices(node, devices);
  Warnings warnings;
  const SchemeFactory::Made made = m_schemes.Make(m_scheme, warnings);
  made.Check(EveryNodeAsASwitch(), {}, warnings);
  Tell(warnings);

  const ns3::Ptr<Switch> device = made.scheme->MakeLoneSwitch();
  const uint32_t id = LoneDatapathId(node);
  device->SetMac(SwitchAddress(id));
  device->SetRandom(Random(ns3::RngSeedManager::GetRun(), "switch", id));
  const auto lone = ns3::CreateObject<LoneSwitch>(ns3::PeekPointer(device), made.scheme);
  device->AggregateObject(lone);
  for (uint32_t i = 0; i < devices.GetN(); ++i) {
    const ns3::Ptr<Port> port = BridgedDevice::Attach(devices.Get(i), m_scheme);
    lone->AddPort(port, devices.Get(i)->GetObject<BridgedDevice>());
  }

  // Like ns-3's bridge, the node answers to the address of its first port.
  const auto own = ns3::CreateObject<Port>();
  own->SetAddress(devices.Get(0)->GetAddress());
  own->SetMtu(devices.Get(0)->GetMtu());
  node->AddDevice(own);
  node->AddDevice(device);
  const auto inside = ns3::CreateObject<Port>();
  inside->SetNode(node);
  lone->AddPort(inside);
  ns3::CreateObject<Link>()->ConnectInternally(*own, *inside);
  return {own};
}

ns3::NetDeviceContainer SwitchHelper::Install(const std::string& nodeName,
                                              const ns3::NetDeviceContainer& devices) const {
  const ns3::Ptr<ns3::Node> node = ns3::Names::Find<ns3::Node>(nodeName);
  if (!node) throw InputError({kSwitchHelper}, "no node has the name " + Quoted(nodeName));
  return Install(node, devices);
}

ns3::Ptr<Switch> SwitchHelper::SwitchOf(const ns3::Ptr<ns3::NetDevice>& device) {
  const ns3::Ptr<Port> port = ns3::DynamicCast<Port>(device);
  return port ? InnerSwitch(*port) : nullptr;
}

}  // namespace weft
