#include "hosts/light/arp-cache.h"
#include "support/bench.h"

namespace weft::test {
namespace {

constexpr MacAddress kMine{1};
constexpr MacAddress kTheirs{2};
constexpr IpAddress kMyIp{0x0a000001};
constexpr IpAddress kTheirIp{0x0a000002};

class Arp : public Bench {
 protected:
  Arp() { port.SetMac(kMine); }

  void SendPacket() {
    FramePtr frame = NewFrame(60, 60);
    wire::WriteEthernet(*frame, {}, kMine, wire::Ethernet::kIpv4);
    cache.For(kTheirIp).Send(std::move(frame));
  }

  void Hear(uint16_t operation, IpAddress target = kMyIp) {
    wire::Arp message{};
    message.operation = operation;
    message.senderMac = kTheirs;
    message.senderIp = kTheirIp;
    message.targetIp = target;
    cache.Receive(message);
  }

  /// The second in which each ARP frame was sent, followed by * if it was a broadcast.
  std::string Requests() {
    std::string text;
    for (const Probe::Seen& seen : wire.Take(wire::Ethernet::kArp)) {
      text += std::to_string(seen.at / 1s) + (seen.Ethernet().destination.Get() == kBroadcast ? "* " : " ");
    }
    return text;
  }

  Port& port = *NewProbe().port;
  Probe& wire = Plug(port, {Gbps(1), 1us, {1000, true}, {}, 0});
  ArpCache cache{port, kMyIp, HostSettings(), Random(1, "arp")};
};

TEST_F(Arp, AsksThreeTimesASecondApartAndThenDropsWhatWaits) {
  SendPacket();
  SendPacket();
  Wait(10s);
  EXPECT_EQ(Requests(), "0* 1* 2* ");
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::Unresolved), 2U);
}

TEST_F(Arp, AReplyReleasesABoundedQueue) {
  for (int i = 0; i < 150; ++i) SendPacket();
  Hear(wire::Arp::kReply);
  Wait();
  const auto sent = wire.Take();
  ASSERT_EQ(sent.size(), 101U);
  EXPECT_EQ(sent[0].Ethernet().destination.Get(), kTheirs);
}

TEST_F(Arp, OnlyTheTargetLearnsFromARequest) {
  Hear(wire::Arp::kRequest, {0x0a000009});
  SendPacket();
  Wait();
  EXPECT_EQ(Requests(), "0* ");
  cache.Flush();
  Hear(wire::Arp::kRequest);
  SendPacket();
  Wait();
  EXPECT_EQ(wire.Take().size(), 1U);
}

TEST_F(Arp, AStaleAddressIsUsedThenCheckedThenAskedForAgain) {
  SendPacket();
  Hear(wire::Arp::kReply);
  Wait(50s);
  EXPECT_EQ(Requests(), "0* ");
  SendPacket();
  Wait(10s);
  SendPacket();
  Wait();
  EXPECT_EQ(Requests(), "55 56 57 60* ");
}

TEST_F(Arp, ConfirmationFromAboveSparesTheCheck) {
  Hear(wire::Arp::kRequest);
  Wait();
  wire.Take();
  for (int second = 0; second < 100; ++second) {
    SendPacket();
    cache.For(kTheirIp).Confirm();
    Wait(1s);
  }
  EXPECT_EQ(Requests(), "");
}

}  // namespace
}  // namespace weft::test
