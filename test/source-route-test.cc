// The header of encoded-path and slickflow, and the switch that follows it.

#include "slickflow/source-route.h"

#include <gmock/gmock.h>

#include "slickflow/planning/detour-search.h"
#include "slickflow/planning/header-size.h"
#include "slickflow/route-switch.h"
#include "support/bench.h"
#include "topologies/generators.h"
#include "topologies/paths/path-search.h"

namespace weft::test {
namespace {

using namespace slickflow;
using Carrier = Format::Carrier;
using Segments = std::vector<Segment>;

FramePtr FrameWith(const SourceRoute& route) {
  FramePtr frame = NewFrame(100, 60);
  wire::WriteEthernet(*frame, {2}, {1}, wire::Ethernet::kIpv4);
  frame->Data()[wire::kNetwork] = 0x45;
  const std::vector<uint8_t> header = Encode(route);
  Attach(*frame, header.data(), header.size());
  return frame;
}

TEST(SourceRoute, TheWorkedHeaderOfTheThesisReadsAsItSays) {
  const Segments segments{{1}, {2, {{1, 4, 4}}}, {4}, {4}};
  const FramePtr frame = NewFrame(64, 64);
  wire::WriteEthernet(*frame, {0x04'00'04'00'00'00}, {0x00'02'03'01'04'04}, wire::Ethernet::kVlan);
  // VLAN id 1, and the drop-eligible bit for a route with alternatives.
  wire::At<wire::U16>(*frame, wire::kNetwork) = 0x1001;
  EXPECT_EQ(Decode(*frame).value().segments, segments);
  EXPECT_EQ(std::memcmp(FrameWith({{Carrier::Addresses, 8, 1}, segments})->Data(), frame->Data(), 16), 0);
}

TEST(SourceRoute, TheHeaderSizesOfTheThesisComeOut) {
  const std::vector<std::vector<uint64_t>> tables{
      {20, 28, 36, 25, 35, 45, 30, 42, 54, 35, 49, 63},
      {80, 140, 216, 95, 168, 261, 110, 196, 306, 125, 224, 351},
      {120, 224, 360, 145, 273, 441, 170, 322, 522, 195, 371, 603}};
  for (uint64_t alternatives = 0; alternatives < tables.size(); ++alternatives) {
    std::vector<uint64_t> bits;
    for (const unsigned ports : {16, 32, 64, 128}) {
      for (const uint64_t hops : {5, 7, 9}) bits.push_back(EstimatedBits(hops, ports, alternatives));
    }
    EXPECT_EQ(bits, tables[alternatives]);
  }
  // A real route of the shape that the thesis assumes, with d = 5 and p = 16.
  SourceRoute route{{Carrier::Addresses, 4, 1}, {}};
  for (size_t left = 5; left-- > 0;) route.segments.push_back({1, {Labels(left, 2)}});
  EXPECT_EQ(route.Bits(), 80U);
}

/// As long as fits, or shorter.
SourceRoute RandomRoute(Random& random) {
  const bool shim = random.Below(2) == 0;
  SourceRoute route{
      {shim ? Carrier::Shim : Carrier::Addresses, static_cast<unsigned>(1 + random.Below(shim ? 15 : 8)),
       static_cast<unsigned>(random.Below(3))},
      {},
      random.Below(4) == 0};
  // Often the highest, whose label is all zeros.
  const auto port = [&] {
    return static_cast<uint16_t>(route.format.HighestPort() -
                                 random.Below(2) * random.Below(route.format.HighestPort()));
  };
  for (size_t hops = 1 + random.Below(shim ? 20 : 100); hops > 0 && route.Bits() <= route.format.Capacity();
       --hops) {
    Segment& segment = route.segments.emplace_back(Segment{port()});
    for (size_t n = route.onAlternative ? 0 : random.Below(route.format.alternatives + 1); n > 0; --n) {
      Labels& labels = segment.alternatives.emplace_back(1 + random.Below(4));
      std::generate(labels.begin(), labels.end(), port);
    }
  }
  if (route.Bits() > route.format.Capacity()) route.segments.pop_back();
  return route;
}

TEST(SourceRoute, DecodingUndoesEncoding) {
  Random random(1, "routes");
  for (int i = 0; i < 5000; ++i) {
    const SourceRoute route = RandomRoute(random);
    const FramePtr frame = FrameWith(route);
    const SourceRoute read = Decode(*frame).value();
    ASSERT_EQ(read.segments, route.segments) << i;
    ASSERT_EQ(read.onAlternative, route.onAlternative);
    ASSERT_EQ(wire::FindIpv4(*frame), wire::kNetwork + frame->Length() - 100);
  }
}

TEST(DetourSearch, FindsWhatDijkstraDoes) {
  Random random(1, "costs");
  Topology topology = MakeJellyfish(30, 3, 1, 1, {});
  for (LinkId link = 0; link < topology.Links().size(); ++link)
    topology.GetLink(link).cost = 1 + random.Below(4);
  const sdn::Wiring wiring(topology);
  const sdn::Graph& graph = wiring.GetGraph();
  DetourSearch search;
  for (sdn::SwitchId from = 2; from <= 30; ++from) {
    for (const sdn::Hop& cut : graph.HopsFrom(from)) {
      const sdn::SwitchId closed = random.Below(2) == 0 ? cut.to : 0;
      const auto weigh = [&](const sdn::Hop& hop) {
        return hop == cut || hop.to == closed ? sdn::kNoPath : hop.cost;
      };
      const auto cost = [](const std::optional<sdn::Path>& path) { return path ? sdn::CostOf(*path) : 0; };
      EXPECT_EQ(cost(search.Find(graph, {cut}, closed, 1, from)),
                cost(LightestPath(graph, from, 1, weigh, 0)));
    }
  }
}

/// A switch with neighbours on ports 1 to 4, and a host on port 5.
class RouteSwitchTest : public Bench, public testing::WithParamInterface<Carrier> {
 protected:
  RouteSwitchTest() {
    auto& device = Keep(ns3::CreateObject<RouteSwitch>());
    for (PortNumber port = 1; port <= 5; ++port) m_probes.push_back(&Plug(device));
    for (PortNumber port = 1; port <= 4; ++port) device.AddNeighbour(port);
    device.SetPower(true);
  }

  void Cut(PortNumber port, LinkState state = LinkState::Down) {
    m_probes[port - 1]->link->SetState(state);
    Wait();
  }

  /// The port that the frame left by, a star if it was on an alternative, and the ports still to come.
  std::string Pass(const Segments& segments, bool onAlternative = false) {
    m_probes[3]->port->Transmit(FrameWith({{GetParam(), 3, 2}, segments, onAlternative}));
    Wait();
    std::string fate;
    for (size_t i = 0; i < m_probes.size(); ++i) {
      for (const Probe::Seen& seen : std::exchange(m_probes[i]->seen, {})) {
        const FramePtr frame = NewFrame(seen.bytes.size(), seen.bytes.size());
        std::copy(seen.bytes.begin(), seen.bytes.end(), frame->Data());
        const SourceRoute rest = Decode(*frame).value();
        fate += std::to_string(i + 1) + (rest.onAlternative ? "*" : "") + ":";
        for (const Segment& segment : rest.segments) fate += " " + std::to_string(segment.port);
      }
    }
    return fate;
  }

 private:
  std::vector<Probe*> m_probes;
};

INSTANTIATE_TEST_SUITE_P(Carriers, RouteSwitchTest, testing::Values(Carrier::Addresses, Carrier::Shim));

TEST_P(RouteSwitchTest, FollowsTheForwardingTable) {
  const Segments route{{1, {{2, 7, 8}, {3, 6}}}, {5, {{4, 4}}}, {8}};
  EXPECT_EQ(Pass(route), "1: 5 8");
  Cut(1);
  EXPECT_EQ(Pass(route), "2*: 7 8");
  EXPECT_EQ(Pass({{1}, {2}}), "") << "there is no alternative";
  EXPECT_EQ(Pass({{2}, {7}}, true), "2*: 7");
  EXPECT_EQ(Pass({{1}, {2}, {2}}, true), "") << "an alternative has none";
  Cut(2);
  EXPECT_EQ(Pass(route), "3*: 6");
  Cut(3);
  EXPECT_EQ(Pass(route), "");
  Cut(1, LinkState::Up);
  EXPECT_EQ(Pass(route), "1: 5 8");
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::NoRoute), 3U);
}

TEST_P(RouteSwitchTest, ALabelNamesOnlyANeighbour) {
  EXPECT_EQ(Pass({{4}}), "4:");
  EXPECT_EQ(Pass({{5}}), "");
  EXPECT_EQ(Pass({{8}}), "");
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::NoRoute), 2U);
}

}  // namespace
}  // namespace weft::test
