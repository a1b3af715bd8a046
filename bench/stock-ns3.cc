// The work of shift.toml, done with ns-3's stock parts alone: point-to-point links, the Internet stack on
// every node, BulkSend and PacketSink. Routes are nix-vectors, the fastest that ns-3 offers here.
//
//   stock-ns3 K BYTES     prints the bytes that arrived

#include <ns3/bulk-send-helper.h>
#include <ns3/config.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/nix-vector-helper.h>
#include <ns3/packet-sink-helper.h>
#include <ns3/packet-sink.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/uinteger.h>

#include <iostream>

namespace {

/// Nodes joined by links, each in a subnet of its own.
class RoutedFabric {
 public:
  RoutedFabric() {
    m_stack.SetRoutingHelper(ns3::Ipv4NixVectorHelper());
    m_stack.SetIpv6StackInstall(false);
    m_cable.DisableFlowControl();
    m_cable.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("100p"));
    m_cable.SetChannelAttribute("Delay", ns3::StringValue("1us"));
    m_cable.SetDeviceAttribute("DataRate", ns3::StringValue("10Gbps"));
  }

  ns3::NodeContainer Add(uint32_t count) const {
    ns3::NodeContainer nodes(count);
    m_stack.Install(nodes);
    return nodes;
  }

  /// Returns the lower node's address.
  ns3::Ipv4Address Join(const ns3::Ptr<ns3::Node>& lower, const ns3::Ptr<ns3::Node>& upper) {
    const ns3::Ipv4InterfaceContainer ends = m_subnets.Assign(m_cable.Install(lower, upper));
    m_subnets.NewNetwork();
    return ends.GetAddress(0);
  }

 private:
  ns3::InternetStackHelper m_stack;
  ns3::PointToPointHelper m_cable;
  ns3::Ipv4AddressHelper m_subnets{"10.0.0.0", "/30"};
};

struct Host {
  ns3::Ptr<ns3::Node> node;
  ns3::InetSocketAddress service;
};

std::vector<Host> BuildFatTree(uint32_t k) {
  constexpr uint16_t kPort = 5001;
  const uint32_t half = k / 2;
  RoutedFabric fabric;
  const ns3::NodeContainer cores = fabric.Add(half * half);
  std::vector<Host> hosts;
  for (uint32_t pod = 0; pod < k; ++pod) {
    const ns3::NodeContainer edges = fabric.Add(half);
    const ns3::NodeContainer aggs = fabric.Add(half);
    const ns3::NodeContainer servers = fabric.Add(half * half);
    for (uint32_t i = 0; i < half * half; ++i) {
      hosts.push_back({servers.Get(i), {fabric.Join(servers.Get(i), edges.Get(i / half)), kPort}});
      fabric.Join(edges.Get(i / half), aggs.Get(i % half));
      fabric.Join(aggs.Get(i / half), cores.Get(i));
    }
  }
  return hosts;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: stock-ns3 K BYTES\n";
    return 2;
  }
  for (const auto& [name, value] : {std::pair("TcpL4Protocol::SocketType", "ns3::TcpNewReno"),
                                    {"TcpSocket::SegmentSize", "1448"},
                                    {"TcpSocket::DelAckCount", "1"},
                                    {"TcpSocket::ConnTimeout", "10ms"},
                                    {"TcpSocketBase::MinRto", "10ms"},
                                    {"BulkSendApplication::SendSize", "14480"},
                                    {"BulkSendApplication::MaxBytes", argv[2]}}) {
    ns3::Config::SetDefault(std::string("ns3::") + name, ns3::StringValue(value));
  }

  const std::vector<Host> hosts = BuildFatTree(static_cast<uint32_t>(std::stoul(argv[1])));
  std::vector<ns3::Ptr<ns3::PacketSink>> sinks;
  for (size_t i = 0; i < hosts.size(); ++i) {
    const Host& receiver = hosts[(i + hosts.size() / 2) % hosts.size()];
    const auto sink = ns3::PacketSinkHelper("ns3::TcpSocketFactory", receiver.service).Install(receiver.node);
    sinks.push_back(ns3::DynamicCast<ns3::PacketSink>(sink.Get(0)));
    ns3::BulkSendHelper("ns3::TcpSocketFactory", receiver.service)
        .Install(hosts[i].node)
        .Start(ns3::MicroSeconds(i));
  }
  ns3::Simulator::Stop(ns3::Minutes(1));
  ns3::Simulator::Run();

  uint64_t arrived = 0;
  for (const auto& sink : sinks) arrived += sink->GetTotalRx();
  std::cout << arrived << '\n';
  ns3::Simulator::Destroy();
}
