#include "fabric/switch.h"

#include <ns3/channel.h>
#include <ns3/simulator.h>
#include <ns3/trace-source-accessor.h>

#include <utility>

#include "fabric/wire/headers.h"

namespace weft {
namespace {

void DeclareStorm() {
  if (!std::exchange(theLedger.storm, true) && theLedger.onStorm != nullptr) theLedger.onStorm();
  ns3::Simulator::Stop();
}

}  // namespace

NS_OBJECT_ENSURE_REGISTERED(Switch);

ns3::TypeId Switch::GetTypeId() {
  static const ns3::TypeId id =
      ns3::TypeId("weft::Switch")
          .SetParent<Device>()
          .SetGroupName("Weft")
          .AddTraceSource("Route", "A route has changed", ns3::MakeTraceSourceAccessor(&Switch::m_routeTrace),
                          "weft::Switch::RouteCallback")
          .AddTraceSource("PortStatus", "A port has a new role or state",
                          ns3::MakeTraceSourceAccessor(&Switch::m_portTrace),
                          "weft::Switch::PortStatusCallback");
  return id;
}

void Switch::AddPort(Port& port) {
  m_ports.push_back(&port);
  m_everyPort.push_back(PortCount());
  port.SetOwner(this, PortCount());
}

void Switch::SetNetworkSize(NetworkSize size) {
  // A frame that is turned back by a failure can meet each switch twice.
  constexpr uint64_t kMostCounted = 65000;
  m_mostHops = static_cast<uint16_t>(std::min(2 * size.switches + 255, kMostCounted));
  m_networkPorts = size.ports;
  m_networkSwitches = size.switches;
}

void Switch::SetPower(bool on) {
  if (on == m_power) return;
  m_power = on;
  if (on) return PowerOn();
  m_release.Cancel();
  DropAll(m_delayed, DropReason::SwitchDown);
  m_delayedFrom.clear();
  PowerOff();
}

void Switch::Arrive(FramePtr&& frame, PortNumber in) {
  Prefetch(m_ports.data(), 128);
  if (m_power && !m_stub && m_delay == 0s && frame->Notes().hops <= m_mostHops)
    return Receive(std::move(frame), in);
  ArriveUnusually(std::move(frame), in);
}

[[gnu::noinline]] void Switch::ArriveUnusually(FramePtr&& frame, PortNumber in) {
  if (!m_power) return Drop(std::move(frame), DropReason::SwitchDown);
  if (frame->Notes().hops > m_mostHops) {
    if (wire::EthernetOf(*frame).destination.Get().IsGroup()) DeclareStorm();
    return Drop(std::move(frame), DropReason::Loop);
  }
  NoteEntry(*frame, in);
  if (m_delay == 0s) return Receive(std::move(frame), in);
  frame->m_moment = Now() + m_delay;
  m_release.SetNoLaterThan(frame->m_moment);
  m_delayed.Push(std::move(frame));
  m_delayedFrom.push_back(in);
}

void Switch::Release() {
  while (!m_delayed.Empty() && m_delayed.Front()->m_moment == Now()) {
    const PortNumber in = m_delayedFrom.front();
    m_delayedFrom.pop_front();
    // Otherwise the frame could teach a port that the switch has just been told is dead.
    if (GetPort(in).HasCarrier()) {
      Receive(m_delayed.Pop(), in);
    } else {
      Drop(m_delayed.Pop(), DropReason::LinkDown);
    }
  }
  if (!m_delayed.Empty()) m_release.Set(m_delayed.Front()->m_moment);
}

void Switch::OnCarrier(Port& port) {
  if (m_power) PortChanged(port.Number(), port.HasCarrier());
}

void Switch::Flood(FramePtr frame, PortNumber in, const std::vector<PortNumber>& ports) {
  m_floodOrder.clear();
  for (const PortNumber port : ports) {
    if (port != in && GetPort(port).HasCarrier() && !WouldRelay(*frame, port)) m_floodOrder.push_back(port);
  }
  if (m_floodOrder.empty()) {
    const bool group = wire::EthernetOf(*frame).destination.Get().IsGroup();
    if (group) return Consume(std::move(frame));
    return Drop(std::move(frame), DropReason::NoRoute);
  }
  m_random.Shuffle(m_floodOrder);

  // A sound flood leaves each port of the network at most once.
  constexpr uint64_t kTolerance = 4;
  if (!frame->Notes().flooded) ++theLedger.floods;
  frame->Notes().flooded = true;
  theLedger.floodCopies += m_floodOrder.size();
  if (theLedger.floodCopies > kTolerance * (theLedger.floods + 1) * m_networkPorts) DeclareStorm();

  for (size_t i = 0; i + 1 < m_floodOrder.size(); ++i) Send(CopyFrame(*frame), m_floodOrder[i]);
  Send(std::move(frame), m_floodOrder.back());
}

ns3::Ptr<ns3::Channel> Switch::GetChannel() const { return nullptr; }

bool Switch::SendFrom(ns3::Ptr<ns3::Packet> /*packet*/, const ns3::Address& /*source*/,
                      const ns3::Address& /*destination*/, uint16_t /*type*/) {
  return false;
}

void Switch::DoDispose() {
  m_routeTrace = {};
  m_portTrace = {};
  SetPower(false);
  Device::DoDispose();
}

}  // namespace weft
