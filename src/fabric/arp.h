#pragma once

#include "fabric/headers.h"
#include "fabric/ledger.h"

namespace weft {

struct ArpParty {
  MacAddress mac;
  IpAddress ip;
};

/// An ARP request or reply, in a frame from `sender` to `to`.
inline FramePtr NewArp(uint16_t operation, MacAddress to, ArpParty sender, ArpParty target) {
  constexpr size_t kLength = wire::kNetwork + sizeof(wire::Arp);
  FramePtr frame = NewFrame(kLength, kLength);
  wire::WriteEthernet(*frame, to, sender.mac, wire::Ethernet::kArp);
  auto& arp = wire::At<wire::Arp>(*frame, wire::kNetwork);
  arp.hardwareType = 1;
  arp.protocolType = wire::Ethernet::kIpv4;
  arp.hardwareLength = sizeof(wire::Mac);
  arp.protocolLength = sizeof(wire::Ip);
  arp.operation = operation;
  arp.senderMac = sender.mac;
  arp.senderIp = sender.ip;
  arp.targetMac = target.mac;
  arp.targetIp = target.ip;
  return frame;
}

}  // namespace weft
