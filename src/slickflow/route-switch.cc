#include "slickflow/route-switch.h"

#include <fmt/format.h>

#include "slickflow/edge-entries.h"
#include "slickflow/route-in-frame.h"

namespace weft::slickflow {

ns3::TypeId RouteSwitch::GetTypeId() {
  static const ns3::TypeId id =
      ns3::TypeId("weft::RouteSwitch").SetParent<OpenFlowSwitch>().SetGroupName("Weft");
  return id;
}

void RouteSwitch::AddNeighbour(PortNumber port) {
  if (m_neighbours.size() <= port) m_neighbours.resize(port + 1U);
  m_neighbours[port] = &GetPort(port);
  ++m_neighbourCount;
}

/// A neighbour's entry is no flow entry. It is shown as the thesis has it, with the label in the VLAN id.
std::optional<std::vector<ListedEntry>> RouteSwitch::ListEntries() const {
  std::vector<ListedEntry> entries;
  for (const Port* port : m_neighbours) {
    if (port == nullptr) continue;
    entries.push_back({fmt::format("table=0,priority=65535,dl_vlan={0},actions=output:{0}", port->Number()),
                       {port->Number()}});
  }
  const auto firstPorts = [](const of::FlowEntry& entry, std::set<uint32_t>& ports) {
    for (IngressRoutes route(entry); route; route.Next()) ports.insert(route.FirstPort());
  };
  for (ListedEntry& entry : ReadDatapath().ListEntries(firstPorts)) entries.push_back(std::move(entry));
  return entries;
}

template <class Carrier>
void RouteSwitch::Forward(FramePtr&& frame, PortNumber in) {
  RouteInFrame<Carrier> route(*frame);
  const PortNumber next = route.NextPort();
  if (next == 0) {
    route.Remove();
    return GetDatapath().Process(std::move(frame), in);
  }

  if (route.IsOnAlternative()) {
    if (!IsUp(next)) return Drop(std::move(frame), DropReason::NoRoute);
    route.Shift();
    return Send(std::move(frame), next);
  }
  if (IsUp(next)) {
    route.DropSegment();
    return Send(std::move(frame), next);
  }
  for (unsigned i = 0; i < route.AlternativeCount(); ++i) {
    const auto alternative = route.AlternativeAt(i);
    if (!IsUp(alternative.firstPort)) continue;
    route.Take(alternative);
    return Send(std::move(frame), alternative.firstPort);
  }
  Drop(std::move(frame), DropReason::NoRoute);
}

Forecast RouteSwitch::Foresee(const Frame& frame, PortNumber in, unsigned step) const {
  auto& unchanged = const_cast<Frame&>(frame);
  PortNumber next = 0;
  if (AddressRoute::IsOn(frame)) {
    next = RouteInFrame<AddressRoute>(unchanged).NextPort();
  } else if (ShimRoute::IsOn(frame)) {
    next = RouteInFrame<ShimRoute>(unchanged).NextPort();
  }
  if (next == 0) return OpenFlowSwitch::Foresee(frame, in, step);
  if (next < m_neighbours.size()) Prefetch(&m_neighbours[next], 1);
  return Toward(next);
}

void RouteSwitch::Receive(FramePtr&& frame, PortNumber in) {
  if (AddressRoute::IsOn(*frame)) return Forward<AddressRoute>(std::move(frame), in);
  if (ShimRoute::IsOn(*frame)) return Forward<ShimRoute>(std::move(frame), in);
  of::Tables& tables = GetDatapath().GetTables();
  if (tables.HasFilter() || wire::EthernetOf(*frame).type != wire::Ethernet::kIpv4)
    return GetDatapath().Process(std::move(frame), in);

  // The pipeline would come to the same end by way of NORMAL, after running each action and a second search.
  of::FlowTable& table = tables.Table(0);
  of::Packet packet(std::move(frame), in);
  of::FlowEntry* entry = table.Lookup(packet);
  if (entry == nullptr || !IngressRoutes(*entry)) return GetDatapath().Process(std::move(packet.frame), in);
  ++table.lookups;
  ++table.matches;
  entry->used = Now();
  entry->tally.Count(packet.frame->Length());
  Launch(std::move(packet.frame), *entry);
}

/// That of the frame's port, or else that of its pair. Null if there is neither.
const of::FlowEntry* RouteSwitch::FixedEntryFor(FramePtr& frame) {
  using sdn::FixedRouting;
  const of::FlowTable& table = GetDatapath().GetTables().Table(0);
  const MacAddress source = wire::EthernetOf(*frame).source;
  const MacAddress destination = wire::EthernetOf(*frame).destination;
  of::Packet packet(std::move(frame), 0);
  const auto protocol = static_cast<uint8_t>(packet.Read(of::Field::IpProto));
  const auto port = static_cast<uint16_t>(packet.Read(of::Field::TcpDst) | packet.Read(of::Field::UdpDst));
  frame = std::move(packet.frame);
  const of::FlowEntry* entry =
      table.Find(FixedRouting::PortMatch(source, destination, protocol, port), FixedRouting::kPortPriority);
  if (entry != nullptr && IngressRoutes(*entry)) return entry;
  entry = table.Find(FixedRouting::PairMatch(source, destination), FixedRouting::kPairPriority);
  return entry != nullptr && IngressRoutes(*entry) ? entry : nullptr;
}

void RouteSwitch::Normal(FramePtr&& frame, PortNumber in) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const of::FlowEntry* entry = m_expectsFixedRoutes ? FixedEntryFor(frame) : nullptr;
  if (entry == nullptr) {
    entry = GetDatapath().GetTables().Table(0).Find(sdn::Between(ethernet.source, ethernet.destination),
                                                    kIngressPriority);
  }
  if (entry != nullptr && ethernet.type == wire::Ethernet::kIpv4) return Launch(std::move(frame), *entry);
  // If the controller sent it, a full table has refused the entry, and to ask again would never end.
  if (in == 0) return Drop(std::move(frame), DropReason::NoRoute);
  GetDatapath().Ask(std::move(frame), in, sdn::Controller::kCookie, of::kWholeFrame);
}

void RouteSwitch::Launch(FramePtr&& frame, const of::FlowEntry& entry) {
  for (IngressRoutes route(entry); route; route.Next()) {
    if (!IsUp(route.FirstPort())) continue;
    if (frame->Length() + route.Size() > Frame::kLongest) return Drop(std::move(frame), DropReason::TooLong);
    route.AttachTo(*frame);
    if (AddressRoute::IsOn(*frame)) return Forward<AddressRoute>(std::move(frame), 0);
    if (ShimRoute::IsOn(*frame)) return Forward<ShimRoute>(std::move(frame), 0);
    break;
  }
  Drop(std::move(frame), DropReason::NoRoute);
}

}  // namespace weft::slickflow
