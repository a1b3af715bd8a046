#include <unistd.h>

#include <filesystem>

#include "support/results.h"

namespace weft::test {
namespace {

/// Runs a copy of wscript where the package tools are stand-ins: nothing is installed, and each call is
/// written down.
class Wscript : public testing::Test {
 protected:
  Wscript() {
    std::filesystem::create_directory(folder / "clone");
    for (const std::string entry :
         {"wscript", "tools", "cmake", "CMakeLists.txt", "src", "scratch", "examples", "bench", "packaging"})
      std::filesystem::copy(InSource(entry), folder / "clone/" + entry,
                            std::filesystem::copy_options::recursive);
    for (const std::string entry : {"LICENSE", "README.md"}) folder.Write("clone/" + entry, "");
    Tool("dpkg-query", "echo 'g++ install ok installed'; echo 'libns3-dev deinstall ok config-files'");
    Tool("apt-cache", "for name; do [ $name = chromium ] || echo \" $name | 1.0 | mirror Packages\"; done");
    Tool("apt-get",
         "echo \"apt-get $*\" >> " + folder / "calls" + "; case \"$*\" in *install*) exit 100;; esac");
    Tool("sudo", "echo sudo >> " + folder / "calls" + "; exec \"$@\"");
  }

  void Tool(const std::string& name, const std::string& body) const {
    std::filesystem::permissions(folder.Write(name, "#!/bin/sh\n" + body + "\n"),
                                 std::filesystem::perms::owner_all);
  }

  Finished Run(std::vector<std::string> words) const {
    words.insert(words.begin(),
                 {"env", "PATH=" + folder.Path() + ":" + std::getenv("PATH"), folder / "clone/wscript"});
    return Execute(words);
  }

  /// Runs Python in the copy, with the test's folder as `folder`.
  std::string Python(const std::string& script) const {
    return Succeed({"python3", "-B", "-c", "import pathlib; folder = pathlib.Path.cwd().parent\n" + script},
                   folder / "clone");
  }

  TempFolder folder;
};

TEST_F(Wscript, NoInstallOnlyNamesWhatIsMissing) {
  const Finished run = Run({"run", "--no-install"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr(" libns3-dev "));
  EXPECT_THAT(run.err, testing::Not(testing::AnyOf(HasSubstr("g++"), HasSubstr("gtest"))));
  const Finished test = Run({"--no-install", "test"});
  EXPECT_THAT(test.err, testing::AllOf(HasSubstr("libgtest-dev"), testing::Not(HasSubstr("tshark"))));
  EXPECT_FALSE(std::filesystem::exists(folder / "calls"));
}

TEST_F(Wscript, InstallsThroughSudoUnlessRoot) {
  EXPECT_THAT(Run({"build"}).err, HasSubstr("the packages were not installed"));
  const std::string calls = ReadBytes(folder / "calls");
  EXPECT_THAT(calls, testing::ContainsRegex("update\n(sudo\n)?apt-get .*install .*libns3-dev"));
  EXPECT_EQ(calls.find("sudo") != std::string::npos, geteuid() != 0);
}

TEST_F(Wscript, SkipsAJudgeThatTheReleaseLacks) {
  EXPECT_THAT(Run({"configure", "--judges"}).err, HasSubstr("this release does not have: chromium\n"));
  EXPECT_THAT(ReadBytes(folder / "calls"),
              testing::AllOf(HasSubstr(" tshark "), testing::Not(HasSubstr("chromium"))));
}

TEST_F(Wscript, ElsewhereItNamesTheMissingPrograms) {
  const std::string python = Python("import sys; print(sys.executable, end='')");
  Tool("other/make", "");
  const Finished done =
      Execute({"env", "-i", "PATH=" + folder / "other", python, folder / "clone/wscript", "run"});
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, testing::AllOf(HasSubstr("gnuplot is not on the PATH"),
                                       testing::EndsWith("PATH:\n  c++ or g++ or clang++\n  cmake\n")));
}

TEST_F(Wscript, AnNs3OfOnesOwnIsRememberedAndNeedsNoPackageNorTheBenchmarksModules) {
  Tool("dpkg-query", "for name; do [ \"$name\" = libns3-dev ] || echo \"$name install ok installed\"; done");
  EXPECT_THAT(Run({"configure", "--ns3", folder / "ns3"}).err, HasSubstr("it lacks include/ns3/simulator.h"));
  folder.Write("ns3/include/ns3/simulator.h", "");
  for (const std::string name :
       {"core", "network", "internet", "traffic-control", "applications", "internet-apps"})
    folder.Write("ns3/lib/libns3.44-" + name + "-default.so", "");
  for (const Finished& done : {Run({"configure", "--ns3", folder / "ns3"}), Run({"configure"})}) {
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_THAT(done.err, HasSubstr("using ns-3.44, with headers in " + folder / "ns3/include"));
  }
  EXPECT_THAT(Execute({"cmake", "--build", folder / "clone/build", "--target", "stock-ns3"}).out,
              HasSubstr("The benchmark needs ns-3's module nix-vector-routing.\n"));
  EXPECT_THAT(Run({"configure", "--ns3", "", "--no-install"}).err,
              HasSubstr("missing packages: libns3-dev\n"));
}

TEST_F(Wscript, AnotherSystemGetsOnlyTheFilesThatChanged) {
  for (const char* name : {"same", "changed", "gone"}) folder.Write(std::string("from/") + name, "1");
  EXPECT_EQ(Python(R"(import os, tools.systems as systems
copy = folder / 'copy'
systems.copy_source({'same', 'changed', 'gone'}, folder / 'from', copy)
(copy / 'built').touch()
for path in copy.iterdir(): os.utime(path, (0, 0))
(folder / 'from/changed').write_text('2')
systems.copy_source({'same', 'changed'}, folder / 'from', copy)
for path in sorted(copy.glob('[a-z]*')): print(path.name, path.read_text(), path.stat().st_mtime > 0))"),
            "built  False\nchanged 2 True\nsame 1 False\n");
}

TEST_F(Wscript, TheBenchmarksHeadlineIsAgainstTheFastestNs3) {
  const std::string printed = Python(R"(from tools.bench import stock
stock.cmake.cache = lambda: {'WEFT_NS3_VERSION': '3.37'}
stock.medians = lambda *_: [stock.Cost(seconds, 1, 2000) for seconds in (30, 12, 20, 0.25, 0.5, 6)]
print(stock.compare([stock.Stock(name, folder, False) for name in ('slow', 'fast', 'other')], 2, 1000, 1)))");
  EXPECT_THAT(printed, testing::AllOf(HasSubstr("| slow | 30 s | 0.4 |"), HasSubstr("| 0.25 s | 48 |"),
                                      HasSubstr("48 times as fast as fast.\n")));
  EXPECT_THAT(Run({"bench", "--part", "sweep", "--beside", "/bin/true"}).err,
              HasSubstr("--beside applies only to the part 'sizes'"));
}

TEST_F(Wscript, TheEstimateForManyCoresKeepsWhatOneThreadMustDo) {
  // 3 s outside the rounds, a million events at 2 µs each, and 200,000 barriers at 5 µs each.
  EXPECT_EQ(Python(R"(from tools.bench.sizes import Cost, estimate
two = Cost(18, 1, parts={'shared_s': 16, 'critical_events': 8e6})
many = Cost(43, 1, parts={'shared_s': 40, 'critical_events': 1e6, 'shared_rounds': 2e5})
print(f'{estimate(two, many):.3f}'))"),
            "6.000\n");
}

TEST_F(Wscript, TheIncludeCheckFindsEachWrongDirection) {
  folder.Write("src/fabric/a.h",
               "#include \"settings/x.h\"\n#include \"fabric/b.h\"\n#include \"hosts/x.h\"\n");
  folder.Write("src/report/a.cc",
               "#include <ns3/node.h>\n#include \"fabric/b.h\"\n#include \"../cli/x.h\"\n");
  const char* script =
      "import sys, pathlib, tools.layers as l; print(*(f.split('/src/')[1].split(' ')[0] for f in "
      "l.check(pathlib.Path(sys.argv[1]))))";
  EXPECT_EQ(Execute({"python3", "-B", "-c", script, folder / "src"}, InSource(".")).out,
            "fabric/a.h:3: report/a.cc:1: report/a.cc:2: report/a.cc:3:\n");
}

}  // namespace
}  // namespace weft::test
