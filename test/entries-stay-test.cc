// ARP-Path with move = false.

#include "support/contract.h"

namespace weft::test {
namespace {

constexpr const char* kStay = "forwarding.arp-path.move=false";

/// A stream to h7, which broadcasts three times, each after its lock has ended.
const std::string kEntriesStay = R"(
    duration = "9s"
    topology = {kind = "leaf-spine", spines = 4, leaves = 2, hosts_per_leaf = 6, rate = "10Mbps"}
    traffic = [{kind = "udp", from = "h1", to = "h7", rate = "1Mbps"},
               {kind = "ping", from = "h7", to = "h8", start = "2s"},
               {kind = "ping", from = "h7", to = "h9", start = "4s"},
               {kind = "ping", from = "h7", to = "h10", start = "6s"}]
    [forwarding.arp-path]
    keep_unused = false
    repair = "path-fail"
    [forwarding.hybrid]
    keep_unused = false
    repair = "path-fail"
)";

int SpinesOfTheStream(const Results& run) {
  int spines = 0;
  for (const char* spine : {"spine1", "spine2", "spine3", "spine4"})
    spines += run.Link("leaf1", spine)["data_bytes"] > 10'000 ? 1 : 0;
  return spines;
}

TEST(EntriesStay, AStreamKeepsOneSpineWhileItsReceiverBroadcasts) {
  for (const std::string scheme : {"arp-path", "hybrid"}) {
    int moving = 0;
    for (const char* seed : {"seed=1", "seed=2", "seed=3"}) {
      Sets sets{"forwarding.scheme=" + scheme, seed};
      moving += SpinesOfTheStream(Simulate(kEntriesStay, sets));
      sets.push_back(fmt::format("forwarding.{}.move=false", scheme));
      const Results run = Simulate(kEntriesStay, sets);
      EXPECT_EQ(SpinesOfTheStream(run), 1) << scheme << seed;
      EXPECT_TRUE(run.AllCompleted());
      EXPECT_EQ(run.Flow()["lost_packets"], 0);
    }
    EXPECT_GT(moving, 3) << scheme;
  }
}

TEST(EntriesStay, NorDoesAReplyMoveThem) {
  // Each asker is on the sender's leaf, so h7's reply crosses that leaf's entry.
  const auto spines = [](const char* move, const char* seed) {
    return SpinesOfTheStream(
        Simulate(kEntriesStay, {move, seed, "traffic.2={kind='ping', from='h2', to='h7', start='2s'}",
                                "traffic.3={kind='ping', from='h3', to='h7', start='4s'}",
                                "traffic.4={kind='ping', from='h4', to='h7', start='6s'}"}));
  };
  int moving = 0;
  for (const char* seed : {"seed=1", "seed=2", "seed=3"}) {
    EXPECT_EQ(spines(kStay, seed), 1) << seed;
    moving += spines("forwarding.arp-path.move=true", seed);
  }
  EXPECT_GT(moving, 3);
}

TEST(EntriesStay, TheKeyIsSavedOnlyIfItWasGiven) {
  const auto saved = [](const Sets& sets) {
    return ReadBytes(Simulate(kEntriesStay, sets).folder + "/scenario.toml");
  };
  EXPECT_THAT(saved({"duration=1ms"}), testing::Not(testing::ContainsRegex("move|rebalance")));
  EXPECT_THAT(saved({"duration=1ms", kStay}), HasSubstr("move = false"));
}

/// Every race goes through spine1, until its link to leaf1 fails.
const std::string kFailingSpine = R"(
    duration = "8s"
    topology = {kind = "leaf-spine", spines = 2, leaves = 2, hosts_per_leaf = 3, overrides = [["leaf1", "spine2", {delay = "50us"}]]}
    event = [{at = "1.505s", link_down = ["leaf1", "spine1"]}]
)";

TEST(EntriesStay, ARepairStillMovesThem) {
  for (const std::string repair : {"distributed", "path-fail"}) {
    // The sender's own switch does not see the failure, and holds a living entry that leads to it.
    const Results run =
        Simulate(kFailingSpine +
                     "traffic = [{kind = 'udp', from = 'h4', to = 'h1', rate = '80kbps', packet_size = 100}]",
                 {kStay, "duration=2s", "forwarding.arp-path.repair=" + repair});
    EXPECT_LE(run.Flow()["lost_packets"], 1) << repair;
    EXPECT_GT(run.Link("spine2", "leaf1")["data_bytes"], 45 * 146) << repair;
  }
}

TEST(EntriesStay, AnIdleEntryTowardsAFailureShutsOutItsHostUntilItExpires) {
  const std::string text = kFailingSpine + R"(traffic = [{kind = "ping", from = "h1", to = "h4"},
                                                         {kind = "ping", from = "h1", to = "h5", start = "2s"}])";
  EXPECT_TRUE(Simulate(text).AllCompleted());
  const Results shut = Simulate(text, {kStay});
  EXPECT_NE(shut.flows[1].Text("status"), "completed");
  EXPECT_THAT(shut.warnings, HasSubstr("can block their hosts' ARP requests for up to 120s"));
  // The request at 2 s is dropped, and the next comes a second later.
  const Results expired = Simulate(text, {kStay, "forwarding.arp-path.learn_time=2.5s"});
  EXPECT_TRUE(expired.AllCompleted());
  EXPECT_NEAR(expired.flows[1]["arp_wait_s"], 1, 0.01);
}

TEST(EntriesStay, AReplyClosesNoLoopWithEntriesThatStayed) {
  // The entries for h1 lead from x to z to y, where the link fails. Then its reply to h2 passes x and y.
  const Results run = Simulate(R"(
      duration = "4s"
      topology = {kind = "custom", hosts = ["h1", "h2", "h3"], links = [["h1", "d"], ["h2", "y"], ["h3", "z"],
                  ["d", "y"], ["y", "z"], ["z", "x"], ["x", "y"], ["d", "x"]]}
      event = [{at = "0s", link_down = ["x", "y"]}, {at = "0s", link_down = ["d", "x"]},
               {at = "1.5s", link_up = ["x", "y"]}, {at = "1.5s", link_up = ["d", "x"]}, {at = "1.6s", link_down = ["d", "y"]}]
      traffic = [{kind = "ping", from = "h1", to = "h3", start = "0.1s"}, {kind = "ping", from = "h2", to = "h1", start = "2s"}])",
                               {kStay});
  EXPECT_EQ(run["/frames/dropped/loop"], 0);
  EXPECT_EQ(run.flows[1].Text("path"), "h2 y x d h1");
}

TEST(EntriesStay, TheSchemeKeepsItsContract) {
  const Subject subject{"arp-path", "light", "move=false"};
  for (uint64_t seed = 1; seed <= 4; ++seed) {
    const std::string topology =
        RandomGraph(seed) + fmt::format("forwarding.arp-path = {{learn_time = '3s', repair = '{}'}}\n",
                                        seed % 2 == 0 ? "distributed" : "path-fail");
    EXPECT_THAT(Connects(subject, topology), testing::IsEmpty());
    EXPECT_THAT(Recovers(subject, topology, seed), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace weft::test
