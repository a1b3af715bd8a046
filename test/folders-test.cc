// Weft replaces or deletes only what it wrote, and never an input. Finished work is not lost.

#include <csignal>
#include <set>

#include "report/folder/digest.h"
#include "report/folder/draft-folder.h"
#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

class Folders : public StudyTest {
 protected:
  static constexpr const char* kTiny =
      "topology = {kind = 'line'}\ntraffic = [{pattern = 'shift', size = '10kB'}]\n";

  Folders() {
    folder.Write("s.toml", kTiny);
    folder.Write("a.toml", std::string(kTiny) + "sweep.seed = [1, 2]\n");
    folder.Write("b.toml", std::string(kTiny) + "sweep.'forwarding.scheme' = ['ecmp', 'rstp']\n");
  }

  void Do(const Words& words) const {
    const Finished done = Run(words);
    EXPECT_EQ(done.status, 0) << done.err;
  }

  /// Expects the command to change nothing at all.
  void ExpectRefusal(const Words& words, const std::string& message) const {
    const auto before = FilesOf(folder.Path());
    const Finished done = Run(words);
    EXPECT_EQ(done.status, 2) << message;
    EXPECT_THAT(done.err, HasSubstr(message));
    EXPECT_TRUE(FilesOf(folder.Path()) == before) << message;
  }

  std::string Text(const std::string& name) const { return ReadBytes(folder / name); }
  void CopyReleased(const std::string& name) const {
    fs::copy(InSource("test/released/0.1/" + name), folder / name, fs::copy_options::recursive);
  }
};

TEST_F(Folders, ForceReplacesNoInputAndDeletesNoFileOfTheUsers) {
  folder.Write("my.toml", "topology = {kind = 'file', path = 'links.csv'}\ntraffic = [{file = 'flows.csv'}]");
  folder.Write("links.csv", "source,target,rate_mbps\ns1,s2,100\n");
  folder.Write("flows.csv", "src,dst,size_bytes,start_ms\nh1,h2,2000,0\n");
  folder.Write("events.csv", "the user's own file\n");
  ExpectRefusal({"run", "my.toml", "--out", ".", "--force"},
                "links.csv: this would be replaced, but it is an input");

  // A file that has the name of a table is neither deleted nor read as that table.
  folder.Write("out/events.csv", "the user's own file\n");
  folder.Write("out/telemetry.csv", "the user's own file\n");
  const Finished done = Run({"run", "my.toml", "--out", "out", "--force"});
  EXPECT_EQ(std::pair(done.status, done.err), std::pair(0, std::string()));
  EXPECT_EQ(Text("out/events.csv"), "the user's own file\n");
}

TEST_F(Folders, AFileOfWeftsOwnIsSafeWhileItIsAnInput) {
  folder.Write("net.txt", "s1 s2\n");
  Do({"run", "s.toml", "--out", "out", "--no-report", "--set", "topology={kind='file',path='net.txt'}"});
  fs::create_symlink("out/scenario.toml", folder / "out.toml");
  fs::create_hard_link(folder / "out/flows.csv", folder / "hard.csv");
  fs::create_directory_symlink("out", folder / "alias");
  const auto refused = [&](const std::string& scenario, const std::string& setting, const std::string& file) {
    ExpectRefusal({"run", scenario, "--out", "alias", "--force", "--set", setting},
                  file + ": this would be replaced, but it is an input");
  };
  refused("out/scenario.toml", "seed=2", "scenario.toml");
  refused("out.toml", "topology={kind='line'}", "scenario.toml");
  refused("s.toml", "traffic=[{file='hard.csv'}]", "flows.csv");

  // The same bytes need no replacing, and a copy that the next run has no use for stays while it is read.
  Do({"run", "out/scenario.toml", "--out", "out", "--force", "--no-report"});
  fs::create_symlink("out/inputs/net.txt", folder / "other.txt");
  Do({"run", "s.toml", "--out", "out", "--force", "--no-report", "--set",
      "topology={kind='file',path='other.txt'}"});
  EXPECT_EQ(Text("out/inputs/net.txt"), "s1 s2\n");
}

TEST_F(Folders, ARuleFileIsAnInputToo) {
  // The sweep copies it, and a sweep that reads the copy has no more use for it under that name.
  const std::string scenario = std::string(kTiny) + "forwarding.scheme = 'openflow'\nsweep.seed = [1]\n";
  folder.Write("first.txt", "actions=flood\n");
  folder.Write("s.toml", scenario + "rule = [{file = 'first.txt'}]");
  TableOf("out");
  fs::create_symlink("out/inputs/first.txt", folder / "second.txt");
  folder.Write("s.toml", scenario + "rule = [{file = 'second.txt'}]");
  TableOf("out");
  EXPECT_EQ(Text("second.txt"), "actions=flood\n");
}

TEST_F(Folders, CopiedAndEditedPlotsStay) {
  Do({"run", "s.toml", "--out", "out", "--set", "output.pcap=['h1']"});
  const std::string script = Text("out/plots/fct-cdf.gp");
  folder.Write("out/plots/mine.gp", script);
  folder.Write("out/plots/fct-cdf.gp", script + "# edited\n");
  folder.Write("out/report.html", "edited");
  fs::copy(folder / "out/pcap/h1.pcap", folder / "out/pcap/mine.pcap");
  const Finished done = Run({"run", "s.toml", "--out", "out", "--force", "--seed", "2"});
  EXPECT_THAT(done.err, HasSubstr("is in plots/fct-cdf-2.gp"));
  EXPECT_THAT(done.out, HasSubstr("out/report-2.html"));
  EXPECT_EQ(Text("out/plots/mine.gp") + Text("out/plots/fct-cdf.gp") + Text("out/report.html"),
            script + script + "# edited\nedited");
  EXPECT_TRUE(Exists("out/pcap/mine.pcap") && !Exists("out/pcap/h1.pcap"));
  folder.Write("out/flows.csv", Text("out/flows.csv") + "\n");
  ExpectRefusal({"run", "s.toml", "--out", "out", "--force"},
                "flows.csv: this would be replaced, but it has been changed");
}

TEST_F(Folders, AForeignSummaryOrStudyMakesNoFolderWefts) {
  Do({"run", "s.toml", "--out", "run", "--no-report"});
  Do({"sweep", "a.toml", "--out", "study", "--no-report"});
  for (const std::string& summary : {std::string("{}"), Text("run/summary.json")}) {
    folder.Write("mine/summary.json", summary);
    folder.Write("mine/flows.csv", Text("run/flows.csv"));
    ExpectRefusal({"run", "s.toml", "--out", "mine", "--force"}, "mine/summary.json: this would be replaced");
  }
  folder.Write("other/scenario.toml", "mine");
  folder.Write("other/study.json", "{}");
  ExpectRefusal({"sweep", "a.toml", "--out", "other", "--force"}, "this is not from a sweep");
  folder.Write("other/study.json", Text("study/study.json"));
  folder.Write("other/.lock", "");
  ExpectRefusal({"sweep", "a.toml", "--out", "other", "--force"},
                "other/scenario.toml: this would be replaced");
  ExpectRefusal({"run", "s.toml", "--out", "study", "--force"}, "holds a study");

  fs::copy(folder / "study/study.json", folder / "run");
  EXPECT_THAT(Run({"report", "run", "--no-report"}).out, HasSubstr("4 of 4 completed"));
  folder.Write("run/.weft-files", Text("run/.weft-files") + "0000000000000000 \"study.json\"\n");
  ExpectRefusal({"run", "s.toml", "--out", "run", "--force"}, "this is not such a list");
}

TEST_F(Folders, ThoseOfTheFirstReleaseAreRecognisedFileByFile) {
  CopyReleased("run");
  const std::string heading = "# Run `gnuplot old.gp` in this folder to draw the figure again.\n";
  folder.Write("run/plots/old.gp", heading);
  const Words mine{"run/plots/mine.gp", "run/inputs/mine.txt", "run/pcap/h1.pcap", "run/routes.csv"};
  for (const std::string& name : mine) folder.Write(name, heading);
  Do({"run", "s.toml", "--out", "run", "--force", "--no-report"});
  for (const std::string& name : mine) {
    EXPECT_EQ(Text(name), heading);
    fs::remove(folder / name);
  }
  Do({"run", "s.toml", "--out", "fresh", "--no-report"});
  EXPECT_TRUE(FilesOf(folder / "run") == FilesOf(folder / "fresh"));

  CopyReleased("sweep");
  const auto before = FilesOf(folder / "sweep");
  Do({"sweep", "a.toml", "--out", "sweep", "--no-report"});
  for (const std::string name : {"scenario.toml", "inputs/sizes.txt", "runs.csv", "percentiles.csv"})
    EXPECT_EQ(Text("sweep/superseded/study~1/" + name), before.at(name));
  EXPECT_FALSE(Exists("sweep/inputs"));
}

TEST_F(Folders, AKilledRunLeavesNothingInTheWayAndALivingOneKeepsOthersOut) {
  for (const std::string out : {"out", "results/s-arp-path"}) {
    Words words{"run", "s.toml", "--no-report"};
    if (out == "out") words.insert(words.end(), {"--out", out});
    Words endless = WithOwnPrograms(words);
    endless.insert(endless.end(), {"--set", "traffic.1.size=1TB"});
    Process run(endless, folder.Path());
    ASSERT_TRUE(Eventually([&] { return FilesUnder(folder / out).size() > 1; }));
    EXPECT_THAT(Run({"run", "s.toml", "--out", out, "--force"}).err,
                HasSubstr("already writing in this folder"));
    run.Signal(SIGKILL);
    run.Wait();
    Do(words);
    EXPECT_TRUE(Exists(out + "/summary.json"));
    EXPECT_THAT(DraftFolder::NamesIn(folder / out), testing::IsEmpty());
  }
  // As release 0.1 left it. No process has so high a number.
  folder.Write("old/.draft-99999999/scenario.toml",
               ReadBytes(InSource("test/released/0.1/run/scenario.toml")));
  Do({"run", "s.toml", "--out", "old", "--no-report"});
}

TEST_F(Folders, AFileThatComesIntoTheWayDuringARunCostsNeitherItNorTheRun) {
  Process run(EndlessRunInto("out"), folder.Path());
  ASSERT_TRUE(Eventually([&] { return IsSimulating(folder / "out"); }));
  folder.Write("out/flows.csv", "mine");
  run.Signal(SIGINT);
  EXPECT_THAT(run.Wait().err, HasSubstr("The results of this run are in out/run"));
  EXPECT_EQ(Text("out/flows.csv"), "mine");
  EXPECT_EQ(Results(folder / "out/run").flows.size(), 4U);
}

TEST_F(Folders, ASecondSweepIsRefusedWhileTheFirstRuns) {
  Process first(
      {InBuild("weft"), "sweep", "a.toml", "--out", "out", "--jobs", "1", "--set", "traffic.1.size=1TB"},
      folder.Path());
  ASSERT_TRUE(Eventually([&] { return Exists("out/.draft-seed-1"); }));
  const std::string manifest = Text("out/study.json");
  const Finished second = Run({"sweep", "b.toml", "--out", "out", "--force"});
  EXPECT_EQ(second.status, 2);
  EXPECT_THAT(second.err, HasSubstr("another sweep is running"));
  EXPECT_EQ(Text("out/study.json"), manifest);
  first.Signal(SIGKILL);
  first.Wait();
  Do({"sweep", "b.toml", "--out", "out", "--no-report"});
  EXPECT_THAT(DraftFolder::NamesIn(folder / "out"), testing::IsEmpty());
}

TEST_F(Folders, ASecondSweepInTurnKeepsAllOfTheFirst) {
  Do({"sweep", "a.toml", "--out", "out"});
  const auto first = FilesOf(folder / "out");
  ASSERT_EQ(first.count("slowdown.csv") + first.count("plots/fct-cdf.pdf"), 2U);
  // One shard writes no tables, so any that are there would be the first sweep's.
  EXPECT_THAT(Run({"sweep", "b.toml", "--out", "out", "--shard", "1/2"}).err,
              HasSubstr("replaces the earlier sweep \"a\" of 2 runs in out; its scenario, tables and plots "
                        "are now in out/superseded/study~1"));
  EXPECT_FALSE(Exists("out/runs.csv") || Exists("out/slowdown.csv") || Exists("out/plots"));
  for (const auto& [name, bytes] : first) {
    if (name == ".lock") continue;
    EXPECT_EQ(Text((name.rfind("runs/", 0) == 0 ? "out/" : "out/superseded/study~1/") + name), bytes) << name;
  }
}

TEST_F(Folders, ASweepThatWouldMoveItsOwnInputIsRefusedBeforeAnythingChanges) {
  Do({"sweep", "a.toml", "--out", "out", "--no-report"});
  ExpectRefusal(
      {"sweep", "a.toml", "--out", "out", "--set", "traffic=[{file = 'out/runs/seed-2/flows.csv'}]"},
      "this is an input of the sweep");
}

TEST_F(Folders, ARunThatIsMadeAgainLeavesTheUsersFilesInPlace) {
  Do({"sweep", "a.toml", "--out", "out", "--no-report"});
  const auto stamps = Stamps("out");
  folder.Write("out/runs/seed-1/notes.txt", "mine");
  Do({"sweep", "a.toml", "--out", "out", "--no-report", "--force"});
  EXPECT_EQ(Text("out/runs/seed-1/notes.txt"), "mine");
  EXPECT_EQ(Text("out/superseded/seed-1~1/run.json"), stamps.at("seed-1"));
  EXPECT_EQ(Statuses("out"), Words(2, "complete"));
  EXPECT_THAT(
      Run({"sweep", "a.toml", "--out", "out", "--set", "traffic=[{file='out/runs/seed-1/flows.csv'}]"}).err,
      HasSubstr("flows.csv: this is an input of the sweep"));
  EXPECT_TRUE(Exists("out/runs/seed-1/flows.csv"));
}

TEST_F(Folders, FinishedPlotsOutlastAMissingOrFailingGnuplot) {
  Do({"sweep", "a.toml", "--out", "study"});
  Do({"run", "s.toml", "--out", "run"});
  const auto before = std::pair(FilesOf(folder / "study"), FilesOf(folder / "run"));
  for (const char* problem : {"gnuplot is not installed", "gnuplot did not finish"}) {
    for (const Words& words : std::vector<Words>{{"report", "study"},
                                                 {"sweep", "a.toml", "--out", "study"},
                                                 {"report", "run"},
                                                 {"run", "s.toml", "--out", "run", "--force"}}) {
      const Finished done = RunWithoutGnuplot(words);
      EXPECT_EQ(done.status, 0);
      EXPECT_THAT(done.err, testing::AllOf(HasSubstr(problem), HasSubstr("earlier plots and page stay")));
      EXPECT_TRUE(std::pair(FilesOf(folder / "study"), FilesOf(folder / "run")) == before) << words[0];
    }
    WriteProgram("gnuplot", "echo '<svg' > \"${2%.gp}.svg\"; exit 1");
  }
}

TEST_F(Folders, AFullDiskCostsOnlyWhatIsNotYetWritten) {
  if (!CanMountADisk()) SKIP_FOR_LACK_OF("permission to mount a disk");
  const Finished small = OnDiskWith(80, {InBuild("weft"), "run", "s.toml", "--out", "small"});
  EXPECT_EQ(small.status, 0);
  EXPECT_THAT(small.err, HasSubstr("the plots and the page could not be written (No space left on device)"));
  Do({"run", "s.toml", "--out", "roomy", "--no-report"});
  EXPECT_TRUE(FilesOf(folder / "small") == FilesOf(folder / "roomy"));

  Do({"sweep", "a.toml", "--out", "study"});
  Do({"report", "roomy"});
  fs::remove_all(folder / "study/runs/seed-2");
  const auto before = FilesOf(folder.Path());
  for (const size_t room : {0, 12}) {
    for (Words words : std::vector<Words>{{"report", "study"},
                                          {"report", "roomy"},
                                          {"sweep", "b.toml", "--out", "study"},
                                          {"run", "s.toml", "--out", "roomy", "--force", "--seed", "2"}}) {
      EXPECT_THAT(OnDiskWith(room, WithOwnPrograms(words)).err, HasSubstr("No space left on device"));
      EXPECT_TRUE(FilesOf(folder.Path()) == before) << words[0] << " " << words[1] << " " << room;
    }
  }
}

TEST_F(Folders, AnExportReplacesOnlyAnExportThatIsNeitherEditedNorAnInput) {
  for (const std::string name : {"t.graphml", "t.dot", "t.svg"}) {
    Do({"topo", "s.toml", "--export", name});
    const std::string first = Text(name);
    Do({"topo", "s.toml", "--export", name, "--set", "topology.switches=7"});
    EXPECT_THAT(Text(name), HasSubstr("s7"));
    folder.Write(name, Text(name).replace(Text(name).find("s7"), 2, "s9"));
    ExpectRefusal({"topo", "s.toml", "--export", name}, "it has been changed since");
    folder.Write(name, "graph mine { a -- b }\n");
    ExpectRefusal({"topo", "s.toml", "--export", name}, "it is not an export of Weft's");

    // Release 0.1 wrote the same without the last line, and less in DOT.
    const std::string released = name == "t.dot"
                                     ? "graph topology {\n  \"h1\" [shape=ellipse];\n  \"s1\" [shape=box];\n"
                                       "  \"h1\" -- \"s1\" [tooltip=\"1Gbps 1us\"];\n}\n"
                                     : first.substr(0, first.rfind('\n', first.size() - 2) + 1);
    folder.Write(name, released);
    Do({"topo", "s.toml", "--export", name, "--set", "topology.switches=7"});
    EXPECT_EQ(Text(name + "~1"), released);
  }
  for (const char* name : {"t.graphml", "t.dot"}) {
    const std::string file = fmt::format("topology={{kind='file',path='{}'}}", name);
    const Finished read = Weft({"topo", "s.toml", "--json", "--set", file}, folder.Path());
    EXPECT_THAT(read.out, HasSubstr("\"switches\": 7"));
    EXPECT_EQ(read.err, "");
  }
  fs::create_hard_link(folder / "t.graphml", folder / "hard.graphml");
  fs::create_symlink("t.graphml", folder / "soft.graphml");
  for (const char* name : {"t.graphml", "hard.graphml", "soft.graphml"})
    ExpectRefusal({"topo", "s.toml", "--set", "topology={kind='file',path='t.graphml'}", "--export", name},
                  "it is an input");
  ExpectRefusal({"topo", "s.toml", "--set", "traffic=[{file='t.svg'}]", "--export", "t.svg"},
                "it is an input");
}

TEST(Digests, EveryChangeOfABitOrOfTheLengthShows) {
  const TempFolder folder;
  const std::string large(200'003, 'x');
  EXPECT_EQ(FileDigest(folder.Write("large", large)), TextDigest(large));
  std::set<std::string> digests;
  size_t count = 0;
  for (size_t length = 0; length < 40; ++length) {
    for (size_t bit = 0; bit <= 8 * length; ++bit, ++count) {
      std::string text(length, '\0');
      if (bit < 8 * length) text[bit / 8] = static_cast<char>(1 << bit % 8);
      digests.insert(TextDigest(text));
    }
  }
  EXPECT_EQ(digests.size(), count);
}

}  // namespace
}  // namespace weft::test
