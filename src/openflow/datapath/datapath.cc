// A datapath's power, ports and sessions.

#include "openflow/datapath/datapath.h"

#include <fmt/format.h>

#include "openflow/syntax/word-syntax.h"

namespace weft::of {

Datapath::Datapath(Switch& device, Owner& owner, const ControllerSettings& settings)
    : m_switch(device),
      m_owner(owner),
      m_settings(settings),
      m_buffer(settings.buffers, settings.bufferTime) {}

Datapath::~Datapath() = default;

void Datapath::Introduce(std::string name, std::function<void(bool)> onPower) {
  m_name = std::move(name);
  m_onPower = std::move(onPower);
}

void Datapath::AddQueue(PortNumber port, const QueueSettings& settings) {
  m_queues.try_emplace(port, m_switch.GetPort(port), m_queue).first->second.Add(settings);
}

void Datapath::Remark(std::string remark) {
  constexpr size_t kMostRemarks = 8;
  if (m_remarks.size() < kMostRemarks) m_remarks.insert(std::move(remark));
}

void Datapath::PowerOn() {
  m_mostEntries = MostEntries();
  m_tables = std::make_unique<Tables>(
      m_switch.PortCount(), m_settings.tableSize,
      [this](const FlowEntry& entry, FlowRemoved::Reason reason) { ReportRemoved(entry, reason); },
      Tables::Manner::AsOpenVSwitch);
  m_portConfig.assign(m_switch.PortCount() + 1U, 0);
  m_restricted = false;
  m_config = {};
  m_generation.reset();
  m_started = Now();
  m_salt = m_switch.GetRandom().Next();
  if (m_onPower) m_onPower(true);
}

void Datapath::PowerOff() {
  m_expiry.Cancel();
  m_buffer.Clear(DropReason::SwitchDown);
  for (auto& [port, queues] : m_queues) queues.Flush();
  if (m_onPower) m_onPower(false);
}

void Datapath::PortChanged(PortNumber number) {
  Announce(PortStatus{PortStatus::Modified, Describe(number)}, &AsyncConfig::portStatus,
           PortStatus::Modified);
}

bool Datapath::IsLive(uint32_t port) const {
  if (port == kController) return !m_connections.empty();
  if (!IsPort(port)) return port == kLocal;
  return m_switch.GetPort(static_cast<PortNumber>(port)).HasCarrier() &&
         (m_portConfig[port] & PortDescription::kDown) == 0;
}

PortDescription Datapath::Describe(PortNumber number) const {
  // Full duplex at 10 Mb/s, 100 Mb/s, 1, 10, 40 and 100 Gb/s and 1 Tb/s.
  static const std::map<uint64_t, uint32_t> kFeatures{{10, 1 << 1},       {100, 1 << 3},    {1000, 1 << 5},
                                                      {10'000, 1 << 6},   {40'000, 1 << 7}, {100'000, 1 << 8},
                                                      {1'000'000, 1 << 9}};
  constexpr uint32_t kOtherRate = 1 << 10;
  constexpr uint32_t kCopper = 1 << 11;
  const Port& port = m_switch.GetPort(number);
  const uint64_t rate = port.GetRate().bitsPerSecond;
  const auto standard = kFeatures.find(rate % 1'000'000 == 0 ? rate / 1'000'000 : 0);
  PortDescription description;
  description.port = number;
  description.address = port.Mac();
  description.name = PortName(m_name, number);
  description.config = m_portConfig[number] & ~(kFlags10 | kSparesStp);
  description.config10 = m_portConfig[number] & kFlags10;
  description.state =
      (port.HasCarrier() ? 0 : PortDescription::kLinkDown) | (IsLive(number) ? PortDescription::kLive : 0);
  description.current = description.advertised = description.supported =
      kCopper | (standard != kFeatures.end() ? standard->second : kOtherRate);
  description.kbps = description.mostKbps = static_cast<uint32_t>(std::min<uint64_t>(rate / 1000, kAny));
  return description;
}

std::vector<PortDescription> Datapath::DescribePorts() const {
  std::vector<PortDescription> ports;
  for (PortNumber port = 1; port <= m_switch.PortCount(); ++port) ports.push_back(Describe(port));
  return ports;
}

Age Datapath::AgeOf(Duration since) const {
  const Duration age = Now() - since;
  return {static_cast<uint32_t>(age / 1s), static_cast<uint32_t>(age % 1s / 1ns)};
}

void Datapath::Attach(Connection& connection) {
  connection.role = Role::Equal;
  connection.async = {};
  connection.hearsMisses = false;
  m_connections.push_back(&connection);
  connection.Send(Hello{{{Hello::kVersionBitmap, {0, 0, 0, 1 << kVersion}}}});
}

void Datapath::Detach(Connection& connection) {
  m_connections.erase(std::remove(m_connections.begin(), m_connections.end(), &connection),
                      m_connections.end());
}

bool Datapath::Wants(const Connection& connection, std::array<uint32_t, 2> AsyncConfig::*kind,
                     unsigned reason) const {
  return ((connection.async.*kind)[connection.role == Role::Slave ? 1 : 0] >> reason & 1) != 0;
}

void Datapath::Announce(const Message& message, std::array<uint32_t, 2> AsyncConfig::*kind, unsigned reason) {
  for (Connection* connection : m_connections) {
    if (Wants(*connection, kind, reason)) connection->Send(Message(message));
  }
}

void Datapath::Install(Message&& mod, Tally* account) {
  m_tables->Modify(std::move(mod), Now(), account);
  m_expiry.SetNoLaterThan(m_tables->NextExpiry());
}

void Datapath::Expire() {
  m_tables->Expire(Now());
  m_expiry.SetNoLaterThan(m_tables->NextExpiry());
}

void Datapath::ReportRemoved(const FlowEntry& entry, FlowRemoved::Reason reason) {
  Announce(FlowRemoved{entry.cookie, entry.priority, reason, entry.table, AgeOf(entry.added),
                       entry.idleTimeout, entry.hardTimeout, entry.tally, entry.match},
           &AsyncConfig::flowRemoved, reason);
}

}  // namespace weft::of
