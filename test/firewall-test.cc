#include "support/results.h"

namespace weft::test {
namespace {

using testing::ElementsAre;

const std::string kGate = "topology = {kind = 'line', switches = 2}\nforwarding.scheme = 'hybrid'\n";

std::vector<std::string> Column(const std::string& path, const std::string& name) {
  std::vector<std::string> cells;
  for (const Row& row : ReadCsv(path)) cells.push_back(row.Text(name));
  return cells;
}

TEST(Firewall, ThePapersPacketsMeetTheirFatesAndTheCountersAgree) {
  const TempFolder folder;
  const Finished run =
      Weft({"run", InSource("examples/papers/08-access-list.toml"), "--out", folder / "a", "--no-report"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.err, "");
  const std::string in = "delivered";
  const std::string out = "dropped";
  EXPECT_THAT(Column(folder / "a/packets.csv", "fate"),
              ElementsAre(out, out, in, in, in, in, in, in, in, in, out));
  EXPECT_THAT(Column(folder / "a/acl.csv", "hits"), ElementsAre("1", "0", "2", "2", "1", "0", "1", "1", "2"));
  EXPECT_EQ(ReadCsv(folder / "a/acl.csv").back()["bytes"], 2 * 60);
  EXPECT_EQ(Results(folder / "a")["/frames/dropped/rule"], 3);
  EXPECT_EQ(FilesOf(Simulate(ReadBytes(folder / "a/scenario.toml")).folder), FilesOf(folder / "a"));
}

TEST(Firewall, AWrongFateIsReportedAndFailsTheRun) {
  const TempFolder folder;
  // The controller refuses this destination, so the answer is not let in.
  const Finished run =
      Weft({"run", InSource("examples/papers/08-access-list.toml"), "--out", folder / "a", "--no-report",
            "--set", "traffic.5.dst=203.0.113.1", "--set", "traffic.6.src=203.0.113.1"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(
      run.err,
      HasSubstr("list.toml:10: packet 6, \"5 its answer\", was dropped, but expect is \"delivered\""));
  EXPECT_EQ(ReadCsv(folder / "a/packets.csv").at(4).Text("drop_reason"), "rule");
}

TEST(Firewall, APortRangeHasExactlyItsPortsUnderEverySchemeWithEntries) {
  std::string text = kGate + "acl = [{action = 'drop', dst_port = '1000-2999', src_port = '0-5'}]\n";
  for (const int port : {0, 999, 1000, 1023, 1024, 2047, 2992, 2999, 3000, 65535}) {
    text += fmt::format(
        "[[traffic]]\nkind = 'packet'\nfrom = 'h1'\nto = 'h2'\nsrc_port = 5\ndst_port = {}\nprotocol = "
        "'{}'\nexpect = '{}'\n",
        port, port % 2 == 0 ? "tcp" : "udp", port >= 1000 && port < 3000 ? "dropped" : "delivered");
  }
  for (const std::string scheme : {"hybrid", "sdn-learning", "sdn-reactive", "sdn-proactive"}) {
    for (const std::string stack : {"light", "ns3"}) {
      const Results run = Simulate(text, {"forwarding.scheme=" + scheme, "hosts.stack=" + stack});
      EXPECT_EQ(Column(run.folder + "/packets.csv", "as_expected"), std::vector<std::string>(10, "true"))
          << scheme;
    }
  }
}

TEST(Firewall, APolicedFlowGetsItsRate) {
  const auto megabits = [](const std::string& rates) {
    const Results run = Simulate(
        kGate + "duration = '5s'\nacl = [{switch = 's1', action = 'police', src = 'h1', " + rates +
        "}]\ntraffic = [{kind = 'udp', from = 'h1', to = 'h2', rate = '50Mbps', packet_size = 958}]");
    return run.Flow()["delivered_bytes"] / 958 * 1000 * 8 / 5e6;
  };
  EXPECT_NEAR(megabits("rate = '10Mbps', burst = '25kB'"), 10 + 25e3 * 8 / 5e6, 0.004);
  EXPECT_NEAR(megabits("rate = '10Mbps', peak_rate = '20Mbps', peak_burst = '50kB'"), 20 + 50e3 * 8 / 5e6,
              0.004);
}

TEST(Firewall, AnAdmittedConnectionPassesEverySwitchAfterOneQuestion) {
  const Results run = Simulate(kGate + R"(
      acl = [{action = "controller", tcp_flags = "+syn-ack"}, {action = "drop"}]
      traffic = [{from = "h1", to = "h2", size = "1MB"}])");
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_THAT(Column(run.folder + "/acl.csv", "hits"), ElementsAre("1", "0", "0", "0"));
}

TEST(Firewall, ASwapEndsWhatTheOldListAdmitted) {
  const Results run = Simulate(kGate + R"(
      duration = "2s"
      acl = [{switch = "s1", action = "controller"}, {switch = "s1", action = "drop", set = "closed"}]
      traffic = [{kind = "udp", from = "h1", to = "h2", rate = "800kbps", packet_size = 1000}]
      event = [{at = "1s", swap_rules = "s1", set = "closed"}])");
  EXPECT_NEAR(run.Flow()["delivered_bytes"], 100'000, 1000);
}

TEST(Firewall, AHiddenEntryGetsAWarning) {
  const auto warns = [](const std::string& first, const std::string& second) {
    return Simulate(
               kGate +
               fmt::format("duration = '1ms'\nacl = [{{action = 'permit', {}}},\n{{action = 'drop', {}}}]",
                           first, second))
        .warnings;
  };
  EXPECT_THAT(
      warns("src = '10.0.0.0/8', dst_port = '7-1000'", "src = 'h1', protocol = 'udp', dst_port = '33-999'"),
      HasSubstr("s.toml:5: access list entry 2 has no effect; entry 1 comes first"));
  EXPECT_THAT(warns("tcp_flags = '+syn'", "tcp_flags = '+syn-ack', switch = 's1'"), HasSubstr("no effect"));
  EXPECT_EQ(warns("dst_port = '7-1000'", "dst_port = '33-1001'"), "");
  EXPECT_EQ(warns("switch = 's1'", "src = 'h1'"), "");
  EXPECT_EQ(warns("set = 'night'", "src = 'h1'"), "");
}

TEST(Firewall, ABadEntryNamesItsLineInEitherKindOfFile) {
  const TempFolder folder;
  for (const auto& [entry, cause] : std::map<std::string, std::string>{
           {R"({"action": "drop", "dst_port": 70000})", "0 to 65535"},
           {R"({"action": "deny"})", "permit, drop"},
           {R"({"action": "drop", "scr": "h1"})", "\"src\""},
           {R"({"action": "drop", "src": "10.0.0/8"})", "not an IPv4 address"},
           {R"({"action": "police"})", "needs a rate"},
           {R"({"action": "drop", "protocol": "icmp", "dst_port": 1})", "have ports"},
           {R"({"action": drop})", "not JSON"},
           {"7", "expected an entry"},
           {std::string(99, '['), "nested"},
           {R"({"action": "drop", "action": "permit"})", "twice"}}) {
    const std::string file =
        folder.Write("acl.json", "[\n  {\"action\": \"permit\", \"in_port\": 1},\n  " + entry + "\n]\n");
    EXPECT_THAT(Refusal(kGate + fmt::format("acl = [{{file = '{}'}}]", file)),
                testing::AllOf(HasSubstr("acl.json:3: "), HasSubstr(cause)));
  }
  EXPECT_THAT(Refusal(kGate + "[[acl]]\naction = 'drop'\ndst_port = '9-7'"),
              HasSubstr("s.toml:5: dst_port: the range 9-7 runs backwards"));
}

}  // namespace
}  // namespace weft::test
