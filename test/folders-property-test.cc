// A user's files among Weft's, under random commands with kills and full disks.

#include <fmt/ranges.h>

#include <csignal>

#include "engine/random.h"
#include "report/io/files.h"
#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

class ScatteredFiles : public StudyTest, public testing::WithParamInterface<uint64_t> {
 protected:
  ScatteredFiles() {
    // It is quick, and its pictures differ as their data do.
    WriteProgram("gnuplot", R"(plot=${2%.gp}; { read -r x; read -r x; read -r x; read -r x; } < $plot.dat
        echo "<svg>$x</svg>" > $plot.svg; echo "%PDF $x %%EOF" > $plot.pdf)");
    WriteProgram("scontrol", "exit 1");
    WriteProgram("squeue", "");
    WriteProgram("sbatch", "echo 1");
    const std::string run =
        "topology = {kind = 'file', path = 'net.txt'}\ntraffic = [{pattern = 'shift', size = '3kB'}]\n";
    Put("net.txt", "s1 s2\n");
    Put("s.toml", run + "output.pcap = ['h1']\nsweep.seed = [1, 2]\n");
    Put("t.toml",
        run + "duration = '1ms'\nevent = [{at = '0.5ms', link_down = ['s1', 's2']}]\nsweep.seed = [2, 3]\n");
  }

  template <class T>
  T OneOf(const std::vector<T>& choices) {
    return choices[m_random.Below(choices.size())];
  }
  bool Sometimes(uint64_t oneIn) { return m_random.Below(oneIn) == 0; }

  /// A file's bytes, or where a link leads.
  std::string Content(const std::string& name) const {
    const std::string path = folder / name;
    return fs::is_symlink(path) ? "-> " + fs::read_symlink(path).string() : FileBytes(path);
  }

  void Put(const std::string& name, const std::string& text) {
    folder.Write(name, text);
    m_mine[name] = text;
  }

  /// Whether all that leads to it is a folder, or is not yet there.
  bool CanHold(const fs::path& name) const {
    const std::string path = folder / name.parent_path();
    return !name.has_parent_path() || ((!IsTaken(path) || IsRealFolder(path)) && CanHold(name.parent_path()));
  }

  /// Adds a file or a link, or edits one of Weft's.
  void Scatter() {
    const std::string place =
        OneOf(Words{"one/", "one/", "study/", "study/", "study/runs/seed-1/", "study/runs/seed-2/", "side/"});
    std::string name = place + OneOf(Split("notes.txt flows.csv events.csv telemetry.csv routes.csv "
                                           "slowdown.csv slowdown-2.csv scheme-a.csv runs.csv "
                                           "summary.json study.json scenario.toml report.html report-2.html "
                                           "plots plots/mine.gp plots/fct-cdf.gp "
                                           "plots/fct-cdf.svg plots/throughput.dat inputs/net.txt "
                                           "inputs/mine.txt pcap pcap/h1.pcap pcap/h2.pcap "
                                           "runs/notes.txt runs/seed-3/notes.txt failed/seed-1.txt "
                                           "superseded/seed-1~1/flows.csv superseded/study~1 "
                                           "slurm/submission/task.sh slurm/submission/queue/seed-1/notes.txt "
                                           ".draft-1/notes.txt .draft-seed-1/flows.csv "
                                           ".draft-0000abcd .lock t.dot"));
    const Words present = FilesUnder(folder / place);
    if (!present.empty() && Sometimes(3)) {
      name = place + OneOf(present);
      // Drafts are Weft's alone, and a changed record stops every command.
      if (name.find("/.") != std::string::npos) return;
    }
    if (!CanHold(name) || IsRealFolder(folder / name) || m_mine.count(name) > 0) return;
    m_history.push_back("the user writes " + name);
    if (!Sometimes(4)) return Put(name, Content(name) + fmt::format("# {}\n", m_history.size()));
    const std::string target = fmt::format("elsewhere/{}", m_history.size());
    Put(target + "/file", "mine");
    fs::create_directories(fs::path(folder / name).parent_path());
    fs::remove(folder / name);
    fs::create_symlink(folder / target + OneOf(Words{"/file", "", "/nothing"}), folder / name);
    m_mine[name] = Content(name);
  }

  /// As a user does who is told that files are in the way.
  void TakeAway(const std::function<bool(const std::string&)>& chosen) {
    for (auto file = m_mine.begin(); file != m_mine.end();) {
      const std::string name = (file++)->first;
      if (name.find('/') == std::string::npos || !chosen(name)) continue;
      m_history.push_back("the user takes away " + name);
      fs::remove(folder / name);
      m_mine.erase(name);
    }
  }

  Words AnyCommand() {
    const std::string scenario = OneOf(Words{"s.toml", "t.toml"});
    auto words =
        OneOf<Words>({{"run", scenario, "--out", "one"},
                      {"run", scenario, "--out", OneOf(Words{"one", "one", "study", "side"})},
                      {"run", "one/scenario.toml", "--out", "one"},
                      {"sweep", scenario, "--out", "study"},
                      {"sweep", scenario, "--out", OneOf(Words{"study", "study", "one"})},
                      {"sweep", "study/scenario.toml", "--out", "study"},
                      {"sweep", scenario, "--out", "study", "--on", "slurm"},
                      {"task", "study/slurm/submission", "1/1"},
                      {"report", OneOf(Words{"one", "study", "study/runs/seed-2"})},
                      {"report", "one", "study", "--out", "side"},
                      {"topo", scenario, "--export", OneOf(Words{"one/t.dot", "one/plots/fct-cdf.svg"})}});
    if (words[0] == "topo" || words[0] == "task") return words;
    if (!Sometimes(3)) words.emplace_back("--force");
    if (Sometimes(3)) words.emplace_back("--no-report");
    return words;
  }

  Finished Attempt(const Words& words) {
    const uint64_t mishap = m_random.Below(6);
    const uint64_t amount = m_random.Below(100);
    m_history.push_back(fmt::format("weft {} (mishap {}, {})", fmt::join(words, " "), mishap, amount));
    if (mishap == 0) return OnDiskWith(4 * (amount * amount / 200), WithOwnPrograms(words));
    Words command = WithOwnPrograms(words);
    if (mishap == 1) command[1] = "PATH=/nonexistent";
    Process process(command, folder.Path());
    if (mishap == 2) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10 + amount));
      process.Signal(SIGKILL);
    }
    return process.Wait();
  }

  /// A run of a sweep that has to be made again takes its edited tables with it to superseded/.
  bool HasGoneWithItsRun(const std::string& name, const std::string& content) const {
    const std::string runs = "study/runs/";
    if (name.rfind(runs, 0) != 0) return false;
    const size_t slash = name.find('/', runs.size());
    const std::string file = name.substr(slash + 1);
    if (!testing::Value(file,
                        testing::MatchesRegex("(flows|links|throughput|events|event-throughput|runs)\\.csv|"
                                              "(run|summary|study)\\.json|scenario\\.toml|inputs/net\\.txt")))
      return false;
    const Words kept = EntriesOf(folder / "study/superseded");
    return std::any_of(kept.begin(), kept.end(), [&](const std::string& each) {
      return Content(fmt::format("study/superseded/{}/{}", each, file)) == content;
    });
  }

  void ExpectAllUnchanged() {
    for (const auto& [name, content] : std::map(m_mine)) {
      if (Content(name) == content) continue;
      EXPECT_TRUE(HasGoneWithItsRun(name, content))
          << fmt::format("{} after:\n{}", name, fmt::join(m_history, "\n"));
      m_mine.erase(name);
    }
    for (const std::string& name : FilesUnder(folder / "elsewhere"))
      EXPECT_THAT(name, testing::EndsWith("/file")) << "was written through a link";
  }

  /// --gtest_random_seed gives other sequences.
  Random m_random{GetParam() + 2 * static_cast<uint64_t>(GTEST_FLAG_GET(random_seed)), "scattered files"};
  std::map<std::string, std::string> m_mine;
  Words m_history;
};

TEST_P(ScatteredFiles, StayAsTheyAreWhateverTheCommandsAndMishaps) {
  if (!CanMountADisk()) SKIP_FOR_LACK_OF("permission to mount a disk");
  // One of the seeds begins with what release 0.1 left.
  if (GetParam() % 2 == 0) {
    fs::copy(InSource("test/released/0.1/run"), folder / "one", fs::copy_options::recursive);
    fs::copy(InSource("test/released/0.1/sweep"), folder / "study", fs::copy_options::recursive);
  }
  const Words run{"run", "s.toml", "--out", "one", "--force", "--no-report"};
  const Words sweep{"sweep", "s.toml", "--out", "study", "--no-report"};
  for (const Words& words : {run, sweep}) ASSERT_EQ(Run(words).status, 0);
  const std::string table = ReadBytes(folder / "study/runs.csv");

  int done = 0;
  for (int step = 0; step < 40 && !HasFailure(); ++step) {
    Scatter();
    const Finished end = Attempt(AnyCommand());
    EXPECT_THAT(end.status, testing::AnyOf(0, 1, 2, -SIGKILL)) << end.err;
    done += end.status == 0 ? 1 : 0;
    ExpectAllUnchanged();
    if (end.status > 0)
      TakeAway([&](const std::string& name) { return end.err.find(name) != std::string::npos; });
  }
  EXPECT_GE(done, 5) << "a Weft that refuses everything would pass";

  // Nothing that a mishap left may be in the way for good.
  TakeAway([](const std::string& /*name*/) { return true; });
  for (const Words& words : {run, sweep}) {
    const Finished end = Run(words);
    ASSERT_EQ(end.status, 0) << fmt::format("{}{}", end.err, fmt::join(m_history, "\n"));
  }
  EXPECT_EQ(ReadBytes(folder / "study/runs.csv"), table);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ScatteredFiles, testing::Range<uint64_t>(1, 3));

}  // namespace
}  // namespace weft::test
