// Blocks that wait for others, and htsim's triggers.

#include "traffic/waits.h"

#include "engine/random.h"
#include "support/results.h"

namespace weft::test {
namespace {

constexpr const char* kFourOnASwitch = R"(topology = {kind = "line", switches = 1, hosts_per_switch = 4}
hosts = {arp = "static", give_up = "50ms"}
)";

Results WithWaits(const std::string& rest, const Sets& sets = {}) {
  return Simulate(kFourOnASwitch + rest, sets);
}

TEST(After, ABlockStartsAtTheInstantThatTheLastFlowOfItsPredecessorsCompletes) {
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const Results run = WithWaits(R"(traffic = [
        {from = "h3", to = "h4", size = "1kB", flows = 2, gap = "1ms", start = "2ms", after = [2, 3]},
        {from = ["h1", "h2"], to = "h3", size = "100kB", start = "1s"},
        {kind = "ping", from = "h4", to = "h1", after = 2},
        {kind = "udp", from = "h1", to = "h2", rate = "8Mbps", packet_size = 1000, stop = "5ms", after = 1}])",
                                  {stack});
    EXPECT_TRUE(run.AllCompleted()) << stack;
    EXPECT_EQ(run.flows[4]["start_s"], std::max(run.flows[2]["end_s"], run.flows[3]["end_s"]));
    EXPECT_NEAR(run.flows[0]["start_s"], run.flows[4]["end_s"] + 0.002, 1e-12);
    EXPECT_NEAR(run.flows[1]["start_s"], run.flows[4]["end_s"] + 0.003, 1e-12);
    EXPECT_NEAR(run.flows[1]["fct_s"], run.flows[1]["end_s"] - run.flows[1]["start_s"], 1e-12);
    EXPECT_EQ(run.flows[5]["sent_packets"], 5);
    EXPECT_EQ(run["/measured_from_s"], 1);
    EXPECT_EQ(FilesOf(Simulate(ReadBytes(run.folder + "/scenario.toml")).folder), FilesOf(run.folder));
  }
}

TEST(After, CountsTheBlocksOfSinglePacketsAndSaysWhyItTakesOneThread) {
  const std::string text =
      kFourOnASwitch + std::string(R"(traffic = [{kind = "packet", from = "h1", to = "h2"},
      {from = "h1", to = "h2", size = "10kB"}, {pattern = "all-gather", size = 4, after = 2}])");
  const Results run = Simulate(text);
  EXPECT_EQ(ReadCsv(run.folder + "/groups.csv").at(0).Text("start_s"), run.Flow().Text("end_s"));
  EXPECT_EQ(FilesOf(Simulate(ReadBytes(run.folder + "/scenario.toml")).folder), FilesOf(run.folder));
  EXPECT_THAT(Refusal(text, {"traffic.3.after=1"}), HasSubstr("block 1 is a single packet"));
  EXPECT_THAT(SimulateOnThreads(2, text).warnings, HasSubstr("the run used one thread: with after"));
}

TEST(After, AWaitThatCouldNeverEndIsRefused) {
  const std::string text = kFourOnASwitch + std::string(R"(duration = "1s"
      traffic = [{pattern = "shift", size = 1, after = 2},
                 {pattern = "shift", size = 1, after = 3},
                 {pattern = "shift"}])");
  EXPECT_THAT(Refusal(text), HasSubstr("s.toml:5: after: block 3 never ends; give it a size or a stop"));
  EXPECT_THAT(
      Refusal(text, {"traffic.3.after=2"}),
      testing::ContainsRegex("cycle.*: block [23] waits for block [23], which waits for block [23]$"));
  EXPECT_THAT(Refusal(text, {"traffic.3.after=3"}), testing::EndsWith(": block 3 waits for block 3"));
  for (const char* number : {"traffic.3.after=0", "traffic.3.after=[1, 4]"})
    EXPECT_THAT(Refusal(text, {number}), HasSubstr("the [[traffic]] blocks count from 1 to 3"));
}

TEST(After, AFlowWhosePredecessorFailedIsReportedAndTheRunEnds) {
  const Results run = WithWaits(R"(
      event = [{at = "1ms", link_down = ["h2", "s1"]}]
      traffic = [{from = "h1", to = "h2", size = "1MB"}, {from = "h3", to = "h4", size = 1, after = 1},
                 {pattern = "all-gather", from = ["h3", "h4", "h1"], size = 3, after = 2}])");
  EXPECT_EQ(run["/flows/failed"], 5);
  EXPECT_LT(run["/simulated_s"], 0.06);
  EXPECT_EQ(run.flows[1].Text("start_s") + run.flows[1].Text("status"), "failed");
  EXPECT_EQ(ReadCsv(run.folder + "/groups.csv").at(0).Text("completion_s"), "");
  EXPECT_THAT(
      run.warnings,
      testing::AllOf(
          HasSubstr("1 of 5 flows failed"),
          HasSubstr("4 of 5 flows could not finish because of other flows, and count as failed; flow 2 "
                    "depended on flow 1, which failed")));
}

TEST(After, AFlowThatStillWaitsAtTheEndIsUnfinishedAndItsWatchBeginsWithIt) {
  const std::string text = R"(watch = [{flow = 2, interval = "1ms"}]
      traffic = [{from = "h1", to = "h2", size = "1MB"}, {from = "h3", to = "h4", size = "1MB", after = 1}])";
  const Results cut = WithWaits(text, {"duration=5ms"});
  EXPECT_EQ(cut.flows[1].Text("start_s") + cut.flows[1].Text("status"), "unfinished");
  EXPECT_THAT(cut.warnings, HasSubstr("1 of the unfinished flows, such as flow 2, were still waiting"));
  const Results whole = WithWaits(text);
  EXPECT_EQ(ReadCsv(whole.folder + "/flow-series.csv").at(0)["time_s"], 0.008);
}

class HtsimTriggerList : public testing::Test {
 protected:
  std::string Text(const std::string& lines) const {
    const auto count = std::count(lines.begin(), lines.end(), '>');
    return fmt::format("{}[[traffic]]\nfile = '{}'\ntime_unit = 'us'\n", kFourOnASwitch,
                       m_folder.Write("f.cm", fmt::format("Nodes 4\nConnections {}\n{}", count, lines)));
  }

 private:
  TempFolder m_folder;
};

TEST_F(HtsimTriggerList, AConnectionStartsWhenTheSenderOrTheReceiverOfAnotherIsDone) {
  const std::string text = Text(R"(Triggers 2
      0->1 id 1 start 0 size 100000 send_done_trigger 1 recv_done_trigger 7
      1->2 id 2 trigger 1 size 100000
      3->0 id 3 trigger 7 size 100
      trigger id 1 oneshot
      trigger id 7 oneshot)");
  for (const char* stack : {"hosts.stack=light", "hosts.stack=ns3"}) {
    const Results run = Simulate(text, {stack, "traffic.1.start=1s"});
    EXPECT_TRUE(run.AllCompleted());
    EXPECT_NEAR(run.flows[1]["start_s"], 1 + run.flows[0]["acked_fct_s"], 1e-12);
    EXPECT_EQ(run.flows[2].Text("start_s"), run.flows[0].Text("end_s"));
  }
  const Results udp = Simulate(text, {"traffic.1.kind=udp"});
  EXPECT_EQ(udp.flows[1].Text("start_s"), udp.flows[0].Text("end_s"));
}

TEST_F(HtsimTriggerList, ABarrierCountsAndAMultishotStartsOneConnectionForEachSignal) {
  const std::string lines = R"(0->1 start 2000 size 10 recv_done_trigger 1
      2->1 start 1000 size 10 recv_done_trigger 1
      3->1 start 3000 size 10 recv_done_trigger 1
      1->0 trigger 1 size 10
      1->2 trigger 1 size 10
      trigger id 1 )";
  for (const auto& [type, first, second] : {std::tuple("oneshot", 1, 1),
                                            {"multishot", 1, 0},
                                            {"barrier count 2", 0, 0},
                                            {"barrier count 3", 2, 2}}) {
    const Results run = SimulateOnThreads(2, Text(lines + type));
    EXPECT_EQ(run.threads, 2U) << "one host sees all of these signals itself";
    EXPECT_EQ(run.flows[3].Text("start_s"), run.flows[first].Text("end_s")) << type;
    EXPECT_EQ(run.flows[4].Text("start_s"), run.flows[second].Text("end_s")) << type;
  }
}

TEST_F(HtsimTriggerList, AFollowerFailsIfTheLastAcknowledgementNeverComes) {
  const Results run = Simulate(
      Text("0->1 start 0 size 1000 send_done_trigger 1\n0->2 trigger 1 size 10\ntrigger id 1 oneshot"),
      {"event=[{at='20us', link_down=['h2', 's1'], one_way=true}]"});
  EXPECT_EQ(run.flows[0].Text("status") + " " + run.flows[1].Text("status"), "completed failed");
  EXPECT_THAT(run.warnings,
              HasSubstr("flow 2 depended on flow 1, whose sender never got the last acknowledgement"));
}

TEST_F(HtsimTriggerList, OneThatCouldNotRunIsRefusedAtItsLine) {
  const std::string chain = "0->1 start 0 size 5 send_done_trigger 1\n1->2 trigger 1 size 5\n";
  for (const auto& [lines, message] : std::vector<std::pair<std::string, std::string>>{
           {chain, "f.cm:3: trigger 1 is not declared"},
           {chain + "trigger id 1 barrier count 2", "f.cm:4: this connection could never start"},
           {chain + "trigger id 1 barrier", "f.cm:5: a barrier needs a count"},
           {chain + "trigger id 1 twoshot", "f.cm:5: expected trigger id 1 oneshot"},
           {chain + "trigger id 1 oneshot\ntrigger id 1 oneshot", "f.cm:6: trigger 1 is declared twice"},
           {"Triggers 2\n" + chain + "trigger id 1 oneshot", "f.cm:3: Triggers is 2, but 1 are declared"},
           {"0->1 start 0 trigger 1 size 5", "f.cm:3: the connection has both a start and a trigger"},
           {"0->1 start 0 size 0 recv_done_trigger 1", "f.cm:3: the connection has no size"},
           {"0->1 trigger 2 size 5 send_done_trigger 1\n1->2 trigger 1 size 5 send_done_trigger 2\n"
            "trigger id 1 oneshot\ntrigger id 2 oneshot",
            "f.cm:3: this connection could never start: it waits for trigger 2, and the connections that "
            "should "
            "activate that trigger wait in a cycle"}})
    EXPECT_THAT(Refusal(Text(lines)), HasSubstr(message)) << lines;
  EXPECT_THAT(
      Refusal(Text("1->2 trigger 1 size 5\n0->1 start 0 size 5 send_done_trigger 1\ntrigger id 1 oneshot"),
              {"traffic.1.flows=1"}),
      HasSubstr("flow 1 could never start, because flows leaves out"));
}

TEST(TriggerCounts, EachWaiterIsEitherReleasedOrGivenUpOnceEverySignalHasComeOrBeenWithdrawn) {
  constexpr uint32_t kSignals = 12;
  for (uint64_t seed = 1; seed <= 100; ++seed) {
    Random random(seed, "waits");
    Waits waits{1, {}, {}};
    for (uint32_t flow = 0; flow < kSignals; ++flow) {
      waits.signals.push_back({flow, 0, Waits::Moment::Received});
      waits.waiters.push_back({kSignals + flow, 0, 1 + static_cast<uint32_t>(random.Below(kSignals))});
    }
    Triggers triggers(waits);
    std::map<uint32_t, std::string> fates;
    uint32_t signals = 0;
    for (uint32_t flow = 0; flow < kSignals; ++flow) {
      if (random.Below(3) > 0) {
        triggers.Signal(flow, Waits::Moment::Received, [&](uint32_t waiter) { fates[waiter] += "released"; });
        triggers.Settle(flow, Waits::Moment::Received);
        ++signals;
      }
      for (const uint32_t waiter : triggers.Withdraw(flow)) fates[waiter] += "given up";
    }
    for (const Waits::Waiter& waiter : waits.waiters)
      EXPECT_EQ(fates[waiter.flow], waiter.needed <= signals ? "released" : "given up") << seed;
  }
}

}  // namespace
}  // namespace weft::test
