// Sweeps over cases: settings that go together, under a label.

#include "support/study.h"

namespace weft::test {
namespace {

using testing::ElementsAre;

class Cases : public StudyTest {
 protected:
  static constexpr const char* kTwo =
      "topology = [{label = 'near', topology.switches = 2},\n"
      "  {label = 'far', topology = {kind = 'ring', switches = 8}, 'traffic.1.to' = 'h5'}]";

  void Write(const std::string& sweep) const {
    folder.Write("s.toml",
                 "topology = {kind = 'line', delay = '1ms'}\n"
                 "traffic = [{kind = 'ping', from = 'h1', to = 'h2'}]\n[sweep]\n" +
                     sweep);
  }

  /// Each run's label, and the links that its ARP exchange and echo crossed, at a millisecond each.
  Words Crossings(const std::string& out) const {
    Words found;
    for (const Row& row : ReadCsv(folder / out + "/runs.csv"))
      found.push_back(fmt::format("{} {:.0f}", row.Text("topology"), 1e3 * row["flows.mean_setup_s"]));
    return found;
  }
};

TEST_F(Cases, ChangeOnlyTheKeysThatTheyName) {
  Write(kTwo);
  TableOf("out");
  EXPECT_THAT(Crossings("out"), ElementsAre("near 9", "far 18"));
}

TEST_F(Cases, SetChoosesOneAndTheSavedStudyRepeatsIt) {
  Write(kTwo);
  const std::string table = TableOf("out", {"--set", "topology=far", "--set", "topology.delay=2ms"});
  EXPECT_THAT(Crossings("out"), ElementsAre("far 36"));
  ASSERT_EQ(Run({"sweep", "out/scenario.toml", "--out", "again", "--no-report"}).status, 0);
  EXPECT_EQ(ReadBytes(folder / "again/runs.csv"), table);
}

TEST_F(Cases, ALabelStaysText) {
  Write(fmt::format("topology = [{{label = '''{}'''}}, {{label = 2}}]", kOddText));
  const Finished done = Run({"sweep", "s.toml", "--out", "out"});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(Crossings("out"), ElementsAre(fmt::format("{} 9", kOddText), "2 9"));
  EXPECT_THAT(ReadBytes(folder / "out/runs.csv"), HasSubstr("\n\"'=1 'a'"));
  EXPECT_FALSE(AnythingRan());
}

TEST_F(Cases, MistakesAreRefusedWithTheirPlace) {
  const auto refusal = [&](const std::string& sweep, const Words& more = {}) {
    Write(sweep);
    const Finished done = Sweep("out", more);
    EXPECT_EQ(done.status, 2) << sweep;
    return done.err;
  };
  EXPECT_THAT(refusal("a = [{label = 1},\n{duration = '1s'}]"), HasSubstr("s.toml:5: a: either all"));
  EXPECT_THAT(refusal("a = [{label = 1},\n{label = 1, warmup = '1s'}]"), HasSubstr("s.toml:5: a: "));
  EXPECT_THAT(refusal("a = [{label = []}]"), HasSubstr("s.toml:4: a: a label is"));
  EXPECT_THAT(refusal("a = [{label = 1, seed = 2}]"), HasSubstr("s.toml:4: a case cannot set seed"));
  EXPECT_THAT(refusal("a = [{label = 1, slurm.time = '1h'}]"), HasSubstr("cannot be swept"));
  EXPECT_THAT(refusal("a = [{label = 1},\n{label = 2, topology.rate = 'x'}]"), HasSubstr("s.toml:5: "));
  EXPECT_THAT(refusal("warmup = ['1s']\na = [{label = 1, warmup = '2s'}]"),
              HasSubstr("warmup is swept twice"));
  EXPECT_THAT(refusal(kTwo, {"--set", "topology=fat"}), HasSubstr("topology has no case \"fat\""));
  EXPECT_THAT(refusal(kTwo, {"--set", "traffic.1.to=h2"}), HasSubstr("has no effect"));
}

}  // namespace
}  // namespace weft::test
