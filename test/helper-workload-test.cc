// WorkloadHelper, on ns-3's own networks and on Weft's.

#include <ns3/error-model.h>
#include <ns3/flow-monitor-helper.h>
#include <ns3/ipv4-global-routing-helper.h>
#include <ns3/ipv6-address-helper.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/pointer.h>
#include <ns3/simple-net-device-helper.h>
#include <ns3/uinteger.h>

#include <numeric>

#include "helper/topology-helper.h"
#include "helper/workload/workload-helper.h"
#include "support/ns3-program.h"

namespace weft::test {
namespace {

using WorkloadFlows = std::vector<WorkloadFlow>;

void NoteFlow(WorkloadFlows* flows, const WorkloadFlow& flow) { flows->push_back(flow); }

double BytesIn(const WorkloadFlows& flows) {
  return std::accumulate(flows.begin(), flows.end(), 0.0, [](double sum, const WorkloadFlow& flow) {
    return sum + static_cast<double>(flow.bytes);
  });
}

class Workloads : public Ns3Program {
 protected:
  Workloads() { SetDefault("ns3::TcpSocket::SegmentSize", ns3::UintegerValue(1448)); }

  void Follow(ns3::ApplicationContainer applications, Duration start, Duration stop) {
    started = completed = failed = {};
    applications.Start(ToTime(start));
    applications.Stop(ToTime(stop));
    for (uint32_t i = 0; i < applications.GetN(); ++i) {
      for (const auto& [name, flows] :
           {std::pair("FlowStarted", &started), {"FlowCompleted", &completed}, {"FlowFailed", &failed}})
        EXPECT_TRUE(
            applications.Get(i)->TraceConnectWithoutContext(name, ns3::MakeBoundCallback(&NoteFlow, flows)));
    }
  }

  /// Hosts around one router, on point-to-point links of these rates.
  static ns3::NodeContainer Star(const std::vector<const char*>& rates, bool routed = true) {
    ns3::NodeContainer hosts = Nodes(static_cast<uint32_t>(rates.size()));
    const ns3::NodeContainer router = Nodes(1);
    InstallStack({hosts, router});
    ns3::Ipv4AddressHelper addresses("10.9.0.0", "255.255.255.0");
    for (uint32_t i = 0; i < hosts.GetN(); ++i) {
      ns3::PointToPointHelper link;
      link.SetDeviceAttribute("DataRate", ns3::StringValue(rates[i]));
      link.SetChannelAttribute("Delay", ns3::StringValue("100us"));
      addresses.Assign(link.Install(hosts.Get(i), router.Get(0)));
      addresses.NewNetwork();
    }
    if (routed) ns3::Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    return hosts;
  }

  static SizeDistribution Uniform(double most) { return {"uniform", {{0, 0}, {most, 1}}}; }

  WorkloadFlows started;
  WorkloadFlows completed;
  WorkloadFlows failed;
};

TEST_F(Workloads, EachHostOffersTheLoadOfItsOwnLinkAndFlowMonitorSeesThoseBytes) {
  const ns3::NodeContainer hosts = Star({"10Mbps", "10Mbps", "20Mbps"});
  Follow(WorkloadHelper(Uniform(4000), 0.3).Install(hosts), 1s, 9s);
  ns3::FlowMonitorHelper monitors;
  const auto monitor = monitors.Install(hosts);
  RunUntil(100s);
  ASSERT_EQ(completed.size(), started.size());
  for (uint32_t host = 0; host < 3; ++host) {
    WorkloadFlows own;
    std::copy_if(completed.begin(), completed.end(), std::back_inserter(own),
                 [&](const WorkloadFlow& flow) { return flow.source == host; });
    // 1,500 flows of uniform size have a sum whose deviation is 3%. The limit is three of those.
    EXPECT_NEAR(8 * BytesIn(own) / 8 / (host == 2 ? 20e6 : 10e6), 0.3, 0.3 * 0.09) << host;
  }
  // IP's header and TCP's, with timestamps, have 52 bytes. The rest is options, and a few segments sent
  // twice.
  double payload = 0;
  for (const auto& [id, flow] : monitor->GetFlowStats())
    payload += static_cast<double>(flow.rxBytes) - 52.0 * flow.rxPackets;
  EXPECT_THAT(payload / BytesIn(completed), testing::AllOf(testing::Ge(1), testing::Lt(1.01)));
}

TEST_F(Workloads, WebSearchAndDataMiningHaveTheirSizesAndTheLoad) {
  // With no routes each flow fails at once, so that many can be drawn. The means are those of the papers'
  // tables.
  for (const auto& [name, mean, deviation] :
       {std::tuple("web-search", 1.711e6, 2.6), {"data-mining", 7.49e6, 8.0}}) {
    constexpr double kFlows = 10'000;
    const double seconds = kFlows * 8 * mean / (0.4 * 2 * 100e9);
    Follow(WorkloadHelper(name, 0.4).Install(Star({"100Gbps", "100Gbps"}, false)), 0s, FromSeconds(seconds));
    RunUntil(FromSeconds(seconds) + 1s);
    EXPECT_NEAR(static_cast<double>(started.size()), kFlows, 3 * std::sqrt(kFlows)) << name;
    EXPECT_NEAR(8 * BytesIn(started) / seconds / 200e9, 0.4, 0.4 * 3 * deviation / std::sqrt(kFlows)) << name;
    EXPECT_EQ(failed.size(), started.size());
    Restart();
  }
}

TEST_F(Workloads, ALoneFlowTakesItsHandshakeAndItsSegments) {
  const TempFolder folder;
  Follow(WorkloadHelper(folder.Write("sizes.txt", "1000 0\n1000 1\n"), 1e-5, "bytes")
             .Install(Star({"10Mbps", "10Mbps"})),
         0s, 300s);
  RunUntil(301s);
  ASSERT_GE(completed.size(), 2U);
  // SYN, SYN-ACK and the segment each cross two links, and the segment waits once for the handshake's last
  // ACK. PPP adds two bytes.
  const double expected = 6 * 100e-6 + (2 * (58 + 58 + 1054) + 54) * 8 / 10e6;
  for (const WorkloadFlow& flow : completed) {
    EXPECT_EQ(flow.bytes, 1000U);
    EXPECT_NEAR(flow.CompletionTime().GetSeconds(), expected, 2e-6);
  }
}

TEST_F(Workloads, EverySchemeGetsTheSameFlowsAndAnotherRunOthers) {
  const auto flowsUnder = [&](const char* scheme) {
    BCubeHelper helper(2, 1);
    helper.SetRate(Mbps(10));
    const auto network = helper.Install(scheme);
    Address(network->Hosts(), network->HostDevices());
    Follow(WorkloadHelper(Uniform(20'000), 0.2).Install(network->Hosts()), 1s, 3s);
    RunUntil(60s);
    Restart();
    EXPECT_EQ(completed.size(), started.size());
    // The load is of a server's links, and not of the one inside it.
    EXPECT_NEAR(static_cast<double>(started.size()), 200, 3 * std::sqrt(200));
    std::vector<std::tuple<uint32_t, uint32_t, uint64_t, int64_t>> flows;
    for (const WorkloadFlow& flow : started)
      flows.emplace_back(flow.source, flow.destination, flow.bytes, flow.start.GetTimeStep());
    return flows;
  };
  const auto first = flowsUnder("arp-path");
  EXPECT_EQ(flowsUnder("slickflow"), first);
  ns3::RngSeedManager::SetRun(2);
  EXPECT_NE(flowsUnder("arp-path"), first);
}

TEST_F(Workloads, ItRunsOverIpv6AndBesideAnotherWorkload) {
  const ns3::NodeContainer hosts = Nodes(2);
  ns3::InternetStackHelper().Install(hosts);
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("10Mbps"));
  ns3::Ipv6AddressHelper("2001:db8::", ns3::Ipv6Prefix(64)).Assign(link.Install(hosts));
  const WorkloadHelper workload(Uniform(20'000), 0.1);
  ns3::ApplicationContainer applications = workload.Install(hosts);
  applications.Add(workload.Install(hosts));
  Follow(applications, 3s, 5s);
  RunUntil(30s);
  EXPECT_NEAR(static_cast<double>(started.size()), 100, 30);
  EXPECT_EQ(completed.size(), started.size());
  std::set<int64_t> starts;
  for (const WorkloadFlow& flow : started) starts.insert(flow.start.GetTimeStep());
  EXPECT_EQ(starts.size(), started.size());
}

TEST_F(Workloads, ASendBufferSmallerThanASegmentStillCarriesThem) {
  SetDefault("ns3::TcpSocket::SndBufSize", ns3::UintegerValue(1000));
  Follow(WorkloadHelper(Uniform(8000), 0.01).Install(Star({"10Mbps", "10Mbps"})), 0s, 3s);
  RunUntil(30s);
  EXPECT_GT(started.size(), 5U);
  EXPECT_EQ(completed.size(), started.size());
}

TEST_F(Workloads, EachFlowCompletesOrFailsOnceWhenALinkDies) {
  const ns3::NodeContainer hosts = Star({"10Mbps", "10Mbps"});
  Follow(WorkloadHelper(Uniform(400'000), 0.6).Install(hosts), 0s, 4s);
  RunUntil(2s);
  const auto dead = ns3::CreateObject<ns3::RateErrorModel>();
  dead->SetRate(1);
  hosts.Get(1)->GetDevice(1)->SetAttribute("ReceiveErrorModel", ns3::PointerValue(dead));
  RunUntil(1000s);
  EXPECT_THAT(completed, testing::Not(testing::IsEmpty()));
  EXPECT_THAT(failed, testing::Not(testing::IsEmpty()));
  std::set<uint64_t> ended;
  for (const WorkloadFlows* flows : {&completed, &failed}) {
    for (const WorkloadFlow& flow : *flows) EXPECT_TRUE(ended.insert(flow.id).second);
  }
  EXPECT_EQ(ended.size(), started.size());
}

TEST_F(Workloads, WhatCannotWorkIsRefusedWithItsCause) {
  const TempFolder folder;
  EXPECT_THAT(ErrorOf([] { WorkloadHelper("websearch", 0.3); }), HasSubstr("web-search"));
  EXPECT_THAT(ErrorOf([&] { WorkloadHelper(folder.Write("bad.txt", "0 0\n10 0.9\n5 1\n"), 0.3); }),
              HasSubstr("bad.txt:3"));
  EXPECT_THAT(ErrorOf([] { WorkloadHelper("web-search", 0); }), HasSubstr("must be above 0"));
  EXPECT_THAT(WarningsOf([] { WorkloadHelper("web-search", 30); }), HasSubstr("0.3 means 30%"));
  WorkloadHelper workload("web-search", 0.3);
  const ns3::NodeContainer hosts = Nodes(2);
  EXPECT_THAT(ErrorOf([&] { workload.Install(hosts.Get(0)); }), HasSubstr("at least two hosts"));
  EXPECT_THAT(ErrorOf([&] { workload.Install(hosts); }), HasSubstr("node0 has no IP address"));
  Address(hosts, ns3::SimpleNetDeviceHelper().Install(hosts));
  EXPECT_THAT(ErrorOf([&] { workload.Install(hosts); }), HasSubstr("set the attribute LinkRate"));
  EXPECT_EQ(hosts.Get(0)->GetNApplications(), 0U);
  workload.SetAttribute("LinkRate", ns3::StringValue("1Gbps"));
  EXPECT_EQ(workload.Install(hosts).GetN(), 2U);
}

}  // namespace
}  // namespace weft::test
