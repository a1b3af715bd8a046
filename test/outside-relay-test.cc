// What a controller sends out again keeps its place in the measurements.

#include "support/mock-controller.h"
#include "support/results.h"

namespace weft::test {
namespace {

/// Host hN is on port 1 of sN.
const std::string kRelayed = R"(
    duration = "7s"
    topology = {kind = "line", switches = 3}
    hosts.arp = "static"
    traffic = [{kind = "udp", from = "h1", to = "h3", size = "5kB", rate = "1Mbps"},
               {kind = "packet", from = "h1", to = "h3", expect = "dropped"}]
)";

std::vector<of::Message> AskAboutAll(uint16_t length = of::kWholeFrame) {
  of::FlowMod mod;
  mod.match = {{of::Field::EthType, 0x0800}};
  mod.instructions = of::Apply({of::ToController(length)});
  return {mod};
}

of::PacketOut OutOfPort(uint32_t port, const of::Octets& bytes) {
  return {of::kAny, of::kController, {of::OutputTo(port)}, bytes};
}

void ToTheReceiver(MockController& controller, uint64_t /*from*/, const of::PacketIn& in) {
  controller.Send(3, OutOfPort(1, in.data));
}

std::vector<Row> PacketsOf(const Results& run) { return ReadCsv(run.folder + "/packets.csv"); }

void ExpectAllCredited(const Results& run) {
  EXPECT_EQ(run.Flow().Text("status"), "completed");
  EXPECT_EQ(run.Flow()["delivered_bytes"], 5000);
  EXPECT_EQ(run.Flow()["lost_packets"], 0);
  EXPECT_EQ(PacketsOf(run).at(0).Text("fate"), "delivered");
  EXPECT_EQ(PacketsOf(run).at(0).Text("as_expected"), "false");
}

TEST(Relayed, AFrameThatLeavesByAnotherSwitchIsDelivered) {
  for (const uint16_t length : {of::kWholeFrame, of::kWholeAndBuffered}) {
    for (const std::string stack : {"light", "ns3"}) {
      const MockController controller(AskAboutAll(length), ToTheReceiver);
      const Results run = Simulate(kRelayed, controller.With({"hosts.stack=" + stack}));
      ExpectAllCredited(run);
      EXPECT_EQ(run["/frames/dropped/controller"], 0);
      EXPECT_EQ(run.Flow().Text("path"), "h1 s1 h3");
    }
  }
}

TEST(Relayed, TheBytesOfABufferedFrameMayComeBackWithoutItsBuffer) {
  const MockController controller(AskAboutAll(of::kWholeAndBuffered),
                                  [](MockController& self, uint64_t from, const of::PacketIn& in) {
                                    self.Send(from, OutOfPort(from == 1 ? 2 : (from == 2 ? 3 : 1), in.data));
                                  });
  const Results run = Simulate(kRelayed, controller.With());
  ExpectAllCredited(run);
  EXPECT_EQ(run.Flow().Text("path"), "h1 s1 s2 s3 h3");
  EXPECT_EQ(run["/frames/dropped/controller"], 0);
}

TEST(Relayed, OneCopyOfSeveralIsEnough) {
  const MockController controller(AskAboutAll(of::kWholeAndBuffered),
                                  [](MockController& self, uint64_t from, const of::PacketIn& in) {
                                    self.Send(from, of::PacketOut{in.buffer, 1, {}, {}});
                                    for (const uint64_t each : {2, 3}) self.Send(each, OutOfPort(1, in.data));
                                  });
  const Results run = Simulate(kRelayed, controller.With());
  ExpectAllCredited(run);
  const double frames = run.Flow()["sent_packets"] + 1;
  EXPECT_EQ(run["/frames/dropped/wrong_host"], frames);
}

TEST(Relayed, TheControllerMayRouteThePacketItself) {
  const MockController controller(AskAboutAll(), [](MockController& self, uint64_t, const of::PacketIn& in) {
    of::Octets bytes = in.data;
    bytes[6] = 2;  // another source address
    --bytes[22];   // the time to live
    self.Send(3, OutOfPort(1, bytes));
  });
  ExpectAllCredited(Simulate(kRelayed, controller.With()));
}

TEST(Relayed, ALateCopyUndoesALoss) {
  // Each frame goes to the wrong host at once, and to the right one only when h2 sends a packet, 6 s later.
  std::vector<of::Octets> kept;
  const MockController controller(AskAboutAll(),
                                  [&](MockController& self, uint64_t from, const of::PacketIn& in) {
                                    if (from == 1) self.Send(2, OutOfPort(1, kept.emplace_back(in.data)));
                                    if (from != 2) return;
                                    for (const of::Octets& bytes : kept) self.Send(3, OutOfPort(1, bytes));
                                  });
  const Results run =
      Simulate(kRelayed, controller.With({"traffic.1.size=1MB", "traffic.1.rate=10kbps",
                                          "traffic.3={kind='packet', from='h2', to='h1', start='6s'}"}));
  EXPECT_GT(run.Flow()["sent_packets"], 4);
  EXPECT_EQ(run.Flow()["lost_packets"], 0);
  EXPECT_EQ(PacketsOf(run).at(0).Text("fate"), "delivered");
}

TEST(Relayed, WhatNeverArrivesIsStillLostOnceAndForItsOwnReason) {
  for (const auto& [to, reason] : std::map<uint64_t, std::string>{{0, "controller"}, {2, "wrong_host"}}) {
    const MockController controller(AskAboutAll(),
                                    [to = to](MockController& self, uint64_t, const of::PacketIn& in) {
                                      for (int copies = 0; to != 0 && copies < 2; ++copies)
                                        self.Send(to, OutOfPort(1, in.data));
                                    });
    const Results run = Simulate(kRelayed, controller.With());
    EXPECT_EQ(run.Flow()["lost_packets"], run.Flow()["sent_packets"]);
    EXPECT_EQ(PacketsOf(run).at(0).Text("drop_reason"), reason);
  }
}

TEST(Relayed, PacketsThatAreDescribedAlikeAreToldApart) {
  int seen = 0;
  const MockController controller(AskAboutAll(),
                                  [&](MockController& self, uint64_t from, const of::PacketIn& in) {
                                    if (++seen == 2) ToTheReceiver(self, from, in);
                                  });
  const Results run = Simulate(kRelayed, controller.With({"traffic.1={kind='packet', from='h1', to='h3'}"}));
  EXPECT_EQ(PacketsOf(run).at(0).Text("fate"), "dropped");
  EXPECT_EQ(PacketsOf(run).at(1).Text("fate"), "delivered");
}

TEST(Relayed, AConnectionLosesNothing) {
  const MockController controller(AskAboutAll(),
                                  [](MockController& self, uint64_t from, const of::PacketIn& in) {
                                    self.Send(4 - from, OutOfPort(1, in.data));
                                  });
  const Results run =
      Simulate(kRelayed, controller.With({"traffic=[{kind='tcp', from='h1', to='h3', size='30kB'}]"}));
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(run.Flow()["lost_packets"], 0);
  EXPECT_EQ(run.Flow()["reordered_packets"], 0);
}

}  // namespace
}  // namespace weft::test
