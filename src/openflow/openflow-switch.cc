#include "openflow/openflow-switch.h"

namespace weft::of {

ns3::TypeId OpenFlowSwitch::GetTypeId() {
  static const ns3::TypeId id = ns3::TypeId("weft::OpenFlowSwitch")
                                    .SetParent<Switch>()
                                    .SetGroupName("Weft")
                                    .AddConstructor<OpenFlowSwitch>();
  return id;
}

std::optional<std::vector<ListedEntry>> OpenFlowSwitch::ListEntries() const {
  std::vector<ListedEntry> entries = m_datapath.ListEntries();
  for (const uint64_t address : m_learnt.SortedKeys()) {
    const Learnt& learnt = *m_learnt.Find(address);
    if (learnt.expires > Now()) entries.push_back({ToString(MacAddress{address}), {learnt.port}});
  }
  return entries;
}

void OpenFlowSwitch::PowerOff() {
  m_learnt = {};
  m_datapath.PowerOff();
}

void OpenFlowSwitch::PortChanged(PortNumber number, bool /*up*/) {
  m_learnt.ForEach([&](uint64_t, Learnt& learnt) {
    if (learnt.port == number) learnt = {};
  });
  m_datapath.PortChanged(number);
}

void OpenFlowSwitch::Normal(FramePtr&& frame, PortNumber in) {
  constexpr Duration kAgeing = 300s;
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const MacAddress source = ethernet.source;
  const MacAddress destination = ethernet.destination;
  // IEEE 802.1D keeps 01:80:c2:00:00:0x from being relayed.
  if (destination.bits >> 4 == 0x0180'c200'000) return Consume(std::move(frame));
  if (in != 0 && !source.IsGroup()) m_learnt[source.bits] = {in, Now() + kAgeing};
  const Learnt* known = m_learnt.Find(destination.bits);
  if (known == nullptr || known->expires <= Now())
    return m_datapath.Flood(std::move(frame), in, PortDescription::kNoFlood);
  if (known->port != in) return Send(std::move(frame), known->port);
  Drop(std::move(frame), DropReason::Blocked);
}

}  // namespace weft::of
