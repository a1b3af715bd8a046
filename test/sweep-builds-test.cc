// A sweep notices runs that other code has made.

#include "support/study.h"

namespace weft::test {
namespace {

class Builds : public StudyTest {
 protected:
  Finished SweepWith(const std::string& program, const Words& more = {}) const {
    Words words = SweepWords("out", more);
    words[0] = program;
    return Execute(words, folder.Path());
  }

  /// Returns the path of a program with these bytes.
  std::string Program(const std::string& name, const std::string& bytes) const {
    std::string path = folder.Write(name, bytes);
    std::filesystem::permissions(path, std::filesystem::perms::owner_all);
    return path;
  }

  static constexpr const char* kOtherCode = "will be run again, because it was made by another build";
  const std::string kSpray = InBuild("scratch/spray");
};

TEST_F(Builds, AnotherProgramMakesTheRunsAgainAndGetsTheSameFiles) {
  TableOf("out");
  const auto files = FilesOf(folder / "out/runs");
  const std::string statistics = ReadBytes(folder / "out/statistics.csv");
  const auto stamps = Stamps("out");
  const Finished report = Execute({kSpray, "report", "out", "--no-report"}, folder.Path());
  EXPECT_THAT(report.err, testing::Not(testing::ContainsRegex("build|outdated")));
  EXPECT_EQ(Statuses("out"), Words(12, "complete"));

  EXPECT_THAT(SweepWith(kSpray).err, HasSubstr(std::string("(and 11 more) ") + kOtherCode));
  for (const auto& [name, stamp] : stamps)
    EXPECT_EQ(ReadBytes(folder / "out/superseded/" + name + "~1/run.json"), stamp);
  EXPECT_TRUE(FilesOf(folder / "out/runs") == files);
  EXPECT_EQ(ReadBytes(folder / "out/statistics.csv"), statistics);
  EXPECT_THAT(SweepWith(kSpray).err, HasSubstr("12 of 12 runs are finished already"));
}

TEST_F(Builds, ACopyIsTheSameCodeEvenStrippedOrStartedByTheLoaderButOneChangedByteIsNot) {
  TableOf("out");
  std::string bytes = ReadBytes(InBuild("weft"));
  const std::string copy = Program("copy", bytes);
  Succeed({"strip", copy});
  EXPECT_THAT(SweepWith(copy).err, HasSubstr("12 of 12 runs are finished already"));
  if (const std::string loader = "/lib64/ld-linux-x86-64.so.2"; std::filesystem::exists(loader)) {
    EXPECT_THAT(Execute({loader, copy, "sweep", "s.toml", "--out", "out", "--no-report"}, folder.Path()).err,
                HasSubstr("12 of 12 runs are finished already"));
  }
  bytes.at(bytes.find("The seed of all random choices")) = 't';
  EXPECT_THAT(SweepWith(Program("patched", bytes)).err, HasSubstr(kOtherCode));
}

TEST_F(Builds, ALibraryOfTheUsersOwnCounts) {
  // The loader takes this copy in place of the system's library. Its build id is then changed.
  const std::string listing =
      Succeed({"sh", "-c", "ldd \"$0\" | awk '/libns3-core/ {print $1, $3}'", InBuild("weft")});
  const Words library = Split(Split(listing, '\n').at(0));
  std::string bytes = ReadBytes(library.at(1));
  const auto sweep = [&] {
    folder.Write("lib/" + library[0], bytes);
    Words words = SweepWords("out");
    words.insert(words.begin(), {"env", "LD_LIBRARY_PATH=" + folder / "lib"});
    return Execute(words, folder.Path()).err;
  };
  sweep();
  EXPECT_THAT(sweep(), HasSubstr("12 of 12 runs are finished already"));
  bytes.at(bytes.find(std::string("\3\0\0\0GNU\0", 8)) + 8) ^= 1;
  EXPECT_THAT(sweep(), HasSubstr(kOtherCode));
}

TEST_F(Builds, ShardsWaitForEachOtherAndAReportWarnsOfTheMixture) {
  const std::string table = TableOf("out");
  EXPECT_THAT(SweepWith(kSpray, {"--shard", "1/2"}).err,
              testing::AllOf(HasSubstr(kOtherCode), HasSubstr("6 runs are still to come")));
  EXPECT_FALSE(Exists("out/runs.csv"));
  for (const char* place : {"out", "out/runs"})
    EXPECT_THAT(Run({"report", place, "--no-report"}).err, HasSubstr("made by 2 different builds"));
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), table);
  EXPECT_THAT(SweepWith(kSpray, {"--shard", "2/2"}).err, testing::Not(HasSubstr("different builds")));
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), table);
}

}  // namespace
}  // namespace weft::test
