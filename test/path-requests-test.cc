// A controller's messages about ARP-Path's table in a hybrid switch.

#include "arppath/hybrid/hybrid-switch.h"
#include "support/openflow-bench.h"

namespace weft::test {
namespace {

/// One hybrid switch with a host on each of three ports, of which Ann has broadcast 1 ms ago.
class PathRequests : public Bench {
 protected:
  static constexpr MacAddress kAnn{0xa};
  static constexpr MacAddress kBen{0xb};

  PathRequests() {
    device.SetPower(true);
    one.Send(kBroadcast, kAnn, wire::Ethernet::kArp);
    Wait();
  }

  template <class Answer, class Request>
  Answer Ask(const Request& request) {
    EXPECT_EQ(console.Tell(PackPathMessage(request)), std::nullopt);
    return UnpackPathMessage<Answer>(console.Take<of::Experimenter>().at(0)).value();
  }
  PathOutcome::Code Change(const PathChange& change) { return Ask<PathOutcome>(change).code; }
  std::vector<PathRecord> Records() { return Ask<PathReport>(PathQuery{}).records; }

  /// The port by which a frame from Ben to Ann leaves, or 0.
  int PortToAnn() {
    two.Send(kAnn, kBen);
    Wait();
    return static_cast<int>(one.Take().size() + 3 * three.Take().size());
  }

  HybridSwitch& device = Keep(ns3::CreateObject<HybridSwitch>());
  Probe& one = Plug(device);
  Probe& two = Plug(device);
  Probe& three = Plug(device);
  Console console{device.GetDatapath()};
};

TEST_F(PathRequests, AReportHasEachEntryAndCountsFromTheFirstQuery) {
  EXPECT_EQ(PortToAnn(), 1);
  const PathRecord first = Records().at(0);
  EXPECT_EQ(first.address, kAnn);
  EXPECT_EQ(first.port, 1);
  EXPECT_NEAR(ToSeconds(first.life), 120 - 0.001, 1e-5);
  EXPECT_NEAR(ToSeconds(first.lock), 1 - 0.002, 1e-5);
  EXPECT_EQ(first.bytes, 0U);
  PortToAnn();
  PortToAnn();
  EXPECT_EQ(Ask<PathReport>(PathQuery{kAnn}).records.at(0).bytes, 2 * (60U + 4 + 20));
  EXPECT_TRUE(Ask<PathReport>(PathQuery{kBen}).records.empty());
}

TEST_F(PathRequests, TheBytesAreAsTheManualGivesThem) {
  const auto tell = [&](uint32_t type, const of::Octets& body) {
    EXPECT_EQ(console.Tell(of::Experimenter{0x25700, type, body}), std::nullopt);
    const of::Experimenter answer = console.Take<of::Experimenter>().at(0);
    EXPECT_EQ(answer.type, type + 1);
    return answer.data;
  };
  // Ben on port 3, for 0x200 ns and locked for 0x100.
  const of::Octets entry{0, 0, 0, 0, 0, 0xb, 0, 3, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0};
  of::Octets change = entry;
  change.resize(40);
  EXPECT_EQ(tell(3, change), of::Octets(8));
  of::Octets report(8);
  report.insert(report.end(), entry.begin(), entry.end());
  report.resize(40);
  EXPECT_EQ(tell(1, {0, 0, 0, 0, 0, 0xb, 0, 0}), report);
  const of::Octets timers{0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0, 9};
  EXPECT_EQ(tell(5, timers), timers);
  EXPECT_EQ(Ask<PathTimersReply>(PathTimersRequest{}).learnTime, 9ns);
}

TEST_F(PathRequests, AChangeSteersFramesUnlessAConditionFails) {
  PathChange change{kAnn, 3};
  change.flags = PathChange::kIfUnlocked;
  EXPECT_EQ(Change(change), PathOutcome::Locked);
  Wait(1s);
  change.ifPort = 2;
  EXPECT_EQ(Change(change), PathOutcome::OtherPort);
  change.ifPort = 1;
  change.ifIdle = 10ms;
  EXPECT_EQ(Change(change), PathOutcome::InUse) << "it has not been counting";
  Records();
  Wait(20ms);
  EXPECT_EQ(PortToAnn(), 1);
  EXPECT_EQ(Change(change), PathOutcome::InUse);
  Wait(10ms);
  EXPECT_EQ(Change(change), PathOutcome::Done);
  EXPECT_EQ(PortToAnn(), 3);

  EXPECT_EQ(Change({kAnn, 3, 5ms}), PathOutcome::Done);
  Wait(5ms);
  EXPECT_TRUE(Records().empty());
  EXPECT_EQ(Change({kAnn, 3}), PathOutcome::Done);
  EXPECT_EQ(Change({kAnn, 0}), PathOutcome::Done);
  EXPECT_TRUE(Records().empty());
}

TEST_F(PathRequests, NoEntryIsSetTowardsANeighbourThatWasGivenUp) {
  three.port->Transmit(ArpPathMessage::Make(ArpPathMessage::kGroup, SwitchAddress(2), ArpPathMessage::Hello));
  Wait(500ms);
  EXPECT_EQ(Change({kAnn, 3}), PathOutcome::PortDown);
  EXPECT_EQ(PortToAnn(), 1);
}

TEST_F(PathRequests, NewTimersHoldForWhatIsLearntNextUntilARestart) {
  const auto reply = Ask<PathTimersReply>(PathTimersRequest{{5ms, 0s}});
  EXPECT_EQ(reply.lockTime, 5ms);
  EXPECT_EQ(reply.learnTime, 120s);
  Ask<PathTimersReply>(PathTimersRequest{{0s, 50ms}});
  const auto portAfterBroadcastOn = [&](Probe& probe, Duration wait) {
    probe.Send(kBroadcast, kBen, wire::Ethernet::kArp);
    Wait(wait);
    const std::vector<PathRecord> records = Ask<PathReport>(PathQuery{kBen}).records;
    return records.empty() ? 0 : records[0].port;
  };
  EXPECT_EQ(portAfterBroadcastOn(two, 4ms), 2);
  EXPECT_EQ(portAfterBroadcastOn(three, 2ms), 2);
  EXPECT_EQ(portAfterBroadcastOn(three, 49ms), 3);
  EXPECT_EQ(portAfterBroadcastOn(three, 51ms), 0);
  device.SetPower(false);
  device.SetPower(true);
  EXPECT_EQ(Ask<PathTimersReply>(PathTimersRequest{}).lockTime, 1s);
}

TEST_F(PathRequests, ALongReportComesInParts) {
  for (uint64_t host = 0x100; host < 0x100 + 4499; ++host) Change({{host}, 2});
  console.Tell(PackPathMessage(PathQuery{}));
  std::vector<std::pair<size_t, int>> parts;
  for (const of::Experimenter& part : console.Take<of::Experimenter>()) {
    const PathReport report = UnpackPathMessage<PathReport>(part).value();
    parts.emplace_back(report.records.size(), report.flags);
  }
  EXPECT_EQ(parts, (std::vector<std::pair<size_t, int>>{{2000, 1}, {2000, 1}, {500, 0}}));
}

TEST_F(PathRequests, ABadRequestEarnsAnErrorAndChangesNothing) {
  using E = of::ErrorCode;
  EXPECT_EQ(console.Tell(of::Experimenter{0x2320, 1, of::Octets(8)}), E::BadExperimenter);
  EXPECT_EQ(console.Tell(PackPathMessage(PathReport{})), kUnknownPathMessage);
  for (const size_t length : {0, 39, 41})
    EXPECT_EQ(console.Tell(of::Experimenter{kPathExperimenter, 3, of::Octets(length)}), E::BadLength);
  EXPECT_EQ(console.Tell(of::Experimenter{kPathExperimenter, 5, of::Octets(16, 0xff)}), kBadPathValue);
  EXPECT_EQ(console.Tell(PackPathMessage(PathChange{kAnn, 4})), E::BadRequestPort);
  EXPECT_EQ(console.Tell(PackPathMessage(PathChange{kBroadcast, 1})), kBadPathValue);
  console.role = of::Role::Slave;
  EXPECT_EQ(console.Tell(PackPathMessage(PathChange{kAnn, 3})), E::IsSlave);
  EXPECT_EQ(console.Tell(PackPathMessage(PathTimersRequest{{1ms, 0s}})), E::IsSlave);
  EXPECT_EQ(Ask<PathTimersReply>(PathTimersRequest{}).lockTime, 1s);
  EXPECT_EQ(PortToAnn(), 1);
}

}  // namespace
}  // namespace weft::test
