#include <rapidcheck.h>

#include "fabric/wire/packets.h"
#include "support/bench.h"

namespace weft::test {
namespace {

class Cable : public Bench {
 protected:
  void Wire(const LinkProperties& properties) { near = &Plug(*far.port, properties); }
  void Burst(int frames, size_t length = 60) const {
    for (int i = 0; i < frames; ++i) near->Send({2}, {1}, wire::Ethernet::kIpv4, length);
  }

  Probe& far = NewProbe();
  Probe* near = nullptr;
};

TEST(Checksums, CoverAPayloadOfAnyLength) {
  for (size_t length = 100; length < 108; ++length) {
    FramePtr frame = NewFrame(wire::kTransport + length, wire::kTransport + length);
    std::fill_n(frame->Data(), wire::kTransport + length, 0x45);
    auto& ip = wire::At<wire::Ipv4>(*frame, wire::kNetwork);
    std::fill_n(frame->Data() + wire::kNetwork + 6, 2, 0);  // not a fragment
    ip.protocol = wire::Ipv4::kIcmp;
    ip.totalLength = static_cast<uint16_t>(sizeof ip + length);
    wire::FillChecksums(*frame);
    // RFC 1071: with its checksum, the message adds up to all ones.
    uint64_t sum = 0;
    for (size_t i = 0; i < length; ++i)
      sum += uint64_t{frame->Data()[wire::kTransport + i]} << (i % 2 == 0 ? 8 : 0);
    EXPECT_EQ(sum % 0xffff, 0U) << length;
    Uncopy(std::move(frame));
  }
}

TEST_F(Cable, TheSmallestFrameTakes84BytesEvenAt400Gbps) {
  LinkProperties properties;
  properties.rate = Gbps(400);
  Wire(properties);
  Burst(2, 20);
  far.Send({1}, {2});
  Wait();
  ASSERT_EQ(far.seen.size(), 2U);
  EXPECT_EQ(far.seen[0].at, 1us + Duration(1680));
  EXPECT_EQ(far.seen[1].at, 1us + Duration(2 * 1680));
  EXPECT_EQ(near->seen.at(0).at, far.seen[0].at);
}

TEST_F(Cable, AQueueInFramesDoesNotCountTheOneBeingSent) {
  Wire({});
  near->port->SetQueue({5, true});
  Burst(10);
  EXPECT_EQ(near->port->QueuedFrames(), 5U);
  Wait(672ns);
  EXPECT_EQ(near->port->QueuedFrames(), 4U);
  Burst(2);
  Wait();
  EXPECT_EQ(far.seen.size(), 7U);
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::QueueFull), 5U);
}

TEST_F(Cable, AQueueInBytesTakesWhatFits) {
  Wire({});
  near->port->SetQueue({2100, false});
  Burst(4, 1000);
  Burst(2, 60);
  Wait();
  EXPECT_EQ(near->port->Counters().bytes, 3 * 1004 + 64U);
}

TEST_F(Cable, MarksOnlyCapableFramesAtTheThresholdAndKeepsTheChecksumRight) {
  LinkProperties properties;
  properties.ecnThreshold = {2, true};
  Wire(properties);
  for (const int ecn : {2, 2, 2, 2, 0, 1}) {
    FramePtr frame = NewFrame(60, 60);
    wire::WriteEthernet(*frame, {2}, {1}, wire::Ethernet::kIpv4);
    auto& ip = wire::At<wire::Ipv4>(*frame, wire::kNetwork);
    ip.versionAndLength = 0x45;
    ip.typeOfService = static_cast<uint8_t>(ecn);
    ip.checksum = wire::Checksum(&ip, sizeof ip);
    near->port->Transmit(std::move(frame));
  }
  Wait();
  std::vector<int> marks;
  for (const Probe::Seen& seen : far.seen) {
    marks.push_back(seen.At<wire::Ipv4>(wire::kNetwork).Ecn());
    EXPECT_EQ(wire::Checksum(&seen.bytes[wire::kNetwork], sizeof(wire::Ipv4)), 0);
  }
  EXPECT_EQ(marks, (std::vector{2, 2, 2, 3, 0, 3}));
}

TEST_F(Cable, LosesItsShareAtRandom) {
  LinkProperties properties;
  properties.loss = 0.1;
  properties.queue = {20'000, true};
  Wire(properties);
  Burst(20'000);
  Wait(1s);
  EXPECT_NEAR(static_cast<double>(far.seen.size()), 18'000, 4 * std::sqrt(20'000 * 0.1 * 0.9));
  EXPECT_EQ(theLedger.counts.Outstanding(), 0U);
}

TEST_F(Cable, ACutLosesWhatIsUnderWayAndIsKnownAfterTheDetectionTime) {
  Wire({});
  near->link->SetDetection(10us);
  Burst(5);
  Wait(2us);
  near->link->SetState(LinkState::Down);
  Wait(9us);
  EXPECT_TRUE(far.port->HasCarrier());
  Burst(1);
  Wait(2us);
  EXPECT_FALSE(far.port->HasCarrier());
  EXPECT_EQ(far.Take().size(), 1U);
  EXPECT_EQ(theLedger.counts.Dropped(DropReason::LinkDown), 5U);
  near->link->SetState(LinkState::Up);
  Burst(1);
  Wait();
  EXPECT_TRUE(far.port->HasCarrier());
  EXPECT_EQ(far.Take().size(), 1U);
}

TEST_F(Cable, ASilentFailureKeepsCarrier) {
  Wire({});
  near->link->SetState(LinkState::Silent);
  Burst(3);
  Wait();
  EXPECT_TRUE(near->port->HasCarrier());
  EXPECT_TRUE(far.seen.empty());
}

void Stamp(std::vector<Duration>* stamps, const Frame& /*frame*/) { stamps->push_back(Now()); }

TEST_F(Cable, TxIsTracedAsEachFrameStarts) {
  Wire({});
  std::vector<Duration> stamps;
  near->port->TraceConnectWithoutContext("Tx", ns3::MakeBoundCallback(&Stamp, &stamps));
  Burst(3);
  Wait();
  EXPECT_EQ(stamps, (std::vector<Duration>{0ns, 672ns, 1344ns}));
}

TEST_F(Cable, APacketKeepsEveryByteThroughAFrame) {
  EXPECT_TRUE(rc::check([](std::vector<uint8_t> bytes, uint8_t zeros, bool lastIsSet) {
    bytes.resize(bytes.size() + 46 + zeros);
    bytes.back() = lastIsSet ? 1 : 0;
    const auto size = static_cast<uint32_t>(bytes.size());
    const FramePtr frame = CopyFrame(*ToFrame(ns3::Packet(bytes.data(), size), {1}, {2}, 0x1234));
    std::vector<uint8_t> back(size + 1);
    back.resize(ToPacket(*frame)->CopyData(back.data(), size + 1));
    RC_ASSERT(back == bytes);
  }));
}

}  // namespace
}  // namespace weft::test
