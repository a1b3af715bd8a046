#include "helper/address-watch.h"

#include <ns3/ipv4.h>
#include <ns3/node.h>

#include <algorithm>

#include "fabric/wire/headers.h"

namespace weft {

AddressWatch::AddressWatch(Network& network) : m_network(network) {
  for (const NodeId host : network.GetTopology().Hosts())
    network.HostPort(host).SetPacketWitness(ns3::MakeCallback(&AddressWatch::OnSending, this));
  m_look.Set(Now());
}

AddressWatch::~AddressWatch() {
  for (const NodeId host : m_network.GetTopology().Hosts()) m_network.HostPort(host).SetPacketWitness({});
}

void AddressWatch::OnSending(Frame& frame) {
  if (wire::EthernetOf(frame).type != wire::Ethernet::kArp) return;
  const auto& arp = wire::At<wire::Arp>(frame, wire::kNetwork);
  if (!IsInPlace(arp.senderIp) || !IsInPlace(arp.targetIp)) Look();
}

bool AddressWatch::IsInPlace(IpAddress ip) const {
  const auto holder = m_holders.find(ip.bits);
  if (holder == m_holders.end()) return false;
  const std::optional<std::vector<IpAddress>> addresses = AddressesOf(holder->second);
  return addresses && std::count(addresses->begin(), addresses->end(), ip) > 0;
}

std::optional<std::vector<IpAddress>> AddressWatch::AddressesOf(NodeId host) const {
  const ns3::Ptr<ns3::Ipv4> stack = m_network.GetNode(host)->GetObject<ns3::Ipv4>();
  if (!stack) return std::nullopt;
  std::vector<IpAddress> addresses;
  const int32_t index = stack->GetInterfaceForDevice(&m_network.HostPort(host));
  for (uint32_t i = 0; index >= 0 && i < stack->GetNAddresses(index); ++i)
    addresses.push_back({stack->GetAddress(index, i).GetLocal().Get()});
  return addresses;
}

/// A host with no stack keeps the topology's address, since the program may be writing its frames itself.
void AddressWatch::Look() {
  std::vector<HostAddress> assumed;
  std::vector<HostAddress> assigned;
  m_holders.clear();
  for (const NodeId host : m_network.GetTopology().Hosts()) {
    const std::optional<std::vector<IpAddress>> addresses = AddressesOf(host);
    if (!addresses) {
      assumed.push_back({host, m_network.GetTopology().GetNode(host).ip});
      continue;
    }
    for (const IpAddress ip : *addresses) {
      assigned.push_back({host, ip});
      m_holders[ip.bits] = host;
    }
  }
  for (const HostAddress& each : assumed) {
    if (m_holders.count(each.ip.bits) == 0) assigned.push_back(each);
  }
  m_network.SetHostAddresses(assigned);
}

}  // namespace weft
