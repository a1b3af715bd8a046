// Weft as a library: an ARP-Path fat-tree under ns-3's own Internet stack and applications, with no scenario.
// A link fails in the middle of a transfer, and trace sources show what follows.
//
//   ./wscript build && build/scratch/ns3-applications

#include <ns3/bulk-send-helper.h>
#include <ns3/config.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/packet-sink-helper.h>
#include <ns3/packet-sink.h>
#include <ns3/simulator.h>
#include <ns3/uinteger.h>

#include <iostream>

#include "helper/topology-helper.h"

namespace {

constexpr uint64_t kBytes = 5'000'000;
constexpr uint16_t kPort = 5001;

void CountFrame(uint64_t* count, const weft::Frame& /*frame*/) { ++*count; }

void ReportRepair(std::string where, weft::MacAddress /*source*/, weft::MacAddress destination) {
  std::cout << ns3::Simulator::Now().As(ns3::Time::MS) << " " << where << " seeks " << ToString(destination)
            << '\n';
}

/// Cuts the link between switches that has carried the most.
void CutBusiestLink(weft::Network* network) {
  const weft::Topology& topology = network->GetTopology();
  weft::LinkId busiest = 0;
  uint64_t most = 0;
  for (weft::LinkId id = 0; id < topology.Links().size(); ++id) {
    const weft::Link& link = network->GetLink(id);
    const uint64_t bytes = link.End(0).Counters().bytes + link.End(1).Counters().bytes;
    if (!topology.IsFabric(topology.GetLink(id)) || bytes <= most) continue;
    most = bytes;
    busiest = id;
  }
  network->SetLinkState(busiest, weft::LinkState::Down);
}

}  // namespace

int main() {
  ns3::Config::SetDefault("ns3::TcpSocket::SegmentSize", ns3::UintegerValue(1448));

  weft::FatTreeHelper fatTree(4);
  fatTree.SetRate(weft::Gbps(1));
  const auto network = fatTree.Install("arp-path");

  const ns3::NodeContainer hosts = network->Hosts();
  ns3::InternetStackHelper().Install(hosts);
  const auto interfaces = ns3::Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(network->HostDevices());

  const ns3::InetSocketAddress server(interfaces.GetAddress(15), kPort);
  const auto sink = ns3::PacketSinkHelper("ns3::TcpSocketFactory", server).Install(hosts.Get(15));
  ns3::BulkSendHelper sender("ns3::TcpSocketFactory", server);
  sender.SetAttribute("MaxBytes", ns3::UintegerValue(kBytes));
  sender.Install(hosts.Get(0));

  uint64_t frames = 0;
  ns3::Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/$weft::Port/Tx",
                                     ns3::MakeBoundCallback(&CountFrame, &frames));
  ns3::Config::Connect("/NodeList/*/DeviceList/*/$weft::ArpPathSwitch/Repair",
                       ns3::MakeCallback(&ReportRepair));
  ns3::Simulator::Schedule(ns3::MilliSeconds(30), &CutBusiestLink, network.get());

  // Switches send HELLO frames for ever, so the run needs an end.
  ns3::Simulator::Stop(ns3::Seconds(5));
  ns3::Simulator::Run();
  const uint64_t received = ns3::DynamicCast<ns3::PacketSink>(sink.Get(0))->GetTotalRx();
  std::cout << "received " << received << " bytes; ports sent " << frames << " frames\n";
  ns3::Simulator::Destroy();
  return received == kBytes ? 0 : 1;
}
