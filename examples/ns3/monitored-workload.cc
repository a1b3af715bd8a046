// Runs the Web Search workload on a fat-tree with ns-3's own TCP, and measures it with ns-3's FlowMonitor.
//
//   build/examples/ns3/monitored-workload --scheme=ecmp --load=0.5 --RngRun=2

#include <ns3/command-line.h>
#include <ns3/config.h>
#include <ns3/flow-monitor-helper.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/simulator.h>
#include <ns3/uinteger.h>

#include <iostream>

#include "helper/topology-helper.h"
#include "helper/workload/workload-helper.h"
#include "settings/error.h"

namespace {

void Note(std::vector<weft::WorkloadFlow>* flows, const weft::WorkloadFlow& flow) { flows->push_back(flow); }

}  // namespace

int main(int argc, char** argv) try {
  ns3::Config::SetDefault("ns3::TcpSocket::SegmentSize", ns3::UintegerValue(1448));
  std::string scheme = "arp-path";
  double load = 0.3;
  ns3::CommandLine line;
  line.AddValue("scheme", "Any of Weft's schemes", scheme);
  line.AddValue("load", "The share of each host's link that it offers", load);
  line.Parse(argc, argv);

  weft::FatTreeHelper fatTree(4);
  fatTree.SetRate(weft::Mbps(100));
  const auto network = fatTree.Install(scheme);
  const ns3::NodeContainer hosts = network->Hosts();
  ns3::InternetStackHelper().Install(hosts);
  ns3::Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(network->HostDevices());

  ns3::ApplicationContainer applications = weft::WorkloadHelper("web-search", load).Install(hosts);
  const ns3::Time ready = network->ReadyAt();
  applications.Start(ready);
  applications.Stop(ready + ns3::Seconds(1));
  std::vector<weft::WorkloadFlow> started;
  std::vector<weft::WorkloadFlow> completed;
  const std::string path = "/NodeList/*/ApplicationList/*/$weft::WorkloadApplication/";
  ns3::Config::ConnectWithoutContext(path + "FlowStarted", ns3::MakeBoundCallback(&Note, &started));
  ns3::Config::ConnectWithoutContext(path + "FlowCompleted", ns3::MakeBoundCallback(&Note, &completed));

  ns3::FlowMonitorHelper monitors;
  const ns3::Ptr<ns3::FlowMonitor> monitor = monitors.Install(hosts);
  // The flows that have begun go on after the applications stop.
  ns3::Simulator::Stop(ready + ns3::Seconds(60));
  ns3::Simulator::Run();

  double seconds = 0;
  for (const weft::WorkloadFlow& flow : completed) seconds += flow.CompletionTime().GetSeconds();
  std::cout << completed.size() << " of " << started.size() << " flows completed, in a mean of "
            << seconds / static_cast<double>(completed.size()) << " s\n";
  ns3::FlowMonitor::FlowStats all{};
  for (const auto& [id, flow] : monitor->GetFlowStats()) {
    all.txPackets += flow.txPackets;
    all.rxPackets += flow.rxPackets;
    all.delaySum += flow.delaySum;
  }
  std::cout << "FlowMonitor saw " << all.rxPackets << " of " << all.txPackets
            << " packets arrive, in a mean of " << all.delaySum.GetSeconds() / all.rxPackets << " s\n";
  ns3::Simulator::Destroy();
} catch (const weft::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
