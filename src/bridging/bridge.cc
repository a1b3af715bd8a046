#include "bridging/bridge.h"

#include <algorithm>

namespace weft {

NS_OBJECT_ENSURE_REGISTERED(Bridge);

ns3::TypeId Bridge::GetTypeId() {
  static const ns3::TypeId id = ns3::TypeId("weft::Bridge").SetParent<Switch>().SetGroupName("Weft");
  return id;
}

void Bridge::Receive(FramePtr&& frame, PortNumber in) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const MacAddress destination = ethernet.destination;
  if (destination == Bpdu::kGroup) {
    ReceiveBpdu(wire::At<Bpdu>(*frame, wire::kNetwork), in);
    return Consume(std::move(frame));
  }
  // While a tree changes, a stub may take it for two, and get its own server's floods back.
  if (IsStub() && in != PortCount() && ethernet.source.Get() == ServerAddress())
    return Drop(std::move(frame), DropReason::Duplicate);
  if (StateOf(in) >= State::Learning) Learn(ethernet.source, in);
  if (StateOf(in) != State::Forwarding) return Drop(std::move(frame), DropReason::Blocked);

  const Entry* entry = m_entries.Find(destination.bits);
  if (entry == nullptr || !IsAlive(*entry)) return Flood(std::move(frame), in, m_forwarding);
  if (entry->port == in || StateOf(entry->port) != State::Forwarding)
    return Drop(std::move(frame), DropReason::Blocked);
  Send(std::move(frame), entry->port);
}

bool Bridge::IsAlive(const Entry& entry) const {
  return entry.port != 0 && entry.flushes == m_tree[entry.port].flushes && entry.seen >= m_forgottenBefore &&
         Now() - entry.seen < m_ageing;
}

void Bridge::Learn(MacAddress source, PortNumber in) {
  Entry& entry = m_entries[source.bits];
  const bool wasAlive = IsAlive(entry);
  entry = {Now(), m_tree[in].flushes, in};
  if (wasAlive || ++m_aliveAtMost <= m_mostEntries) return;
  if (Now() >= m_countExactUntil) {
    m_aliveAtMost = 0;
    m_countExactUntil = kNever;
    m_entries.ForEach([&](uint64_t, const Entry& each) {
      if (!IsAlive(each)) return;
      ++m_aliveAtMost;
      m_countExactUntil = std::min(m_countExactUntil, each.seen + m_ageing);
    });
  }
  m_mostEntries = std::max(m_mostEntries, m_aliveAtMost);
}

std::optional<std::vector<ListedEntry>> Bridge::ListEntries() const {
  std::vector<ListedEntry> entries;
  for (const uint64_t address : m_entries.SortedKeys()) {
    const Entry& entry = *m_entries.Find(address);
    if (IsAlive(entry)) entries.push_back({ToString(MacAddress{address}), {entry.port}});
  }
  return entries;
}

/// What has aged out must stay forgotten when the time grows again.
void Bridge::SetAgeing(Duration time) {
  m_forgottenBefore = std::max(m_forgottenBefore, Now() - m_ageing);
  if (std::exchange(m_ageing, time) != time) m_countExactUntil = 0s;
}

void Bridge::Configure(uint16_t priority, const std::vector<PortSetup>& ports) {
  m_id = uint64_t{priority} << 48 | Mac().bits;
  m_tree.resize(1);
  for (const PortSetup& setup : ports) m_tree.push_back({setup});
}

void Bridge::SetCost(PortNumber port, uint32_t cost) {
  if (std::exchange(m_tree[port].setup.cost, cost) != cost && HasPower()) Reselect();
}

void Bridge::SetStatus(PortNumber port, Role role, State state) {
  TreePort& tree = m_tree[port];
  if (tree.role == role && tree.state == state) return;
  if (tree.state == State::Forwarding)
    m_forwarding.erase(std::find(m_forwarding.begin(), m_forwarding.end(), port));
  if (state == State::Forwarding) m_forwarding.push_back(port);
  if (role == Role::Disabled || role == Role::Alternate) Flush(port);
  tree.role = role;
  tree.state = state;
  m_lastChange = Now();
  if (!GetPort(port).IsInternal()) ReportPort(StatusOf(port));
}

void Bridge::PowerOff() {
  for (PortNumber port = 1; port <= PortCount(); ++port) SetStatus(port, Role::Disabled, State::Discarding);
}

void Bridge::SendBpdu(PortNumber out, Bpdu::Type type, uint8_t flags, const PriorityVector& vector,
                      Duration age) {
  if (GetPort(out).IsInternal()) return;
  FramePtr frame = Bpdu::Make(type, Mac());
  if (type != Bpdu::Notification) {
    const auto ticks = [](Duration time) { return static_cast<uint16_t>(time / Bpdu::kTick); };
    auto& bpdu = wire::At<Bpdu>(*frame, wire::kNetwork);
    bpdu.flags = flags;
    bpdu.root = vector.root;
    bpdu.rootCost = vector.cost;
    bpdu.bridge = vector.bridge;
    bpdu.port = vector.port;
    bpdu.messageAge = ticks(age);
    bpdu.maxAge = ticks(m_settings.maxAge);
    bpdu.helloTime = ticks(m_settings.helloTime);
    bpdu.forwardDelay = ticks(m_settings.forwardDelay);
  }
  SendControl(std::move(frame), out);
}

bool Bridge::IsSettled() const {
  const auto waits = [](const TreePort& port) {
    return (port.role == Role::Root || port.role == Role::Designated) && port.state != State::Forwarding;
  };
  return Now() - m_lastChange > 2 * m_settings.helloTime && !AnnouncesChange() &&
         std::none_of(m_tree.begin(), m_tree.end(), waits);
}

PortStatus Bridge::StatusOf(PortNumber port) const {
  constexpr std::array<std::string_view, 4> kRoles{"disabled", "root", "designated", "alternate"};
  constexpr std::array<std::string_view, 4> kStates{"discarding", "listening", "learning", "forwarding"};
  return {port, kRoles[static_cast<size_t>(RoleOf(port))], kStates[static_cast<size_t>(StateOf(port))]};
}

std::vector<PortStatus> Bridge::PortStatuses() const {
  std::vector<PortStatus> statuses;
  for (PortNumber port = 1; port <= PortCount(); ++port) {
    if (!GetPort(port).IsInternal()) statuses.push_back(StatusOf(port));
  }
  return statuses;
}

}  // namespace weft
