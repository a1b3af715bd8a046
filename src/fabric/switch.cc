#include "fabric/switch.h"

#include <ns3/channel.h>
#include <ns3/simulator.h>

#include <algorithm>
#include <utility>

#include "engine/division.h"
#include "engine/event-loop.h"
#include "fabric/queues/shared-buffer.h"
#include "fabric/trace-accessor.h"
#include "fabric/wire/headers.h"

namespace weft {
namespace {

void DeclareStorm() {
  if (!std::exchange(theLedger.storm, true) && theLedger.onStorm != nullptr) theLedger.onStorm();
  ns3::Simulator::Stop();
}

/// A sound flood leaves each port of the network at most once.
void CheckFloods(uint64_t ports) {
  constexpr uint64_t kTolerance = 4;
  if (theLedger.floodCopies > kTolerance * (theLedger.floods + 1) * ports) DeclareStorm();
}

void NoteFlood(bool isNew, size_t copies, uint64_t ports) {
  Ledger& ledger = *detail::ledger;
  ledger.floods += isNew ? 1 : 0;
  ledger.floodCopies += copies;
  if (!IsDivided()) return CheckFloods(ports);
  // Only at the end of a window are the counts the same with any number of threads. One check there will do.
  if (Now() < ledger.floodsNoted) return;
  ledger.floodsNoted = WindowEnd();
  Defer([ports] {
    if (std::exchange(theLedger.floodsChecked, WindowEnd()) != WindowEnd())
      AfterWindow([ports] { CheckFloods(ports); });
  });
}

}  // namespace

NS_OBJECT_ENSURE_REGISTERED(Switch);

ns3::TypeId Switch::GetTypeId() {
  static const ns3::TypeId id =
      ns3::TypeId("weft::Switch")
          .SetParent<Device>()
          .SetGroupName("Weft")
          .AddTraceSource("Route", "A route has changed", AccessTrace<Switch>([](Switch & device) -> auto& {
                            return device.m_seldom->routeTrace;
                          }),
                          "weft::Switch::RouteCallback")
          .AddTraceSource(
              "PortStatus", "A port has a new role or state",
              AccessTrace<Switch>([](Switch & device) -> auto& { return device.m_seldom->portTrace; }),
              "weft::Switch::PortStatusCallback");
  return id;
}

Switch::Switch() : m_seldom(std::make_unique<Seldom>(this)) {}
Switch::~Switch() = default;

void Switch::ExpectPorts(size_t count) {
  m_ports.reserve(count);
  m_seldom->everyPort.reserve(count);
}

void Switch::AddPort(Port& port) {
  m_ports.push_back(&port);
  if (!port.HasCarrier()) ++m_portsDown;
  m_seldom->everyPort.push_back(PortCount());
  port.SetOwner(this, PortCount());
}

void Switch::SetNetworkSize(NetworkSize size) {
  // A frame that is turned back by a failure can meet each switch twice.
  constexpr uint64_t kMostCounted = 65000;
  m_mostHops = static_cast<uint16_t>(std::min(2 * size.switches + 255, kMostCounted));
  m_seldom->size = size;
}

void Switch::SetBuffer(SharedBuffer* buffer) {
  m_seldom->buffer = buffer;
  NoteManner();
}

void Switch::SetPower(bool on) {
  if (on == m_power) return;
  m_power = on;
  NoteManner();
  if (on) {
    m_portsDown = static_cast<uint16_t>(
        std::count_if(m_ports.begin(), m_ports.end(), [](const Port* port) { return !port->HasCarrier(); }));
    return PowerOn();
  }
  m_seldom->release.Cancel();
  DropAll(m_seldom->delayed, DropReason::SwitchDown);
  m_seldom->delayedFrom.clear();
  PowerOff();
}

void Switch::Arrive(FramePtr&& frame, PortNumber in) {
  if (m_direct && frame->Notes().hops <= m_mostHops) return Receive(std::move(frame), in);
  ArriveUnusually(std::move(frame), in);
}

[[gnu::noinline]] void Switch::ArriveUnusually(FramePtr&& frame, PortNumber in) {
  if (!m_power) return Drop(std::move(frame), DropReason::SwitchDown);
  if (frame->Notes().hops > m_mostHops) {
    if (wire::EthernetOf(*frame).destination.Get().IsGroup()) AfterWindow(DeclareStorm);
    return Drop(std::move(frame), DropReason::Loop);
  }
  NoteEntry(*frame, in);
  if (m_delay == 0s) return ReceiveIntoBuffer(std::move(frame), in);
  frame->m_moment = Now() + m_delay;
  m_seldom->release.SetNoLaterThan(frame->m_moment);
  m_seldom->delayed.Push(std::move(frame));
  m_seldom->delayedFrom.push_back(in);
}

void Switch::ReceiveIntoBuffer(FramePtr&& frame, PortNumber in) {
  SharedBuffer* buffer = m_seldom->buffer;
  if (buffer != nullptr) buffer->BeginArrival(*frame, in);
  Receive(std::move(frame), in);
  if (buffer != nullptr) buffer->EndArrival();
}

void Switch::Release() {
  while (!m_seldom->delayed.Empty() && m_seldom->delayed.Front()->m_moment == Now()) {
    const PortNumber in = m_seldom->delayedFrom.front();
    m_seldom->delayedFrom.pop_front();
    // Otherwise the frame could teach a port that the switch has just been told is dead.
    if (HasCarrier(in)) {
      ReceiveIntoBuffer(m_seldom->delayed.Pop(), in);
    } else {
      Drop(m_seldom->delayed.Pop(), DropReason::LinkDown);
    }
  }
  if (!m_seldom->delayed.Empty()) m_seldom->release.Set(m_seldom->delayed.Front()->m_moment);
}

void Switch::OnCarrier(Port& port) {
  m_portsDown = static_cast<uint16_t>(port.HasCarrier() ? m_portsDown - 1 : m_portsDown + 1);
  if (m_power) PortChanged(port.Number(), port.HasCarrier());
}

void Switch::Flood(FramePtr frame, PortNumber in, const std::vector<PortNumber>& ports) {
  std::vector<PortNumber>& order = m_seldom->floodOrder;
  order.clear();
  // Asking each port itself has them all fetched at once.
  for (const PortNumber port : ports) {
    if (port != in && GetPort(port).HasCarrier() && !WouldRelay(*frame, port)) order.push_back(port);
  }
  if (order.empty()) {
    const bool group = wire::EthernetOf(*frame).destination.Get().IsGroup();
    // A flow's frame may be wrapped in a flood, and the end of each of its copies must be heard of.
    if (group && frame->Notes().flow == 0) return Consume(std::move(frame));
    return Drop(std::move(frame), group ? DropReason::Duplicate : DropReason::NoRoute);
  }
  m_random.Shuffle(order);
  NoteFlood(!frame->Notes().flooded, order.size(), m_seldom->size.ports);
  frame->Notes().flooded = true;
  for (size_t i = 0; i + 1 < order.size(); ++i) Send(CopyFrame(*frame), order[i]);
  Send(std::move(frame), order.back());
}

ns3::Ptr<ns3::Channel> Switch::GetChannel() const { return nullptr; }

bool Switch::SendFrom(ns3::Ptr<ns3::Packet> /*packet*/, const ns3::Address& /*source*/,
                      const ns3::Address& /*destination*/, uint16_t /*type*/) {
  return false;
}

void Switch::DoDispose() {
  m_seldom->routeTrace = {};
  m_seldom->portTrace = {};
  SetPower(false);
  Device::DoDispose();
}

Switch* InnerSwitch(const Port& port) {
  PortOwner* owner = port.IsInternal() ? port.Peer()->Owner() : nullptr;
  return owner != nullptr ? dynamic_cast<Switch*>(&owner->RealOwner()) : nullptr;
}

}  // namespace weft
