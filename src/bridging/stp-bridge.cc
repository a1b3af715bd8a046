#include "bridging/stp-bridge.h"

namespace weft {
namespace {

constexpr Duration kHoldTime = 1s;
constexpr Duration kAgeIncrement = 1s;

}  // namespace

void StpBridge::ReceiveBpdu(const Bpdu& bpdu, PortNumber in) {
  PortState& port = At(in);
  if (!port.enabled) return;
  if (bpdu.type == Bpdu::Notification) {
    if (!IsDesignated(in)) return;
    DetectChange();
    port.acknowledge = true;
    return SendConfiguration(in);
  }
  // 8.6.2.2: worse news is not believed, even from the same sender, until the old has aged out.
  if (port.designated < bpdu.Vector()) return SendConfiguration(in);
  port.designated = bpdu.Vector();
  port.born = Now() - Bpdu::kTick * bpdu.messageAge.Get();
  port.messageAge.Set(std::max(port.born + Settings().maxAge, Now()));
  Reselect();
  if (in != m_rootPort) return;
  SetChanging(bpdu.Has(Bpdu::TopologyChange));
  SendConfigurations();
  if (bpdu.Has(Bpdu::ChangeAcknowledged)) {
    m_changeDetected = false;
    m_notify.Cancel();
  }
}

// The tree (8.6.7 to 8.6.13).

void StpBridge::Reselect() {
  const bool wasRoot = m_rootPort == 0;
  SelectRoot();
  for (PortState& port : m_states) {
    if (IsDesignated(port.number) || Offer(port.number) < port.designated)
      port.designated = Offer(port.number);
  }
  for (const PortState& port : m_states) SelectState(port.number);
  if (m_rootPort == 0 && !wasRoot) {
    m_notify.Cancel();
    DetectChange();
    OnHello();
  } else if (m_rootPort != 0 && wasRoot) {
    m_hello.Cancel();
    m_changeEnds.Cancel();
    if (m_changeDetected) Notify();
  }
}

void StpBridge::SelectRoot() {
  PriorityVector best{Id(), 0, Id(), 0};
  m_rootPort = 0;
  for (const PortState& port : m_states) {
    const PriorityVector path = port.designated.Plus(SetupOf(port.number).cost);
    if (!port.enabled || IsDesignated(port.number) || !(path < best)) continue;
    best = path;
    m_rootPort = port.number;
  }
  m_root = best.root;
  m_rootCost = best.cost;
}

void StpBridge::SelectState(PortNumber number) {
  PortState& port = At(number);
  if (!port.enabled) return;
  const State state = StateOf(number);
  if (number != m_rootPort && !IsDesignated(number)) {
    SetStatus(number, Role::Alternate, State::Discarding);
    port.forwardDelay.Cancel();
    port.acknowledge = false;
    if (state >= State::Learning) DetectChange();
    return;
  }
  if (IsDesignated(number)) port.messageAge.Cancel();
  const Role role = number == m_rootPort ? Role::Root : Role::Designated;
  if (state != State::Discarding) return SetStatus(number, role, state);
  if (SetupOf(number).edge) return SetStatus(number, role, State::Forwarding);
  SetStatus(number, role, State::Listening);
  port.forwardDelay.Set(Now() + Settings().forwardDelay);
}

void StpBridge::Advance(PortNumber number) {
  if (StateOf(number) == State::Listening) {
    SetStatus(number, RoleOf(number), State::Learning);
    return At(number).forwardDelay.Set(Now() + Settings().forwardDelay);
  }
  SetStatus(number, RoleOf(number), State::Forwarding);
  const auto designated = [&](const PortState& port) { return port.enabled && IsDesignated(port.number); };
  if (std::any_of(m_states.begin(), m_states.end(), designated)) DetectChange();
}

void StpBridge::Expire(PortNumber number) {
  At(number).designated = Offer(number);
  Reselect();
}

// Sending (8.6.1 and 8.6.4).

void StpBridge::OnHello() {
  SendConfigurations();
  m_hello.Set(Now() + Settings().helloTime);
}

void StpBridge::SendConfigurations() {
  for (const PortState& port : m_states) SendConfiguration(port.number);
}

void StpBridge::SendConfiguration(PortNumber number) {
  PortState& port = At(number);
  if (!port.enabled || !IsDesignated(number)) return;
  if (Now() < port.heldUntil) return port.hold.SetNoLaterThan(port.heldUntil);
  const Duration age = m_rootPort == 0 ? 0s : Now() - At(m_rootPort).born + kAgeIncrement;
  if (age >= Settings().maxAge) return;
  const int flags =
      (m_changing ? Bpdu::TopologyChange : 0) | (port.acknowledge ? Bpdu::ChangeAcknowledged : 0);
  SendBpdu(number, Bpdu::Configuration, static_cast<uint8_t>(flags), Offer(number), age);
  port.acknowledge = false;
  port.heldUntil = Now() + kHoldTime;
  port.hold.Cancel();
}

// Topology changes (8.6.14).

void StpBridge::DetectChange() {
  if (m_rootPort == 0) {
    SetChanging(true);
    m_changeEnds.Set(Now() + Settings().maxAge + Settings().forwardDelay);
  } else if (!m_changeDetected) {
    Notify();
  }
  m_changeDetected = true;
}

void StpBridge::Notify() {
  SendBpdu(m_rootPort, Bpdu::Notification, 0, {}, 0s);
  m_notify.Set(Now() + Settings().helloTime);
}

void StpBridge::EndChange() {
  m_changeDetected = false;
  SetChanging(false);
}

void StpBridge::SetChanging(bool changing) {
  m_changing = changing;
  SetAgeing(changing ? std::min(Settings().forwardDelay, Settings().ageingTime) : Settings().ageingTime);
}

// Ports and power (8.8).

void StpBridge::Reset(PortNumber number, bool enabled) {
  PortState& port = At(number);
  port.enabled = enabled;
  port.acknowledge = false;
  port.designated = Offer(number);
  for (Alarm* alarm : {&port.messageAge, &port.forwardDelay, &port.hold}) alarm->Cancel();
  SetStatus(number, Role::Disabled, State::Discarding);
}

void StpBridge::PortChanged(PortNumber number, bool up) {
  Reset(number, up);
  Reselect();
}

void StpBridge::PowerOn() {
  while (m_states.size() < PortCount())
    m_states.emplace_back(*this, static_cast<PortNumber>(m_states.size() + 1));
  m_rootPort = 0;
  for (const PortState& port : m_states) Reset(port.number, GetPort(port.number).HasCarrier());
  Reselect();
  OnHello();
}

void StpBridge::PowerOff() {
  for (const PortState& port : m_states) Reset(port.number, false);
  for (Alarm* alarm : {&m_hello, &m_notify, &m_changeEnds}) alarm->Cancel();
  EndChange();
}

}  // namespace weft
