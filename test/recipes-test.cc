// Each recipe of docs/recipes.md works when its commands are pasted into a fresh clone.

#include <set>

#include "support/manual.h"
#include "support/mock-controller.h"
#include "support/slurm.h"

namespace weft::test {
namespace {

constexpr const char* kRecipesPage = "docs/recipes.md";

class Recipe : public ManualTest {
 protected:
  static std::vector<FencedBlock> BlocksUnder(const std::string& heading) {
    std::vector<FencedBlock> blocks;
    for (const FencedBlock& block : BlocksOf(kRecipesPage)) {
      if (block.heading == heading) blocks.push_back(block);
    }
    EXPECT_FALSE(blocks.empty()) << heading;
    return blocks;
  }

  /// Each file under results/ that the recipe tells the reader to open.
  void ExpectTheFilesNamedUnder(const std::string& heading) const {
    const std::string page = ReadBytes(InSource(kRecipesPage));
    const size_t begin = page.find("# " + heading + "\n");
    size_t named = 0;
    for (const std::string& code : Split(page.substr(begin, page.find("\n##", begin) - begin), '`')) {
      if (code.rfind("results/", 0) != 0) continue;
      EXPECT_TRUE(Exists(code)) << code;
      ++named;
    }
    EXPECT_GT(named, 0U);
  }

  void FollowAndLook(const std::string& heading, size_t outputs) const {
    EXPECT_EQ(Follow(BlocksUnder(heading)), outputs);
    ExpectTheFilesNamedUnder(heading);
  }
};

TEST_F(Recipe, ThePageHasNoCommandsButThoseThatAreTestedHere) {
  std::set<std::string> headings;
  for (const FencedBlock& block : BlocksOf(kRecipesPage)) headings.insert(block.heading);
  EXPECT_THAT(headings, testing::UnorderedElementsAre("Compare two schemes", "Fail a link",
                                                      "Replay my HPCC files", "Try my own idea",
                                                      "Use my own controller", "Write my own ns-3 program",
                                                      "With Slurm", "With any scheduler, or none"));
}

TEST_F(Recipe, CompareTwoSchemes) {
  FollowAndLook("Compare two schemes", 1);
  EXPECT_TRUE(Exists("results/conga/runs/conga_seed-5"));
}

TEST_F(Recipe, FailALink) { FollowAndLook("Fail a link", 2); }

TEST_F(Recipe, ReplayHpccFiles) {
  FollowAndLook("Replay my HPCC files", 1);
  const Results run(folder / "results/hpcc");
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_GT(run.Flow()["acked_fct_s"], run.Flow()["fct_s"]);
}

TEST_F(Recipe, TryABalancerInScratch) { FollowAndLook("Try my own idea", 1); }

TEST_F(Recipe, UseAnOutsideController) {
  REQUIRE_JUDGE("osken-manager", "--version");
  // Another program may be listening on OpenFlow's own port.
  const std::string port = FreePort();
  const auto move = [&](const std::string& text) {
    return std::regex_replace(text, std::regex("6653"), port);
  };
  const std::string scenario = "examples/own-controller/outside.toml";
  folder.Write(scenario, move(ReadBytes(folder / scenario)));
  std::vector<FencedBlock> blocks = BlocksUnder("Use my own controller");
  for (FencedBlock& block : blocks) block.text = move(block.text);
  EXPECT_EQ(Follow(blocks), 1U);
  ExpectTheFilesNamedUnder("Use my own controller");
  EXPECT_THAT(ReadBytes(folder / "results/controller/control.csv"), HasSubstr("flow_mod"));
}

TEST_F(Recipe, WriteAnNs3Program) { EXPECT_EQ(Follow(BlocksUnder("Write my own ns-3 program")), 1U); }

TEST_F(Recipe, RunInShards) { FollowAndLook("With any scheduler, or none", 1); }

using RecipeOnSlurm = OnSlurm<Recipe>;

TEST_F(RecipeOnSlurm, GivesTheSameTableAsOneMachine) {
  ASSERT_NO_FATAL_FAILURE(Start(""));
  Follow(BlocksUnder("With Slurm"));
  ASSERT_EQ(Run({"sweep", "examples/cluster/many-seeds.toml", "--out", "here", "--no-report"}).status, 0);
  Drain();
  ExpectTheFilesNamedUnder("With Slurm");
  EXPECT_EQ(ReadBytes(folder / "results/slurm/runs.csv"), ReadBytes(folder / "here/runs.csv"));
}

}  // namespace
}  // namespace weft::test
