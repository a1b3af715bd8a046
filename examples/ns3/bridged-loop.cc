// Four of Weft's switches form a ring over ns-3's own CSMA devices, and each switch has one host. ns-3's own
// bridges have no spanning tree, so they would forward the first broadcast around this ring without end.
//
//   build/examples/ns3/bridged-loop --scheme=rstp
//   build/examples/ns3/bridged-loop --weft::ArpPath::LockTime=2s
//   build/examples/ns3/bridged-loop --PrintAttributes=weft::Rstp

#include <ns3/command-line.h>
#include <ns3/csma-helper.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/udp-client-server-helper.h>
#include <ns3/uinteger.h>

#include <iostream>

#include "helper/bridge/switch-helper.h"
#include "settings/error.h"

int main(int argc, char** argv) try {
  std::string scheme = "arp-path";
  ns3::CommandLine line;
  line.AddValue("scheme", "arp-path, stp or rstp", scheme);
  line.Parse(argc, argv);

  constexpr uint32_t kCount = 4;
  ns3::NodeContainer switches;
  ns3::NodeContainer hosts;
  switches.Create(kCount);
  hosts.Create(kCount);
  ns3::CsmaHelper csma;
  csma.SetChannelAttribute("DataRate", ns3::StringValue("100Mbps"));
  std::vector<ns3::NetDeviceContainer> ports(kCount);
  ns3::NetDeviceContainer hostDevices;
  for (uint32_t i = 0; i < kCount; ++i) {
    const uint32_t next = (i + 1) % kCount;
    const ns3::NetDeviceContainer ring = csma.Install({switches.Get(i), switches.Get(next)});
    const ns3::NetDeviceContainer access = csma.Install({switches.Get(i), hosts.Get(i)});
    ports[i].Add(ring.Get(0));
    ports[next].Add(ring.Get(1));
    ports[i].Add(access.Get(0));
    hostDevices.Add(access.Get(1));
  }

  const weft::SwitchHelper helper(scheme);
  for (uint32_t i = 0; i < kCount; ++i) helper.Install(switches.Get(i), ports[i]);

  ns3::InternetStackHelper().Install(hosts);
  const auto interfaces = ns3::Ipv4AddressHelper("192.168.1.0", "255.255.255.0").Assign(hostDevices);
  constexpr uint16_t kPort = 9;
  constexpr uint64_t kDatagrams = 100;
  const auto server = ns3::UdpServerHelper(kPort).Install(hosts.Get(2));
  ns3::UdpClientHelper client(interfaces.GetAddress(2), kPort);
  client.SetAttribute("MaxPackets", ns3::UintegerValue(kDatagrams));
  client.SetAttribute("Interval", ns3::StringValue("20ms"));
  // STP's ports forward after 30 seconds. The other two schemes need far less.
  client.Install(hosts.Get(0)).Start(ns3::Seconds(35));

  ns3::Simulator::Stop(ns3::Seconds(40));
  ns3::Simulator::Run();
  const uint64_t received = ns3::DynamicCast<ns3::UdpServer>(server.Get(0))->GetReceived();
  std::cout << scheme << ": " << received << " of " << kDatagrams << " datagrams arrived\n";
  ns3::Simulator::Destroy();
  return received == kDatagrams ? 0 : 1;
} catch (const weft::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
