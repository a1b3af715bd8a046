// Where the switch does as Open vSwitch does. What is expected here was seen of ovs-vswitchd 3.1, unless a
// test says otherwise.

#include "openflow/channel/ofctl-view.h"
#include "support/openflow-bench.h"
#include "support/results.h"

namespace weft::test {
namespace {

using namespace of;
using E = ErrorCode;
using Out = std::array<size_t, 3>;

class AsOpenVSwitch : public OpenFlowBench {
 protected:
  void Take(const Message& message) { EXPECT_EQ(console.Tell(message), std::nullopt); }
  void AddGroup(uint32_t id, GroupDescription::Type type, std::vector<Bucket> buckets) {
    Take(GroupMod{Change::Add, {id, type, std::move(buckets)}});
  }
  std::string Remarks() { return fmt::to_string(fmt::join(device.GetDatapath().Remarks(), "\n")); }
};

/// The specification also holds back what a table-miss entry sends.
TEST_F(AsOpenVSwitch, NoPacketInHoldsBackOnlyMisses) {
  Take(PortMod{1, {}, PortDescription::kNoPacketIn, PortDescription::kNoPacketIn, 0});
  console.Add("priority=0,actions=controller\nip,actions=controller");
  Try(wire::Ethernet::kArp);
  EXPECT_EQ(console.Take<PacketIn>().size(), 0U);
  Try();
  EXPECT_EQ(console.Take<PacketIn>().size(), 1U);
}

TEST_F(AsOpenVSwitch, OnlyAnEntrysOwnActionsGiveAPacketInItsCookie) {
  console.Add(
      "group_id=1,type=all,bucket=controller\ncookie=6,actions=write_actions(controller),goto_table:4\n"
      "table=4,cookie=7,actions=group:1,controller");
  Try();
  std::vector<std::pair<int, uint64_t>> asked;
  for (const PacketIn& in : console.Take<PacketIn>()) asked.emplace_back(in.table, in.cookie);
  using testing::Pair;
  EXPECT_THAT(asked, testing::ElementsAre(Pair(4, ~uint64_t{0}), Pair(4, 7U), Pair(4, ~uint64_t{0})));
}

TEST_F(AsOpenVSwitch, APacketOutMayComeFromNoPort) {
  console.Add("actions=3");
  for (const uint32_t from : {kAny, 0U, 9U, 0xfeffU}) {
    Take(PacketOut{kAny, from, {OutputTo(kInPort), OutputTo(kFlood), OutputTo(kTable)}, Octets(60)});
    Wait();
    EXPECT_EQ(Try(), (Out{1, 1, 3})) << from;
  }
  for (const uint32_t from : {0xff00U, kFlood})
    EXPECT_EQ(console.Tell(PacketOut{kAny, from, {}, Octets(60)}), E::BadRequestPort);
}

TEST_F(AsOpenVSwitch, AWatchOfZeroIsUnused) {
  AddGroup(1, GroupDescription::FastFailover, {{{OutputTo(2)}, 0, 2, 0}, {{OutputTo(3)}, 0, 3, 0}});
  console.Add("actions=group:1");
  EXPECT_EQ(Try(), (Out{0, 1, 0}));
  two.link->SetState(LinkState::Down);
  EXPECT_EQ(Try(), (Out{0, 0, 1}));

  AddGroup(0, GroupDescription::FastFailover, {{{OutputTo(2)}, 0, 2, 0}, {{OutputTo(3)}, 0, 3, 0}});
  EXPECT_EQ(Try(), (Out{0, 0, 0})) << "there is now a live group 0, so the dead port's bucket is chosen";
  console.Add("actions=group:0");
  EXPECT_EQ(Try(), (Out{0, 0, 1})) << "a group does not watch itself";

  // Open vSwitch takes this too, but never uses the bucket.
  Take(GroupMod{Change::Delete, {0}});
  AddGroup(2, GroupDescription::Select, {{{OutputTo(3)}, 1, 0, 0}});
  console.Add("actions=group:2");
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
}

TEST_F(AsOpenVSwitch, PortsAndGroupsNeedNotExist) {
  console.Add("actions=9");
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  EXPECT_THAT(Remarks(), HasSubstr("sent to port 9"));
  const Action toFive{Action::Group, 0, 5};
  AddGroup(1, GroupDescription::FastFailover,
           {{{OutputTo(2)}, 0, 9}, {{OutputTo(2)}, 0, kAny, 8}, {{toFive}, 0, kController}});
  console.Add("actions=group:1");
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  EXPECT_THAT(Remarks(), HasSubstr("sent to group 5"));
  Take(GroupMod{Change::AddOrModify, {5, GroupDescription::All, {{{OutputTo(3)}}}}});
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
  Take(GroupMod{Change::Delete, {5}});
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::NoRoute), 3U);
  EXPECT_TRUE(console.Ask<PortStatistics>({Part::Ports, 9}).empty());
}

TEST_F(AsOpenVSwitch, CirclesOfWatchesAndOfReturnsToTheTableEnd) {
  for (const uint32_t id : {1U, 2U})
    AddGroup(id, GroupDescription::FastFailover, {{{}, 0, kAny, 3 - id}, {{}, 0, kAny, 3 - id}});
  console.Add("arp,actions=group:1\nip,actions=table,table");
  EXPECT_EQ(Try(wire::Ethernet::kArp), (Out{0, 0, 0}));
  EXPECT_EQ(Try(), (Out{0, 0, 0}));
  EXPECT_GT(theLedger.counts.Dropped(DropReason::Loop), 0U);
  console.Add("ip,actions=set_field:5->metadata,table,2\npriority=40000,metadata=5,actions=3");
  EXPECT_EQ(Try(), (Out{0, 1, 1}));
}

TEST_F(AsOpenVSwitch, TheControllersMeterLimitsPacketIns) {
  const auto meter = [](uint32_t id) {
    return MeterMod{Change::Add,
                    {id, MeterDescription::kPackets | MeterDescription::kBurst, {{Band::Drop, 100, 10}}}};
  };
  Take(meter(kControllerMeter));
  Take(meter(kSlowPathMeter));
  console.Add("actions=controller,2");
  for (int i = 0; i < 1000; ++i) EXPECT_EQ(Try(), (Out{0, 1, 0}));
  EXPECT_NEAR(static_cast<double>(console.Take<PacketIn>().size()), 100 + 10, 1) << "a second has passed";
  EXPECT_EQ(console.Ask<MeterStatistics>({Part::Meters, kControllerMeter}).at(0).tally.packets, 1000U);
  FlowMod user;
  user.instructions = {{Instruction::Meter, kControllerMeter}};
  EXPECT_EQ(console.Tell(user), E::InvalidMeter);
  Take(MeterMod{Change::Delete, {kAny}});
  EXPECT_TRUE(console.Ask<MeterStatistics>({Part::Meters}).empty());
}

TEST_F(AsOpenVSwitch, HarmlessSlipsEarnNoError) {
  Take(MeterMod{Change::Delete, {0}});
  Take(GroupMod{Change::Delete, {kAny}});
  Take(TableMod{0, 12});
  Take(SetConfig{{2, 0xfff0}});
  EXPECT_EQ(console.Tell(SetConfig{{4, 128}}), E::BadSwitchFlags);
  Take(PortMod{2, {}, 0x12 | PortDescription::kNoForward, 0x7f, 0});
  EXPECT_EQ(console.Ask<PortDescription>({Part::PortDescriptions}).at(1).config, PortDescription::kNoForward);
  FlowMod mod = ParseFlow("actions=3");
  mod.match = {{Field::EthType, 0x8035, 0xffff}, {Field::InPort, 0, 0}, {Field::ArpOp, 0}};
  Take(mod);
  EXPECT_EQ(Try(0x8035), (Out{0, 0, 1}));
  Take(RoleRequest{{Role::Slave, 1}});
  Take(SetConfig{});
}

TEST_F(AsOpenVSwitch, APacketThatComesBackCutShortIsPointedOut) {
  console.Add("actions=controller:64");
  FramePtr frame = NewFrame(500, 60);
  wire::WriteEthernet(*frame, kBob, kAlice, wire::Ethernet::kIpv4);
  wire::At<wire::Ipv4>(*frame, wire::kNetwork).versionAndLength = 0x45;
  wire::At<wire::Ipv4>(*frame, wire::kNetwork).totalLength = 486;
  one.port->Transmit(std::move(frame));
  Wait();
  Take(PacketOut{kAny, 1, {OutputTo(2)}, console.Take<PacketIn>().at(0).data});
  EXPECT_THAT(Remarks(), HasSubstr("controller.buffers = 0"));
}

TEST_F(AsOpenVSwitch, APortCountsOnlyWhatHasArrived) {
  console.Add("actions=2");
  LinkProperties lossy = one.link->Properties();
  lossy.loss = 0.3;
  one.link->SetProperties(lossy);
  two.link->SetProperties(lossy);
  for (int i = 0; i < 1000; ++i) Try(wire::Ethernet::kIpv4, 100);
  const Tally matched = console.Ask<FlowStatistics>({Part::Flows}).at(0).tally;
  const std::vector<PortStatistics> ports = console.Ask<PortStatistics>({Part::Ports});
  EXPECT_NEAR(static_cast<double>(matched.packets), 700, 60);
  EXPECT_EQ(std::pair(ports[0].received.packets, ports[0].received.bytes),
            std::pair(matched.packets, 100 * matched.packets));
  EXPECT_EQ(std::pair(ports[1].sent.packets, ports[1].sendDrops), std::pair(matched.packets, uint64_t{0}));
}

/// Any field, with a value and a mask that are often at an edge, after what it needs.
void AddRandomTerm(Match& match, Field field, Random& random) {
  const FieldFacts& facts = FactsOf(field);
  if (Find(match, field) != nullptr) return;
  if (facts.needs != Field::Foreign && Find(match, facts.needs) == nullptr) {
    AddRandomTerm(match, facts.needs, random);
    if (facts.either != 0) match.back() = {facts.needs, random.Below(2) == 0 ? facts.either : facts.orElse};
  }
  const auto bits = [&] {
    const std::array<Wide, 4> choices{0, ~Wide{0}, random.Below(256),
                                      Wide{random.Next()} << 64 | random.Next()};
    return choices[random.Below(4)] & facts.AllBits();
  };
  const Wide mask = bits();
  match.push_back(random.Below(3) == 0 ? Term(field, bits() & mask, mask) : Term(field, bits()));
}

Actions RandomActions(Random& random) {
  Actions actions(random.Below(3));
  for (Action& action : actions) {
    const std::array<uint32_t, 8> arguments{0, 2, 0x8100, 0x8847, 0x88e7, 0xff00, kTable, kController};
    action.type = random.Below(2) == 0 ? Action::SetField : static_cast<Action::Type>(random.Below(28));
    action.argument = arguments[random.Below(arguments.size())];
    Match terms;
    if (action.type == Action::SetField)
      AddRandomTerm(terms, static_cast<Field>(random.Below(kFieldCount)), random);
    if (!terms.empty()) action.term = terms.back();
  }
  return actions;
}

TEST_F(AsOpenVSwitch, OvsOfctlDecodesADumpOfWhateverWasTaken) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  Random random(1, "dump");
  for (uint16_t i = 0; i < 6000; ++i) {
    FlowMod mod;
    mod.priority = i;
    for (uint64_t terms = random.Below(4); terms > 0; --terms)
      AddRandomTerm(mod.match, static_cast<Field>(random.Below(kFieldCount)), random);
    random.Shuffle(mod.match);
    mod.instructions = {
        {i % 2 == 0 ? Instruction::ApplyActions : Instruction::WriteActions, 0, RandomActions(random)}};
    console.Tell(mod);
    if (i % 8 == 0) AddGroup(i, GroupDescription::Select, {});
    if (i % 8 == 0)
      console.Tell(
          GroupMod{Change::Modify, {i, GroupDescription::Select, {{RandomActions(random), 1, i, 0}}}});
  }
  const size_t taken = device.Entries();
  console.Tell(MultipartRequest{Part::Flows});
  console.Tell(MultipartRequest{Part::GroupDescriptions});
  std::string stream;
  std::set<std::string> lacks;
  for (Message& reply : console.heard) {
    lacks.merge(FitForOfctl(reply));
    for (const uint8_t byte : Encode(reply)) stream += static_cast<char>(byte);
  }
  const TempFolder folder;
  const Finished parsed = Execute({"ovs-ofctl", "-vwarn", "ofp-parse", folder.Write("replies", stream)});
  EXPECT_EQ(parsed.err.substr(0, 1000), "");
  EXPECT_EQ(parsed.out.find("***"), std::string::npos)
      << parsed.out.substr(parsed.out.find("***") - 200, 300);
  EXPECT_GT(taken, 2000U);
  EXPECT_GT(Split(parsed.out, '\n').size(), taken / 2 + 500);
  EXPECT_THAT(lacks, testing::IsSupersetOf({"push_pbb", "pbb_isid", "set_field on eth_type"}));
}

}  // namespace
}  // namespace weft::test
