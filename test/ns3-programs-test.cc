// The library as the manual shows it to the author of an ns-3 program.

#include <ns3/csma-helper.h>

#include "support/ns3-program.h"
#include "weft.h"

using namespace ns3;  // NOLINT(google-build-using-namespace): as such programs do

namespace {

using weft::test::InBuild;
using weft::test::Succeed;
using Ns3Manual = weft::test::Ns3Program;

void CountFlow(uint64_t* count, const weft::WorkloadFlow& /*flow*/) { ++*count; }

TEST_F(Ns3Manual, EachLineOfTheOverviewRuns) {
  SetDefault("weft::ArpPath::LockTime", StringValue(""));  // so that it is put back afterwards
  const NodeContainer hosts = Nodes(2);
  const Ptr<Node> a = hosts.Get(0);
  const Ptr<Node> b = CreateObject<Node>();
  const Ptr<Node> node = CreateObject<Node>();
  const NodeContainer stations = Nodes(2);
  NetDeviceContainer devices;
  NetDeviceContainer stationDevices;
  for (uint32_t i = 0; i < 2; ++i) {
    const NetDeviceContainer link = CsmaHelper().Install({node, stations.Get(i)});
    devices.Add(link.Get(0));
    stationDevices.Add(link.Get(1));
  }

  Config::SetDefault("weft::ArpPath::LockTime", TimeValue(Seconds(2)));
  auto network = weft::FatTreeHelper(4).Install("slickflow");
  Time ready = network->ReadyAt();

  weft::FabricHelper fabric;
  fabric.Connect(a, b);
  fabric.Connect(b, hosts.Get(1));
  auto mine = fabric.Install(hosts, "ecmp");
  Address(hosts, mine->HostDevices());

  weft::SwitchHelper("arp-path").Install(node, devices);

  weft::WorkloadHelper workload("web-search", 0.3);
  ApplicationContainer applications = workload.Install(hosts);

  uint64_t completed = 0;
  applications.Stop(MilliSeconds(200));
  Config::ConnectWithoutContext("/NodeList/*/ApplicationList/*/FlowCompleted",
                                MakeBoundCallback(&CountFlow, &completed));
  Address(network->Hosts(), network->HostDevices(), "10.1.0.0");
  weft::test::Post overFatTree(network->Hosts());
  overFatTree.Send(weft::ToDuration(ready), 0, "10.1.0.16");
  Address(stations, stationDevices, "10.2.0.0");
  weft::test::Post overSwitch(stations);
  overSwitch.Send(weft::ToDuration(ready), 0, "10.2.0.2");
  RunUntil(std::chrono::milliseconds(300));
  EXPECT_EQ(overFatTree.arrived.size(), 1U);
  EXPECT_EQ(overSwitch.arrived.size(), 1U);
  EXPECT_GT(completed, 0U);

  // The manual has these very lines.
  const std::string page = weft::test::ReadBytes(weft::test::InSource("docs/ns3.md"));
  const std::string self = weft::test::ReadBytes(weft::test::InSource("test/ns3-programs-test.cc"));
  const size_t start = page.find("```cpp\n") + 7;
  for (const std::string& line :
       weft::test::Split(page.substr(start, page.find("```", start) - start), '\n')) {
    const std::string code = line.substr(0, line.find("  "));
    EXPECT_TRUE(self.find(code) != std::string::npos) << code;
  }
}

TEST_F(Ns3Manual, AnEventPastTheEndOfTheClockEndsTheRunWithAWarning) {
  std::vector<int> days;
  for (const int day : {100, 106}) Simulator::Schedule(Days(day), [&days, day] { days.push_back(day); });
  Simulator::Schedule(Days(100),
                      [&days] { Simulator::Schedule(Days(100), [&days] { days.push_back(200); }); });
  EXPECT_THAT(WarningsOf([] { Simulator::Run(); }), testing::HasSubstr("clock ends after 106 days"));
  EXPECT_EQ(days, (std::vector{100, 106}));
}

TEST(Ns3Examples, TheBridgedLoopWorksUnderEachScheme) {
  for (const std::string scheme : {"arp-path", "stp", "rstp"}) {
    EXPECT_EQ(Succeed({InBuild("examples/ns3/bridged-loop"), "--scheme=" + scheme}),
              scheme + ": 100 of 100 datagrams arrived\n");
  }
}

TEST(Ns3Examples, SlickFlowLosesNothingAtAFailureWhereEncodedPathsDoes) {
  const std::string program = InBuild("examples/ns3/slickflow-failure");
  EXPECT_EQ(Succeed({program}), "slickflow: 200 of 200 datagrams arrived\n");
  EXPECT_THAT(Succeed({program, "--scheme=encoded-path", "--weft::Controller::Delay=5ms"}),
              testing::ContainsRegex("encoded-path: 19[0-9] of 200"));
}

TEST(Ns3Examples, AMisspeltSchemeGetsAnErrorAndNoCrash) {
  for (const std::string name : {"bridged-loop", "monitored-workload", "slickflow-failure"}) {
    const weft::test::Finished done = weft::test::Execute({InBuild("examples/ns3/" + name), "--scheme=rtsp"});
    EXPECT_EQ(done.status, 2) << name;
    EXPECT_THAT(done.err, testing::HasSubstr("unknown scheme \"rtsp\"")) << name;
  }
}

TEST(Ns3Examples, TheMonitoredWorkloadCompletes) {
  const std::vector<std::string> lines =
      weft::test::Split(Succeed({InBuild("examples/ns3/monitored-workload")}), '\n');
  ASSERT_EQ(lines.size(), 2U);
  const std::vector<std::string> flows = weft::test::Split(lines[0]);
  EXPECT_EQ(flows.at(0), flows.at(2));
  EXPECT_GT(std::stoi(flows[0]), 10);
  EXPECT_THAT(lines[1], testing::ContainsRegex("saw [0-9]{5,} of"));
}

}  // namespace
