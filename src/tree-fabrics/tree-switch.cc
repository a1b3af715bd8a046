#include "tree-fabrics/tree-switch.h"

namespace weft::trees {

PortNumber TreeSwitch::Choose(const Frame& frame, const PortTable::Ports* ports) const {
  if (ports == nullptr || ports->front() == PortTable::kNowhere) return 0;
  const size_t count = ports->size();
  const size_t first = count == 1 ? 0 : Scale(wire::FlowHash(frame, m_salt), count);
  if (HasCarrier((*ports)[first])) return (*ports)[first];
  for (size_t i = 1; i < count; ++i) {
    if (const PortNumber port = (*ports)[(first + i) % count]; HasCarrier(port)) return port;
  }
  return 0;
}

void TreeSwitch::SendAmong(FramePtr&& frame, const PortTable::Ports* ports) {
  const PortNumber out = Choose(*frame, ports);
  if (out == 0) return Drop(std::move(frame), DropReason::NoRoute);
  Send(std::move(frame), out);
}

std::vector<of::Experimenter> TreeSwitch::AnswerExperimenter(const of::Experimenter& request, of::Role role) {
  of::Require(role != of::Role::Slave, of::ErrorCode::IsSlave,
              "a controller in the slave role may not change the switch");
  m_table.Apply(request, PortCount());
  m_mostKeys = std::max<uint64_t>(m_mostKeys, m_table.Size());
  OnTableChanged();
  return {};
}

std::optional<std::vector<ListedEntry>> TreeSwitch::ListEntries() const {
  std::vector<ListedEntry> entries;
  for (const uint64_t each : m_table.Keys()) {
    const auto key = static_cast<PortTable::Key>(each);
    const PortTable::Ports& ports = *m_table.Find(key);
    entries.push_back({NameOf(key), ports[0] != PortTable::kNowhere ? ports : PortTable::Ports()});
  }
  for (ListedEntry& entry : ReadDatapath().ListEntries()) entries.push_back(std::move(entry));
  return entries;
}

void TreeSwitch::PowerOn() {
  if (m_salt == 0) m_salt = GetRandom().Next();
  OpenFlowSwitch::PowerOn();
}

void TreeSwitch::PowerOff() {
  m_table = {};
  OnTableChanged();
  OpenFlowSwitch::PowerOff();
}

}  // namespace weft::trees
