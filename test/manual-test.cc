// The manual's commands, links and figures are those of the product.

#include "support/manual.h"

#include <cmath>
#include <regex>
#include <set>

namespace weft::test {
namespace {

namespace fs = std::filesystem;

/// The first group of each match.
std::vector<std::string> MatchesIn(const std::string& text, const std::regex& pattern) {
  return {std::sregex_token_iterator(text.begin(), text.end(), pattern, 1), std::sregex_token_iterator()};
}

/// The lines of a page that are not in a fenced block.
std::vector<std::string> ProseOf(const fs::path& page) {
  std::vector<std::string> prose;
  bool within = false;
  for (const std::string& line : Split(ReadBytes(page), '\n')) {
    const size_t indent = line.find_first_not_of(' ');
    if (indent != std::string::npos && line.compare(indent, 3, "```") == 0) {
      within = !within;
    } else if (!within) {
      prose.push_back(line);
    }
  }
  return prose;
}

/// As the usual viewers of Markdown make them: lower case, hyphens for spaces, no other punctuation, and a
/// number after a heading that is repeated.
std::set<std::string> AnchorsOf(const fs::path& page) {
  static const std::regex dropped(R"(^#+ |\]\([^)]*\)|[!-,./:-@\[-^`{-~])");
  std::set<std::string> anchors;
  for (const std::string& line : ProseOf(page)) {
    if (line.rfind('#', 0) != 0) continue;
    std::string anchor = std::regex_replace(line, dropped, "");
    for (char& c : anchor) c = c == ' ' ? '-' : static_cast<char>(std::tolower(static_cast<uint8_t>(c)));
    std::string unique = anchor;
    for (int n = 1; !anchors.insert(unique).second; ++n) unique = fmt::format("{}-{}", anchor, n);
  }
  return anchors;
}

/// The relative links of a page that lead nowhere, and the paths in `root`/examples that it names in vain.
std::vector<std::string> DeadEndsOf(const fs::path& page, const fs::path& root) {
  static const std::regex code("`[^`]*`");
  static const std::regex link(R"(\]\(([^): ]+)\))");
  // A path with a wildcard stands for its folder.
  static const std::regex example(R"((?:^|[^\w/.-])(examples/(?:[\w./-]*[\w/](?![\w./-]*\*)|[\w./-]*/)))");
  std::vector<std::string> dead;
  for (const std::string& line : ProseOf(page)) {
    if (line.find("](") == std::string::npos) continue;
    for (const std::string& target : MatchesIn(std::regex_replace(line, code, ""), link)) {
      const size_t hash = target.find('#');
      const fs::path file = hash == 0 ? page : page.parent_path() / target.substr(0, hash);
      if (!fs::exists(file) ||
          (hash != std::string::npos && AnchorsOf(file).count(target.substr(hash + 1)) == 0))
        dead.push_back(target);
    }
  }
  for (const std::string& line : Split(ReadBytes(page), '\n')) {
    if (line.find("examples/") == std::string::npos) continue;
    for (const std::string& path : MatchesIn(line, example)) {
      if (!fs::exists(root / path)) dead.push_back(path);
    }
  }
  return dead;
}

class Manual : public ManualTest {};

TEST_F(Manual, TheReadmesCommandsPrintWhatItShows) {
  std::vector<FencedBlock> blocks = BlocksOf("README.md");
  // One short experiment stands for all, which take minutes and have tests of their own below.
  for (FencedBlock& block : blocks)
    block.text = std::regex_replace(block.text, std::regex("wscript reproduce"), "$& --experiment 9");
  EXPECT_EQ(Follow(blocks), 1U);
  const std::string scenario = ReadBytes(InSource("examples/compare-schemes/compare.toml"));
  EXPECT_THAT(ReadBytes(InSource("README.md")), HasSubstr(scenario.substr(scenario.find('['))));
  EXPECT_TRUE(Exists("results/compare/plots/mean-fct-by-load.svg"));
}

/// The greatest deviation in the rows of the validation page that match, in percent and rounded up. A row has
/// one in brackets for each column, and `columns` chooses among them.
int WorstDeviation(const std::string& rows, const std::vector<size_t>& columns) {
  const std::regex chosen(rows);
  const std::regex deviation(R"([-+]([\d.]+)%)");
  double worst = 0;
  for (const std::string& row : Split(ReadBytes(InSource("docs/validation.md")), '\n')) {
    if (!std::regex_search(row, chosen)) continue;
    for (const size_t column : columns)
      worst = std::max(worst, std::stod(MatchesIn(row, deviation).at(column)));
  }
  return static_cast<int>(std::ceil(worst));
}

TEST_F(Manual, TheReadmesFiguresAreThoseOfThePagesBehindIt) {
  const std::string readme = std::regex_replace(ReadBytes(InSource("README.md")), std::regex("\\s+"), " ");
  const auto expectSaid = [&](const std::string& text) {
    EXPECT_TRUE(readme.find(text) != std::string::npos) << text;
  };
  expectSaid(fmt::format("within {}% for flows up to 1 MB, and within {}% for larger flows",
                         WorstDeviation("(cubic|newreno): (to 100 kB|100 kB to 1 MB)", {0, 2}),
                         WorstDeviation("(cubic|newreno): over 1 MB", {0, 2})));
  expectSaid(fmt::format("within {}% at a load of 0.25, and within {}% at 0.45",
                         WorstDeviation("^\\| storage-25, ", {0}), WorstDeviation("^\\| storage-45, ", {0})));

  std::smatch counts;
  const std::string papers = ReadBytes(InSource("results/README.md"));
  ASSERT_TRUE(
      std::regex_search(papers, counts, std::regex(R"(sets (\d+) published claims.*? with (\d+) of)")));
  expectSaid(fmt::format("agrees with {} of the {} claims", counts.str(2), counts.str(1)));

  const std::vector<std::string> rows =
      MatchesIn(ReadBytes(InSource("README.md")), std::regex(R"((\n\| `[\w-]+` \|.*±.*\|))"));
  EXPECT_EQ(rows.size(), 4U);
  for (const std::string& row : rows)
    EXPECT_TRUE(ReadBytes(InSource("results/comparison.md")).find(row) != std::string::npos) << row;
}

TEST_F(Manual, TheTutorialsCommandsPrintWhatItShows) { EXPECT_GE(Follow(BlocksOf("docs/tutorial.md")), 4U); }

TEST_F(Manual, EveryExamplePassesCheck) {
  size_t checked = 0;
  for (const auto& entry : fs::recursive_directory_iterator(InSource("examples"))) {
    // The scenario in own-idea needs the program that its recipe builds, and is run with that.
    if (entry.path().extension() != ".toml" || entry.path().parent_path().filename() == "own-idea") continue;
    const Finished done = Run({"check", entry.path()});
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_THAT(done.err, testing::Not(HasSubstr("has no effect")));
    ++checked;
  }
  EXPECT_GT(checked, 30U);
}

TEST_F(Manual, EveryLinkAndEveryPathOfAnExampleLeadsSomewhere) {
  std::vector<fs::path> pages{InSource("README.md"), InSource("CONTRIBUTING.md"),
                              InSource("examples/README.md")};
  const auto add = [&](auto entries) {
    for (const auto& entry : entries) {
      if (entry.path().extension() == ".md") pages.push_back(entry.path());
    }
  };
  add(fs::directory_iterator(InSource("results")));
  add(fs::recursive_directory_iterator(InSource("docs")));
  EXPECT_GT(pages.size(), 50U);
  for (const fs::path& page : pages) EXPECT_THAT(DeadEndsOf(page, InSource(".")), testing::IsEmpty()) << page;
}

TEST_F(Manual, ADeadLinkAnchorOrPathIsFound) {
  folder.Write("docs/b.md", "# The `flows.csv` file\n## Twice\n## Twice\n```\n# comment\n```\n");
  folder.Write("docs/a.md",
               "# Top\n[a](#top) [b](b.md#the-flowscsv-file) [c](b.md#twice-1) [d](../examples) `x[0](y)`\n"
               "[e](#bottom) ![f](c.svg) [g](b.md#comment) [h](b.md#twice-2) [i](https://example.invalid)\n"
               "See examples/compare.toml. `examples/ns3/br*.cc`, `build/examples/x`, `examples/no/*.toml`\n"
               "```\nweft run examples/none.toml\n```\n");
  EXPECT_THAT(DeadEndsOf(folder / "docs/a.md", folder.Path()),
              testing::ElementsAre("#bottom", "c.svg", "b.md#comment", "b.md#twice-2", "examples/no/",
                                   "examples/none.toml"));
}

TEST_F(Manual, TheIndexOfExamplesHasEveryFolder) {
  const std::string index = ReadBytes(InSource("examples/README.md"));
  for (const auto& entry : fs::directory_iterator(InSource("examples"))) {
    if (!entry.is_directory() || entry.is_symlink()) continue;
    EXPECT_THAT(index, HasSubstr("](" + entry.path().filename().string() + ")"));
  }
}

TEST_F(Manual, TheCitationHasTheProgramsVersion) {
  const Words words = Split(Split(Run({"--version"}).out, '\n').at(0));
  EXPECT_EQ(words.at(0), "weft");
  EXPECT_THAT(ReadBytes(InSource("CITATION.cff")), HasSubstr("\nversion: \"" + words.at(1) + "\"\n"));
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
    if (section.rfind("\n### 7.", 0) == 0) continue;  // made smaller
    EXPECT_TRUE(page.find(section) != std::string::npos) << "run ./wscript reproduce, for" << section;
    ++same;
  }
  EXPECT_EQ(same, 15U);
}

TEST_F(Manual, TheComparisonsPageFollowsFromRunsThatRepeat) {
  const char* script =
      "import sys, pathlib, tools.comparison.command as c, tools.papers.lab as l; "
      "c.confirm(l.Lab(*map(pathlib.Path, sys.argv[1:]), 'short'), False, ['arp-path', 'slickflow'])";
  const Finished done = Execute(
      {"python3", "-B", "-X", "utf8", "-c", script, InBuild("weft"), folder / "papers"}, InSource("."));
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_TRUE(done.out == ReadBytes(InSource("results/comparison.md"))) << "run ./wscript reproduce";
}

TEST_F(Manual, EveryClaimOfTheComparisonFailsWhenAValueBehindItIsWrong) {
  const char* script = "import tools.comparison.self_check as c; c.spoiled_values()";
  EXPECT_THAT(Succeed({"python3", "-B", "-X", "utf8", "-c", script}, InSource(".")),
              HasSubstr("claims of the comparison fail in both directions"));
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
