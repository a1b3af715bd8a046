// Weft as others use it: from a program of their own, installed, and fetched.

#include <filesystem>

#include "support/installed.h"
#include "support/results.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

TEST(ScratchPrograms, OrdinaryApplicationsRunOverArpPathAndTraceItsRepair) {
  const std::string out = Succeed({InBuild("scratch/ns3-applications")});
  EXPECT_THAT(out, HasSubstr("$weft::ArpPathSwitch/Repair seeks 00:00:00:00:00:10"));
  EXPECT_THAT(out, testing::ContainsRegex("received 5000000 bytes; ports sent [0-9]{5} frames"));
}

TEST(ScratchPrograms, ARegisteredSchemeGetsTheWholeCommandLine) {
  const TempFolder folder;
  folder.Write("s.toml",
               "topology = {k = 4}\nforwarding = {scheme = 'spray'}\ntraffic = [{kind = 'udp', from = 'h1', "
               "to = 'h16', size = 4000, packet_size = 1, rate = '1Mbps'}]");
  const std::string spray = InBuild("scratch/spray");
  Succeed({spray, "run", "s.toml", "--out", "out", "--set", "forwarding.spray.reroute_delay=7ms"},
          folder.Path());
  const Results run(folder / "out");
  EXPECT_TRUE(run.AllCompleted());
  for (const Row& link : run.links) {
    if (link.Text("from").rfind("core", 0) != 0 || link["data_bytes"] == 0) continue;
    EXPECT_NEAR(link["data_bytes"] / 64, 1000, 110);
  }
  EXPECT_GT(run.Link("core1", "agg7")["data_bytes"], 0);
  EXPECT_THAT(ReadBytes(folder / "out/scenario.toml"),
              HasSubstr("[forwarding.spray]\nreroute_delay = \"7ms\""));
  EXPECT_THAT(Succeed({InBuild("scratch/soonest"), "reference"}), HasSubstr("[forwarding.soonest]"));
  EXPECT_EQ(Weft({"check", folder / "s.toml", "--set", "forwarding.scheme=soonest"}).status, 2);
}

/// A project elsewhere, which gets Weft by `lines`. It has both programs of scratch/, and a small one.
void ConfigureElsewhere(const TempFolder& folder, const std::string& lines, const std::string& option) {
  folder.Write("user/CMakeLists.txt",
               "cmake_minimum_required(VERSION 3.24)\nproject(User CXX)\n" + lines + R"(
      foreach(name spray ns3-applications)
        add_executable(${name} ${name}.cc)
        target_link_libraries(${name} Weft::Weft)
      endforeach()
      add_executable(small small.cc)
      target_link_libraries(small Weft::settings))");
  folder.Write("user/small.cc",
               "#include <cstdio>\n#include \"settings/units.h\"\n"
               "int main() { std::printf(\"%lu\", weft::ParseRate(\"2kbps\").bitsPerSecond); }");
  for (const char* file : {"spray.cc", "ns3-applications.cc"})
    fs::copy(InSource("scratch/") + file, folder / "user");
  Succeed({"cmake", "-S", "user", "-B", "built", "-G", "Ninja", option}, folder.Path());
}

void BuildAndRunAll(const TempFolder& folder) {
  Succeed({"cmake", "--build", "built"}, folder.Path());
  EXPECT_THAT(Succeed({folder / "built/ns3-applications"}), HasSubstr("received 5000000 bytes"));
  EXPECT_THAT(Succeed({folder / "built/spray", "reference"}), HasSubstr("[forwarding.spray]"));
}

TEST(Packaging, TheDebRunsAnExampleAndServesFindPackage) {
  REQUIRE_JUDGE("sh", "-c", "command -v dpkg-shlibdeps && command -v file");
  const TempFolder folder;
  Succeed({"cpack", "--config", InBuild("CPackConfig.cmake"), "-B", folder / "deb"});
  std::string deb;
  for (const auto& entry : fs::directory_iterator(folder / "deb")) {
    if (entry.path().extension() == ".deb") deb = entry.path();
  }
  const std::string depends = Succeed({"dpkg-deb", "--field", deb, "Depends"});
  for (const char* package : {"libns3-dev", "libc6", "libpugixml1", "gnuplot"})
    EXPECT_THAT(depends, HasSubstr(package));
  Succeed({"dpkg-deb", "--extract", deb, folder / "root"});
  ExpectInstalledData(folder / "root/usr",
                      fs::exists("/etc/debian_version") ? "vendor-completions" : "site-functions");
  EXPECT_THAT(Succeed({folder / "root/usr/bin/weft", "run",
                       "root/usr/share/weft/examples/fail-a-link/link-failure.toml"},
                      folder.Path()),
              HasSubstr("Plots"));
  ConfigureElsewhere(folder, "find_package(Weft 0.1 REQUIRED)", "-DCMAKE_PREFIX_PATH=" + folder / "root/usr");
  BuildAndRunAll(folder);
}

TEST(Packaging, FetchContentBuildsFromAGitUrl) {
  REQUIRE_JUDGE("git", "--version");
  const TempFolder folder;
  // A repository of the files as they are now, committed or not.
  fs::create_directory(folder / "origin");
  for (const char* entry : {"CMakeLists.txt", "cmake", "src"})
    fs::copy(InSource(entry), folder / "origin/" + entry, fs::copy_options::recursive);
  Succeed({"git", "init", "--initial-branch=main"}, folder / "origin");
  Succeed({"git", "add", "."}, folder / "origin");
  Succeed({"git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"},
          folder / "origin");
  ConfigureElsewhere(folder,
                     "include(FetchContent)\nFetchContent_Declare(Weft GIT_REPOSITORY file://" +
                         folder / "origin" + " GIT_TAG main)\nFetchContent_MakeAvailable(Weft)",
                     "-DCMAKE_BUILD_TYPE=None");
  // To link the two programs is to build all of Weft a second time, so that waits for --full.
  Succeed({"cmake", "--build", "built", "--target", "small", "CMakeFiles/spray.dir/spray.cc.o",
           "CMakeFiles/ns3-applications.dir/ns3-applications.cc.o"},
          folder.Path());
  EXPECT_EQ(Succeed({folder / "built/small"}), "2000");
  if (std::getenv("WEFT_FULL") != nullptr) BuildAndRunAll(folder);
}

TEST(Bench, BothProgramsDeliverEveryByte) {
  if (!fs::exists(InBuild("bench/stock-ns3")))
    SKIP_FOR_LACK_OF("the modules of ns-3 that the benchmark uses");
  EXPECT_EQ(Succeed({InBuild("bench/stock-ns3"), "4", "100000"}), "1600000\n");
  EXPECT_EQ(Simulate(ReadBytes(InSource("bench/shift.toml")),
                     {"topology.k=4", "traffic.1.size=100000"})["/delivered_bytes"],
            1.6e6);
}

}  // namespace
}  // namespace weft::test
