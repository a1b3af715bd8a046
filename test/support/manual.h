#pragma once

// Follows a page of the manual as a reader would.

#include <regex>
#include <sstream>

#include "support/study.h"

namespace weft::test {

struct FencedBlock {
  std::string heading;  ///< the last one above it
  std::string tag;      ///< what follows the opening fence
  std::string text;
};

inline std::vector<FencedBlock> BlocksOf(const std::string& page) {
  std::vector<FencedBlock> blocks;
  std::istringstream lines(ReadBytes(InSource(page)));
  std::string heading;
  bool within = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.rfind("```", 0) == 0) {
      if (!within) blocks.push_back({heading, line.substr(3), ""});
      within = !within;
    } else if (within) {
      blocks.back().text += line + "\n";
    } else if (line.rfind('#', 0) == 0) {
      heading = line.substr(line.find(' ') + 1);
    }
  }
  return blocks;
}

/// The folder is a clone with the real wscript, which drives the real CMake and CTest. Only the top
/// CMakeLists.txt differs: it takes Weft from the build that is under test. So a command can neither rebuild
/// what other tests are running, nor write into the checkout, nor start these tests again.
class ManualTest : public StudyTest {
 protected:
  ManualTest() {
    namespace fs = std::filesystem;
    for (const char* entry : {"wscript", "tools", "cmake", "examples", "scratch"})
      fs::copy(InSource(entry), folder / entry,
               fs::copy_options::recursive | fs::copy_options::copy_symlinks);
    folder.Write("CMakeLists.txt", fmt::format("set(source [[{}]])\nset(built [[{}]])\n{}", InSource("."),
                                               InBuild("."), kProject));
    // A test must never install a package, so wscript is told that it has them all.
    WriteProgram("dpkg-query", "for name; do echo \"$name install ok installed\"; done");
  }

  /// Runs each `sh` block, and expects each `text` block in what the one before it printed. A `toml` block
  /// that starts with a file's name in a comment is added to that file. Returns the outputs that it compared.
  size_t Follow(const std::vector<FencedBlock>& blocks) const {
    std::string printed;
    size_t compared = 0;
    for (const auto& [heading, tag, text] : blocks) {
      std::smatch name;
      if (tag == "toml" && std::regex_search(text, name, std::regex("^# (\\w+\\.toml)")))
        folder.Write(name[1], (Exists(name[1]) ? ReadBytes(folder / name[1].str()) : "") + text);
      EXPECT_THAT(tag, testing::AnyOf("toml", "sh", "text")) << text;
      if (tag == "text") {
        EXPECT_THAT(printed, HasSubstr(text)) << heading;
        ++compared;
      }
      if (tag != "sh") continue;
      const Finished done = Execute({"timeout", "600", "sh", "-ec", kPreamble + text}, folder.Path());
      EXPECT_EQ(done.status, 0) << text << done.err;
      printed = done.out;
    }
    return compared;
  }

 private:
  /// A block must stop what it starts in the background. If it fails before that, the trap does.
  static constexpr const char* kPreamble = R"sh(PATH="$PWD/bin:$PATH"
trap 'status=$?; [ $status = 0 ] || [ -z "$!" ] || kill $!; wait; exit $status' EXIT
)sh";

  /// A file that a reader adds to scratch/ is compiled by scratch/'s own rules, against an installed copy.
  static constexpr const char* kProject = R"cmake(
cmake_minimum_required(VERSION 3.24)
project(Clone NONE)
set(inherited CMAKE_CXX_COMPILER CMAKE_PREFIX_PATH WEFT_NS3_PREFIX WEFT_NS3_VERSION WEFT_NS3_HEADERS WEFT_NS3_CORE)
load_cache(${built} READ_WITH_PREFIX built_ ${inherited})
foreach(name IN LISTS inherited)
  set(${name} "${built_${name}}" CACHE STRING "")
endforeach()

file(CREATE_LINK ${built}/weft ${PROJECT_BINARY_DIR}/weft SYMBOLIC)
add_custom_target(weft)
add_custom_target(programs)
if(WEFT_TESTS)
  enable_testing()
  add_test(NAME version COMMAND ${built}/weft --version)
endif()

file(GLOB added CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} scratch/*.cc)
file(GLOB shipped RELATIVE ${source} ${source}/scratch/*.cc)
list(REMOVE_ITEM added ${shipped})
if(added)
  enable_language(CXX)
  execute_process(COMMAND ${CMAKE_COMMAND} --install ${built} --prefix ${PROJECT_BINARY_DIR}/prefix
                  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  set(WEFT_TESTS OFF)
  find_package(Weft REQUIRED PATHS ${PROJECT_BINARY_DIR}/prefix NO_DEFAULT_PATH)
  include(cmake/WeftTargets.cmake)
  file(COPY scratch/CMakeLists.txt ${added} DESTINATION added)
  add_subdirectory(${PROJECT_BINARY_DIR}/added scratch)
endif()
)cmake";
};

}  // namespace weft::test
