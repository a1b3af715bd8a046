// Whole networks from a plain main(): generated, and on a program's own nodes.

#include <ns3/flow-id-tag.h>
#include <ns3/flow-monitor-helper.h>
#include <ns3/global-value.h>
#include <ns3/inet6-socket-address.h>
#include <ns3/ipv4-static-routing-helper.h>
#include <ns3/ipv4.h>
#include <ns3/ipv6-address-helper.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/uinteger.h>

#include "helper/fabric-helper.h"
#include "helper/topology-helper.h"
#include "scenario/schemes.h"
#include "support/ns3-program.h"
#include "support/scheme-lists.h"

namespace weft::test {
namespace {

/// All but `openflow`, which forwards nothing without rules.
class HelperNetworks : public Ns3Program {
 protected:
  /// From the very moment that the network says it is ready.
  static void ExpectAllPairsTalk(const Network& network) {
    const auto interfaces = Address(network.Hosts(), network.HostDevices());
    Post post(network.Hosts());
    const Duration ready = ToDuration(network.ReadyAt());
    const size_t sent = post.SendBetweenAll(interfaces, ready);
    // ns-3 repeats an ARP request after a second, so this leaves no time for a second try.
    RunUntil(ready + 1ms * static_cast<int64_t>(sent) + 200ms);
    EXPECT_EQ(post.arrived.size(), sent);
    EXPECT_GT(sent, 0U);
  }

  /// Two hosts on opposite sides of a ring of four.
  static std::shared_ptr<Network> Square(FabricHelper& fabric, const std::string& scheme) {
    const ns3::NodeContainer ring = Nodes(4);
    const ns3::NodeContainer hosts = Nodes(2);
    for (uint32_t i = 0; i < 4; ++i) fabric.Connect(ring.Get(i), ring.Get((i + 1) % 4));
    fabric.Connect(hosts.Get(0), ring.Get(0));
    fabric.Connect(ring.Get(2), hosts.Get(1));
    return fabric.Install(hosts, scheme);
  }
  static std::shared_ptr<Network> Square(const std::string& scheme) {
    FabricHelper fabric;
    return Square(fabric, scheme);
  }
};

TEST_F(HelperNetworks, EachTopologyHelperHasItsPapersCountsAndCarriesTraffic) {
  const std::vector<std::tuple<TopologyHelper, uint32_t, size_t>> shapes{{FatTreeHelper(4), 16, 20},
                                                                         {Vl2Helper(4, 4, 3), 12, 10},
                                                                         {BCubeHelper(3, 1), 9, 6},
                                                                         {DCellHelper(3, 1), 12, 4}};
  for (const auto& [helper, hosts, switches] : shapes) {
    for (const char* scheme : {"arp-path", "sdn-reactive", "slickflow"}) {
      SCOPED_TRACE(fmt::format("{} hosts under {}", hosts, scheme));
      const auto network = helper.Install(scheme);
      EXPECT_EQ(network->Hosts().GetN(), hosts);
      EXPECT_EQ(network->GetTopology().SwitchCount(), switches);
      ExpectAllPairsTalk(*network);
      Restart();
    }
  }
}

TEST_F(HelperNetworks, EverySchemeWorksByNameOnAProgramsNodesWithItsOwnAddresses) {
  for (const std::string& scheme : SelfSufficientSchemes()) {
    SCOPED_TRACE(scheme);
    ExpectAllPairsTalk(*Square(scheme));
    Restart();
  }
}

TEST_F(HelperNetworks, AddressesMayComeLateBeSwappedOrBeSeveral) {
  for (const std::string& scheme : SelfSufficientSchemes()) {
    SCOPED_TRACE(scheme);
    const auto network = Square(scheme);
    RunUntil(ToDuration(network->ReadyAt()) + 1ms);
    const ns3::NodeContainer hosts = network->Hosts();
    const ns3::NetDeviceContainer devices = network->HostDevices();
    InstallStack(hosts);
    // Each gets the address that the topology had for the other.
    ns3::Ipv4AddressHelper("10.0.0.0", "255.0.0.0")
        .Assign({ns3::NetDeviceContainer(devices.Get(1)), ns3::NetDeviceContainer(devices.Get(0))});
    Post post(hosts);
    post.Send(0s, 0, "10.0.0.1");
    RunUntil(Now() + 100ms);
    EXPECT_EQ(post.arrived.size(), 1U);
    ns3::Ipv4AddressHelper("172.16.0.0", "255.255.0.0").Assign(devices);
    post.Send(0s, 0, "172.16.0.2");
    post.Send(50ms, 1, "172.16.0.1");
    RunUntil(Now() + 200ms);
    EXPECT_EQ(post.arrived.size(), 3U);
    Restart();
  }
}

/// Each sends one datagram from the first host to the second in an unusual way, and says whether it arrived.
class UnusualTraffic : public HelperNetworks {
 protected:
  static void ExpectDeliveryOrAWarning(bool (*attempt)(Network&, Duration), const char* warning) {
    for (const std::string& scheme : SelfSufficientSchemes()) {
      bool arrived = false;
      const std::string said = WarningsOf([&] {
        const auto network = Square(scheme);
        arrived = attempt(*network, ToDuration(network->ReadyAt()) + 3s);
      });
      EXPECT_THAT(said, arrived ? testing::Matcher<std::string>("") : HasSubstr(warning)) << scheme;
      Restart();
    }
  }

  static bool Arrives(const Network& network, Duration at, const ns3::Address& bound,
                      const ns3::Address& to) {
    const auto socketOf = [&](uint32_t i) {
      return ns3::Socket::CreateSocket(network.Hosts().Get(i), ns3::UdpSocketFactory::GetTypeId());
    };
    const auto sender = socketOf(0);
    const auto receiver = socketOf(1);
    receiver->Bind(bound);
    sender->SetAllowBroadcast(true);
    RunUntil(at);
    sender->SendTo(ns3::Create<ns3::Packet>(10), 0, to);
    RunUntil(at + 500ms);
    return receiver->GetRxAvailable() == 10;
  }
};

TEST_F(UnusualTraffic, ThroughAGateway) {
  ExpectDeliveryOrAWarning(
      [](Network& network, Duration at) {
        const auto interfaces = Address(network.Hosts(), network.HostDevices());
        interfaces.Get(1).first->AddAddress(0, {"8.8.8.8", "255.255.255.255"});
        ns3::Ipv4StaticRoutingHelper()
            .GetStaticRouting(interfaces.Get(0).first)
            ->SetDefaultRoute(interfaces.GetAddress(1), 1);
        return Arrives(network, at, ns3::InetSocketAddress(9), ns3::InetSocketAddress("8.8.8.8", 9));
      },
      "drops the packets for 8.8.8.8");
}

TEST_F(UnusualTraffic, AsABroadcast) {
  ExpectDeliveryOrAWarning(
      [](Network& network, Duration at) {
        Address(network.Hosts(), network.HostDevices());
        return Arrives(network, at, ns3::InetSocketAddress(9), ns3::InetSocketAddress("192.168.255.255", 9));
      },
      "no broadcast");
}

TEST_F(UnusualTraffic, OverIpv6) {
  ExpectDeliveryOrAWarning(
      [](Network& network, Duration at) {
        ns3::InternetStackHelper().Install(network.Hosts());
        const auto interfaces =
            ns3::Ipv6AddressHelper("2001:db8::", ns3::Ipv6Prefix(64)).Assign(network.HostDevices());
        return Arrives(network, at, ns3::Inet6SocketAddress(9),
                       ns3::Inet6SocketAddress(interfaces.GetAddress(1, 1), 9));
      },
      "only IPv4 and ARP");
}

TEST_F(UnusualTraffic, ToAHostWithANewMacAddress) {
  ExpectDeliveryOrAWarning(
      [](Network& network, Duration at) {
        network.HostDevices().Get(1)->SetAddress(ns3::Mac48Address("00:11:22:33:44:55"));
        Address(network.Hosts(), network.HostDevices());
        return Arrives(network, at, ns3::InetSocketAddress(9), ns3::InetSocketAddress("192.168.0.2", 9));
      },
      "MAC address was changed");
}

TEST_F(HelperNetworks, AQueueDiscThatWouldDoNothingAndABadIdAreReported) {
  const auto network = Square("arp-path");
  Address(network->Hosts(), network->HostDevices());
  ns3::TrafficControlHelper::Default().Install(network->HostDevices());
  EXPECT_THAT(WarningsOf([] { RunUntil(1ms); }),
              HasSubstr("a queue disc on a host's port never holds a packet"));
  EXPECT_THROW(network->SetSwitchState(6, LinkState::Down), std::out_of_range);
  EXPECT_THROW(network->SetLinkCost(6, 1), std::out_of_range);
}

/// A connected graph with uneven links, and some servers that have two.
std::shared_ptr<Network> RandomFabric(uint64_t seed, const std::string& scheme) {
  Random random(seed, "graph");
  ns3::NodeContainer switches;
  ns3::NodeContainer hosts;
  switches.Create(static_cast<uint32_t>(2 + random.Below(11)));
  hosts.Create(4);
  FabricHelper fabric;
  fabric.SetSeed(seed);
  fabric.SetAttribute("Relay", ns3::StringValue("false"));
  fabric.SetAttribute("SwitchDelay", ns3::StringValue(seed % 2 == 0 ? "0s" : "30us"));
  const auto any = [&](uint32_t below) { return switches.Get(static_cast<uint32_t>(random.Below(below))); };
  const auto join = [&](const ns3::Ptr<ns3::Node>& a, const ns3::Ptr<ns3::Node>& b) {
    if (a == b) return;
    fabric.SetRate(Mbps(std::array{10U, 100U, 1000U}[random.Below(3)]));
    fabric.SetDelay(std::array<Duration, 3>{1us, 100us, 2ms}[random.Below(3)]);
    fabric.Connect(a, b);
  };
  for (uint32_t i = 1; i < switches.GetN(); ++i) join(switches.Get(i), any(i));
  for (uint64_t extra = random.Below(uint64_t{2} * switches.GetN()); extra > 0; --extra) {
    const ns3::Ptr<ns3::Node> a = any(switches.GetN());
    join(a, any(switches.GetN()));
  }
  for (uint32_t i = 0; i < hosts.GetN() + (seed % 3 == 0 ? 1 : 0); ++i)
    join(hosts.Get(i % hosts.GetN()), any(switches.GetN()));
  return fabric.Install(hosts, scheme);
}

TEST_F(HelperNetworks, EverySchemeIsSettledWhenItSaysItWillBe) {
  const uint64_t seeds = std::getenv("WEFT_FULL") != nullptr ? 300 : 12;
  for (const std::string& scheme : SchemesForAnyNetwork()) {
    for (uint64_t seed = 1; seed <= seeds; ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", scheme, seed));
      std::shared_ptr<Network> network;
      WarningsOf([&] { network = RandomFabric(seed, scheme); });
      RunUntil(ToDuration(network->ReadyAt()));
      EXPECT_TRUE(network->GetScheme().IsSettled(*network));
      Restart();
    }
  }
}

TEST_F(HelperNetworks, ItIsNotReadyFarLaterThanAScenarioWouldBegin) {
  for (const std::string& scheme : SchemesForFatTree()) {
    const double found = Simulate("topology = {k = 4}\nduration = '1us'",
                                  {"forwarding.scheme=" + scheme})["/convergence/time_s"];
    const double promised = FatTreeHelper(4).Install(scheme)->ReadyAt().GetSeconds();
    EXPECT_LE(promised, 5 * found + 1e-6) << scheme;
    Restart();
  }
}

TEST_F(HelperNetworks, ANetworkThatTheProgramDoesNotKeepStillRuns) {
  const ns3::NodeContainer hosts = Square("link-state")->Hosts();
  Address(hosts, {ns3::NetDeviceContainer(hosts.Get(0)->GetDevice(0)),
                  ns3::NetDeviceContainer(hosts.Get(1)->GetDevice(0))});
  Post post(hosts);
  post.Send(1s, 0, "192.168.0.2");
  RunUntil(2s);
  EXPECT_EQ(post.arrived.size(), 1U);
}

TEST_F(HelperNetworks, EachLinkKeepsTheSettingsOfItsConnectAndEachNodeItsName) {
  const ns3::NodeContainer nodes = Nodes(3);
  ns3::Names::Add("middle", nodes.Get(1));
  FabricHelper fabric;
  fabric.SetRate(Mbps(10));
  fabric.Connect(nodes.Get(0), nodes.Get(1));
  fabric.SetRate(Mbps(20));
  const LinkId second = fabric.Connect(nodes.Get(1), nodes.Get(2));
  fabric.SetRate(Mbps(30));
  std::shared_ptr<Network> network;
  EXPECT_THAT(WarningsOf([&] {
                network = fabric.Install({nodes.Get(2), nodes.Get(0)}, "ecmp");
              }),
              HasSubstr("have no effect"));
  EXPECT_EQ(network->GetLink(0).Properties().rate.bitsPerSecond, 10'000'000U);
  EXPECT_EQ(network->GetLink(second).Properties().rate.bitsPerSecond, 20'000'000U);
  EXPECT_EQ(network->Hosts().Get(0), nodes.Get(2));
  EXPECT_EQ(network->GetTopology().NodeNamed("middle"), network->IdOf(nodes.Get(1)));
  EXPECT_EQ(network->GetTopology().LinksBetween("middle", "node2"), std::vector<LinkId>{second});
}

TEST_F(HelperNetworks, ARouteIsFollowedOrRefused) {
  for (const LinkId first : {0U, 3U}) {
    FabricHelper fabric;
    fabric.AddRoute({"node4", "node5", {"node0", first == 0 ? "node1" : "node3", "node2"}});
    const auto network = Square(fabric, "slickflow");
    const auto interfaces = Address(network->Hosts(), network->HostDevices());
    Post post(network->Hosts());
    post.Send(100ms, 0, interfaces.GetAddress(1), ns3::Create<ns3::Packet>(1400));
    RunUntil(200ms);
    const auto bytesOn = [&](LinkId link) {
      return network->GetLink(link).End(0).Counters().bytes + network->GetLink(link).End(1).Counters().bytes;
    };
    EXPECT_GT(bytesOn(first), 1400U);
    EXPECT_LT(bytesOn(3 - first), 1400U);
    EXPECT_THAT(ErrorOf([&] { fabric.Install(network->Hosts(), "ecmp"); }),
                HasSubstr("cannot follow a route"));
    Restart();
  }
}

TEST_F(HelperNetworks, AFabricThatCannotBeBuiltSaysWhy) {
  const ns3::NodeContainer nodes = Nodes(3);
  FabricHelper fabric;
  EXPECT_THAT(ErrorOf([&] { fabric.Install(nodes, "ecmp"); }), HasSubstr("call Connect before Install"));
  EXPECT_THAT(ErrorOf([&] { fabric.Connect(nodes.Get(0), nodes.Get(0)); }), HasSubstr("node0 to itself"));
  fabric.Connect(nodes.Get(0), nodes.Get(1));
  EXPECT_THAT(ErrorOf([&] {
                fabric.Install({nodes.Get(0), nodes.Get(2)}, "ecmp");
              }),
              HasSubstr("the host node2 has no link"));
  EXPECT_THAT(ErrorOf([&] {
                fabric.Install({nodes.Get(0), nodes.Get(0)}, "ecmp");
              }),
              HasSubstr("node0 is among the hosts twice"));
  EXPECT_EQ(nodes.Get(0)->GetNDevices(), 0U);
}

TEST_F(HelperNetworks, AStormThatStopsTheSimulatorIsReported) {
  FatTreeHelper helper(4);
  helper.SetSchemeAttribute("LockTime", ns3::StringValue("1ns"));
  const std::string warnings = WarningsOf([&] {
    const auto network = helper.Install("arp-path");
    const auto interfaces = Address(network->Hosts(), network->HostDevices());
    Post post(network->Hosts());
    post.Send(1ms, 0, interfaces.GetAddress(15));
    RunUntil(1s);
  });
  EXPECT_THAT(warnings,
              HasSubstr("a flood has not ended (a broadcast storm), so Weft has stopped the simulator"));
  EXPECT_THAT(warnings, HasSubstr("set weft::ArpPath::LockTime to"));
  EXPECT_LT(Now(), 1s);
}

TEST_F(HelperNetworks, TagsUidsAndBytesCrossEveryScheme) {
  for (const char* buffers : {"256", "0"}) {
    SetDefault("weft::Controller::Buffers", ns3::StringValue(buffers));
    for (const std::string& scheme : SelfSufficientSchemes()) {
      SCOPED_TRACE(scheme + ", with buffers: " + buffers);
      const auto network = Square(scheme);
      const auto interfaces = Address(network->Hosts(), network->HostDevices());
      Post post(network->Hosts());
      std::vector<ns3::Ptr<ns3::Packet>> sent;
      for (const std::string& text : {std::string("x"), std::string(1400, 'y')}) {
        sent.push_back(ns3::Create<ns3::Packet>(reinterpret_cast<const uint8_t*>(text.data()),
                                                static_cast<uint32_t>(text.size())));
        sent.back()->AddPacketTag(ns3::FlowIdTag(41));
        sent.back()->AddByteTag(ns3::FlowIdTag(42));
        post.Send(ToDuration(network->ReadyAt()) + 100ms * static_cast<int64_t>(sent.size()), 0,
                  interfaces.GetAddress(1), sent.back()->Copy());
      }
      RunUntil(ToDuration(network->ReadyAt()) + 1s);
      ASSERT_EQ(post.arrived.size(), 2U);
      for (size_t i = 0; i < 2; ++i) {
        const ns3::Packet& packet = *post.arrived[i];
        ns3::FlowIdTag tag;
        EXPECT_TRUE(packet.PeekPacketTag(tag) && tag.GetFlowId() == 41);
        EXPECT_TRUE(packet.FindFirstMatchingByteTag(tag) && tag.GetFlowId() == 42);
        EXPECT_EQ(packet.GetUid(), sent[i]->GetUid());
        std::ostringstream bytes;
        packet.CopyData(&bytes, packet.GetSize());
        EXPECT_EQ(bytes.str(), i == 0 ? "x" : std::string(1400, 'y'));
      }
      Restart();
    }
  }
}

void PrintArrival(ns3::Ptr<const ns3::Packet> packet, ns3::Ptr<ns3::Ipv4> /*stack*/, uint32_t /*interface*/) {
  std::cerr << *packet << '\n';
}

TEST_F(HelperNetworks, APacketThatRoutersHaveChangedStillPassesNs3sChecksAndPrints) {
  // Checking must begin before a process has made any packet, and cannot end.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto program = [] {
    ns3::Packet::EnableChecking();
    ns3::GlobalValue::Bind("ChecksumEnabled", ns3::StringValue("true"));
    const auto network = Square("link-state");
    const auto interfaces = Address(network->Hosts(), network->HostDevices());
    interfaces.Get(1).first->TraceConnectWithoutContext("Rx", ns3::MakeCallback(&PrintArrival));
    Post post(network->Hosts());
    post.Send(1s, 0, interfaces.GetAddress(1));
    RunUntil(2s);
    _exit(static_cast<int>(post.arrived.size()));
  };
  EXPECT_EXIT(program(), testing::ExitedWithCode(1), "Ipv4Header .*ttl 61 .*UdpHeader .*Payload .size=100");
}

/// By the IP identification, the stamp and the IP length of each datagram in a capture.
std::map<std::string, std::pair<double, uint64_t>> CapturedDatagrams(const std::string& path) {
  std::map<std::string, std::pair<double, uint64_t>> datagrams;
  for (const std::string& line : Split(Succeed({"tshark", "-r", path, "-Y", "udp", "-T", "fields", "-e",
                                                "ip.id", "-e", "frame.time_epoch", "-e", "ip.len"}),
                                       '\n')) {
    const std::vector<std::string> cells = Split(line, '\t');
    datagrams[cells.at(0)] = {std::stod(cells.at(1)), std::stoul(cells.at(2))};
  }
  return datagrams;
}

TEST_F(HelperNetworks, FlowMonitorAgreesWithTheCapturesAsTsharkReadsThem) {
  REQUIRE_JUDGE("tshark", "--version");
  for (const char* scheme : {"arp-path", "link-state", "slickflow"}) {
    SCOPED_TRACE(scheme);
    const TempFolder folder;
    // The fabric is slower than the hosts' links, so that its queues grow and overflow.
    FabricHelper fabric;
    fabric.SetFabricRate(Mbps(10));
    fabric.SetQueue({10, true});
    const auto network = Square(fabric, scheme);
    const auto interfaces = Address(network->Hosts(), network->HostDevices());
    fabric.EnablePcap(folder / "host", network->HostDevices());
    ns3::FlowMonitorHelper monitors;
    const auto monitor = monitors.Install(network->Hosts());
    Post post(network->Hosts());
    // FlowMonitor's delay would include the wait for ARP, which is in no capture, so these two come first.
    post.Send(500ms, 1, interfaces.GetAddress(0));
    post.Send(600ms, 0, interfaces.GetAddress(1));
    RunUntil(900ms);
    const ns3::FlowMonitor::FlowStats before = monitor->GetFlowStats().at(2);
    for (uint32_t i = 0; i < 300; ++i)
      post.Send(100ms + i * 400us, 0, interfaces.GetAddress(1), ns3::Create<ns3::Packet>(1 + i * 37 % 1400));
    RunUntil(2s);
    const ns3::FlowMonitor::FlowStats after = monitor->GetFlowStats().at(2);
    Restart();

    auto sent = CapturedDatagrams(folder / "host-4-0.pcap");
    auto received = CapturedDatagrams(folder / "host-5-0.pcap");
    EXPECT_EQ(sent.erase("0x0000") + received.erase("0x0000"), 2U);
    double delays = 0;
    uint64_t bytes = 0;
    for (const auto& [id, datagram] : received) {
      delays += datagram.first - sent.at(id).first;
      bytes += datagram.second;
    }
    EXPECT_EQ(sent.size(), 300U);
    EXPECT_THAT(received.size(), testing::AllOf(testing::Gt(100U), testing::Lt(290U)));
    EXPECT_EQ(after.txPackets - before.txPackets, sent.size());
    EXPECT_EQ(after.rxPackets - before.rxPackets, received.size());
    EXPECT_EQ(after.rxBytes - before.rxBytes, bytes);
    // A stamp is cut to a whole nanosecond.
    EXPECT_NEAR((after.delaySum - before.delaySum).GetSeconds(), delays,
                1e-9 * static_cast<double>(received.size()));
  }
}

TEST_F(HelperNetworks, ACaptureReplacesOnlyAnEarlierCapture) {
  const TempFolder folder;
  folder.Write("mine-5-0.pcap", "a user's own file");
  for (int pass = 0; pass < 2; ++pass) {
    FabricHelper fabric;
    const auto network = Square(fabric, "arp-path");
    fabric.EnablePcapAll(folder / "all");
    EXPECT_THAT(ErrorOf([&] { fabric.EnablePcap(folder / "mine", network->HostDevices().Get(1)); }),
                HasSubstr("not one of Weft's captures"));
    RunUntil(50ms);
    Restart();
  }
  EXPECT_EQ(ReadBytes(folder / "mine-5-0.pcap"), "a user's own file");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.Path()), {}), 1 + 2 * 6);
  // The file's header, and the record of one HELLO.
  EXPECT_EQ(ReadBytes(folder / "all-5-0.pcap").size(), 24U + 16 + 60);
}

}  // namespace
}  // namespace weft::test
