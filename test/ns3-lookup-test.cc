// Which ns-3 CMake takes, among installations that are only empty files.

#include <filesystem>
#include <regex>

#include "support/results.h"

namespace weft::test {
namespace {

class Ns3Lookup : public testing::Test {
 protected:
  Ns3Lookup() {
    folder.Write("user/CMakeLists.txt",
                 "cmake_minimum_required(VERSION 3.24)\nproject(User NONE)\ninclude(\"" +
                     InSource("cmake/WeftNs3.cmake") + R"cmake(")
        weft_find_ns3_headers(headers)
        weft_find_ns3_core("${headers}")
        weft_check_ns3()
        weft_find_ns3(network)
        weft_find_ns3(OPTIONAL wifi)
        get_target_property(library Weft::ns3-network IMPORTED_LOCATION)
        message("took ${WEFT_NS3_VERSION} C++${WEFT_NS3_STANDARD} ${WEFT_NS3_HEADERS} ${library}")
        if(TARGET Weft::ns3-wifi)
          message("with wifi")
        endif())cmake");
  }

  /// Makes the headers, and a library of each module, whose name takes the place of {}.
  void Install(const std::string& prefix, const std::string& library,
               const std::vector<std::string>& modules = {"core", "network"}) const {
    folder.Write(prefix + "/include/ns3/simulator.h", "");
    for (const std::string& name : modules)
      folder.Write(prefix + "/" + fmt::format(fmt::runtime(library), name), "");
  }

  /// What CMake says, on one line and without the test's folder. It starts with "failed" if CMake did.
  std::string Configure(const std::string& variable, const std::string& prefix,
                        const std::string& more = "-DX=") const {
    const Finished done =
        Execute({"cmake", "-S", "user", "-B", "built", "-G", "Ninja", "--no-warn-unused-cli",
                 "-UWEFT_NS3_PREFIX", more, "-D" + variable + "=" + folder / prefix},
                folder.Path());
    const std::string said = std::regex_replace(done.err, std::regex(folder / ""), "");
    return (done.status == 0 ? "" : "failed ") + std::regex_replace(said, std::regex("\\s+"), " ");
  }
  std::string Take(const std::string& prefix) const { return Configure("WEFT_NS3_PREFIX", prefix); }
  static auto FailsWith(const std::string& text) {
    return testing::AllOf(testing::StartsWith("failed"), HasSubstr(text));
  }

  TempFolder folder;
};

TEST_F(Ns3Lookup, HeadersAndLibrariesMoveTogetherWhenTheSearchPathChanges) {
  Install("old", "lib/libns3.40-{}-default.so");
  Install("new", "lib64/libns3.48-{}.so", {"core", "network", "wifi"});
  EXPECT_EQ(Configure("CMAKE_PREFIX_PATH", "old"),
            "took 3.40 C++17 old/include old/lib/libns3.40-network-default.so ");
  EXPECT_EQ(Configure("CMAKE_PREFIX_PATH", "new"),
            "took 3.48 C++23 new/include new/lib64/libns3.48-network.so with wifi ");
  EXPECT_THAT(Take("old"), HasSubstr("took 3.40 C++17 old/include old/lib/"));
}

TEST_F(Ns3Lookup, ReadsTheVersionOfAPackageAndPrefersAnOptimisedBuild) {
  Install("packaged", "lib/libns3-{}.so");
  folder.Write("packaged/include/ns3/version-defines.h", "#define NS3_VERSION_MINOR 41\n");
  EXPECT_EQ(Take("packaged"), "took 3.41 C++20 packaged/include packaged/lib/libns3-network.so ");
  for (const std::string build : {"3.45-{}-optimized", "3.46.1-{}-debug", "3.46.1-{}-optimized"})
    Install("source", "lib/libns" + build + ".so");
  folder.Write("source/lib/cmake/ns3/ns3ConfigVersion.cmake", "set(PACKAGE_VERSION \"3.46.1\")\n");
  EXPECT_EQ(Take("source"), "took 3.46.1 C++23 source/include source/lib/libns3.46.1-network-optimized.so ");
}

TEST_F(Ns3Lookup, RefusesWhatCannotWorkAndWarnsOfWhatIsUntested) {
  EXPECT_THAT(Take("nothing"), FailsWith("There is no ns-3 in nothing"));
  Install("headers", "", {});
  EXPECT_THAT(Configure("CMAKE_PREFIX_PATH", "headers"), FailsWith("Weft takes both from one place"));
  Install("two", "lib/libns3.41-{}.so");
  Install("two", "lib/libns3.42-{}.so");
  EXPECT_THAT(Take("two"), FailsWith("It is not clear which version"));
  Install("early", "lib/libns3.36.1-{}.so");
  EXPECT_THAT(Take("early"), FailsWith("needs ns-3.37 or later, but CMake found ns-3.36.1"));
  Install("part", "lib/libns3.43-{}.so", {"core"});
  EXPECT_THAT(Take("part"), FailsWith("built without the module network"));
  Install("late", "lib/libns3.49-{}.so");
  EXPECT_THAT(Take("late"),
              testing::AllOf(HasSubstr("has not been tested with ns-3.49"), HasSubstr("took 3.49 C++23")));
  EXPECT_THAT(Configure("WEFT_NS3_PREFIX", "late", "-DWEFT_BUILT_WITH_NS3=3.43"),
              FailsWith("was built with ns-3.43"));
}

}  // namespace
}  // namespace weft::test
