#include "helper/host-watch.h"

#include <ns3/ipv4.h>
#include <ns3/node.h>
#include <ns3/queue-disc.h>
#include <ns3/traffic-control-layer.h>

#include <algorithm>

#include "fabric/wire/headers.h"
#include "helper/ns3-objects.h"

namespace weft {

HostWatch::HostWatch(Network& network) : m_network(network), m_carried(network.GetScheme().WhatItCarries()) {
  for (const NodeId host : network.GetTopology().Hosts())
    network.HostPort(host).SetPacketWitness(ns3::MakeCallback(&HostWatch::OnSending, this));
  m_look.Set(Now());
}

HostWatch::~HostWatch() {
  for (const NodeId host : m_network.GetTopology().Hosts()) m_network.HostPort(host).SetPacketWitness({});
}

void HostWatch::OnSending(Frame& frame) {
  const wire::Ethernet& ethernet = wire::EthernetOf(frame);
  if (ethernet.type == wire::Ethernet::kArp) {
    const auto& arp = wire::At<wire::Arp>(frame, wire::kNetwork);
    if (!IsInPlace(arp.senderIp) || !IsInPlace(arp.targetIp)) Look();
  } else if (ethernet.type != wire::Ethernet::kIpv4) {
    if (!std::exchange(m_carried.otherProtocols, true))
      WarnOnce("this scheme carries only IPv4 and ARP, but a host sends another protocol, such as IPv6");
  } else if (ethernet.destination.Get().IsGroup()) {
    if (!std::exchange(m_carried.groups, true))
      WarnOnce("this scheme forwards no broadcast or multicast, but a host sends one");
  } else if (!m_carried.foreignAddresses) {
    const IpAddress destination = wire::At<wire::Ipv4>(frame, wire::kNetwork).destination;
    if (m_holders.count(destination.bits) == 0) Look();
    m_carried.foreignAddresses = m_holders.count(destination.bits) == 0;
    if (m_carried.foreignAddresses) {
      WarnOnce("this scheme delivers only to the addresses of its own hosts, so it drops the packets for " +
               ToString(destination) + "; a host cannot be a gateway here");
    }
  }
}

bool HostWatch::IsInPlace(IpAddress ip) const {
  const auto holder = m_holders.find(ip.bits);
  if (holder == m_holders.end()) return false;
  const std::optional<std::vector<IpAddress>> addresses = AddressesOf(holder->second);
  return addresses && std::count(addresses->begin(), addresses->end(), ip) > 0;
}

std::optional<std::vector<IpAddress>> HostWatch::AddressesOf(NodeId host) const {
  const ns3::Ptr<ns3::Ipv4> stack = m_network.GetNode(host)->GetObject<ns3::Ipv4>();
  if (!stack) return std::nullopt;
  std::vector<IpAddress> addresses;
  const int32_t index = stack->GetInterfaceForDevice(&m_network.HostPort(host));
  for (uint32_t i = 0; index >= 0 && i < stack->GetNAddresses(index); ++i)
    addresses.push_back({stack->GetAddress(index, i).GetLocal().Get()});
  return addresses;
}

/// A host with no stack keeps the topology's address, since the program may be writing its frames itself.
void HostWatch::Look() {
  std::vector<HostAddress> assumed;
  std::vector<HostAddress> assigned;
  m_holders.clear();
  for (const NodeId host : m_network.GetTopology().Hosts()) {
    CheckDevice(host);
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
    if (m_holders.emplace(each.ip.bits, each.host).second) assigned.push_back(each);
  }
  m_network.SetHostAddresses(assigned);
}

void HostWatch::CheckDevice(NodeId host) {
  Port& port = m_network.HostPort(host);
  if (!m_carried.changedMacs && port.Mac() != m_network.GetTopology().GetNode(host).mac)
    WarnOnce(
        "a host's MAC address was changed after Install, but this scheme has been given the old one, and "
        "will not reach that host");
  const auto layer = port.GetNode()->GetObject<ns3::TrafficControlLayer>();
  if (layer && layer->GetRootQueueDiscOnDevice(&port)) {
    WarnOnce(
        "a queue disc on a host's port never holds a packet, because the port takes each packet at once into "
        "its own drop-tail queue; see the helper's attributes Queue and EcnThreshold");
  }
}

void HostWatch::WarnOnce(const std::string& text) {
  if (m_warned.insert(text).second) Tell({text});
}

}  // namespace weft
