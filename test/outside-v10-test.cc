// Whole runs with programs that speak OpenFlow 1.0. All of them are on loopback.

#include <csignal>

#include "support/mock-controller.h"
#include "support/results.h"

namespace weft::test {
namespace {

/// One line for each segment of the channel's capture that `filter` accepts.
std::vector<std::string> InChannel(const Results& run, const std::string& filter, const std::string& field) {
  std::string lines = Succeed({"tshark", "-r", run.folder + "/pcap/openflow-channel.pcap", "-Y", filter, "-T",
                               "fields", "-e", field});
  if (lines.empty()) return {};
  lines.pop_back();
  return Split(lines, '\n');
}

TEST(Outside10, AnOsKenApplicationConnectsALineAndTheCaptureIsOf10) {
  REQUIRE_JUDGE("osken-manager", "--version");
  REQUIRE_JUDGE("tshark", "--version");
  const std::string port = FreePort();
  const Process controller(OsKen(port, {InSource("test/apps/learning_switch_v10.py")}));
  const Results run = Simulate(R"(
      duration = "3s"
      topology = {kind = "line", switches = 3}
      forwarding = {scheme = "openflow", cold_start = true}
      controller = {clock = "lock-step", patience = "2min", quiet_time = "30ms", pcap = true}
      traffic = [{kind = "ping", from = "h1", to = "h3", count = 2, interval = "0.3s", start = "0.1s"},
                 {kind = "tcp", from = "h3", to = "h2", size = "20kB", start = "0.2s"}]
      event = [{at = "2s", link_down = ["s1", "s2"]}])",
                               {"controller.connect=tcp:" + port});
  ASSERT_TRUE(run.AllCompleted()) << run.warnings;
  EXPECT_EQ(run.warnings, "");
  EXPECT_EQ(run.Flow().Text("path"), "h1 s1 s2 s3 h3");

  EXPECT_THAT(InChannel(run, "_ws.malformed || _ws.expert.severity == error", "frame.number"),
              testing::IsEmpty());
  // Only the three switches' hellos have the later version.
  const std::vector<std::string> types = InChannel(run, "openflow_v1", "openflow_1_0.type");
  EXPECT_EQ(types.size() + 3, run["/control/messages"]);
  EXPECT_EQ(std::set(types.begin(), types.end()),
            (std::set<std::string>{"0", "5", "6", "10", "11", "12", "13", "14"}));
  double captured = 0;
  for (const std::string& length : InChannel(run, "tcp", "tcp.len")) captured += std::stod(length);
  EXPECT_EQ(captured, run["/control/bytes"]);

  // The sizes of the specification's structures. An output takes 8 bytes.
  std::map<std::string, double> sizes;
  for (const Row& row : ReadCsv(run.folder + "/control.csv"))
    sizes[row.Text("message")] = row["bytes"] / row["messages"];
  EXPECT_EQ(sizes["flow_mod"], 72 + 8);
  EXPECT_EQ(sizes["packet_out"], 16 + 8);
  EXPECT_EQ(sizes["flow_removed"], 88);
  EXPECT_EQ(sizes["port_status"], 64);
}

/// POX hangs up on any message of another version. Here packet-ins arise before its hello can have come.
TEST(Outside10, NothingButTheHelloIsSentIn13) {
  std::map<int, int> others;  // by type
  int packetIns = 0;
  MockServer server([](MockServer::Caller&) {},
                    [&](MockServer::Caller& caller, const of::Message& message) {
                      // The mock decodes only 1.3.
                      const auto* old = message.As<of::Malformed>();
                      if (old == nullptr) {
                        ++others[static_cast<int>(message.body.index())];
                        return caller.Write({1, 0, 0, 8, 0, 0, 0, 0, 1, 5, 0, 8, 0, 0, 0, 0});
                      }
                      of::Octets bytes = old->bytes;
                      packetIns += bytes[1] == 10 ? 1 : 0;
                      if (bytes[1]++ == 2) caller.Write(bytes);
                    });
  const Results run = Simulate(R"(
      duration = "20ms"
      topology = {kind = "line", switches = 1, hosts_per_switch = 2}
      forwarding = {scheme = "openflow", cold_start = true}
      controller = {clock = "lock-step", patience = "2min", quiet_time = "0s"}
      hosts.arp = "static"
      rule = [{flow = "actions=controller"}]
      traffic = [{kind = "ping", from = "h1", to = "h2", count = 10, interval = "0.3ms"}])",
                               {server.Connect()});
  server.Stop();
  EXPECT_EQ(others, (std::map<int, int>{{0, 1}}));
  EXPECT_EQ(packetIns, 10) << run.warnings;
}

TEST(Outside10, OvsOfctlAddsAndDumpsRules) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  const TempFolder folder;
  const std::string port = FreePort();
  folder.Write("s.toml", R"(
      duration = "5min"
      topology = {kind = "line", switches = 1, hosts_per_switch = 2}
      forwarding.scheme = "openflow"
      hosts.arp = "static"
      traffic = [{kind = "ping", from = "h1", to = "h2", interval = "10ms", stop = "5min"}])");
  Process weft({InBuild("weft"), "run", "s.toml", "--out", "out", "--no-report", "--set",
                "controller.listen=tcp:" + port},
               folder.Path());
  const auto ofctl = [&](std::vector<std::string> words) {
    words.insert(words.begin() + 1, "tcp:127.0.0.1:" + port);
    words.insert(words.begin(), {"ovs-ofctl", "-O", "OpenFlow10", "--timeout=30"});
    const Finished finished = Execute(words);
    return finished.out + finished.err;
  };
  const auto eventually = [&](const std::string& command, const std::string& pattern) {
    for (int tries = 0; tries < 600; ++tries, std::this_thread::sleep_for(50ms)) {
      if (testing::Value(ofctl({command}), testing::ContainsRegex(pattern))) return true;
    }
    return false;
  };
  ASSERT_TRUE(eventually("show", "OFPT_FEATURES_REPLY \\(xid.*dpid:0+1\n.*2\\(s1-eth2\\)"));
  EXPECT_EQ(ofctl({"add-flow", "in_port=1,icmp,actions=2"}), "");
  EXPECT_EQ(ofctl({"add-flow", "in_port=s1-eth2,actions=1"}), "");
  EXPECT_TRUE(eventually("dump-flows", "n_packets=[1-9][^\n]*in_port=2 actions=output:1"));
  EXPECT_THAT(ofctl({"dump-aggregate"}), HasSubstr("flow_count=2"));
  EXPECT_THAT(ofctl({"dump-tables"}), HasSubstr("active=2"));
  EXPECT_THAT(ofctl({"dump-ports"}), HasSubstr("port  2: rx pkts="));
  EXPECT_THAT(ofctl({"dump-desc"}), HasSubstr("DP Description: s1"));
  EXPECT_EQ(ofctl({"mod-port", "s1-eth2", "no-flood"}), "");
  EXPECT_THAT(ofctl({"show"}), HasSubstr("NO_FLOOD"));
  EXPECT_EQ(ofctl({"add-flow", "dl_type=0x1234,actions=drop"}), "");
  EXPECT_EQ(ofctl({"packet-out", "in_port=controller packet=00000000000b00000000000a1234abcd actions=table"}),
            "");
  EXPECT_THAT(ofctl({"dump-aggregate", "dl_type=0x1234"}), HasSubstr("packet_count=1 "));
  EXPECT_EQ(ofctl({"del-flows"}), "");
  EXPECT_THAT(ofctl({"dump-aggregate"}), HasSubstr("flow_count=0"));

  weft.Signal(SIGINT);
  const Finished finished = weft.Wait();
  EXPECT_EQ(finished.status, 130);
  EXPECT_THAT(finished.err, testing::Not(HasSubstr("with an error")));
  EXPECT_GT(Results(folder / "out").Flow()["delivered_bytes"], 0);
}

}  // namespace
}  // namespace weft::test
