// Other programs at the far end of a socket. All of them are on loopback.

#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <regex>
#include <thread>

#include "engine/random.h"
#include "openflow/syntax/rule-syntax.h"
#include "support/mock-controller.h"
#include "support/results.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

const std::string kPings = R"(
    topology = {kind = "line", switches = 3}
    forwarding.scheme = "openflow"
    traffic = [{kind = "ping", pattern = "all-pairs", count = 2, interval = "0.3s", gap = "0.1s"}]
)";

/// The switches start before the controller listens.
Results PingUnder(const std::string& clock, const std::string& slow = "0") {
  const std::string port = FreePort();
  const Process controller(OsKen(port, {InSource("test/apps/learning_switch.py")}, slow));
  return Simulate(kPings, {"controller.connect=tcp:" + port, "controller.clock=" + clock,
                           "controller.patience=2min", "controller.quiet_time=50ms"});
}

TEST(Outside, AnOsKenApplicationConnectsHostsInRealTime) {
  REQUIRE_JUDGE("osken-manager", "--version");
  const Results run = PingUnder("real-time");
  EXPECT_TRUE(run.AllCompleted()) << run.warnings;
  EXPECT_EQ(run.flows.at(1).Text("path"), "h1 s1 s2 s3 h3");
}

TEST(Outside, InLockStepTheControllersSlownessIsNotInTheResults) {
  REQUIRE_JUDGE("osken-manager", "--version");
  const Results quick = PingUnder("lock-step");
  ASSERT_TRUE(quick.AllCompleted()) << quick.warnings;
  // The ARP request, its reply and the echo request each ask at two switches. One answer waits behind
  // another.
  EXPECT_NEAR(quick.Flow()["setup_s"], 6 * 2.1e-3, 0.15e-3);
  EXPECT_EQ(ReadBytes(PingUnder("lock-step", "0.08").folder + "/flows.csv"),
            ReadBytes(quick.folder + "/flows.csv"));
}

/// The library's timers follow the wall clock. The tree stands within 3 s, and again within 3 s of the cut.
/// The pings outlast max_age, after which a blocked port that heard no BPDUs would bring the tree down. The
/// last flow tries until it gets through, and so ends the run.
TEST(Outside, AnApplicationOnStplibConnectsARingAndRecoversFromACut) {
  REQUIRE_JUDGE("osken-manager", "--version");
  const std::string port = FreePort();
  const Process controller(OsKen(port, {InSource("test/apps/spanning_tree_switch.py")}));
  const Results run = Simulate(R"(
      topology = {kind = "ring", switches = 3}
      forwarding.scheme = "openflow"
      hosts = {give_up = "40s", arp_retry = "200ms"}
      traffic = [{kind = "ping", from = "h2", to = "h3", count = 9, interval = "0.2s", start = "3.8s"},
                 {kind = "tcp", from = "h1", to = "h3", size = "1kB", start = "8.5s"}]
      event = [{at = "6s", link_down = ["s1", "s3"]}])",
                               {"controller.connect=tcp:" + port, "controller.patience=2min"});
  EXPECT_TRUE(run.AllCompleted()) << run.warnings;
  EXPECT_EQ(run.Flow().Text("path"), "h2 s2 s1 s3 h3");
  EXPECT_EQ(run.flows.at(1).Text("path"), "h1 s1 s2 s3 h3");
  EXPECT_THAT(run.warnings, testing::Not(HasSubstr("error")));
}

TEST(Outside, OvsOfctlAddsAndDumpsFlows) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  const TempFolder folder;
  const int port = std::stoi(FreePort());
  const std::string address = fmt::format("tcp:127.0.0.1:{}", port);
  folder.Write("s.toml", R"(
      duration = "5min"
      topology = {kind = "custom", numbering = "names", hosts = ["h1", "h2"], links = [["h1", "s3"], ["h2", "s3"]]}
      forwarding.scheme = "openflow"
      hosts.arp = "static"
      queue = [{id = 1, max_rate = "100Mbps"}]
      traffic = [{kind = "ping", from = "h1", to = "h2", interval = "10ms", stop = "5min"}])");
  Process weft({InBuild("weft"), "run", "s.toml", "--out", "out", "--no-report", "--set",
                fmt::format("controller.listen=tcp:{}", port - 2)},
               folder.Path());
  const auto ofctl = [&](const std::string& command, const std::string& argument = "") {
    std::vector<std::string> words{"ovs-ofctl", "-O", "OpenFlow13", "--timeout=30", command, address};
    if (!argument.empty()) words.push_back(argument);
    const Finished finished = Execute(words);
    return finished.out + finished.err;
  };
  const auto eventually = [&](const std::string& command, const std::string& pattern) {
    for (int tries = 0; tries < 600; ++tries, std::this_thread::sleep_for(50ms)) {
      if (std::regex_search(ofctl(command), std::regex(pattern))) return true;
    }
    return false;
  };
  ASSERT_TRUE(eventually("show", "dpid:0+3\n[^]*2\\(s3-eth2\\)"));
  EXPECT_EQ(ofctl("add-group", "group_id=4,type=select,bucket=weight:2,output:2"), "");
  EXPECT_EQ(ofctl("add-meter", "meter=1,kbps,band=type=drop,rate=900"), "");
  EXPECT_EQ(ofctl("add-flow", "in_port=1,icmp,actions=meter:1,group:4"), "");
  EXPECT_EQ(ofctl("add-flow", "in_port=s3-eth2,actions=1"), "");
  EXPECT_EQ(ofctl("add-flow", "tcp,tcp_flags=+syn,actions=drop"), "");
  EXPECT_THAT(ofctl("add-flow", "actions=resubmit(,1)"), HasSubstr("OFPBAC_BAD_VENDOR"));
  EXPECT_TRUE(eventually("dump-flows", "n_packets=[1-9].*in_port=2 actions=output:1"));
  for (const auto& [command, shown] :
       std::map<std::string, std::string>{{"dump-flows", "tcp,tcp_flags=+syn actions=drop"},
                                          {"dump-groups", "weight:2,actions=output:2"},
                                          {"dump-meters", "type=drop rate=900"},
                                          {"dump-aggregate", "flow_count=3"},
                                          {"dump-tables", "active=3"},
                                          {"dump-ports", "port  2: rx pkts="},
                                          {"dump-desc", "Weft"},
                                          {"dump-group-stats", "group_id=4"},
                                          {"meter-stats", "flow_count:1"},
                                          {"meter-features", "dscp_remark"},
                                          {"dump-group-features", "Types:  0xf"},
                                          {"queue-stats", "queue 1"},
                                          {"queue-get-config", "max_rate:10.0%"},
                                          {"dump-table-features", "next tables: 1-253"}}) {
    EXPECT_THAT(ofctl(command), testing::AllOf(HasSubstr(shown), testing::Not(HasSubstr("***")))) << command;
  }
  const std::string dump = ofctl("dump-flows") + ofctl("dump-groups") + ofctl("dump-meters");
  EXPECT_EQ(of::ParseRules(dump, {}).size(), 5U);

  // Other tools can give the switch entries that ovs-ofctl could not decode as they are.
  const of::Socket tool =
      of::Socket::Connect(of::ResolvedAddress({"127.0.0.1", static_cast<uint16_t>(port)}));
  pollfd connected{tool.Descriptor(), POLLOUT, 0};
  poll(&connected, 1, 60'000);
  for (const of::Action& action : {of::Action{of::Action::PopPbb}, of::Set(of::Field::VlanVid, 100)}) {
    of::FlowMod mod;
    mod.table = 9;
    mod.priority = action.type;
    mod.instructions = of::Apply({action});
    const of::Octets bytes = of::Encode(mod);
    send(tool.Descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }
  EXPECT_TRUE(eventually("dump-flows", "set_field:4196->vlan_vid"));
  EXPECT_THAT(ofctl("dump-flows"), testing::Not(HasSubstr("***")));

  weft.Signal(SIGINT);
  const Finished finished = weft.Wait();
  EXPECT_EQ(finished.status, 130);
  EXPECT_THAT(finished.err, testing::AllOf(HasSubstr("ovs-ofctl cannot decode pop_pbb"),
                                           HasSubstr("without the bit 0x1000")));
  EXPECT_GT(Results(folder / "out").Flow()["delivered_bytes"], 0);
}

/// Runs the pings against a controller that answers a caller with `bytes`, and then hangs up or stays
/// mute.
Results PingAgainst(const of::Octets& bytes, bool hangsUp, const std::string& clock) {
  const MockServer controller([&](MockServer::Caller& caller) {
    caller.Write(bytes);
    if (hangsUp) caller.HangUp();
  });
  return Simulate(kPings, {controller.Connect(), "controller.clock=" + clock, "controller.patience=0.3s",
                           "topology={kind='line', switches=1, hosts_per_switch=2}", "duration=0.3s"});
}

TEST(Outside, ABrokenControllerCostsOnlyItsConnection) {
  of::Octets noise(5000);
  Random random(1, "noise");
  for (uint8_t& byte : noise) byte = static_cast<uint8_t>(random.Next());
  for (const auto& [bytes, hangsUp] :
       std::vector<std::pair<of::Octets, bool>>{{{}, true},
                                                {{}, false},
                                                {{4, 0, 0, 3, 0, 0, 0, 0}, false},
                                                {{4, 14, 255, 255, 0, 0, 0, 0, 1}, true},
                                                {{4, 14, 255, 255, 0, 0, 0, 0, 1}, false},
                                                {{1, 0, 0, 8, 0, 0, 0, 0}, false},
                                                {noise, false}}) {
    for (const char* clock : {"real-time", "lock-step"}) {
      const Results run = PingAgainst(bytes, hangsUp, clock);
      EXPECT_EQ(run.summary.at("/status"), "complete");
      EXPECT_THAT(run.warnings, HasSubstr("\"s1\" lost the controller"));
      EXPECT_GT(run["/frames/dropped/no_route"], 0);
    }
  }
}

TEST(Outside, EntriesOutliveAControllerThatDiesInMidRun) {
  REQUIRE_JUDGE("osken-manager", "--version");
  const TempFolder folder;
  const std::string port = FreePort();
  folder.Write("dies.py", R"(
import os
from learning_switch import LearningSwitch, ofp_event, set_ev_cls, MAIN_DISPATCHER
class Dies(LearningSwitch):
    @set_ev_cls(ofp_event.EventOFPPortStatus, MAIN_DISPATCHER)
    def die(self, event):
        os._exit(1)
)");
  fs::copy(InSource("test/apps/learning_switch.py"), folder.Path());
  const Process controller(OsKen(port, {folder / "dies.py"}));
  const Results run =
      Simulate(kPings + "event = [{at = '0.29s', link_down = ['h3', 's3']}]",
               {"controller.connect=tcp:" + port, "controller.clock=lock-step", "controller.patience=2min",
                "controller.quiet_time=50ms", "traffic.2={kind='ping', from='h3', to='h1', start='1s'}"});
  EXPECT_THAT(run.warnings, HasSubstr("lost the controller at 29"));
  EXPECT_EQ(run.Flow().Text("status"), "completed");
}

TEST(Outside, AnAbsentControllerOrABusyPortIsReported) {
  const Results run = Simulate(kPings, {"controller.connect=tcp:" + FreePort(), "controller.patience=0.1s",
                                        "controller.clock=lock-step"});
  EXPECT_THAT(run.warnings, HasSubstr("no controller answered at \"tcp:127.0.0.1:"));
  const of::Socket taken = ListenAnywhere();
  EXPECT_THROW(Simulate(kPings, {fmt::format("controller.listen=ptcp:{}", PortOf(taken))}),
               std::system_error);
  EXPECT_THAT(Refusal(kPings, {"controller.connect=ssl:127.0.0.1:1"}), HasSubstr("is not an address"));
}

/// Runs os-ken's switch tester on the cases of one folder: all under `./wscript test --full`, and otherwise
/// `sample`.
void ExpectTheTesterToPass(const std::string& kind, const std::vector<std::string>& sample) {
  REQUIRE_SAMPLES();
  const fs::path cases = SamplePath("openflow13/switch-tests/" + kind);
  REQUIRE_JUDGE("osken-manager", "--version");
  const TempFolder some;
  for (const std::string& name : sample) fs::copy(cases / (name + ".json"), some.Path());
  const std::string port = FreePort();
  const TempFolder folder;
  const Process weft({InBuild("weft"), "run", InSource("examples/own-controller/switch-tester.toml"), "--out",
                      folder / "out", "--set", "controller.connect=tcp:" + port});
  std::vector<std::string> words =
      OsKen(port, {"--test-switch-dir", std::getenv("WEFT_FULL") != nullptr ? cases.string() : some.Path(),
                   InSource("test/apps/mend_sctp.py"), "os_ken.tests.switch.tester"});
  words.insert(words.begin(), {"timeout", "850"});
  EXPECT_THAT(Execute(words).err, testing::ContainsRegex("OK\\([1-9][0-9]*\\) / ERROR\\(0\\)"));
}

TEST(SwitchTester, ActionsAndGroups) {
  ExpectTheTesterToPass(
      "action",
      {"12_COPY_TTL_IN", "17_PUSH_VLAN_multiple", "19_PUSH_MPLS", "24_DEC_NW_TTL_IPv4", "27_POP_PBB",
       "25_SET_FIELD/08_IP_DSCP_IPv6", "25_SET_FIELD/11_IPV4_SRC", "25_SET_FIELD/15_UDP_SRC_IPv6",
       "25_SET_FIELD/17_SCTP_SRC_IPv4", "25_SET_FIELD/19_ICMPV4_TYPE", "25_SET_FIELD/25_ARP_THA",
       "25_SET_FIELD/32_IPV6_ND_SLL", "25_SET_FIELD/34_MPLS_LABEL", "25_SET_FIELD/37_PBB_ISID"});
  // Each of these measures rates for half a minute.
  if (std::getenv("WEFT_FULL") != nullptr) ExpectTheTesterToPass("group", {});
}

TEST(SwitchTester, Matches) {
  ExpectTheTesterToPass("match", {"06_VLAN_VID_Mask", "38_TUNNEL_ID_Mask", "39_IPV6_EXTHDR_Mask"});
}

}  // namespace
}  // namespace weft::test
