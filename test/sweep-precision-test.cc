// A sweep that adds seeds until a figure is precise enough.

#include <csignal>

#include "engine/random.h"
#include "scenario/study-settings.h"
#include "study/precision.h"
#include "support/study.h"

namespace weft::test {
namespace {

class Precision : public StudyTest {
 protected:
  static constexpr const char* kFigure = "size_classes.all.mean_fct_s";

  Precision() {
    folder.Write("s.toml", std::string(kRun) +
                               "[sweep]\n'forwarding.scheme' = ['arp-path', 'ecmp']\nseed = [7, 3]\n"
                               "[precision]\nfigure = 'size_classes.all.mean_fct_s'\nwithin = 0.04\n");
  }

  size_t SeedsIn(const std::string& out) const { return Statuses(out).size() / 2; }

  /// The widest margin in one of the study's tables, as a share of `scale`, or else of its own mean.
  double WidestIn(const std::string& table, double scale = 0) const {
    double widest = 0;
    for (const Row& row : ReadCsv(folder / table)) {
      if (row.Text("figure") != kFigure) continue;
      const double margin = std::max(row["high"] - row["mean"], row["mean"] - row["low"]);
      widest = std::max(widest, margin / (scale > 0 ? scale : row["mean"]));
    }
    return widest;
  }
};

TEST_F(Precision, AddsTheSameSeedsToEveryCombinationAndStopsAtTheFirstRoundThatIsEnough) {
  const Finished done = Sweep("out");
  ASSERT_EQ(done.status, 0) << done.err;
  const size_t seeds = SeedsIn("out");
  ASSERT_GT(seeds, 10U);
  EXPECT_THAT(done.out, HasSubstr(fmt::format("The target precision was reached with {} seeds", seeds)));
  EXPECT_LE(WidestIn("out/statistics.csv"), 0.04);
  const std::vector<Row> rows = ReadCsv(folder / "out/runs.csv");
  for (size_t i = 0; i < rows.size(); ++i) {
    const size_t nth = i % seeds;
    EXPECT_EQ(rows[i]["seed"], nth == 0 ? 7 : (nth == 1 ? 3 : 6 + nth));
  }

  size_t before = 10;
  while (SeedsOfNextRound(before, 50) < seeds) before = SeedsOfNextRound(before, 50);
  const Finished fewer = Sweep("fewer", {"--set", fmt::format("precision.max_seeds={}", before)});
  EXPECT_GT(WidestIn("fewer/statistics.csv"), 0.04);
  const std::string limit = fmt::format("was not reached at the limit of {} seeds", before);
  EXPECT_THAT(fewer.err, HasSubstr(limit));
  EXPECT_THAT(Run({"report", "fewer"}).err, HasSubstr(limit));
  EXPECT_THAT(ReadBytes(folder / "fewer/report.html"), HasSubstr(limit));
  EXPECT_THAT(Run({"report", "out", "--out", "elsewhere", "--no-report"}).out, HasSubstr("was reached"));
}

TEST_F(Precision, TheStudyIsTheSameWithAnyJobsAfterAnInterruptionAndFromItsSavedScenario) {
  const std::string table = TableOf("one", {"--jobs", "1"});
  Process sweep(SweepWords("two", {"--jobs", "2"}), folder.Path());
  ASSERT_TRUE(Eventually([&] { return Stamps("two").size() > 20; }));
  sweep.Signal(SIGKILL);
  sweep.Wait();
  TableOf("two");
  EXPECT_TRUE(FilesOf(folder / "two") == FilesOf(folder / "one"));

  const auto stamps = Stamps("one");
  const auto written = std::filesystem::last_write_time(folder / "one/study.json");
  EXPECT_THAT(Sweep("one").err, testing::Not(HasSubstr("going on")));
  EXPECT_EQ(Stamps("one"), stamps);
  EXPECT_TRUE(std::filesystem::last_write_time(folder / "one/study.json") == written);

  // More runs lie in the folder than the target needs, and they must not change the answer.
  TableOf("three", {"--set", "precision.within=0.001"});
  EXPECT_EQ(TableOf("three", {"--set", "precision.within=0.04"}), table);
  EXPECT_EQ(Run({"sweep", "three/scenario.toml", "--out", "saved", "--no-report"}).status, 0);
  EXPECT_EQ(ReadBytes(folder / "saved/runs.csv"), table);

  EXPECT_EQ(TableOf("one", {"--force"}), table);
  for (const auto& [name, stamp] : Stamps("one")) EXPECT_NE(stamp, stamps.at(name));
}

TEST_F(Precision, TheTargetCanBeTheDifferenceFromTheBaseline) {
  const Finished done = Sweep("out", {"--set", "precision.of=difference", "--set", "precision.within=0.03"});
  EXPECT_THAT(done.out, HasSubstr("was reached"));
  double baseline = 0;
  const size_t seeds = SeedsIn("out");
  for (size_t i = 0; i < seeds; ++i) baseline += ReadCsv(folder / "out/runs.csv")[i][kFigure];
  EXPECT_LE(WidestIn("out/differences.csv", baseline / static_cast<double>(seeds)), 0.03);
  EXPECT_GT(WidestIn("out/statistics.csv"), 0.03);
}

TEST_F(Precision, ADifferenceThatAFewFlowsDecideIsNeverCalledPrecise) {
  // One flow in a hundred is a thousand times the others. Both sides have the same flows, and so nearly the
  // same times.
  folder.Write("sizes.txt", "1000 0\n1001 0.99\n3000000 0.991\n3000001 1\n");
  folder.Write(
      "s.toml",
      "topology = {kind = 'line'}\n"
      "traffic = [{pattern = 'random', sizes = 'sizes.txt', size_unit = 'B', load = 0.01, flows = 30}]\n"
      "[sweep]\nhops = [{label = 'many', hosts.ttl = 64}, {label = 'few', hosts.ttl = 32}]\n"
      "[precision]\nfigure = 'size_classes.all.mean_fct_s'\nof = 'difference'\nmax_seeds = 10\n");
  const Finished done = Sweep("out");
  ASSERT_THAT(done.out, HasSubstr("a handful of them make up most of this mean")) << done.err;
  EXPECT_EQ(WidestIn("out/differences.csv", 1), 0);
  EXPECT_THAT(done.err, testing::AllOf(HasSubstr("was not reached"), HasSubstr("too few runs or flows")));
}

TEST_F(Precision, AFigureThatNoRunHasIsNeverCalledPrecise) {
  const Finished done = Sweep(
      "out", {"--set", "precision.figure=size_classes.mice.mean_fct_s", "--set", "precision.max_seeds=11"});
  EXPECT_THAT(done.err,
              testing::AllOf(HasSubstr("limit of 11 seeds"), HasSubstr("too few runs or flows have")));
  std::filesystem::remove_all(folder / "out/runs/ecmp_seed-7");
  EXPECT_THAT(Run({"report", "out", "--no-report"}).err, HasSubstr("cannot be judged"));
}

TEST_F(Precision, ItNeedsNoSweepTableAndIsNoPartOfARun) {
  TableOf("out", {"--set", "sweep=", "--seed", "5", "--set", "precision.within=0.9"});
  EXPECT_EQ(Statuses("out").size(), 10U);
  const Finished single = Run({"run", "s.toml", "--out", "single", "--no-report", "--seed", "14"});
  EXPECT_THAT(single.err, HasSubstr("s.toml:6: this is one run, so [precision] has no effect"));
  EXPECT_TRUE(FilesOf(folder / "single") == FilesOf(folder / "out/runs/seed-14"));
  EXPECT_THAT(ReadBytes(folder / "single/scenario.toml"), testing::Not(HasSubstr("precision")));
  EXPECT_THAT(Run({"check", "s.toml"}).out, HasSubstr("seed = [7, 3]\n\n[precision]\n"));
}

TEST_F(Precision, BadInputIsFoundBeforeAnythingIsWritten) {
  for (const auto& [words, message] : std::vector<std::pair<Words, std::string>>{
           {{"--set", "precision.figure="}, "s.toml:6: [precision] needs a figure"},
           {{"--set", "precision.figure=mean_fct_s"}, "did you mean \"size_classes.all.mean_fct_s\"?"},
           {{"--set", "precision.within=5"}, "--set precision.within=5: "},
           {{"--set", "precision.max_seeds=9"}, "--set precision.max_seeds=9: "},
           {{"--set", "precision.max_seeds=60000"}, "allows 120000 runs"},
           {{"--set", "sweep.seed={from=1,to=60}"}, "already lists 60 seeds"},
           {{"--set", "sweep.seed=['']"}, "must be a whole number"},
           {{"--set", "sweep.precision.within=[0.1]"}, "cannot be swept"},
           {{"--set", "precision.of=difference", "--set", "forwarding.scheme=ecmp"}, "there is no baseline"},
           {{"--shard", "1/2"},
            "s.toml:6: [precision] chooses the seeds from the results of all the runs"}}) {
    const Finished done = Sweep("out", words);
    EXPECT_EQ(done.status, 2) << message;
    EXPECT_THAT(done.err, HasSubstr(message));
    EXPECT_FALSE(Exists("out"));
  }
}

/// The share of simulated studies whose interval, at the stop, holds the true mean of 1.
template <class Draw>
double CoverageAtTheStop(double within, Draw draw) {
  constexpr int kStudies = 4000;
  constexpr size_t kMost = 200;
  int covered = 0;
  for (int study = 0; study < kStudies; ++study) {
    std::vector<double> figures;
    for (size_t seeds = PrecisionSettings::kLeastSeeds;; seeds = SeedsOfNextRound(seeds, kMost)) {
      while (figures.size() < seeds) figures.push_back(draw());
      const auto [samples, mean, margin] = Estimated(figures);
      if (seeds < kMost && RelativeMargin({samples, mean, mean - margin, mean + margin}, mean) > within)
        continue;
      covered += std::abs(mean - 1) <= margin ? 1 : 0;
      break;
    }
  }
  return static_cast<double>(covered) / kStudies;
}

TEST(StoppingRule, TheIntervalAtTheStopCoversTheTruthAtLeastNineTimesInTen) {
  Random random(1, "stopping");
  const auto normal = [&] {
    return std::sqrt(2 * random.Exponential(1)) * std::cos(2 * M_PI * random.Uniform());
  };
  const auto expectCoverage = [](const char* name, double deviation, const auto& draw) {
    // The danger is greatest where the target needs a little more than the least number of seeds.
    for (const double needed : {5, 12, 20, 30, 60}) {
      const double coverage = CoverageAtTheStop(1.96 * deviation / std::sqrt(needed), draw);
      EXPECT_THAT(coverage, testing::AllOf(testing::Ge(0.9), testing::Le(0.99))) << name << " " << needed;
    }
  };
  expectCoverage("normal", 0.2, [&] { return 1 + 0.2 * normal(); });
  expectCoverage("log-normal", 0.307, [&] { return std::exp(0.3 * normal() - 0.045); });
  expectCoverage("more skewed", 0.533, [&] { return std::exp(0.5 * normal() - 0.125); });
}

}  // namespace
}  // namespace weft::test
