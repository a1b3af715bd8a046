// The man page and the completions, as groff and the shells read them.

#include <set>

#include "support/results.h"

namespace weft::test {
namespace {

class Completion : public testing::Test {
 protected:
  using Offers = std::set<std::string>;

  Completion() {
    for (const char* name : {"my run.toml", "notes.txt", "made/runs.csv"}) folder.Write(name, "");
  }

  std::string ScriptFor(const std::string& shell) const {
    return scripts.Write("_weft", Weft({"reference", "--completion", shell}).out);
  }

  static Offers LinesOf(const std::string& text) {
    Offers offers;
    for (const std::string& line : Split(text, '\n')) offers.insert(line.substr(0, line.find('\t')));
    offers.erase("");
    return offers;
  }

  /// What bash offers for the last of the words, which are split as bash splits them.
  Offers InBash(std::vector<std::string> words) const {
    words.insert(words.begin(), {"bash", "-uc", R"sh(
        source "$0"
        COMP_WORDS=(weft "$@") COMP_CWORD=$#
        word=${COMP_WORDS[-1]}
        read -r _ _ function _ < <(complete -p weft)
        "$function" weft "${word#=}" "${COMP_WORDS[-2]}"
        printf '%s\n' "${COMPREPLY[@]}")sh",
                                 ScriptFor("bash")});
    return LinesOf(Succeed(words, folder.Path()));
  }

  TempFolder folder;
  TempFolder scripts;
};

TEST_F(Completion, BashOffersCommandsOptionsChoicesAndFiles) {
  EXPECT_EQ(InBash({""}), (Offers{"run", "check", "topo", "analyze", "sweep", "report", "reference"}));
  EXPECT_EQ(InBash({"--v"}), Offers{"--version"});
  EXPECT_EQ(InBash({"run", "s.toml", "--s"}), (Offers{"--set", "--seed", "--scheduler"}));
  EXPECT_EQ(InBash({"reference", ""}), (Offers{"--help", "--schema", "--man", "--completion"}));
  EXPECT_EQ(InBash({"sweep", "--on", ""}), (Offers{"local", "slurm"}));
  EXPECT_EQ(InBash({"sweep", "--on", "="}), (Offers{"local", "slurm"}));
  EXPECT_EQ(InBash({"sweep", "--on", "=", "s"}), Offers{"slurm"});
  EXPECT_EQ(InBash({"run", "--force", ""}), (Offers{"my run.toml", "made"}));
  EXPECT_EQ(InBash({"run", "--out", "m"}), Offers{"made"});
  EXPECT_EQ(InBash({"report", "made", ""}), Offers{"made"});
  EXPECT_EQ(InBash({"topo", "--export", "n"}), Offers{"notes.txt"});
  EXPECT_EQ(InBash({"run", "--seed", ""}), Offers{});
  EXPECT_EQ(InBash({"run", "--set", "seed", "="}), Offers{});
}

TEST_F(Completion, FishOffersThemToo) {
  REQUIRE_JUDGE("fish", "--version");
  const auto offers = [&](const std::string& line) {
    return LinesOf(
        Succeed({"env", "HOME=" + scripts.Path(), "fish", "-c",
                 "function weft; end; source $argv[1]; complete -C $argv[2]", ScriptFor("fish"), line},
                folder.Path()));
  };
  EXPECT_EQ(offers("weft re"), (Offers{"report", "reference"}));
  EXPECT_EQ(offers("weft run --sch"), Offers{"--scheduler"});
  EXPECT_EQ(offers("weft sweep --on "), (Offers{"local", "slurm"}));
  EXPECT_EQ(offers("weft report m"), Offers{"made/"});
  EXPECT_THAT(offers("weft run "), testing::Contains("my run.toml"));
}

TEST_F(Completion, ZshCompletesALineOnATerminal) {
  REQUIRE_JUDGE("zsh", "--version");
  ScriptFor("zsh");
  const std::string typed = Succeed({"timeout", "60", "zsh", "-fc", R"sh(
      zmodload zsh/zpty
      zpty shell zsh -f
      zpty -w shell "fpath=($0 \$fpath); autoload compinit; compinit -u -D"
      zpty -w shell 'weft() { print -r GOT$#: $*; }; print READY$#'
      zpty -r shell seen '*READY0*'
      zpty -w shell $'weft sw\t--on sl\t--qu\tmy\t'
      zpty -r shell seen $'*GOT[0-9]*\n'
      print -r $seen)sh",
                                     scripts.Path()},
                                    folder.Path());
  EXPECT_THAT(typed, HasSubstr("GOT5: sweep --on slurm --quiet my run.toml"));
}

TEST(ManPage, FormatsWithNoWarningAndHasEveryOptionOfTheHelp) {
  REQUIRE_JUDGE("groff", "--version");
  const TempFolder folder;
  const std::string page = folder.Write("weft.1", Weft({"reference", "--man"}).out);
  const Finished shown = Execute({"groff", "-man", "-ww", "-Tascii", "-P-cbou", page});
  EXPECT_EQ(std::pair(shown.status, shown.err), std::pair(0, std::string()));
  for (const std::string command : {"run", "check", "topo", "analyze", "sweep", "report", "reference"}) {
    const size_t start = shown.out.find("\n   weft " + command + "\n");
    ASSERT_NE(start, std::string::npos) << command;
    const std::string part = shown.out.substr(start, shown.out.find("\n   weft ", start + 1) - start);
    for (const std::string& word : Split(Weft({command, "--help"}).out)) {
      if (word.rfind("--", 0) != 0) continue;
      EXPECT_THAT(part, HasSubstr(word.substr(0, word.find_first_of(",;\n"))));
    }
  }
  EXPECT_THAT(shown.out,
              testing::AllOf(HasSubstr("--on local|slurm"), HasSubstr("weft report [OPTIONS] DIR..."),
                             testing::Not(HasSubstr("weft task"))));
}

}  // namespace
}  // namespace weft::test
