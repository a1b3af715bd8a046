#include <unistd.h>

#include <filesystem>

#include "support/results.h"

namespace weft::test {
namespace {

/// Runs wscript where the package tools are stand-ins: nothing is installed, and each call is written down.
class Wscript : public testing::Test {
 protected:
  Wscript() {
    Tool("dpkg-query", "echo 'g++ install ok installed'; echo 'libns3-dev deinstall ok config-files'");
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
                 {"env", "PATH=" + folder.Path() + ":" + std::getenv("PATH"), InSource("wscript")});
    return Execute(words);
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
