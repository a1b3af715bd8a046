// What os-ken's switch tester does not reach.

#include "fabric/wire/arp.h"
#include "support/openflow-bench.h"

namespace weft::test {
namespace {

using namespace of;
using E = ErrorCode;
using Out = std::array<size_t, 3>;
using OpenFlow = OpenFlowBench;

uint64_t Dropped(DropReason reason) { return theLedger.counts.Dropped(reason); }

TEST_F(OpenFlow, TheHighestPriorityWinsAndAMissDrops) {
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  EXPECT_EQ(Dropped(DropReason::NoRoute), 1U);
  console.Add(
      "priority=1,actions=2\npriority=2,dl_dst=00:00:00:00:00:0b,actions=3\npriority=3,arp,actions=drop");
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
  EXPECT_EQ(Try(wire::Ethernet::kArp), (Out{0, 0, 0}));
  EXPECT_EQ(Dropped(DropReason::Rule), 1U);
}

TEST_F(OpenFlow, ReservedPorts) {
  for (const auto& [actions, out] : std::map<std::string, Out>{{"in_port", {1, 0, 0}},
                                                               {"1", {0, 0, 0}},
                                                               {"flood", {0, 1, 1}},
                                                               {"all,in_port", {1, 1, 1}},
                                                               {"local", {0, 0, 0}},
                                                               {"normal", {0, 1, 1}}}) {
    console.Add("actions=" + actions);
    EXPECT_EQ(Try(), out) << actions;
  }
  three.Send(kAlice, kBob);
  EXPECT_EQ(Try()[0], 1U);
  EXPECT_EQ(Try(), (Out{0, 0, 1})) << "NORMAL has learnt where Bob is";
}

TEST_F(OpenFlow, TheActionSetRunsInItsOwnOrderAndAppliedActionsInTheirs) {
  console.Add(
      "actions=output:3,set_field:00:00:00:00:00:01->eth_src,write_actions(output:3,set_field:4103->vlan_vid)"
      ","
      "write_metadata:0x35/0x0f,goto_table:7\n"
      "table=7,metadata=5,actions=write_actions(output:2,push_vlan:0x8100)");
  one.Send(kBob, kAlice);
  Wait();
  ASSERT_EQ(three.seen.size(), 1U);
  EXPECT_EQ(three.seen[0].Ethernet().source.Get(), kAlice);
  ASSERT_EQ(two.seen.size(), 1U);
  EXPECT_EQ(two.seen[0].Ethernet().source.Get().bits, 1U);
  EXPECT_EQ(two.seen[0].At<wire::U32>(12).Get(), 0x8100'0007U);
  two.seen = three.seen = {};
  console.Add("table=7,metadata=5,actions=clear_actions");
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
  EXPECT_EQ(Dropped(DropReason::Rule), 0U) << "a frame that went out was not also dropped";
}

TEST_F(OpenFlow, TimeoutsAreExactAndReported) {
  console.Add(
      "send_flow_rem,cookie=1,idle_timeout=2,ip,actions=2\nsend_flow_rem,cookie=2,hard_timeout=3,idle_"
      "timeout=2,arp,actions=2");
  Wait(1500ms);
  Try(wire::Ethernet::kIpv4, 100);
  Try(wire::Ethernet::kArp);
  Wait(3s);
  const std::vector<FlowRemoved> removed = console.Take<FlowRemoved>();
  ASSERT_EQ(removed.size(), 2U);
  EXPECT_EQ(
      std::tuple(removed[0].cookie, removed[0].reason, removed[0].age.seconds, removed[0].age.nanoseconds),
      std::tuple(2U, FlowRemoved::HardTimeout, 3U, 0U));
  // The frame took 124 bytes at 1 Gb/s and 1 us to arrive.
  EXPECT_EQ(std::tuple(removed[1].reason, removed[1].age.seconds, removed[1].age.nanoseconds,
                       removed[1].tally.bytes),
            std::tuple(FlowRemoved::IdleTimeout, 3U, 500'001'992U, 100U));
}

TEST_F(OpenFlow, ModifyAndDeleteChooseEntriesAsTheSpecificationSays) {
  console.Add(
      "cookie=1,ip,actions=2\ncookie=2,ip,nw_dst=10.0.0.0/"
      "8,actions=3\ncookie=3,arp,actions=2\ntable=1,cookie=4,ip,actions=2");
  Try();
  const auto change = [&](const char* text, FlowMod::Command command, auto adjust) {
    FlowMod mod = ParseFlow(text);
    mod.command = command;
    adjust(mod);
    EXPECT_EQ(console.Tell(mod), std::nullopt);
    std::string left;
    for (const FlowStatistics& flow : console.Ask<FlowStatistics>({Part::Flows}))
      left +=
          std::to_string(flow.cookie) + ">" + std::to_string(flow.instructions[0].actions[0].argument) + " ";
    return left;
  };
  const auto asIs = [](FlowMod&) {};
  EXPECT_EQ(change("ip,actions=1", FlowMod::ModifyStrict, asIs), "1>1 2>3 3>2 4>2 ");
  EXPECT_EQ(console.Ask<FlowStatistics>({Part::Flows})[0].tally.packets, 1U);
  EXPECT_EQ(change("ip,actions=3", FlowMod::Modify, asIs), "1>3 2>3 3>2 4>2 ");
  EXPECT_EQ(change("ip,priority=9,actions=", FlowMod::DeleteStrict, asIs), "1>3 2>3 3>2 4>2 ");
  EXPECT_EQ(change("cookie=2,actions=", FlowMod::Delete, [](FlowMod& mod) { mod.cookieMask = 3; }),
            "1>3 3>2 4>2 ");
  EXPECT_EQ(
      change("actions=", FlowMod::Delete, [](FlowMod& mod) { mod.table = kAllTables, mod.outPort = 2; }),
      "1>3 ");
}

TEST_F(OpenFlow, ABufferedFrameWaitsForItsAnswer) {
  console.Add("priority=0,actions=controller:20");
  Try(wire::Ethernet::kIpv4, 500);
  const PacketIn in = console.Take<PacketIn>().at(0);
  EXPECT_EQ(std::tuple(in.reason, in.length, in.data.size()), std::tuple(PacketIn::NoMatch, 500, 20U));
  FlowMod mod = ParseFlow("ip,actions=3");
  mod.buffer = in.buffer;
  EXPECT_EQ(console.Tell(mod), std::nullopt);
  Wait();
  EXPECT_EQ(three.seen.size(), 1U);
  EXPECT_EQ(console.Tell(PacketOut{in.buffer, 1, {OutputTo(2)}, {}}), E::BufferEmpty);
  EXPECT_EQ(console.Tell(PacketOut{in.buffer + 9, 1, {OutputTo(2)}, {}}), E::BufferUnknown);

  for (int i = 0; i < 257; ++i) Try(wire::Ethernet::kArp);
  const PacketIn whole = console.Take<PacketIn>().at(256);
  EXPECT_EQ(std::tuple(whole.buffer, whole.data.size()), std::tuple(kAny, 60U));
}

TEST_F(OpenFlow, GroupsChooseLiveBuckets) {
  console.Add(
      "group_id=1,type=ff,bucket=watch_port:2,output:2,bucket=watch_port:3,output:3\n"
      "group_id=2,type=indirect,bucket=group:1\ngroup_id=3,type=all,bucket=group:2,bucket=in_port\nactions="
      "group:3");
  EXPECT_EQ(Try(), (Out{1, 1, 0}));
  two.link->SetState(LinkState::Down);
  Wait();
  EXPECT_EQ(console.Take<of::PortStatus>().at(0).description.state, PortDescription::kLinkDown);
  EXPECT_EQ(Try(), (Out{1, 0, 1}));
  const GroupStatistics first = console.Ask<GroupStatistics>({Part::Groups, 1}).at(0);
  EXPECT_EQ(std::tuple(first.references, first.tally.packets, first.buckets[1].bytes),
            std::tuple(1U, 2U, 60U));

  EXPECT_EQ(console.Tell(GroupMod{Change::Modify, ParseGroup("group_id=1,type=all,bucket=group:3").group}),
            E::GroupLoop);
  EXPECT_EQ(console.Tell(GroupMod{Change::Delete, {3}}), std::nullopt);
  EXPECT_TRUE(console.Ask<FlowStatistics>({Part::Flows}).empty()) << "its entries go with it";
}

TEST_F(OpenFlow, ASelectGroupSharesFlowsByWeight) {
  console.Add("group_id=1,type=select,bucket=weight:1,output:2,bucket=weight:3,output:3\nactions=group:1");
  for (uint64_t i = 0; i < 8000; ++i) {
    one.Send(kBob, {i / 2});
    Wait(1us);
  }
  Wait();
  EXPECT_EQ(two.seen.size() % 2, 0U) << "both frames of a flow go the same way";
  EXPECT_NEAR(static_cast<double>(two.seen.size()) / 2, 1000, 4 * std::sqrt(4000 * 0.25 * 0.75));
}

TEST_F(OpenFlow, ASelectGroupTellsArpApartByItsAddresses) {
  console.Add("group_id=1,type=select,bucket=2,bucket=3\nactions=group:1");
  for (uint32_t ip = 0; ip < 100; ++ip)
    one.port->Transmit(NewArp(wire::Arp::kRequest, kBroadcast, {kAlice, {1}}, {{}, {ip}}));
  Wait();
  EXPECT_NEAR(static_cast<double>(two.seen.size()), 50, 20);
}

TEST_F(OpenFlow, GroupsThatDoubleAFrameAtEachStepAreCutShort) {
  console.Add("group_id=0,type=all,bucket=2");
  for (int id = 1; id < 32; ++id) {
    const std::string previous = ",bucket=group:" + std::to_string(id - 1);
    console.Add(
        std::string("type=all,group_id=").append(std::to_string(id)).append(previous).append(previous));
  }
  console.Add("actions=group:31");
  Try();
  EXPECT_GT(Dropped(DropReason::Loop), 0U);
  EXPECT_LT(theLedger.counts.created, 2000U);
}

TEST_F(OpenFlow, TwoBandsAreTheTwoRateMarker) {
  // 1,000 frames of 8,000 bits in a second. 2 Mb/s and a burst are green, and 3 Mb/s and a burst not red.
  console.Add(
      "meter=1,kbps,burst,band=type=dscp_remark,rate=2000,burst_size=80,prec_level=1,type=drop,rate=3000,"
      "burst_size=160\n"
      "actions=meter:1,output:2");
  for (int i = 0; i < 1000; ++i) Try(wire::Ethernet::kIpv4, 1000);
  const MeterStatistics meter = console.Ask<MeterStatistics>({Part::Meters}).at(0);
  EXPECT_NEAR(static_cast<double>(meter.bands[1].packets), 1000 - 375 - 20, 1);
  EXPECT_NEAR(static_cast<double>(meter.bands[0].packets), 375 + 20 - 250 - 10, 2);
  EXPECT_EQ(Dropped(DropReason::Meter), meter.bands[1].packets);
}

TEST_F(OpenFlow, PortsCanBeClosed) {
  console.Add("actions=flood");
  EXPECT_EQ(console.Tell(PortMod{2, {}, PortDescription::kNoForward, PortDescription::kNoForward, 0}),
            std::nullopt);
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
  console.Tell(PortMod{1, {}, PortDescription::kNoReceive, PortDescription::kNoReceive, 0});
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  const std::vector<PortStatistics> ports = console.Ask<PortStatistics>({Part::Ports});
  EXPECT_EQ(std::tuple(ports[0].received.bytes, ports[1].sent.packets, ports[2].sent.packets),
            std::tuple(120U, 0U, 1U));
}

TEST_F(OpenFlow, ANewMasterMakesTheOldOneASlave) {
  Console other(device.GetDatapath());
  console.Tell(RoleRequest{{Role::Master, 5}});
  EXPECT_EQ(other.Tell(RoleRequest{{Role::Master, 4}}), E::StaleRole);
  other.Tell(RoleRequest{{Role::Master, 6}});
  EXPECT_EQ(console.Tell(ParseFlow("actions=2")), E::IsSlave);
  other.Add("actions=controller");
  Try();
  EXPECT_EQ(other.Take<PacketIn>().size(), 1U);
  EXPECT_EQ(console.Take<PacketIn>().size(), 0U);
}

TEST_F(OpenFlow, BadRequestsGetTheSpecificationsErrors) {
  console.Add("group_id=1,type=all\nmeter=1,kbps,band=type=drop,rate=1\nip,actions=2");
  for (const auto& [rule, error] :
       std::map<std::string, E>{{"tcp_dst=80,actions=2", E::BadPrerequisite},
                                {"ip,nw_proto=6/7,actions=2", E::BadMask},
                                {"actions=group:2", E::BadOutGroup},
                                {"actions=meter:2", E::UnknownMeter},
                                {"table=3,actions=goto_table:3", E::BadGotoTable},
                                {"actions=push_vlan:0x0800", E::BadArgument},
                                {"actions=set_field:1->in_port", E::BadSetType},
                                {"check_overlap,in_port=1,actions=2", E::Overlap},
                                {"group_id=1,type=all", E::GroupExists},
                                {"group_id=2,type=ff,bucket=2", E::BadWatch},
                                {"group_id=2,type=indirect", E::InvalidGroup},
                                {"meter=1,kbps,band=type=drop,rate=1", E::MeterExists},
                                {"meter=2,kbps,band=type=drop", E::BadRate}}) {
    EXPECT_EQ(console.Tell(ParseRules(rule, {}).at(0).mod), error) << rule;
  }
  const auto matching = [&](Match match) {
    FlowMod mod;
    mod.match = std::move(match);
    return console.Tell(mod);
  };
  EXPECT_EQ(matching({{Field::InPort, 1}, {Field::InPort, 1}}), E::DuplicateField);
  EXPECT_EQ(matching({{Field::EthDst, 3, 2}}), E::BadWildcards);
  EXPECT_EQ(matching({{Field::VlanVid, 0x2000}}), E::BadValue);
  EXPECT_EQ(console.Tell(FeaturesReply{}), E::BadType);
  EXPECT_EQ(console.Tell(PacketOut{kAny, 1, {OutputTo(kAny)}, Octets(60)}), E::BadOutPort);
  EXPECT_EQ(console.Tell(PacketOut{kAny, 1, {}, Octets(5)}), E::BadPacket);
  EXPECT_EQ(console.Tell(MultipartRequest{static_cast<Part>(99)}), E::BadMultipart);
  EXPECT_EQ(console.Tell(Hello{{{Hello::kVersionBitmap, {0, 0, 0, 2}}}}), E::Incompatible);
}

TEST(OpenFlowTables, AScenariosRulesMayNameOnlyThePortsAndGroupsThatThereAre) {
  Tables tables(3, 10);
  const auto refusalOf = [&](const Message& mod) -> std::optional<E> {
    try {
      tables.Modify(Message(mod), 0s);
    } catch (const of::Refusal& refusal) {
      return refusal.code;
    }
    return std::nullopt;
  };
  for (const auto& [rule, error] : std::vector<std::pair<std::string, std::optional<E>>>{
           {"actions=9", E::BadOutPort},
           {"actions=table", E::BadOutPort},
           {"group_id=1,type=all,bucket=group:2", E::BadOutGroup},
           {"group_id=1,type=ff,bucket=watch_port:9,output:2", E::BadWatch},
           {"group_id=1,type=ff,bucket=watch_group:9,output:2", E::BadWatch},
           {"group_id=1,type=ff,bucket=watch_group:0,output:2", E::BadWatch},
           {"group_id=1,type=ff,bucket=watch_port:2,watch_group:0,output:2", std::nullopt},
           {"group_id=2,type=all,bucket=group:1", std::nullopt}}) {
    EXPECT_EQ(refusalOf(ParseRules(rule, {}).at(0).mod), error) << rule;
  }
  EXPECT_EQ(refusalOf(GroupMod{Change::Delete, {1}}), E::ChainedGroup);
}

TEST_F(OpenFlow, LookUpAgreesWithALinearSearchAndLongRepliesComeInParts) {
  Random random(1, "entries");
  std::vector<FlowMod> entries(3000);
  for (size_t i = 0; i < entries.size(); ++i) {
    FlowMod& mod = entries[i];
    mod.priority = static_cast<uint16_t>(i * 7919 % 65521);
    for (const Field field : {Field::EthDst, Field::EthSrc}) {
      const uint64_t mask = 0x3f0 | random.Below(16);
      mod.match.emplace_back(field, random.Below(64) & mask, mask);
    }
    console.Tell(mod);
  }
  for (int round = 0; round < 500; ++round) {
    entries.back().command = FlowMod::DeleteStrict;
    console.Tell(entries.back());
    entries.pop_back();
    const uint64_t to = random.Below(64);
    const uint64_t from = random.Below(64);
    int best = -1;
    for (const FlowMod& mod : entries) {
      if ((to & mod.match[0].mask) == mod.match[0].value && (from & mod.match[1].mask) == mod.match[1].value)
        best = std::max<int>(best, mod.priority);
    }
    Packet packet(NewFrame(60, 60), 1);
    wire::WriteEthernet(*packet.frame, {to}, {from}, 0);
    const FlowEntry* found = device.GetDatapath().GetTables().Table(0).Lookup(packet);
    EXPECT_EQ(found != nullptr ? found->priority : -1, best);
    Consume(std::move(packet.frame));
  }
  EXPECT_EQ(console.Ask<FlowStatistics>({Part::Flows}).size(), entries.size());
}

}  // namespace
}  // namespace weft::test
