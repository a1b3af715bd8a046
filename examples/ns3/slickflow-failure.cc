// The program makes its own nodes, and joins four switches in a ring. A stream crosses the ring, and a link
// on its path fails. SlickFlow takes the other way around the ring at once. Encoded Paths must wait for its
// controller, and loses the packets that are sent during that wait.
//
//   build/examples/ns3/slickflow-failure
//   build/examples/ns3/slickflow-failure --scheme=encoded-path --weft::Controller::Delay=5ms
//   build/examples/ns3/slickflow-failure --pcap=ring

#include <ns3/command-line.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/udp-client-server-helper.h>
#include <ns3/uinteger.h>

#include <iostream>

#include "helper/fabric-helper.h"
#include "settings/error.h"

namespace {

void CutTheBusier(weft::Network* network, weft::LinkId one, weft::LinkId other) {
  const auto sent = [&](weft::LinkId link) { return network->GetLink(link).End(0).Counters().frames; };
  network->SetLinkState(sent(one) > sent(other) ? one : other, weft::LinkState::Down);
}

}  // namespace

int main(int argc, char** argv) try {
  std::string scheme = "slickflow";
  std::string pcap;
  ns3::CommandLine line;
  line.AddValue("scheme", "Any of Weft's schemes", scheme);
  line.AddValue("pcap", "Capture every port, in files whose names begin with this", pcap);
  line.Parse(argc, argv);

  ns3::NodeContainer hosts;
  ns3::NodeContainer ring;
  hosts.Create(2);
  ring.Create(4);
  weft::FabricHelper fabric;
  fabric.SetAttribute("Rate", ns3::StringValue("100Mbps"));
  fabric.Connect(hosts.Get(0), ring.Get(0));
  fabric.Connect(hosts.Get(1), ring.Get(2));
  const weft::LinkId left = fabric.Connect(ring.Get(0), ring.Get(1));
  const weft::LinkId right = fabric.Connect(ring.Get(0), ring.Get(3));
  fabric.Connect(ring.Get(1), ring.Get(2));
  fabric.Connect(ring.Get(3), ring.Get(2));
  const auto network = fabric.Install(hosts, scheme);
  if (!pcap.empty()) fabric.EnablePcapAll(pcap);

  ns3::InternetStackHelper().Install(hosts);
  const auto interfaces = ns3::Ipv4AddressHelper("172.16.0.0", "255.255.0.0").Assign(network->HostDevices());
  constexpr uint16_t kPort = 9;
  constexpr uint64_t kDatagrams = 200;
  const auto server = ns3::UdpServerHelper(kPort).Install(hosts.Get(1));
  ns3::UdpClientHelper client(interfaces.GetAddress(1), kPort);
  client.SetAttribute("MaxPackets", ns3::UintegerValue(kDatagrams));
  client.SetAttribute("Interval", ns3::StringValue("10ms"));
  const ns3::Time ready = network->ReadyAt();
  client.Install(hosts.Get(0)).Start(ready);
  ns3::Simulator::Schedule(ready + ns3::MicroSeconds(999'900), &CutTheBusier, network.get(), left, right);

  ns3::Simulator::Stop(ready + ns3::Seconds(3));
  ns3::Simulator::Run();
  std::cout << scheme << ": " << ns3::DynamicCast<ns3::UdpServer>(server.Get(0))->GetReceived() << " of "
            << kDatagrams << " datagrams arrived\n";
  ns3::Simulator::Destroy();
} catch (const weft::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
