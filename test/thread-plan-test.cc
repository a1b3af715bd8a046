// How many threads a run takes, and what it says about that.

#include "report/io/run-summary.h"
#include "support/study.h"

namespace weft::test {
namespace {

class ThreadsOption : public StudyTest {
 protected:
  /// Returns run.json, and keeps what the command printed.
  Json RunWith(const Words& more, const Words& environment = {}) {
    Words words{"env", "-u", "SLURM_CPUS_PER_TASK", "-u", "SLURM_CPUS_ON_NODE"};
    words.insert(words.end(), environment.begin(), environment.end());
    words.insert(words.end(), {InBuild("weft"), "run", "one.toml", "--out", "out", "--force", "--no-report"});
    words.insert(words.end(), more.begin(), more.end());
    const Finished done = Execute(words, folder.Path());
    EXPECT_EQ(done.status, 0) << done.err;
    said = done.err;
    printed = done.out;
    return Json::parse(ReadBytes(folder / "out/run.json"));
  }

  /// 3,072 links, and enough in each window for several threads.
  static Words Large(Words more) {
    more.insert(more.end(), {"--set=topology={k = 16, rate = '10Gbps'}", "--set=hosts.arp=static",
                             "--set=forwarding.scheme=ecmp",
                             "--set=traffic=[{pattern = 'shift', size = '200kB', gap = '10ns'}]"});
    return more;
  }

  const std::string path = folder.Write("one.toml", kRun);
  std::string said;
  std::string printed;
};

TEST_F(ThreadsOption, ASmallRunTakesOneThreadUnlessItIsToldOtherwise) {
  const Json usual = RunWith({});
  EXPECT_EQ(usual["threads"], 1);
  EXPECT_FALSE(usual.contains("threads_note"));
  const auto files = FilesOf(folder / "out");
  const Json many = RunWith({"--threads", "9"});
  EXPECT_EQ(many["threads"], 9);
  EXPECT_EQ(many["events"], usual["events"]);
  EXPECT_TRUE(FilesOf(folder / "out") == files);
}

TEST_F(ThreadsOption, ALargeRunTakesTheCoresThatItMayUseAndGivesTheSameBytes) {
  EXPECT_EQ(RunWith(Large({}), {"SLURM_CPUS_PER_TASK=1"})["threads"], 1);
  const auto files = FilesOf(folder / "out");
  for (const auto& entry : std::filesystem::directory_iterator(folder / "out"))
    EXPECT_FALSE(entry.is_directory()) << "the process ended before it had removed " << entry.path();
  EXPECT_THAT(printed, HasSubstr("Results     out\n"));
  EXPECT_EQ(RunWith(Large({}), {"SLURM_CPUS_PER_TASK=2"})["threads"],
            std::min(std::stoi(Succeed({"nproc"})), 2));
  EXPECT_TRUE(FilesOf(folder / "out") == files);

  const Json facts = RunWith(Large({"--threads", "4"}));
  EXPECT_TRUE(FilesOf(folder / "out") == files);
  const double share = facts["parts"]["critical_events"].get<double>() / facts["events"].get<double>();
  EXPECT_THAT(share, testing::AllOf(testing::Gt(0.2), testing::Lt(0.35))) << "each part has about a quarter";
}

TEST_F(ThreadsOption, FloodsCountAsWork) {
  const auto threadsWith = [&](const std::string& arp) {
    Words words = Large({});
    words.insert(words.end(),
                 {"--set=traffic.1.size=1kB", "--set=traffic.1.gap=1us", "--set=hosts.arp=" + arp});
    return RunWith(words, {"SLURM_CPUS_PER_TASK=2"})["threads"];
  };
  EXPECT_EQ(threadsWith("static"), 1);
  EXPECT_EQ(threadsWith("dynamic"), std::min(std::stoi(Succeed({"nproc"})), 2));
}

TEST_F(ThreadsOption, SlurmsAllocationIsALimitThatTheRunNames) {
  const Json facts = RunWith({"--threads", "8"}, {"SLURM_CPUS_PER_TASK=3", "SLURM_CPUS_ON_NODE=64"});
  EXPECT_EQ(facts["threads"], 3);
  EXPECT_THAT(said, HasSubstr("the run used 3 threads: Slurm has given the task no more cores"));
}

TEST_F(ThreadsOption, ARunThatCannotBeDividedSaysWhy) {
  for (const auto& [sets, reason] : std::vector<std::pair<Words, std::string>>{
           {{"--set=hosts.stack=ns3"}, "ns-3's own hosts"},
           {{"--set=hosts.profile=classic"}, "the classic profile"},
           {{"--set=ties=scheduled"}, "ties = \"scheduled\""},
           {{"--scheduler=map"}, "ns-3's own schedulers"},
           {{"--set=forwarding.scheme=sdn-reactive", "--set=controller.delay=1ns"}, "controller.delay"},
           {{"--set=forwarding.scheme=link-state", "--set=forwarding.link-state.load_cost=5"},
            "load_cost"}}) {
    Words words = sets;
    words.emplace_back("--threads=2");
    const Json facts = RunWith(words);
    EXPECT_EQ(facts["threads"], 1);
    EXPECT_THAT(facts["threads_note"].get<std::string>(), HasSubstr(reason));
    EXPECT_THAT(said, HasSubstr("warning: " + facts["threads_note"].get<std::string>()));
  }
}

TEST_F(ThreadsOption, IsRefusedOutsideItsRange) {
  for (const char* count : {"0", "-1", "257", "two"}) {
    const Finished done = Run({"run", "one.toml", "--threads", count});
    EXPECT_EQ(done.status, 2) << count;
    EXPECT_THAT(done.err, HasSubstr("--threads"));
  }
}

TEST_F(ThreadsOption, ASweepGivesEachRunOneUnlessItIsToldOtherwise) {
  const auto threadsIn = [&](const std::string& out) {
    std::vector<int> counts;
    for (const auto& run : std::filesystem::directory_iterator(folder / out + "/runs")) {
      if (run.is_directory()) counts.push_back(Json::parse(ReadBytes(run.path() / "run.json"))["threads"]);
    }
    return counts;
  };
  ASSERT_EQ(Sweep("usual").status, 0);
  ASSERT_EQ(Sweep("three", {"--threads", "3"}).status, 0);
  EXPECT_EQ(threadsIn("usual"), std::vector(12, 1));
  EXPECT_EQ(threadsIn("three"), std::vector(12, 3));
  EXPECT_EQ(ReadBytes(folder / "three/statistics.csv"), ReadBytes(folder / "usual/statistics.csv"));
}

}  // namespace
}  // namespace weft::test
