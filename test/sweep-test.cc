#include <csignal>
#include <list>

#include "report/io/files.h"
#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::IsSupersetOf;

class Sweeps : public StudyTest {
 protected:
  /// The process that a sweep has running.
  static int ChildOf(const std::string& sweep) {
    return std::atoi(FileBytes(fmt::format("/proc/{0}/task/{0}/children", sweep)).c_str());
  }

  /// A command that notes its process id in "pid".
  static Words Noted(Words words) {
    words.insert(words.begin(), {"sh", "-c", "printf $$ > pid; exec \"$@\"", "sh"});
    return words;
  }

  /// Its third and fourth runs would take days.
  const Words kStuck{"--jobs", "1", "--set", "sweep={'traffic.1.size'=['1kB','1TB'],seed=[1,2]}"};
};

TEST_F(Sweeps, TheTablesAreTheSameWithOneJobWithTwoAndInShards) {
  const std::string table = TableOf("one", {"--jobs", "1"});
  EXPECT_THAT(table, testing::StartsWith("forwarding.scheme,traffic.1.load,seed,status,run,"));
  EXPECT_EQ(Statuses("one"), Words(12, "complete"));
  EXPECT_EQ(TableOf("two", {"--jobs", "2"}), table);
  std::list<Process> shards;
  for (const char* shard : {"1/5", "2/5", "3/5", "4/5", "5/5"})
    shards.emplace_back(SweepWords("shards", {"--shard", shard}), folder.Path());
  for (Process& shard : shards) EXPECT_EQ(shard.Wait().status, 0);
  EXPECT_TRUE(FilesOf(folder / "shards") == FilesOf(folder / "one"));

  EXPECT_THAT(Sweep("turns", {"--shard", "2/2"}).err, HasSubstr("6 runs are still to come"));
  EXPECT_EQ(Stamps("turns").size(), 6U);
  EXPECT_FALSE(Exists("turns/runs.csv"));
  EXPECT_EQ(TableOf("turns", {"--shard", "1/2"}), table);
}

TEST_F(Sweeps, TwoOfTheSameAtOnceShareTheWork) {
  Process first(SweepWords("out"), folder.Path());
  EXPECT_EQ(TableOf("out"), TableOf("alone"));
  EXPECT_EQ(first.Wait().status, 0);
  EXPECT_FALSE(Exists("out/superseded"));
}

TEST_F(Sweeps, ARunIsWhatWeftRunMakesAndItsRowIsItsSummary) {
  TableOf("out");
  const Finished single = Run({"run", "s.toml", "--out", "single", "--no-report", "--seed", "2", "--set",
                               "forwarding.scheme=ecmp", "--set", "traffic.1.load=0.6"});
  EXPECT_THAT(single.err, HasSubstr("s.toml:4: this is one run, so [sweep] has no effect"));
  EXPECT_TRUE(FilesOf(folder / "single") == FilesOf(folder / "out/runs/ecmp_load-0.6_seed-2"));
  const Row row = ReadCsv(folder / "out/runs.csv").at(10);
  EXPECT_EQ(row.Text("run"), "ecmp_load-0.6_seed-2");
  EXPECT_EQ(row["size_classes.all.p99_fct_s"], Results(folder / "single")["/size_classes/all/p99_fct_s"]);
  EXPECT_EQ(row.Text("size_classes.mice.mean_fct_s"), "");
}

TEST_F(Sweeps, EveryWayToListValuesGivesTheSameStudy) {
  const std::string table = TableOf("a", {"--set", "topology.delay=2us", "--set", "traffic.1.load=0.6"});
  EXPECT_EQ(Statuses("a").size(), 6U);
  EXPECT_EQ(Run({"sweep", "a/scenario.toml", "--out", "b", "--no-report"}).status, 0);
  EXPECT_EQ(ReadBytes(folder / "b/runs.csv"), table);
  folder.Write("s.toml", std::string(kRun) +
                             "[sweep]\nseed = {from = 1, to = 3}\nforwarding.scheme = ['arp-path', 'ecmp']\n"
                             "traffic.1.load = [0.1]\n");
  EXPECT_EQ(TableOf("c", {"--set", "sweep.traffic.1.load=[0.6]", "--set", "topology.delay=2us"}), table);
}

TEST_F(Sweeps, TakesTablesAndLeftOutValuesAndKeepsDefaultsFollowingThem) {
  folder.Write("s.toml", std::string(kRun) +
                             "[sweep]\n'topology.delay' = ['', '1ms']\n"
                             "topology = [{kind = 'ring', switches = 5}, {k = 4}]\n");
  TableOf("out", {"--set", "seed=4"});
  const std::vector<Row> rows = ReadCsv(folder / "out/runs.csv");
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(rows[0].Text("topology"), "{kind = \"ring\", switches = 5}");
  EXPECT_EQ(std::pair(rows[2]["topology.hosts"], rows[3]["topology.hosts"]), std::pair(5.0, 16.0));
  EXPECT_GT(rows[3]["size_classes.all.mean_fct_s"], 10 * rows[1]["size_classes.all.mean_fct_s"]);
  EXPECT_THAT(Run({"sweep", "out/scenario.toml", "--out", "out", "--no-report"}).err,
              HasSubstr("4 of 4 runs are finished already"));
}

TEST_F(Sweeps, BadInputIsFoundBeforeAnythingIsWritten) {
  const std::string plot = std::string(kSweep) + "[[plot]]\n";
  const std::string line = plot + "y = 'throughput_bps'\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"[sweep]\nseed = [1, 2]\n'topology.k' = [4,\n 5]", "s.toml:6: k must be even"},
           {"[sweep]\nseed = [1, 2]\n'topology.k' = [4, 5]", "(in the run with topology.k = 5, seed = 1)"},
           {"[sweep]\n'topology.kk' = [4]", "s.toml:4: unknown key \"kk\"; did you mean \"k\"?"},
           {"[sweep]\n'topolgy.k' = [4]", "s.toml:4: unknown key \"topolgy\""},
           {"[sweep]\n'traffic.3.load' = [0.1]", "s.toml:4: traffic is a list of 1"},
           {"[sweep]\nseed = 3", "s.toml:4: seed: expected a list, as in [3]"},
           {"[sweep]\nseed = []", "s.toml:4: seed: the list is empty"},
           {"[sweep]\nseed = [1, 2, 1]", "s.toml:4: seed: 1 is listed twice"},
           {"[sweep]\nseed = {from = 3, to = 1}", "s.toml:4: seed: a range rises"},
           {"[sweep]\n'hosts.ttl' = [9]\nhosts.ttl = [8]", "s.toml:5: hosts.ttl is swept twice"},
           {"[sweep]\n'slurm.time' = ['1h']", "s.toml:4: \"slurm.time\" is not a setting of a run"},
           {"[sweep]\nseed = {from = 1, to = 999}\nhosts.ttl = {from = 1, to = 200}", "199800 runs are past"},
           {"", "there is nothing to sweep"},
           {plot, "s.toml:7: a plot needs y"},
           {plot + "y = 'mean_fct_s'", "did you mean \"size_classes.all.mean_fct_s\"?"},
           {line + "x = 'traffic.1.lod'", "s.toml:9: \"traffic.1.lod\" is not swept; did you mean"},
           {line + "where = {'traffic.1.load' = 0.5}", "s.toml:9: no run has traffic.1.load = \"0.5\""},
           {line + "x = 'traffic.1.load'\nwhere = {'traffic.1.load' = 0.2}",
            "s.toml:10: traffic.1.load varies"},
           {line + "by = 'seed'", "s.toml:9: a plot combines all the seeds"},
           {std::string(kSweep) + "[slurm]\noptions = ['qos']", "s.toml:8: \"qos\" is not an option"}}) {
    folder.Write("s.toml", kRun + text);
    const Finished done = Sweep("out");
    EXPECT_EQ(done.status, 2) << text;
    EXPECT_THAT(done.err, HasSubstr(message));
    EXPECT_FALSE(Exists("out"));
    EXPECT_EQ(Run({"check", "s.toml"}).err, text.empty() ? "" : done.err);
  }
}

TEST_F(Sweeps, RefusesBadOptionsAndOthersFolders) {
  for (const Words& words : std::vector<Words>{{"--shard", "0/2"},
                                               {"--shard", "3/2"},
                                               {"--shard", "1"},
                                               {"--shard", "1/2x"},
                                               {"--jobs", "0"},
                                               {"--on", "pbs"},
                                               {"--on", "slurm", "--shard", "1/2"}}) {
    EXPECT_EQ(Sweep("out", words).status, 2) << words[1];
  }
  EXPECT_THAT(Execute({"env", "PATH=/nonexistent", InBuild("weft"), "sweep", "s.toml", "--on", "slurm"},
                      folder.Path())
                  .err,
              HasSubstr("there is no sbatch here"));
  EXPECT_FALSE(Exists("out") || Exists("results"));
  folder.Write("mine/scenario.toml", "mine");
  EXPECT_THAT(Sweep("mine", {"--force"}).err, HasSubstr("mine/scenario.toml: this is not from a sweep"));
  EXPECT_EQ(ReadBytes(folder / "mine/scenario.toml"), "mine");
}

TEST_F(Sweeps, StartedAgainItRunsOnlyWhatIsMissingDamagedOrFromAnotherVersion) {
  const std::string table = TableOf("out");
  auto kept = Stamps("out");
  fs::remove_all(folder / "out/runs/ecmp_load-0.2_seed-1");
  fs::resize_file(folder / "out/runs/ecmp_load-0.2_seed-3/flows.csv", 100);
  folder.Write("out/runs/ecmp_load-0.2_seed-2/run.json", "{\"version\": \"0.0.1\"}");
  for (const char* seed : {"1", "2", "3"}) kept.erase(std::string("ecmp_load-0.2_seed-") + seed);
  EXPECT_THAT(Run({"report", "out", "--no-report"}).err,
              HasSubstr("2 of 12 runs have the status \"outdated\""));
  EXPECT_THAT(Sweep("out").err,
              AllOf(HasSubstr("9 of 12 runs are finished already"),
                    HasSubstr("(and 1 more) will be run again, because it was made by version")));
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), table);
  EXPECT_THAT(Stamps("out"), IsSupersetOf(kept));

  kept = Stamps("out");
  EXPECT_THAT(Sweep("out", {"--set", "sweep.seed=[1,2,3,4]"}).err, HasSubstr("12 of 16 runs are finished"));
  EXPECT_THAT(Stamps("out"), IsSupersetOf(kept));
  EXPECT_EQ(TableOf("out", {"--force"}), table);
  EXPECT_THAT(Stamps("out"), testing::Not(Contains(*kept.begin())));
}

TEST_F(Sweeps, RunsFromOtherSettingsAreSetAsideAndMadeAgain) {
  TableOf("out");
  const auto before = FilesOf(folder / "out/runs/ecmp_load-0.2_seed-1");
  const Words other{"--set", "topology.queue=5p"};
  EXPECT_THAT(Sweep("out", other).err,
              HasSubstr("(and 11 more) will be run again, because it was made from other"));
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), TableOf("fresh", other));
  EXPECT_TRUE(FilesOf(folder / "out/superseded/ecmp_load-0.2_seed-1~1") == before);
  folder.Write("out/runs/ecmp_load-0.2_seed-1/inputs/sizes.txt", "a file that the scenario does not read");
  EXPECT_THAT(Sweep("out", other).err, HasSubstr("12 of 12 runs are finished already"));
  folder.Write("out/runs/ecmp_load-0.2_seed-1/scenario.toml", "# edited");
  EXPECT_THAT(Sweep("out", other).err, HasSubstr("11 of 12 runs are finished already"));
}

TEST_F(Sweeps, AnotherNs3OutdatesOnlyTheRunsThatUsedItsHosts) {
  folder.Write("s.toml", std::string(kRun) + "[sweep]\n'hosts.stack' = ['light', 'ns3']\n");
  TableOf("out");
  for (auto [name, facts] : Stamps("out")) {
    const std::string key = R"("ns3_version": ")";
    ASSERT_THAT(facts, HasSubstr(key + "3."));
    folder.Write("out/runs/" + name + "/run.json", facts.insert(facts.find(key) + key.size(), "1"));
  }
  EXPECT_THAT(Sweep("out").err,
              AllOf(HasSubstr("1 of 2 runs are finished already"), HasSubstr("another ns-3")));
}

TEST_F(Sweeps, KilledItKeepsEveryFinishedRunAndResumesToTheSameTable) {
  const Words longer{"--jobs", "2", "--set", "traffic.1.size=2MB"};
  const std::string table = TableOf("whole", longer);
  for (const int signal : {SIGKILL, SIGINT}) {
    const std::string out = std::to_string(signal);
    Process sweep(SweepWords(out, longer), folder.Path());
    ASSERT_TRUE(Eventually([&] { return Stamps(out).size() >= 2; }));
    sweep.Signal(signal);
    EXPECT_EQ(sweep.Wait().status, signal == SIGKILL ? -SIGKILL : 130);
    const auto kept = Stamps(out);
    EXPECT_LT(kept.size(), 12U);
    EXPECT_EQ(TableOf(out, longer), table);
    EXPECT_THAT(Stamps(out), IsSupersetOf(kept));
    EXPECT_TRUE(FilesOf(folder / out) == FilesOf(folder / "whole"));
  }
}

TEST_F(Sweeps, KilledItLeavesNoProcess) {
  Process sweep(Noted(SweepWords("out", kStuck)), folder.Path());
  ASSERT_TRUE(Eventually([&] { return Exists("out/.draft-size-1TB_seed-1"); }));
  const int child = ChildOf(ReadBytes(folder / "pid"));
  ASSERT_GT(child, 0);
  sweep.Signal(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return FileBytes(fmt::format("/proc/{}/cmdline", child)).empty(); }));
}

TEST_F(Sweeps, ARunThatCrashesDoesNotStopTheOthers) {
  Process sweep(Noted(SweepWords("out", kStuck)), folder.Path());
  for (const char* draft : {"out/.draft-size-1TB_seed-1", "out/.draft-size-1TB_seed-2"}) {
    ASSERT_TRUE(Eventually([&] { return Exists(draft); }));
    const int child = ChildOf(ReadBytes(folder / "pid"));
    ASSERT_GT(child, 0);
    kill(child, SIGKILL);
  }
  const Finished done = sweep.Wait();
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, AllOf(HasSubstr("size-1TB_seed-1 failed: ended by signal 9"),
                              testing::ContainsRegex("1 of 4 runs, about [0-9]+ s left")));
  EXPECT_THAT(Statuses("out"), ElementsAre("complete", "complete", "failed", "failed"));
  EXPECT_EQ(Stamps("out").size(), 2U);
  EXPECT_FALSE(Exists("out/.draft-size-1TB_seed-2"));
}

TEST_F(Sweeps, AStormIsInTheTableButNotInTheStatistics) {
  const Finished done = Sweep("out", {"--set", "sweep={'forwarding.arp-path.lock_time'=['1ns','1s']}"});
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, HasSubstr("lock_time-1ns failed: a broadcast storm"));
  EXPECT_THAT(Statuses("out"), ElementsAre("interrupted", "complete"));
  EXPECT_THAT(ReadBytes(folder / "out/statistics.csv"),
              AllOf(HasSubstr("\n1s,"), testing::Not(HasSubstr("1ns"))));
}

TEST_F(Sweeps, AFullDiskKeepsEveryFinishedRunAndResumesToTheSameTable) {
  if (!CanMountADisk()) SKIP_FOR_LACK_OF("permission to mount a disk");
  const Finished done = OnDiskWith(200, SweepWords("out"));
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, HasSubstr("No space left on device"));
  const auto kept = Stamps("out");
  EXPECT_THAT(kept.size(), AllOf(testing::Gt(1U), testing::Lt(12U)));
  EXPECT_EQ(TableOf("out"), TableOf("roomy"));
  EXPECT_THAT(Stamps("out"), IsSupersetOf(kept));
  EXPECT_TRUE(FilesOf(folder / "out") == FilesOf(folder / "roomy"));
}

TEST_F(Sweeps, ARegisteredSchemeCanBeSwept) {
  const Finished done = Execute({InBuild("scratch/spray"), "sweep", "s.toml", "--out", "out", "--no-report",
                                 "--set", "sweep.forwarding.scheme=['ecmp','spray']"},
                                folder.Path());
  EXPECT_THAT(done.out, testing::ContainsRegex("0.6 +spray +3 +90 ")) << done.err;
  EXPECT_THAT(Statuses("out"), Each("complete"));
}

}  // namespace
}  // namespace weft::test
