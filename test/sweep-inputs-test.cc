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

}  // namespace
}  // namespace weft::test
