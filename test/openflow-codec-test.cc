#include <filesystem>

#include "support/openflow-bench.h"
#include "support/process.h"

namespace weft::test {
namespace {

using namespace of;
using E = ErrorCode;
using Codec = OpenFlowBench;

std::map<std::string, Octets> Samples() {
  std::map<std::string, Octets> samples;
  for (const std::string source : {"ryu", "loxigen"}) {
    for (const auto& file : std::filesystem::directory_iterator(SamplePath("openflow13/" + source))) {
      if (file.path().extension() == ".json") continue;
      const std::string bytes = ReadBytes(file.path());
      samples[file.path().stem()] = {bytes.begin(), bytes.end()};
    }
  }
  return samples;
}

Message Decoded(const Octets& bytes) { return Decode(bytes.data(), bytes.size()); }

TEST_F(Codec, PublishedMessagesComeBackTheSame) {
  REQUIRE_SAMPLES();
  std::map<std::string, Octets> samples = Samples();
  ASSERT_GT(samples.size(), 100U);
  // Section 7.5.1 pads each element of a hello to eight bytes. This one has two of twelve, with no padding.
  EXPECT_NE(Decoded(samples.extract("hello").mapped()).As<Malformed>(), nullptr);
  for (const auto& [name, bytes] : samples) {
    const Message message = Decoded(bytes);
    EXPECT_EQ(message.body.index(), bytes[1]) << name;
    EXPECT_EQ(Encode(message), bytes) << name;
    EXPECT_EQ(EncodedLength(message), bytes.size()) << name;
  }
}

TEST_F(Codec, UnknownExtensionsGetTheirErrors) {
  REQUIRE_SAMPLES();
  const std::map<std::string, Octets> samples = Samples();
  for (const auto& [name, error] :
       std::map<std::string, E>{{"4-16-ofp_experimenter", E::BadExperimenter},
                                {"4-61-ofp_experimenter_request", E::BadExperimenter},
                                {"4-63-onf_flow_monitor_request", E::BadExperimenter},
                                {"4-45-ofp_meter_mod", E::BadBand},
                                {"libofproto-OFP13-flow_mod_match_conj", E::BadField},
                                {"ovs-ofctl-of13-match_pkt_mark", E::BadField}}) {
    EXPECT_EQ(console.Tell(Decoded(samples.at(name))), error) << name;
  }
  for (const char* name : {"ovs-ofctl-of13-action_resubmit", "libofproto-OFP13-flow_mod_conjunction"}) {
    Message message = Decoded(samples.at(name));
    message.As<FlowMod>()->match = {};
    EXPECT_EQ(console.Tell(message), E::BadActionExperimenter) << name;
  }
}

TEST_F(Codec, ACutMessageIsRefusedOrMeansSomethingShorter) {
  const Octets whole = Encode(ParseFlow("tcp,tp_dst=80,actions=set_field:81->tcp_dst,output:2,goto_table:1"));
  std::vector<size_t> taken;
  for (size_t length = 8; length <= whole.size(); ++length) {
    Octets bytes(whole.begin(), whole.begin() + static_cast<ptrdiff_t>(length));
    bytes[3] = static_cast<uint8_t>(length);
    if (!console.Tell(Decoded(bytes))) taken.push_back(length);
  }
  EXPECT_EQ(taken, (std::vector<size_t>{72, 112, 120})) << "after the match, and after each instruction";
  EXPECT_EQ(Decoded({4, 5, 0, 9, 0, 0, 0, 0, 0}).As<Malformed>()->code, E::BadLength);
  EXPECT_EQ(Decoded({1, 5, 0, 8, 0, 0, 0, 0}).As<Malformed>()->code, E::BadVersion);
  EXPECT_EQ(Decoded({4, 30, 0, 8, 0, 0, 0, 0}).As<Malformed>()->code, E::BadType);
}

TEST_F(Codec, DamagedMessagesAndFramesLeaveTheSwitchWorking) {
  std::vector<Octets> seeds{Encode(PacketOut{kAny, 1, {OutputTo(kTable), ToController(9)}, Octets(70, 0x81)}),
                            Encode(MultipartRequest{Part::Flows}), Encode(SetAsync{}),
                            Encode(PortMod{1, {}, 0, 0, 0})};
  for (const RuleLine& rule : ParseRules(R"(
      meter=1,pktps,band=type=dscp_remark,rate=1,prec_level=1
      group_id=1,type=select,bucket=pop_vlan,output:2,bucket=push_pbb:0x88e7,output:3
      actions=push_mpls:0x8847,copy_ttl_in,dec_ttl,pop_mpls:0x86dd,set_field:1->sctp_src,group:1,goto_table:1
      table=1,icmp6,icmp_type=135,nd_sll=1:2:3:4:5:6,actions=meter:1,write_actions(pop_pbb,controller))",
                                         {})) {
    seeds.push_back(Encode(rule.mod));
  }
  Random random(1, "damage");
  size_t refused = 0;
  for (int round = 0; round < 20'000; ++round) {
    Octets bytes = seeds[random.Below(seeds.size())];
    for (uint64_t left = random.Below(4); left > 0; --left)
      bytes[4 + random.Below(bytes.size() - 4)] = static_cast<uint8_t>(random.Next());
    const Message message = Decoded(bytes);
    ASSERT_EQ(Encode(Decoded(Encode(message))), Encode(message));
    refused += console.Tell(message) ? 1 : 0;
    console.heard.clear();
  }
  EXPECT_GT(refused, 2000U);
  EXPECT_LT(refused, 18'000U);
  console.Tell({EchoRequest{{1}}, 7});
  EXPECT_EQ(console.heard.at(0).xid, 7U);
}

}  // namespace
}  // namespace weft::test
