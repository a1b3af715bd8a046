#include "support/slurm.h"

namespace weft::test {
namespace {

using testing::AllOf;

using Slurm = OnSlurm<StudyTest>;

TEST_F(Slurm, GivesTheSameTableWithinTheArrayLimitAndWhateverTheFolderIsCalled) {
  const std::string table = TableOf("local");
  ASSERT_NO_FATAL_FAILURE(Start("MaxArraySize=4"));
  const std::string out = kOddText;
  const Finished done = Sweep(out, {"--on", "slurm", "--set",
                                    "slurm={partition='held', account='a $(touch ran)', time='90s', "
                                    "memory='0.5GiB', options=['--comment=x y']}"});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(done.out, HasSubstr("Job 1 makes 12 runs in 4 tasks of up to 3, and then job 2 gathers them"));
  EXPECT_EQ(Queue("%i"), "1_0\n1_1\n1_2\n1_3\n2\n");
  EXPECT_THAT(Split(Queue("%P|%a|%l|%m|%k"), '\n'), testing::Each("held|a $(touch ran)|2:00|512M|x y"));
  EXPECT_THAT(Queue("%E"), HasSubstr("afterany:1_*"));
  EXPECT_TRUE(Stamps(out).empty());
  const Finished again = Sweep(out, {"--on", "slurm"});
  EXPECT_EQ(again.out + again.err, "Slurm already has 12 runs in job 1, so nothing is submitted again.\n");

  folder.Write("s.toml", "the scenario may change while the jobs wait");
  Release();
  Drain();
  EXPECT_EQ(ReadBytes(folder / out + "/runs.csv"), table);
  EXPECT_THAT(ReadBytes(folder / out + "/slurm/submission/task-3.log"), HasSubstr("3 of 3 runs"));
  EXPECT_THAT(ReadBytes(folder / out + "/slurm/submission/gather.log"), HasSubstr("s: 12 runs"));
  EXPECT_FALSE(AnythingRan());
}

TEST_F(Slurm, ALostTaskCostsOnlyItsOwnRunsAndTheSweepResumes) {
  const std::string table = TableOf("local");
  ASSERT_NO_FATAL_FAILURE(Start("", ",max_array_tasks=3"));
  const std::string out = "back\\slash %j";
  const Finished refused = Sweep(out, {"--on", "slurm", "--set", "slurm.partition=none"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, AllOf(HasSubstr("Slurm did not take the job"), HasSubstr("nvalid partition")));

  const Words onSlurm{"--on", "slurm", "--set", "slurm.partition=held"};
  EXPECT_THAT(Sweep(out, onSlurm).out, HasSubstr("12 runs in 3 tasks"));
  ASSERT_EQ(Execute({"scancel", Split(Queue(), '\n').at(1)}).status, 0);
  Release();
  Drain();
  EXPECT_THAT(Statuses(out),
              AllOf(testing::Contains("missing").Times(4), testing::Contains("complete").Times(8)));
  const auto kept = Stamps(out);

  EXPECT_THAT(Sweep(out, onSlurm).out, HasSubstr("4 runs in 3 tasks"));
  Drain();
  EXPECT_EQ(ReadBytes(folder / out + "/runs.csv"), table);
  EXPECT_THAT(Stamps(out), testing::IsSupersetOf(kept));
}

TEST_F(Slurm, PrecisionTakesASubmissionForEachRound) {
  Words words{"--set", "sweep={seed=[1]}", "--set",
              "precision={figure='throughput_bps', within=0.001, max_seeds=12}"};
  const std::string table = TableOf("local", words);
  ASSERT_NO_FATAL_FAILURE(Start("MaxArraySize=2"));
  words.insert(words.end(), {"--on", "slurm"});
  const Finished first = Sweep("out", words);
  EXPECT_THAT(first.out, HasSubstr("makes 10 runs"));
  EXPECT_THAT(first.err, HasSubstr("each submission is one round"));
  Drain();
  EXPECT_THAT(ReadBytes(folder / "out/slurm/submission/gather.log"),
              HasSubstr("not yet reached with 10 seeds"));
  EXPECT_THAT(Sweep("out", words).out, HasSubstr("makes 2 runs"));
  Drain();
  EXPECT_THAT(Sweep("out", words).err, HasSubstr("not reached at the limit of 12 seeds"));
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), table);
}

TEST_F(Slurm, ATaskMakesAgainWhatAnotherBuildMadeWhileItWaited) {
  ASSERT_NO_FATAL_FAILURE(Start("MaxArraySize=1"));
  ASSERT_EQ(Sweep("out", {"--on", "slurm", "--set", "slurm.partition=held"}).status, 0);
  Succeed({InBuild("scratch/spray"), "sweep", "s.toml", "--out", "out", "--no-report"}, folder.Path());
  Release();
  Drain();
  EXPECT_THAT(ReadBytes(folder / "out/slurm/submission/task-0.log"), HasSubstr("made by another build"));
  EXPECT_THAT(Sweep("out").err, HasSubstr("12 of 12 runs are finished already"));
}

TEST_F(Slurm, ASiteWithoutArraysGetsOneJob) {
  ASSERT_NO_FATAL_FAILURE(Start("MaxArraySize=0"));
  EXPECT_THAT(Sweep("out", {"--on", "slurm"}).out, HasSubstr("12 runs in 1 task of up to 12"));
  Drain();
  EXPECT_EQ(Statuses("out"), Words(12, "complete"));
}

/// Stand-ins for what a cluster of one node cannot show. sbatch notes its arguments in "queue", and squeue
/// prints the file "living", or fails without one.
class MockSlurm : public StudyTest {
 protected:
  MockSlurm() {
    WriteProgram("scontrol", "exit 1");
    WriteProgram("squeue", "echo \"$*\" >> asked; cat living");
    WriteProgram("sbatch", R"(echo "$*" >> queue
        case "$*" in
          *--quiet* | *' -Q '* | *--comment=mute*) ;;
          *--clusters=*--array* | *' -M'*--array*) echo '76897;dusk' ;;
          *) wc -l < queue ;;
        esac)");
  }

  Finished Submit(Words more = {}, const std::string& out = "out") const {
    more.insert(more.begin(), {"sweep", "s.toml", "--out", out, "--no-report", "--on", "slurm"});
    return Execute(WithOwnPrograms(more), folder.Path());
  }
  Words Queued() const { return Split(ReadBytes(folder / "queue"), '\n'); }
};

TEST_F(MockSlurm, OnlyRunsThatNoLivingTaskHasAreSubmitted) {
  const Words threeTasks{"--set", "slurm.tasks=3"};
  ASSERT_THAT(Submit(threeTasks).out, HasSubstr("Job 1 makes 12 runs"));
  folder.Write("living", "1_0\n1_1\n1_2\n");
  EXPECT_THAT(Submit(threeTasks).out, HasSubstr("nothing is submitted again"));
  EXPECT_THAT(Submit({"--force"}).out, HasSubstr("nothing is submitted again"));
  EXPECT_EQ(Queued().size(), 2U);
  folder.Write("living", "1_0\n1_2\n");
  EXPECT_THAT(Submit({"--set", "sweep.seed=[1,2,3,4]"}).out,
              AllOf(HasSubstr("already has 8 runs in job 1"), HasSubstr("Job 3 makes 8 runs")));
  folder.Write("living", "");
  EXPECT_THAT(Submit().out, testing::StartsWith("Job 5 makes 12 runs"));
}

TEST_F(MockSlurm, EachTaskAsksForACoreForEachThread) {
  ASSERT_EQ(Submit({"--threads", "3"}).status, 0);
  EXPECT_THAT(Queued(), testing::ElementsAre(HasSubstr("--cpus-per-task=3"),
                                             testing::Not(HasSubstr("--cpus-per-task"))));
  EXPECT_THAT(Succeed({"grep", "-rh", " task ", folder / "out/slurm"}), HasSubstr("--threads=3"));
}

TEST_F(MockSlurm, WhereSqueueFailsTheRunsCountAsWaitingUntilTheUserSaysOtherwise) {
  Submit();
  const Finished again = Submit();
  EXPECT_EQ(std::pair(again.status, Queued().size()), std::pair(0, size_t{2}));
  EXPECT_THAT(again.err, HasSubstr("delete out/slurm/submission/job.txt"));
  std::filesystem::remove(folder / "out/slurm/submission/job.txt");
  EXPECT_THAT(Submit().out, HasSubstr("Job 3 makes 12 runs"));
  EXPECT_THAT(Submit({"--force"}).out, HasSubstr("Job 5 makes 12 runs"));
}

TEST_F(MockSlurm, TheGatheringJobFollowsTheArrayToItsCluster) {
  for (const std::string option : {"--clusters=dawn,dusk", "-Mdawn,dusk"}) {
    const Words words{"--set", "slurm.options=['" + option + "']"};
    const std::string out = "to" + option.substr(1, 1);
    ASSERT_EQ(Submit(words, out).status, 0);
    EXPECT_THAT(Queued().back(), AllOf(HasSubstr(" --clusters=dusk --dependency=afterany:76897 "),
                                       testing::Not(HasSubstr("dawn"))));
    Submit(words, out);
    EXPECT_THAT(ReadBytes(folder / "asked"), testing::EndsWith("--jobs=76897 --clusters=dusk\n"));
  }
}

TEST_F(MockSlurm, AQuietSbatchLosesNoJob) {
  EXPECT_THAT(Submit({"--set", "slurm.options=['--quiet', '-Q']"}).out,
              HasSubstr("and then job 2 gathers them"));
  const Finished mute = Submit({"--set", "slurm.options=['--comment=mute']"}, "mute");
  EXPECT_THAT(mute.err, AllOf(HasSubstr("did not print the job's id"), HasSubstr("weft report")));
  ASSERT_EQ(Run({"task", "mute/slurm/submission", "12/12"}).status, 0);
  EXPECT_EQ(Stamps("mute").size(), 1U);
  EXPECT_THAT(Submit({}, "mute").out, HasSubstr("already has 11 runs"));
}

}  // namespace
}  // namespace weft::test
