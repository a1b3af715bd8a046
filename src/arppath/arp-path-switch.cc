#include "arppath/arp-path-switch.h"

#include <ns3/trace-source-accessor.h>

namespace weft {

using Message = ArpPathMessage;
using RepairKind = ArpPathSettings::Repair;

NS_OBJECT_ENSURE_REGISTERED(ArpPathSwitch);

ns3::TypeId ArpPathSwitch::GetTypeId() {
  static const ns3::TypeId id =
      ns3::TypeId("weft::ArpPathSwitch")
          .SetParent<Switch>()
          .SetGroupName("Weft")
          .AddConstructor<ArpPathSwitch>()
          .AddTraceSource("Repair", "The switch tries to repair a path",
                          ns3::MakeTraceSourceAccessor(&ArpPathSwitch::m_repairTrace),
                          "weft::ArpPathSwitch::RepairCallback");
  return id;
}

ArpPathSwitch::ArpPathSwitch(const ArpPathSettings& settings)
    : m_table(settings),
      m_pending(settings, settings.repair == RepairKind::PathFail,
                [this](MacAddress source, MacAddress destination) { AttemptRepair(source, destination); }),
      m_settings(settings) {}

void ArpPathSwitch::Receive(FramePtr&& frame, PortNumber in) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const MacAddress source = ethernet.source;
  const bool isMessage = ethernet.type == Message::kEtherType;
  isMessage ? m_neighbours.HeardSwitch(in) : m_neighbours.HeardHost(source, in);

  if (isMessage && Message::Of(*frame).operation == Message::Hello) {
    Consume(std::move(frame));
  } else if (ethernet.destination.Get().IsGroup()) {
    m_contenders.emplace_back(std::move(frame), in);
    m_race.SetNoLaterThan(Now());
  } else if (isMessage || ethernet.type == wire::Ethernet::kArp) {  // a reply
    m_table.Learn(source, in);
    const bool arrived = isMessage && m_neighbours.PortOfHost(ethernet.destination) != 0;
    arrived ? Consume(std::move(frame)) : Forward(std::move(frame), in);
    Learnt(source);
  } else {
    Forward(std::move(frame), in);
  }
}

/// Takes the copies that have arrived in this very picosecond in random order. In the order of their events,
/// every switch of a symmetric fabric would choose the copy from the same core.
void ArpPathSwitch::SettleRace() {
  GetRandom().Shuffle(m_contenders);
  for (auto& [frame, in] : m_contenders) {
    GetPort(in).HasCarrier() ? ReceiveFlood(std::move(frame), in)
                             : Drop(std::move(frame), DropReason::LinkDown);
  }
  m_contenders.clear();
}

void ArpPathSwitch::ReceiveFlood(FramePtr frame, PortNumber in) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  if (ethernet.type == Message::kEtherType) return ReceiveRepair(std::move(frame), in);
  const MacAddress source = ethernet.source;
  if (!m_table.Lock(source, in)) return Drop(std::move(frame), DropReason::Duplicate);
  Flood(std::move(frame), in);
  Learnt(source);
}

void ArpPathSwitch::Forward(FramePtr&& frame, PortNumber in) {
  const MacAddress destination = wire::EthernetOf(*frame).destination;
  const PortNumber out = m_table.Use(destination);
  // A frame turns back only if a flood has just moved its path; the neighbour, which that flood passed
  // first, knows the way on. Otherwise the two switches point at each other.
  if (out != 0 && (out != in || m_table.IsLocked(destination))) return Send(std::move(frame), out);
  m_table.Forget(destination);
  Miss(std::move(frame), in);
}

void ArpPathSwitch::Miss(FramePtr&& frame, PortNumber in) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  if (const PortNumber port = m_neighbours.PortOfHost(ethernet.destination)) {
    m_table.Learn(ethernet.destination, port);
    return Send(std::move(frame), port);
  }
  if (m_settings.repair == RepairKind::None || ethernet.type == Message::kEtherType) {
    return Drop(std::move(frame), DropReason::NoRoute);
  }
  Repair(std::move(frame), in);
}

void ArpPathSwitch::Repair(FramePtr&& frame, PortNumber /*in*/) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  // Under path-fail the new path starts at the source's edge switch, and may never reach any other.
  const bool hold =
      m_settings.repair == RepairKind::Distributed || m_neighbours.PortOfHost(ethernet.source) != 0;
  m_pending.Miss(std::move(frame), hold);
}

void ArpPathSwitch::Learnt(MacAddress address) {
  if (m_pending.Empty() || !m_table.Knows(address)) return;
  FrameQueue released;
  m_pending.Finish(address, released);
  while (!released.Empty()) Forward(released.Pop(), 0);
}

// Repair.

void ArpPathSwitch::AttemptRepair(MacAddress source, MacAddress destination) {
  m_repairTrace(source, destination);
  if (m_settings.repair == RepairKind::Distributed) {
    BeginFlood(Message::RecoveryRequest, Mac(), source, destination);
  } else if (m_neighbours.PortOfHost(source) != 0) {
    BeginFlood(Message::PathRequest, source, source, destination);
  } else {
    BeginFlood(Message::PathFail, Mac(), source, destination);
  }
}

void ArpPathSwitch::BeginFlood(Message::Operation operation, MacAddress name, MacAddress source,
                               MacAddress destination) {
  FramePtr frame = Message::Make(Message::kGroup, name, operation, source, destination, ++m_sequence);
  if (name != Mac()) m_table.Lock(name, m_neighbours.PortOfHost(name), m_sequence);
  Flood(std::move(frame), 0, m_neighbours.SwitchPorts());
}

void ArpPathSwitch::ReceiveRepair(FramePtr frame, PortNumber in) {
  const Message message = Message::Of(*frame);
  const MacAddress sender = wire::EthernetOf(*frame).source;
  if (sender == Mac() || m_neighbours.PortOfHost(sender) != 0 ||
      !m_table.Lock(sender, in, message.sequence)) {
    return Drop(std::move(frame), DropReason::Duplicate);
  }
  Flood(std::move(frame), in, m_neighbours.SwitchPorts());
  Learnt(sender);
  Answer(message.operation, message.source, message.destination);
}

/// Takes the next step of a repair, if this is the edge switch that it falls to.
void ArpPathSwitch::Answer(uint16_t operation, MacAddress source, MacAddress destination) {
  const PortNumber port = m_neighbours.PortOfHost(operation == Message::PathFail ? source : destination);
  if (port == 0 || !GetPort(port).HasCarrier()) return;
  if (operation == Message::PathFail) {
    BeginFlood(Message::PathRequest, source, source, destination);
  } else if (operation == Message::PathRequest && !m_table.IsLocked(destination)) {
    Forward(Message::Make(source, destination, Message::PathReply, source, destination), 0);
  } else if (operation != Message::RecoveryReply) {
    // A Path_Reply would be refused while the destination is locked, so then that answer is flooded too.
    BeginFlood(Message::RecoveryReply, destination, source, destination);
  }
}

// Neighbours.

void ArpPathSwitch::AddHost(MacAddress host, PortNumber port) {
  m_neighbours.SetPortCount(PortCount());
  m_neighbours.HeardHost(host, port);
}

bool ArpPathSwitch::HearHost(MacAddress source, PortNumber in) {
  m_neighbours.HeardHost(source, in);
  return m_neighbours.PortOfHost(source) == in;
}

void ArpPathSwitch::PowerOn() {
  m_neighbours.SetPortCount(PortCount());
  OnHelloInterval();
}

void ArpPathSwitch::PowerOff() {
  m_hello.Cancel();
  for (auto& contender : m_contenders) Drop(std::move(contender.first), DropReason::SwitchDown);
  m_contenders.clear();
  m_pending.Abandon(DropReason::SwitchDown);
  for (PortNumber port = 1; port <= PortCount(); ++port) m_table.Flush(port);
}

void ArpPathSwitch::PortChanged(PortNumber number, bool up) {
  up ? SendHello(number) : m_table.Flush(number);
}

void ArpPathSwitch::OnHelloInterval() {
  m_hello.Set(Now() + m_settings.helloInterval);
  for (const PortNumber port : m_neighbours.SwitchPorts()) {
    if (m_neighbours.CountSilence(GetPort(port)) == m_settings.helloMisses) m_table.Flush(port);
  }
  for (PortNumber port = 1; port <= PortCount(); ++port) SendHello(port);
}

void ArpPathSwitch::SendHello(PortNumber out) {
  if (GetPort(out).HasCarrier() && !GetPort(out).IsInternal()) {
    Send(Message::Make(Message::kGroup, Mac(), Message::Hello), out);
  }
}

}  // namespace weft
