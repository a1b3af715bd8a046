// The manual's commands and figures are those of the product.

#include <regex>
#include <sstream>

#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

struct Block {
  std::string tag;  ///< what follows the opening fence
  std::string text;
};

std::vector<Block> BlocksOf(const std::string& page) {
  std::vector<Block> blocks;
  std::istringstream lines(ReadBytes(InSource(page)));
  bool within = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.rfind("```", 0) == 0) {
      if (!within) blocks.push_back({line.substr(3), ""});
      within = !within;
    } else if (within) {
      blocks.back().text += line + "\n";
    }
  }
  return blocks;
}

/// A clone that is already built. Its wscript hands `run` and `sweep` to the program as the real one does.
class Manual : public StudyTest {
 protected:
  Manual() {
    fs::create_directory_symlink(InSource("examples"), folder / "examples");
    fs::create_directory_symlink(InBuild("."), folder / "build");
    fs::permissions(folder.Write("wscript",
                                 "#!/bin/sh\ncase \"$*\" in\n"
                                 "run) exec build/weft sweep examples/compare-schemes/compare.toml;;\n"
                                 "run\\ *|sweep\\ *) exec build/weft \"$@\";;\n"
                                 "*) exec '" +
                                     InSource("wscript") + "' \"$@\" --help;;\nesac\n"),
                    fs::perms::owner_all);
  }

  /// Runs each `sh` block, and expects each `text` block in what the one before it printed. A `toml` block
  /// that starts with a file's name in a comment is added to that file. Returns the outputs that it compared.
  size_t Follow(const std::string& page) const {
    std::string printed;
    size_t compared = 0;
    for (const auto& [tag, text] : BlocksOf(page)) {
      std::smatch name;
      if (tag == "toml" && std::regex_search(text, name, std::regex("^# (\\w+\\.toml)")))
        folder.Write(name[1], (Exists(name[1]) ? ReadBytes(folder / name[1].str()) : "") + text);
      EXPECT_THAT(tag, testing::AnyOf("toml", "sh", "text")) << text;
      if (tag == "text") {
        EXPECT_THAT(printed, HasSubstr(text));
        ++compared;
      }
      if (tag != "sh") continue;
      const Finished done = Execute({"sh", "-ec", text}, folder.Path());
      EXPECT_EQ(done.status, 0) << text << done.err;
      printed = done.out;
    }
    return compared;
  }
};

TEST_F(Manual, TheReadmesCommandsPrintWhatItShows) {
  EXPECT_EQ(Follow("README.md"), 1U);
  const std::string scenario = ReadBytes(InSource("examples/compare-schemes/compare.toml"));
  EXPECT_THAT(ReadBytes(InSource("README.md")), HasSubstr(scenario.substr(scenario.find('['))));
  EXPECT_TRUE(Exists("results/compare/plots/mean-fct-by-load.svg"));
}

TEST_F(Manual, TheTutorialsCommandsPrintWhatItShows) { EXPECT_GE(Follow("docs/tutorial.md"), 4U); }

TEST_F(Manual, EveryExamplePassesCheck) {
  size_t checked = 0;
  for (const auto& entry : fs::recursive_directory_iterator(InSource("examples"))) {
    if (entry.path().extension() != ".toml") continue;
    const Finished done = Run({"check", entry.path()});
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_THAT(done.err, testing::Not(HasSubstr("has no effect")));
    ++checked;
  }
  EXPECT_GT(checked, 30U);
}

TEST_F(Manual, TheHostsAgreeWithLinuxAsThePageSaysAndClassicOnesDoNot) {
  const auto judge = [](const std::string& arguments) {
    const std::string script = "import tools.linux as l, tools.judging as j; t = j.Tally(); l.run(t, " +
                               arguments + ", 0); t.conclude()";
    return Execute({"python3", "-B", "-X", "utf8", "-c", script}, InSource("."));
  };
  const Finished done = judge("l.SEEDS, ['web-search', 'incast'], ['cubic', 'newreno'], []");
  ASSERT_EQ(done.status, 0) << done.out << done.err;
  size_t rows = 0;
  for (const std::string& row : Split(done.out, '\n')) {
    if (row.find("%)") == std::string::npos) continue;
    EXPECT_TRUE(ReadBytes(InSource("docs/validation.md")).find(row) != std::string::npos) << row;
    ++rows;
  }
  EXPECT_EQ(rows, 8U);
  EXPECT_THAT(judge("1, ['web-search'], ['cubic'], ['hosts.profile=classic']").err, HasSubstr("past"));
}

TEST_F(Manual, RoceIsAsFarFromTheReferenceAsThePageSaysAndCongaWinsAsItDoesThere) {
  const char* script =
      "import tools.roce as r, tools.judging as j; t = j.Tally(); r.run(t, r.SEEDS, [], []); print(t.missed, "
      "t.within)";
  const std::string table = Succeed({"python3", "-B", "-X", "utf8", "-c", script}, InSource("."));
  EXPECT_THAT(table, testing::EndsWith("\n5 52\n"));
  std::map<std::string, double> means;
  for (const std::string& row : Split(table, '\n')) {
    if (row.find("%)") == std::string::npos && row.find("%**)") == std::string::npos) continue;
    EXPECT_TRUE(ReadBytes(InSource("docs/validation.md")).find(row) != std::string::npos) << row;
    const std::vector<std::string> cells = Split(row, '|');
    means[cells.at(1)] = std::stod(cells.at(2));
  }
  for (const char* list : {"storage-25", "storage-45"}) {
    for (const char* sizes : {"under-10kB", "10kB-100kB", "from-100kB"}) {
      const auto mean = [&](const char* scheme) {
        return means.at(fmt::format(" {}, {}: {} ", list, scheme, sizes));
      };
      EXPECT_LT(mean("conga"), std::min(mean("ecmp"), mean("letflow"))) << list << sizes;
    }
  }
}

TEST_F(Manual, EachPublishedClaimComesOutAsThePageSays) {
  const char* script =
      "import sys, pathlib, tools.reproduce as r; r.run('short', *map(pathlib.Path, sys.argv[1:]))";
  const Finished done = Execute(
      {"python3", "-B", "-X", "utf8", "-c", script, InBuild("weft"), folder / "papers"}, InSource("."));
  ASSERT_EQ(done.status, 0) << done.err;
  const std::string page = ReadBytes(InSource("results/README.md"));
  size_t same = 0;
  for (size_t at = done.out.find("\n### "); at != std::string::npos;) {
    const size_t next = done.out.find("\n### ", at + 1);
    const std::string section = done.out.substr(at, next - at);
    at = next;
    if (section.rfind("\n### 7.", 0) == 0 || section.rfind("\n### 17.", 0) == 0) continue;  // made smaller
    EXPECT_TRUE(page.find(section) != std::string::npos) << "run ./wscript reproduce, for" << section;
    ++same;
  }
  EXPECT_EQ(same, 15U);
}

TEST_F(Manual, APublishedClaimFailsWhenItsModelIsChangedEitherWay) {
  const char* script =
      "import sys, pathlib, tools.papers.self_check as c; c.changed_models(*map(pathlib.Path, sys.argv[1:]))";
  const Finished done = Execute(
      {"python3", "-B", "-X", "utf8", "-c", script, InBuild("weft"), folder / "papers"}, InSource("."));
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(done.out, HasSubstr("claims fail in both directions"));
}

TEST_F(Manual, EveryPublishedClaimFailsBeyondEitherEndOfItsTolerance) {
  const char* script = "import tools.papers.self_check as c; c.moved_figures()";
  const Finished done = Execute({"python3", "-B", "-X", "utf8", "-c", script}, InSource("."));
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(done.out, HasSubstr("claims fail beyond both ends"));
}

}  // namespace
}  // namespace weft::test
