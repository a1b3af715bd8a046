#include <csignal>
#include <filesystem>

#include "run/version.h"
#include "support/results.h"
#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

/// A folder with s.toml in it, in which commands run.
class Cli : public testing::Test {
 protected:
  Cli() { folder.Write("s.toml", "[topology]\nk = 4\n[[traffic]]\npattern = 'shift'\nsize = '50kB'\n"); }

  Finished Run(const std::vector<std::string>& words) const { return Weft(words, folder.Path()); }
  size_t EntriesIn(const std::string& name) const {
    return static_cast<size_t>(
        std::distance(fs::directory_iterator(folder / name), fs::directory_iterator()));
  }

  TempFolder folder;
};

TEST_F(Cli, OneRunPrintsWhatTheManualShows) {
  const Finished done = Run({"run", InSource("examples/compare-schemes/web-search.toml")});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(ReadBytes(InSource("docs/results.md")), HasSubstr(done.out + done.err + "```"));
  for (const char* plot : {"fct-cdf", "throughput", "link-load-cdf"}) {
    EXPECT_THAT(ReadBytes(folder / "results/web-search-arp-path/plots/" + plot + ".svg"),
                HasSubstr("arp-path on fat-tree"));
    EXPECT_THAT(ReadBytes(folder / "results/web-search-arp-path/plots/" + plot + ".pdf"),
                testing::StartsWith("%PDF"));
  }
}

TEST_F(Cli, BadInputExitsWithTwoAndWritesNothing) {
  for (const auto& [words, message] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"run", "s.toml", "--set", "topology.k=3", "--out", "out"}, "k must be even"},
           {{"run", "s.toml", "--seed", "-1"}, "negative"},
           {{"run", "none.toml"}, "none.toml: cannot be read: No such file"},
           {{"run", "."}, "cannot be read: Is a directory"},
           {{"run", "s.toml", "--out", "s.toml", "--force"}, "this is a file"},
           {{"run", "s.toml", "--out", ".", "--forse"}, "did you mean \"--force\"?"},
           {{"chek", "s.toml"}, "did you mean \"check\"?"},
           {{"topo", "s.toml", "--export", "x.png"}, "must end in .graphml, .dot or .svg"},
           {{"reference", "--completion", "csh"}, "bash,zsh,fish"},
           {{"reference", "--man", "--schema"}, "excludes"},
           {{"run"}, "SCENARIO is required"}}) {
    const Finished done = Run(words);
    EXPECT_EQ(done.status, 2) << message;
    EXPECT_THAT(done.err, HasSubstr(message));
    EXPECT_EQ(done.out, "");
    EXPECT_EQ(EntriesIn("."), 1U);
  }
}

TEST_F(Cli, TheVersionIsOnTheFirstLineAndTheLoadedNs3OnTheSecond) {
  const fs::path library = Ns3Library();
  EXPECT_EQ(Run({"--version"}).out,
            fmt::format("weft {}\nns-{}, loaded from {}\n", Version(), Ns3Version(), library.string()));
  fs::copy(library, folder.Path());
  const fs::path copy = fs::canonical(folder.Path()) / library.filename();
  EXPECT_THAT(Succeed({"env", "LD_PRELOAD=" + copy.string(), InBuild("weft"), "--version"}),
              HasSubstr(copy.string()));
}

TEST_F(Cli, EarlierResultsAreKeptUnlessForced) {
  ASSERT_EQ(Run({"run", "s.toml", "--out", "out", "--set", "output.pcap=['h1']"}).status, 0);
  folder.Write("out/notes.txt", "mine");
  EXPECT_EQ(Run({"run", "s.toml", "--out", "out", "--seed", "2"}).status, 2);
  EXPECT_EQ(Results(folder / "out")["/seed"], 1);
  const Finished forced =
      Run({"run", "s.toml", "--out", "out", "--seed", "2", "--force", "--no-report", "--quiet"});
  EXPECT_EQ(std::tuple(forced.status, forced.out, forced.err), std::tuple(0, "", ""));
  EXPECT_EQ(Results(folder / "out")["/seed"], 2);
  EXPECT_FALSE(fs::exists(folder / "out/pcap") || fs::exists(folder / "out/plots"));
  EXPECT_EQ(ReadBytes(folder / "out/notes.txt"), "mine");

  folder.Write("mine/scenario.toml", "topology = {k = 4}");
  EXPECT_EQ(Run({"run", "mine/scenario.toml", "--out", "mine", "--force"}).status, 2);
  for (int i = 0; i < 2; ++i) EXPECT_EQ(Run({"run", "s.toml", "--no-report"}).status, 0);
  EXPECT_TRUE(fs::exists(folder / "results/s-arp-path-2/summary.json"));
}

TEST_F(Cli, AnInterruptedRunLeavesReadableResults) {
  Process run(EndlessRunInto("out"), folder.Path());
  ASSERT_TRUE(Eventually([&] { return IsSimulating(folder / "out"); }));
  run.Signal(SIGINT);
  const Finished done = run.Wait();
  EXPECT_EQ(done.status, 130);
  EXPECT_THAT(done.err, HasSubstr("interrupted"));
  const Results results(folder / "out");
  EXPECT_EQ(results.summary.at("/status"), "interrupted");
  EXPECT_EQ(results["/flows/unfinished"], 16);
  EXPECT_FALSE(fs::exists(folder / "out/plots"));
}

TEST_F(Cli, ARunThatIsInterruptedBeforeTimeZeroKeepsTheEarlierResults) {
  ASSERT_EQ(Run({"run", "s.toml", "--out", "out", "--no-report"}).status, 0);
  const auto before = FilesOf(folder / "out");
  const size_t entries = EntriesIn("out");
  Process run({InBuild("weft"), "run", "s.toml", "--out", "out", "--force", "--set", "topology.k=32", "--set",
               "forwarding.scheme=link-state"},
              folder.Path());
  ASSERT_TRUE(Eventually([&] { return EntriesIn("out") > entries; }));
  run.Signal(SIGTERM);
  const Finished done = run.Wait();
  EXPECT_EQ(done.status, 130);
  EXPECT_THAT(done.err, HasSubstr("interrupted before time 0"));
  EXPECT_EQ(EntriesIn("out"), entries);
  EXPECT_TRUE(FilesOf(folder / "out") == before);
}

TEST_F(Cli, EachCommandSaysWhatItTookAFileFor) {
  folder.Write("net.txt", "h1 s1\nh2 s1\n");
  folder.Write("list.csv", "src,dst,size\nh1,h2,1000\n");
  folder.Write("f.toml", "topology = {kind = 'file', path = 'net.txt'}\ntraffic = [{file = 'list.csv'}]\n");
  const auto expectBoth = [](const std::string& text) {
    EXPECT_THAT(text, HasSubstr("net.txt: an edge list with 3 nodes and 2 links"));
    EXPECT_THAT(text, HasSubstr("list.csv: a CSV flow list with 1 flow"));
  };
  expectBoth(Run({"run", "f.toml", "--no-report"}).out);
  expectBoth(Run({"check", "f.toml"}).out);
  expectBoth(Run({"sweep", "f.toml", "--no-report", "--set", "sweep.seed=[1, 2]"}).err);
}

TEST_F(Cli, AStormEndsWithAMessage) {
  for (const char* topology : {"topology={k=8}", "topology={kind='ring'}"}) {
    const Finished done = Run({"run", "s.toml", "--out", "out", "--force", "--set", topology, "--set",
                               "forwarding.arp-path.lock_time=1ns"});
    EXPECT_EQ(done.status, 1);
    EXPECT_THAT(done.err, testing::AllOf(HasSubstr("broadcast storm"), HasSubstr("lock_time")));
    const Results results(folder / "out");
    EXPECT_EQ(results.summary.at("/interrupted_by"), "storm");
    EXPECT_LE(results["/frames/in_flight"], 103 * 2 * results["/topology/links"]);
  }
}

TEST_F(Cli, AnUnreachableHostEndsWithAMessage) {
  folder.Write(
      "apart.toml",
      "topology = {kind = 'custom', hosts = ['h1', 'h2', 'h3'], links = [['h1', 'a'], ['h2', 'b']]}\n"
      "traffic = [{pattern = 'all-to-all', size = '1MB'}, {kind = 'udp', pattern = 'all-to-all', size = "
      "'1MB'}, {kind = 'ping', pattern = 'all-to-all'}]");
  for (const char* scheme : {"forwarding.scheme=arp-path", "forwarding.scheme=ecmp"}) {
    for (const char* arp : {"hosts.arp=dynamic", "hosts.arp=static"}) {
      const Finished done =
          Run({"run", "apart.toml", "--out", "out", "--force", "--no-report", "--set", scheme, "--set", arp});
      EXPECT_EQ(done.status, 0);
      EXPECT_THAT(done.err, HasSubstr("18 of 18 flows failed; in flow 1 nothing from \"h1\" reached \"h2\""));
      EXPECT_EQ(Results(folder / "out")["/simulated_s"], 180);
    }
  }
}

TEST_F(Cli, AFolderNameIsNeverRun) {
  const std::string name = "a 'b' \"c\" `touch x` $(touch y)\nsystem 'touch z'";
  ASSERT_EQ(Run({"run", "s.toml", "--out", name}).status, 0);
  EXPECT_EQ(EntriesIn("."), 2U);
  EXPECT_EQ(EntriesIn(name + "/plots"), 20U);
}

TEST_F(Cli, WithoutGnuplotTheResultsAreStillWritten) {
  const Finished done =
      Execute({"env", "PATH=/nonexistent", InBuild("weft"), "run", "s.toml", "--out", "out"}, folder.Path());
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, HasSubstr("gnuplot is not installed"));
  EXPECT_TRUE(Results(folder / "out").AllCompleted());
}

TEST_F(Cli, CheckAndTopoPrintWhatTheyFind) {
  EXPECT_THAT(Run({"check", "s.toml", "--set", "hosts.min_rto=3ms", "--set", "format=1"}).out,
              HasSubstr("syn_timeout = \"3ms\"\n"));
  EXPECT_THAT(Run({"topo", "--set", "topology.k=6", "s.toml", "--json", "--export", "t.svg"}).out,
              HasSubstr("\"hosts\": 54,"));
  EXPECT_THAT(ReadBytes(folder / "t.svg"), HasSubstr(">core9<"));
}

TEST_F(Cli, AnalyzePrintsATableOrJson) {
  const std::string example = InSource("examples/schemes/encoded-path.toml");
  EXPECT_THAT(Weft({"analyze", example}).out, HasSubstr("slickflow"));
  EXPECT_THAT(Weft({"analyze", example, "--json", "--set", "topology.k=6"}).out, HasSubstr("\"hosts\": 54"));
  EXPECT_EQ(Weft({"analyze", example, "--set", "topology.k=3"}).status, 2);
}

}  // namespace
}  // namespace weft::test
