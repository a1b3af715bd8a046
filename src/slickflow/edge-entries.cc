#include "slickflow/edge-entries.h"

namespace weft::slickflow {

of::FlowMod IngressEntry(MacAddress source, MacAddress destination, const std::vector<SourceRoute>& routes) {
  of::Actions actions;
  for (const SourceRoute& route : routes) {
    std::vector<uint8_t> header = Encode(route);
    actions.push_back(of::Set(of::Field::TunnelId, size_t{route.segments[0].port} << 16 | header.size()));
    header.resize((header.size() + 7) / 8 * 8);
    for (size_t at = 0; at < header.size(); at += 8)
      actions.push_back(of::Set(of::Field::TunnelId, reinterpret_cast<const wire::U64*>(&header[at])->Get()));
  }
  actions.push_back(of::OutputTo(of::kNormal));
  of::FlowMod entry = sdn::Controller::Entry(sdn::Between(source, destination), std::move(actions));
  entry.priority = kIngressPriority;
  return entry;
}

of::Actions Restoring(MacAddress source, const sdn::Host& destination) {
  return {of::Set(of::Field::EthSrc, source.bits), of::Set(of::Field::EthDst, destination.mac.bits),
          of::OutputTo(destination.port)};
}

of::FlowMod EgressEntry(const sdn::Host& source, const sdn::Host& destination) {
  return sdn::Controller::Entry({{of::Field::EthType, wire::Ethernet::kIpv4},
                                 {of::Field::Ipv4Src, source.ip.value_or(IpAddress()).bits},
                                 {of::Field::Ipv4Dst, destination.ip.value_or(IpAddress()).bits}},
                                Restoring(source.mac, destination));
}

void IngressRoutes::AttachTo(Frame& frame) const {
  std::array<wire::U64, kLongest / 8> header;
  for (size_t i = 0; i < Words(); ++i) header[i] = static_cast<uint64_t>(m_at[i + 1].term.value);
  Attach(frame, reinterpret_cast<const uint8_t*>(header.data()), Size());
}

}  // namespace weft::slickflow
