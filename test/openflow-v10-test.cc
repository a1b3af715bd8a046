// One switch that is spoken to in OpenFlow 1.0. ovs-ofctl writes most of the requests, and reads every
// answer.

#include <future>
#include <list>

#include "openflow/v10/interpreter.h"
#include "support/mock-controller.h"
#include "support/ofctl.h"
#include "support/openflow-bench.h"
#include "support/results.h"

namespace weft::test {
namespace {

using namespace of;
using testing::AllOf;
using testing::Not;
using Out = std::array<size_t, 3>;
using Peer = v10::Interpreter::Peer;

Octets Hex(std::string text) {
  text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
  Octets bytes;
  for (size_t at = 0; at < text.size(); at += 2)
    bytes.push_back(static_cast<uint8_t>(std::stoi(text.substr(at, 2), nullptr, 16)));
  return bytes;
}

Octets Old(int type, const std::string& body = "") {
  return Hex(fmt::format("01 {:02x} {:04x} 00000007 {}", type, 8 + Hex(body).size(), body));
}

/// Every field is that of Segment(6) on port 1, and `wildcards` says which of them count.
std::string OldMatch(uint32_t wildcards = 0x3fffff) {
  return fmt::format(
      "{:08x} 0001 00000000000a 00000000000b ffff 0000 0800 00 06 0000 0a000001 0a000002 0457 0050",
      wildcards);
}

Octets OldFlow(const std::string& match, const std::string& actions, int flags = 0, int command = 0,
               uint32_t buffer = kAny) {
  return Old(14, fmt::format("{} 0000000000000000 {:04x} 0000 0000 0005 {:08x} ffff {:04x} {}", match,
                             command, buffer, flags, actions));
}

/// From 10.0.0.1, port 1111, to 10.0.0.2, port 80. `tag` is empty or a VLAN tag.
Octets Segment(int protocol, const std::string& tag = "", size_t length = 60) {
  Octets bytes = Hex(fmt::format(
      "00000000000b 00000000000a {} 0800 4500002e 00000000 40{:02x}0000 0a000001 0a000002 0457 0050", tag,
      protocol));
  bytes.resize(length + tag.size() / 2);
  return bytes;
}

/// A controller's end of a session, in bytes.
struct OldConsole final : v10::Interpreter {
  explicit OldConsole(Datapath& served, Peer peer = Peer::Controller, const Octets& hello = Old(0))
      : Interpreter(served) {
    Begin(peer);
    Tell(hello);
    heard.clear();
  }
  ~OldConsole() override { datapath.Detach(*this); }

  void Tell(const Octets& bytes) { Handle(decoder.Read(bytes.data(), bytes.size())); }
  void Carry(Message&& message, Duration /*sent*/) override {
    const Octets bytes = Encode(message);
    heard.insert(heard.end(), bytes.begin(), bytes.end());
  }
  /// What has come, in the words of ovs-ofctl.
  std::string Heard() { return heard.empty() ? "" : OfctlPrint(std::exchange(heard, {})); }
  std::string Ask(const Octets& bytes) {
    Tell(bytes);
    return Heard();
  }

  v10::Decoder decoder;
  Octets heard;
};

struct OldTool final : v10::Interpreter {
  OldTool(Datapath& served, Socket socket) : Interpreter(served), stream(std::move(socket)) {
    Begin(Peer::Tool);
  }
  ~OldTool() override { datapath.Detach(*this); }
  void Carry(Message&& message, Duration /*sent*/) override { stream.Write(message); }

  MessageStream stream;
};

class OpenFlow10 : public OpenFlowBench {
 protected:
  void SetUp() override { REQUIRE_JUDGE("ovs-ofctl", "--version"); }

  /// Serves ovs-ofctl until it ends, and returns what it printed.
  std::string Command(const std::string& command, const std::vector<std::string>& arguments = {}) {
    const Socket listener = ListenAnywhere();
    std::vector<std::string> words{"ovs-ofctl",  "-O",
                                   "OpenFlow10", "--timeout=60",
                                   command,      fmt::format("tcp:127.0.0.1:{}", PortOf(listener))};
    words.insert(words.end(), arguments.begin(), arguments.end());
    std::future<Finished> finished = std::async(std::launch::async, [&] { return Execute(words); });
    std::list<OldTool> tools;
    while (finished.wait_for(1ms) != std::future_status::ready) {
      if (Socket socket = listener.Accept(); socket.IsOpen()) tools.emplace_back(datapath, std::move(socket));
      for (OldTool& tool : tools) {
        std::vector<Message> received;
        tool.stream.Pump(received);
        for (Message& message : received) tool.Handle(std::move(message));
      }
    }
    const Finished result = finished.get();
    return result.out + result.err;
  }
  void Do(const std::string& command, const std::vector<std::string>& arguments = {}) {
    EXPECT_EQ(Command(command, arguments), "") << command;
  }
  void Only(const std::string& rule) {
    FlowMod everything;
    everything.command = FlowMod::Delete;
    console.Tell(everything);
    Do("add-flow", {rule});
  }
  std::string Dump() { return Command("dump-flows", {"--no-stats"}); }

  /// Sends a frame into port 1, and returns those that leave port 2.
  std::vector<Octets> Through(const Octets& bytes) {
    FramePtr frame = NewFrame(bytes.size(), bytes.size());
    std::copy(bytes.begin(), bytes.end(), frame->Data());
    one.port->Transmit(std::move(frame));
    Wait();
    std::vector<Octets> frames;
    for (const Probe::Seen& seen : std::exchange(two.seen, {})) frames.push_back(seen.bytes);
    return frames;
  }

  Datapath& datapath = device.GetDatapath();
};

TEST_F(OpenFlow10, TheHighestCommonVersionIsSpoken) {
  for (const auto& [hello, version] :
       std::map<std::string, int>{{"01 00 0008 00000000", 1},
                                  {"01 00 000b 00000000 abcdef", 1},
                                  {"03 00 0008 00000000", 1},
                                  {"06 00 0010 00000000 0001 0008 00000042", 1},
                                  {"04 00 0008 00000000", 4},
                                  {"06 00 0008 00000000", 4},
                                  {"04 00 0010 00000000 0001 0008 00000012", 4}}) {
    OldConsole peer(datapath, Peer::Controller, Hex(hello));
    peer.Tell(Hex(fmt::format("{:02x} 02 0009 00000007 ff", version)));
    EXPECT_EQ(peer.heard, Hex(fmt::format("{:02x} 03 0009 00000007 ff", version))) << hello;
  }
}

TEST_F(OpenFlow10, RulesMeanWhatTheyDoIn13AndAreDumpedAsTheyWereGiven) {
  for (const std::string rule : {
           "priority=7,in_port=LOCAL,dl_src=00:00:00:00:00:01,dl_dst=00:00:00:00:00:02 actions=FLOOD",
           "priority=8,in_port=1 actions=ALL,NORMAL",
           "dl_vlan=5,dl_vlan_pcp=3 actions=strip_vlan,IN_PORT,CONTROLLER:77,LOCAL",
           "dl_vlan_pcp=3 actions=mod_vlan_vid:4095,mod_vlan_pcp:7,output:2",
           "ip,nw_src=10.1.0.0/17,nw_dst=128.0.0.0/1,nw_tos=184 actions=mod_nw_tos:32,mod_nw_src:1.2.3.4",
           "tcp,nw_dst=10.0.0.2,tp_src=1,tp_dst=2 actions=mod_tp_src:3,mod_tp_dst:4,mod_nw_dst:4.3.2.1",
           "udp,tp_dst=53 actions=mod_tp_dst:5353,mod_dl_src:02:00:00:00:00:01,mod_dl_dst:02:00:00:00:00:02",
           "icmp,icmp_type=3,icmp_code=1 actions=enqueue:2:1,enqueue:3:0,output:1,enqueue:IN_PORT:9",
           "arp,arp_spa=10.0.0.0/8,arp_tpa=10.0.0.2,arp_op=2 actions=drop",
       }) {
    Only(rule);
    EXPECT_EQ(Dump(), fmt::format(" {}\n", rule));
    const Match match = console.Ask<FlowStatistics>({Part::Flows}).at(0).match;
    const Match expected = ParseFlow(rule).match;
    EXPECT_TRUE(Covers(match, expected) && Covers(expected, match)) << rule;
  }
  EXPECT_EQ(datapath.FirstRefusal(), "")
      << "ovs-ofctl's tries at Nicira's formats are no fault of the user's";
}

TEST_F(OpenFlow10, AFieldWithoutItsPrerequisiteIsIgnored) {
  constexpr uint32_t kAll = 0x3fffff, kType = 1 << 4, kProtocol = 1 << 5, kPort = 1 << 7, kTarget = 63 << 14;
  OldConsole peer(datapath);
  for (const auto& [matched, shown] : std::map<uint32_t, std::string>{
           {kProtocol | kPort | kTarget, "priority=5 "},
           {kType | kPort | kTarget, "priority=5,ip,nw_dst=10.0.0.2 "},
           {kType | kProtocol | kPort, "priority=5,tcp,tp_dst=80 "},
           // Eight bits of the address are ignored, although they are not zero.
           {kType | (kTarget & ~(8U << 14)), "priority=5,ip,nw_dst=10.0.0.0/24 "}}) {
    peer.Tell(OldFlow(OldMatch(), "", 0, FlowMod::Delete));
    EXPECT_EQ(peer.Ask(OldFlow(OldMatch(kAll & ~matched), "0000 0008 0002 0000")), "");
    EXPECT_EQ(Dump(), fmt::format(" {}actions=output:2\n", shown));
    EXPECT_EQ(Through(Segment(6)).size(), 1U);
  }
}

TEST_F(OpenFlow10, AnExactMatchBeatsAHigherPriority) {
  OldConsole peer(datapath);
  Do("add-flow", {"priority=65534,tcp,actions=drop"});
  peer.Tell(OldFlow(OldMatch(1), "0000 0008 0002 0000"));
  EXPECT_EQ(Through(Segment(6)).size(), 0U);
  peer.Tell(OldFlow(OldMatch(0), "0000 0008 0002 0000"));
  EXPECT_EQ(Through(Segment(6)).size(), 1U);
  EXPECT_EQ(Through(Segment(6, "81000000")).size(), 0U) << "it is only for frames with no tag";
  peer.Tell(OldFlow(OldMatch(0), "", 0, FlowMod::DeleteStrict));
  EXPECT_EQ(Through(Segment(6)).size(), 0U);
}

TEST_F(OpenFlow10, SettingAVlanAddsATagOnlyToAFrameThatHasNone) {
  Only("actions=mod_vlan_vid:5,2,mod_vlan_pcp:1,2,strip_vlan,2,strip_vlan,mod_vlan_pcp:2,2");
  EXPECT_EQ(Through(Segment(6)), (std::vector{Segment(6, "81000005"), Segment(6, "81002005"), Segment(6),
                                              Segment(6, "81004000")}));
  EXPECT_EQ(Through(Segment(6, "8100e009")), (std::vector{Segment(6, "8100e005"), Segment(6, "81002005"),
                                                          Segment(6), Segment(6, "81004000")}));
}

TEST_F(OpenFlow10, OneActionSetsThePortsOfTcpAndOfUdp) {
  OldConsole peer(datapath);
  peer.Tell(OldFlow(OldMatch(), "0009 0008 1234 0000  000a 0008 5678 0000  0000 0008 0002 0000"));
  for (const int protocol : {6, 17, 1}) {
    const Octets frame = Through(Segment(protocol)).at(0);
    EXPECT_EQ(Octets(&frame[34], &frame[38]), Hex(protocol == 1 ? "0457 0050" : "1234 5678")) << protocol;
  }
}

TEST_F(OpenFlow10, AQueueIsForOneOutput) {
  QueueSettings queue;
  queue.minRate = Rate{two.port->GetRate().bitsPerSecond / 4};
  datapath.AddQueue(2, queue);
  Only("actions=enqueue:2:1,2,2");
  EXPECT_EQ(Through(Segment(6)).size(), 3U);
  EXPECT_THAT(Command("queue-stats"), AllOf(HasSubstr("port 2 queue 0: bytes=120, pkts=2,"),
                                            HasSubstr("port 2 queue 1: bytes=60, pkts=1,")));
  EXPECT_THAT(Command("queue-get-config", {"2"}), HasSubstr("queue 1: min_rate:25.0%"));
  EXPECT_THAT(OldConsole(datapath).Ask(Old(16, "0005 0000 fffc 0000 00000001")), HasSubstr(": 1 queues"));
}

TEST_F(OpenFlow10, AMissGoesToTheControllerAndTheFrameWaitsInABuffer) {
  OldConsole peer(datapath);
  Through(Segment(6, "", 300));
  EXPECT_THAT(peer.Heard(),
              AllOf(HasSubstr("total_len=300 in_port=1 (via no_match) data_len=128 buffer=0x00000001"),
                    HasSubstr("nw_src=10.0.0.1,nw_dst=10.0.0.2")));
  EXPECT_THAT(console.heard, testing::IsEmpty()) << "a controller that speaks 1.3 is not asked";
  EXPECT_EQ(Dump(), "");
  const Octets release = Old(13, "00000001 0001 0008  0000 0008 0002 0000");
  peer.Tell(release);
  EXPECT_THAT(peer.Ask(release), HasSubstr("OFPBRC_BUFFER_EMPTY"));

  peer.Tell(Old(9, "0000 0040"));
  EXPECT_THAT(peer.Ask(Old(7)), HasSubstr("frags=normal miss_send_len=64"));
  EXPECT_EQ(Through(Segment(17, "", 200)), std::vector<Octets>{Segment(6, "", 300)});
  EXPECT_THAT(peer.Heard(), HasSubstr("data_len=64 buffer=0x00000002"));
  peer.Tell(OldFlow(OldMatch(), "0000 0008 0002 0000", 0, FlowMod::Add, 2));
  Wait();
  EXPECT_EQ(two.seen.at(0).bytes, Segment(17, "", 200));

  Only("priority=0,actions=controller");
  Through(Segment(6, "", 300));
  EXPECT_THAT(peer.Heard(), HasSubstr("(via action) data_len=300 (unbuffered)"));
}

TEST_F(OpenFlow10, AToolHearsOfMissesOnlyIfItAsks) {
  OldConsole tool(datapath, Peer::Tool);
  Try();
  EXPECT_EQ(tool.Heard(), "");
  tool.Tell(Old(9, "0000 ffff"));
  Try();
  EXPECT_THAT(tool.Heard(), HasSubstr("via no_match"));
}

TEST_F(OpenFlow10, EntriesAreChangedAndRemovedByTheRulesOf10) {
  OldConsole peer(datapath);
  Do("mod-flows", {"cookie=0x1,send_flow_rem,idle_timeout=9,ip,actions=2"});
  EXPECT_EQ(Try(), (Out{0, 1, 0})) << "a modification that finds nothing adds";
  Do("mod-flows", {"cookie=0x2,actions=3"});
  EXPECT_EQ(Try(), (Out{0, 0, 1}));
  EXPECT_THAT(Command("add-flow", {"check_overlap,in_port=1,actions=2"}), HasSubstr("OFPFMFC_OVERLAP"));
  Do("add-flow", {"check_overlap,arp,actions=2"});
  Try(wire::Ethernet::kArp);
  EXPECT_THAT(Command("dump-aggregate"), HasSubstr("packet_count=3 byte_count=180 flow_count=2"));
  Do("add-flow", {"check_overlap,arp,actions=enqueue:2:1"});
  EXPECT_THAT(Command("dump-aggregate", {"out_port=2"}),
              HasSubstr("packet_count=0 byte_count=0 flow_count=1"));
  Do("del-flows", {"out_port=2"});
  EXPECT_THAT(Dump(), AllOf(HasSubstr("ip actions=output:3"), Not(HasSubstr("arp"))));
  Wait(10s);
  EXPECT_THAT(peer.Heard(),
              testing::ContainsRegex("OFPT_FLOW_REMOVED \\(xid=0x0\\): ip reason=idle cookie:0x2 "
                                     "duration9.001[0-9]*s idle9 pkts2 bytes120"));
}

TEST_F(OpenFlow10, PortsHaveTheFlagsThatSpanningTreesUse) {
  OldConsole peer(datapath);
  Do("mod-port", {"2", "no-flood"});
  Do("mod-port", {"2", "no-stp"});
  EXPECT_THAT(peer.Heard(), AllOf(HasSubstr("OFPT_PORT_STATUS (xid=0x0): MOD: 2("),
                                  HasSubstr("config:     NO_STP NO_FLOOD\n")));
  EXPECT_EQ(console.Ask<PortDescription>({Part::PortDescriptions}).at(1).config, 0U) << "1.3 has neither";
  for (const auto& [port, out] : std::map<std::string, Out>{
           {"flood", {0, 0, 1}}, {"normal", {0, 0, 1}}, {"all", {0, 1, 1}}, {"2", {0, 1, 0}}}) {
    Only("actions=" + port);
    EXPECT_EQ(Try(), out) << port;
  }

  Only("actions=2");
  Octets bpdu = Hex("0180c2000000 00000000000a 0026 424203");
  bpdu.resize(60);
  const auto passed = [&] { return std::array{Through(Segment(6)).size(), Through(bpdu).size()}; };
  Do("mod-port", {"1", "no-receive"});
  EXPECT_THAT(passed(), testing::ElementsAre(0, 1));
  Do("mod-port", {"1", "no-receive-stp"});
  EXPECT_THAT(passed(), testing::ElementsAre(0, 0));
  Do("mod-port", {"1", "receive"});
  EXPECT_THAT(passed(), testing::ElementsAre(1, 0));
  Do("mod-port", {"1", "receive-stp"});
  console.Tell(PortMod{1, {}, PortDescription::kNoReceive, PortDescription::kNoReceive, 0});
  EXPECT_THAT(passed(), testing::ElementsAre(0, 0)) << "in 1.3 the flag holds for BPDUs too";
}

TEST_F(OpenFlow10, RepliesSayWhatTheSwitchHas) {
  Only("ip,actions=2");
  Try();
  Try(wire::Ethernet::kArp, 100);
  EXPECT_THAT(
      Command("show"),
      AllOf(HasSubstr("n_tables:254, n_buffers:256"),
            HasSubstr("capabilities: FLOW_STATS TABLE_STATS PORT_STATS QUEUE_STATS ARP_MATCH_IP"),
            HasSubstr("actions: output enqueue set_vlan_vid"), HasSubstr("current:    1GB-FD COPPER\n"),
            HasSubstr(" 3("), HasSubstr("state:      0\n")));
  EXPECT_THAT(Command("dump-ports", {"1"}), HasSubstr("port  1: rx pkts=2, bytes=160, drop=0"));
  EXPECT_THAT(Command("dump-ports", {"2"}), HasSubstr("tx pkts=1, bytes=60, drop=0"));
  EXPECT_THAT(Command("dump-ports-desc"), HasSubstr(" 3("));
  EXPECT_THAT(Command("dump-tables"),
              AllOf(HasSubstr("active=1, lookup=2, matched=1"), HasSubstr("max_entries=1000000")));
  EXPECT_THAT(Command("dump-desc"), HasSubstr("Hardware: Simulated switch"));
  EXPECT_THAT(OldConsole(datapath).Ask(Old(18)), HasSubstr("OFPT_BARRIER_REPLY (xid=0x7)"));
}

TEST_F(OpenFlow10, ErrorsHaveTheCodesOf10AndQuoteTheRequest) {
  OldConsole peer(datapath);
  const std::string any = OldMatch();
  for (const auto& [request, error] : std::vector<std::pair<Octets, std::string>>{
           {Hex("04 05 0008 00000007"), "OFPBRC_BAD_VERSION"},
           {Old(22), "OFPBRC_BAD_TYPE"},
           {Old(5, "00"), "OFPBRC_BAD_LEN"},
           {Old(4, "00001234"), "OFPBRC_BAD_VENDOR"},
           {Old(16, "0006 0000"), "OFPBRC_BAD_STAT"},
           {Old(16, "ffff 0000 00001234"), "OFPBRC_BAD_VENDOR"},
           {Old(13, "00000009 ffff 0000"), "OFPBRC_BUFFER_UNKNOWN"},
           {Old(13, "ffffffff ffff 0000 00"), "OFPBRC_BAD_LEN"},
           {OldFlow(any, "000c 0008 00000000"), "OFPBAC_BAD_TYPE"},
           {OldFlow(any, "0004 0008 00000000"), "OFPBAC_BAD_LEN"},
           {OldFlow(any, "ffff 0008 00002320"), "OFPBAC_BAD_VENDOR"},
           {OldFlow(any, "0000 0008 ffff 0000"), "OFPBAC_BAD_OUT_PORT"},
           {OldFlow(any, "000b 0010 fffb 000000000000 00000001"), "OFPBAC_BAD_OUT_PORT"},
           {OldFlow(any, "0001 0008 1000 0000"), "OFPBAC_BAD_ARGUMENT"},
           {OldFlow(any, "0002 0008 08 000000"), "OFPBAC_BAD_ARGUMENT"},
           {OldFlow(any, "0008 0008 01 000000"), "OFPBAC_BAD_ARGUMENT"},
           {OldFlow(any, "", 4), "OFPFMFC_TABLE_FULL"},
           {OldFlow(any, "", 8), "OFPFMFC_UNSUPPORTED"},
           {OldFlow(any, "", 0, 0x100), "OFPFMFC_BAD_COMMAND"},
           {Old(15, "0009 000000000000 00000000 00000000 00000000 00000000"), "OFPPMFC_BAD_PORT"},
           {Old(15, "0001 000000000099 00000000 00000000 00000000 00000000"), "OFPPMFC_BAD_HW_ADDR"},
           {Old(20, "0009 0000"), "OFPQOFC_BAD_PORT"},
           {Old(16, "0005 0000 0001 0000 00000009"), "OFPQOFC_BAD_QUEUE"}}) {
    peer.Tell(request);
    ASSERT_EQ(peer.heard.size(), 12 + request.size()) << error;
    EXPECT_TRUE(std::equal(request.begin(), request.end(), peer.heard.begin() + 12)) << error;
    EXPECT_THAT(peer.Heard(), testing::StartsWith("OFPT_ERROR (xid=0x7): " + error));
  }
  EXPECT_EQ(datapath.Entries(), 0U);
}

TEST_F(OpenFlow10, ADumpComesInPartsAndLeavesOutWhat10CannotSay) {
  // In 1.3 these fit in one part.
  for (int i = 1; i <= 900; ++i) console.Add(fmt::format("priority={},actions=drop", i));
  console.Add(R"(table=3,ip,actions=mod_vlan_vid:5,set_queue:1,2,3
                 ip,actions=goto_table:3
                 arp,actions=dec_ttl
                 ipv6,ipv6_dst=::1,actions=2
                 ip,nw_dst=10.0.0.1/255.0.0.255,actions=2)");
  const std::string dump = Dump();
  EXPECT_EQ(std::count(dump.begin(), dump.end(), '\n'), 901);
  EXPECT_THAT(dump, HasSubstr("table=3, ip actions=mod_vlan_vid:5,enqueue:2:1,enqueue:3:1\n"));
  EXPECT_THAT(datapath.Remarks(), testing::UnorderedElementsAre(
                                      HasSubstr("an instruction"), HasSubstr("an action"),
                                      HasSubstr("a match on ipv6_dst"), HasSubstr("that mask on ip_dst")));
}

TEST_F(OpenFlow10, DamagedMessagesLeaveTheSwitchWorking) {
  OldConsole peer(datapath);
  const std::string actions =
      "0001 0008 0005 0000  000b 0010 0002 000000000000 00000001  0009 0008 0001 0000";
  const std::vector<Octets> seeds{
      OldFlow(OldMatch(0), actions, 1), OldFlow(OldMatch(), "", 0, FlowMod::Delete),
      Old(13, "ffffffff 0001 0028" + actions + "0000 0008 fff9 0000 00000000000b 00000000000a 0800 4500"),
      Old(16, "0001 0000" + OldMatch() + "ff 00 ffff")};
  Random random(1, "damage");
  size_t refused = 0;
  for (int round = 0; round < 4000; ++round) {
    Octets bytes = seeds[random.Below(seeds.size())];
    for (uint64_t left = random.Below(4); left > 0; --left)
      bytes[4 + random.Below(bytes.size() - 4)] = static_cast<uint8_t>(random.Next());
    peer.Tell(bytes);
    refused += !peer.heard.empty() && peer.heard[1] == 1 ? 1 : 0;
    peer.heard.clear();
  }
  EXPECT_GT(refused, 200U);
  EXPECT_LT(refused, 3000U);
  EXPECT_THAT(datapath.Remarks(), Not(testing::Contains(HasSubstr("cannot express"))));
  EXPECT_THAT(peer.Ask(Old(2, "abcd")), HasSubstr("OFPT_ECHO_REPLY (xid=0x7): 2 bytes of payload"));
}

}  // namespace
}  // namespace weft::test
