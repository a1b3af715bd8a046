// Sweeps of scenarios that read files.

#include "support/study.h"

namespace weft::test {
namespace {

class SweptFiles : public StudyTest {
 protected:
  SweptFiles() {
    folder.Write("small/sizes.txt", "1000 0\n2000 1\n");
    folder.Write("large/sizes.txt", "10000 0\n20000 1\n");
    folder.Write("s.toml",
                 "topology = {k = 4}\ntraffic = [{pattern = 'shift', size_unit = 'B'}]\n"
                 "[sweep]\n'traffic.1.sizes' = ['small/sizes.txt', 'large/sizes.txt']\nseed = [1, 2]\n");
  }

  std::vector<double> Delivered(const std::string& out) const {
    std::vector<double> bytes;
    for (const Row& row : ReadCsv(folder / out + "/runs.csv")) bytes.push_back(row["delivered_bytes"]);
    return bytes;
  }
};

TEST_F(SweptFiles, AChangedFileOutdatesOnlyTheRunsThatReadIt) {
  TableOf("out");
  EXPECT_THAT(Sweep("out").err, HasSubstr("4 of 4 runs are finished already"));
  folder.Write("large/sizes.txt", "30000 0\n40000 1\n");
  EXPECT_THAT(Sweep("out").err, HasSubstr("2 of 4 runs are finished already"));
  EXPECT_GT(Delivered("out").at(3), 16 * 30000);
}

TEST_F(SweptFiles, TheSavedStudyNeedsNoOtherFile) {
  TableOf("out");
  for (const char* name : {"small", "large"}) std::filesystem::remove_all(folder / name);
  const Finished done = Run({"sweep", "out/scenario.toml", "--out", "again", "--no-report"});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_EQ(Delivered("again"), Delivered("out"));
}

TEST_F(SweptFiles, TheSavedStudyHasTheSameRunsUnderTheSameLabels) {
  folder.Write("a/t.txt", "s1 s2 1Gbps\n");
  folder.Write("b/t.txt", "s1 s2 10Mbps\n");
  folder.Write("c/t.txt", "s1 s2 10Mbps\n");
  int number = 0;
  for (const char* sweep : {"'topology.path' = ['a/t.txt', 'b/t.txt', 'c/t.txt']",
                            "topology = [{kind = 'file', path = 'c/t.txt'}, {kind = 'file', path = "
                            "'a/t.txt'}, {kind = 'line'}]"}) {
    folder.Write("s.toml", std::string("topology = {kind = 'file', path = 'a/t.txt'}\n"
                                       "traffic = [{pattern = 'shift', size = '10kB'}]\n[sweep]\n") +
                               sweep);
    const std::string out = std::to_string(++number);
    TableOf(out);
    const auto files = FilesOf(folder / out);
    EXPECT_EQ(Run({"sweep", out + "/scenario.toml", "--out", out, "--no-report"}).err,
              "weft: 3 of 3 runs are finished already\n");
    EXPECT_TRUE(FilesOf(folder / out) == files);
    for (const auto& [from, to] : {std::pair(out, out + "-copy"), std::pair(out + "-copy", out + "-third")}) {
      ASSERT_EQ(Run({"sweep", from + "/scenario.toml", "--out", to, "--no-report"}).status, 0);
      EXPECT_EQ(ReadBytes(folder / to + "/runs.csv"), files.at("runs.csv"));
    }
  }
}

TEST_F(SweptFiles, TheSavedStudyHasItsRulesToo) {
  folder.Write("small/flood.txt", "actions=flood\n");
  folder.Write(
      "s.toml",
      "topology = {kind = 'line'}\nforwarding = {scheme = 'openflow'}\nrule = [{file = 'small/flood.txt'}]\n"
      "traffic = [{pattern = 'shift', size = '10kB'}]\nsweep = {seed = [1]}");
  const std::string table = TableOf("out");
  std::filesystem::remove_all(folder / "small");
  ASSERT_EQ(Run({"sweep", "out/scenario.toml", "--out", "again", "--no-report"}).status, 0);
  EXPECT_EQ(ReadBytes(folder / "again/runs.csv"), table);
}

}  // namespace
}  // namespace weft::test
