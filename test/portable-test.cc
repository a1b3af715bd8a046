// The portable archive, on a machine that has nothing else.

#include <unistd.h>

#include <set>

#include "support/installed.h"
#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

/// A folder that holds only the unpacked archive, under an awkward name, and a folder that anyone may write
/// in.
class Portable : public StudyTest {
 protected:
  static constexpr const char* kTop = "/my tools: 'weft'";

  void SetUp() override {
    REQUIRE_JUDGE("sh", "-c", "command -v dpkg-query && test $(uname -m) = x86_64");
    const char* script =
        "import sys, pathlib, tools.portable as p; print(p.make(*map(pathlib.Path, sys.argv[1:])), end='')";
    const std::string archive =
        Succeed({"python3", "-B", "-c", script, InBuild("."), folder.Path()}, InSource("."));
    ASSERT_THAT(archive, testing::ContainsRegex("/weft-[0-9.]+-linux-x86_64\\.tar\\.gz$"));
    fs::create_directory(root);
    Succeed({"tar", "-xf", archive}, root);
    fs::rename(root / fs::path(archive).stem().stem(), top);
    ASSERT_EQ(std::distance(fs::directory_iterator(root), {}), 1);
    fs::create_directory(root / "home");
    fs::permissions(root / "home", fs::perms::all);
    fs::permissions(root, fs::perms::others_exec, fs::perm_options::add);
  }

  /// Runs a command with `root` as its root, as the user nobody, and with no environment but a PATH.
  Finished InChroot(const Words& command) const {
    Words words{"env", "-i", "PATH=/home", "/usr/bin/unshare", "--root=" + root.string(), "--wd=/home"};
    if (geteuid() == 0) {
      words.insert(words.end(), {"--setuid=65534", "--setgid=65534"});
    } else {
      words.insert(words.end(), {"--map-user=65534", "--map-group=65534"});
    }
    words.insert(words.end(), command.begin(), command.end());
    return Execute(words);
  }

  const fs::path root = fs::canonical(folder.Path()) / "root";
  const std::string top = root.string() + kTop;
};

TEST_F(Portable, RunsTheFirstExampleWithItsPlotsInAnEmptyChroot) {
  if (Execute({"unshare", geteuid() == 0 ? "--setuid=65534" : "--map-user=65534", "--root=/", "true"})
          .status != 0)
    SKIP_FOR_LACK_OF("permission to change the root folder");
  fs::create_symlink(kTop + std::string("/bin/weft"), root / "home/linked");
  const Finished done =
      InChroot({"linked", "sweep", kTop + std::string("/share/weft/examples/compare-schemes/compare.toml")});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(ReadBytes(InSource("README.md")), HasSubstr("```text\n" + done.out + "```"));
  const std::string results = root / "home/results/compare";
  EXPECT_THAT(ReadBytes(results + "/report.html"), HasSubstr("<svg"));
  EXPECT_THAT(ReadBytes(results + "/plots/mean-fct-by-load.svg"), HasSubstr("arp-path"));
  EXPECT_TRUE(ReadBytes(results + "/plots/mean-fct-by-load.pdf").find("+LiberationSans") !=
              std::string::npos);
  // Neither gnuplot nor its libraries miss anything, except that gnuplot 6 remarks on the lack of /tmp.
  fs::create_directory(root / "tmp");
  fs::permissions(root / "tmp", fs::perms::all);
  EXPECT_THAT(Split(InChroot({"linked", "report", "results/compare"}).err, '\n'),
              testing::ElementsAre(testing::StartsWith("weft: warning: SYN timeouts caused")));
}

TEST_F(Portable, ItsSlurmScriptsStartTheLauncher) {
  fs::permissions(folder.Write("path/sbatch", "#!/bin/sh\necho 7\n"), fs::perms::owner_all);
  fs::create_symlink(top + "/bin/weft", folder / "path/weft");
  Succeed({"env", "PATH=" + folder / "path", "weft", "sweep", "s.toml", "--out", "out", "--on", "slurm",
           "--set", "slurm.tasks=1"},
          folder.Path());
  for (const std::string job : {"task", "gather"}) {
    const std::string script = folder / "out/slurm/submission/" + job + ".sh";
    EXPECT_THAT(ReadBytes(script), HasSubstr(root.string() + "/my tools: '\\''weft'\\''/bin/weft' "));
    Succeed({"env", "-i", "SLURM_ARRAY_TASK_ID=0", "/bin/sh", script});
  }
  EXPECT_EQ(ReadBytes(folder / "out/runs.csv"), TableOf("local"));
  EXPECT_TRUE(Exists("out/report.html"));
}

TEST_F(Portable, HoldsTheManualTheCompletionsAndTheSchemaAndLoadsItsOwnNs3) {
  ExpectInstalledData(top, "site-functions");
  EXPECT_THAT(Succeed({top + "/bin/weft", "--version"}), HasSubstr("loaded from " + top + "/lib/libns3"));
}

TEST_F(Portable, HoldsALicenceForEverythingThatItBundles) {
  std::set<std::string> covered{"libexec/weft"};
  const Words lines = Split(ReadBytes(top + "/licences/manifest.tsv"), '\n');
  for (size_t i = 1; i < lines.size(); ++i) {
    const Words cells = Split(lines[i], '\t');
    EXPECT_GT(fs::file_size(top + "/licences/packages/" + cells.at(0)), 100U);
    for (const std::string& file : Split(cells.at(4))) covered.insert(file);
  }
  for (const char* part : {"/lib", "/libexec", "/share/fonts", "/share/terminfo"}) {
    for (const auto& entry : fs::recursive_directory_iterator(top + part))
      EXPECT_TRUE(entry.is_directory() || covered.count(fs::relative(entry, top)) > 0) << entry;
  }
  for (const char* file :
       {"packages/libeigen3-dev", "packages/libcli11-dev", "common/GPL-3", "common/LGPL-2.1"})
    EXPECT_TRUE(fs::exists(top + "/licences/" + file)) << file;
  const bool bundlesGsl = covered.lower_bound("lib/libgsl")->rfind("lib/libgsl", 0) == 0;
  EXPECT_EQ(ReadBytes(top + "/licences/README.md").find("not compatible") != std::string::npos, bundlesGsl);
}

}  // namespace
}  // namespace weft::test
