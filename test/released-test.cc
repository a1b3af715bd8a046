// The two promises: what was written against a release keeps working, and what it made still opens.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <set>
#include <utility>

#include "support/study.h"

namespace weft::test {
namespace {

namespace fs = std::filesystem;

std::string Released(const std::string& path) { return InSource("test/released/0.1/" + path); }
std::vector<std::string> LinesOf(const std::string& path) { return Split(ReadBytes(Released(path)), '\n'); }

/// A table without the columns that have been added after `last`, which are all plain numbers.
std::string ReleasedColumnsOf(const std::string& table, const std::string& last = "ideal_fct_s") {
  const std::vector<std::string> lines = Split(table, '\n');
  const auto added =
      std::count(lines[0].begin() + static_cast<ptrdiff_t>(lines[0].find(last)), lines[0].end(), ',');
  std::string released;
  for (std::string line : lines) {
    for (int i = 0; i < added; ++i) line.erase(line.rfind(','));
    released += line + '\n';
  }
  return released;
}

/// Release 0.1 called a healthy stream unfinished if it ran to the end. This puts that mistake back into a
/// flows.csv whose endless flows are all of that kind, and expects each of them to have completed.
std::string WithStreamsUnfinished(const std::string& table) {
  constexpr size_t kSize = 4;
  constexpr size_t kEnd = 6;
  constexpr size_t kTime = 7;
  constexpr size_t kStatus = 9;
  std::string released;
  for (const std::string& line : Split(table, '\n')) {
    std::vector<std::string> cells = Split(line + ",", ',');
    if (cells[kSize].empty()) {
      EXPECT_EQ(std::exchange(cells[kStatus], "unfinished"), "completed");
      cells[kEnd] = cells[kTime] = "";
    }
    released += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return released;
}

/// A folder with copies of the run and the sweep of release 0.1.
class Release : public StudyTest {
 protected:
  Release() {
    for (const char* name : {"run", "sweep"})
      fs::copy(Released(name), folder / name, fs::copy_options::recursive);
  }

  /// Expects each file that the release wrote in its folder `name` to be in `path`, unchanged.
  void ExpectFilesOf(const std::string& name, const std::string& path) const {
    for (const auto& [file, bytes] : FilesOf(Released(name)))
      EXPECT_EQ(ReadBytes(folder / path + "/" + file), bytes) << file;
  }

  /// The same for a run that has been made again. Its files have gained columns, figures and settings.
  void ExpectResultsOf(const std::string& name, const std::string& path) const {
    for (const auto& [file, bytes] : FilesOf(Released(name))) {
      const std::string now = ReadBytes(folder / path + "/" + file);
      if (file == "scenario.toml") {
        EXPECT_THAT(Split(now, '\n'), testing::IsSupersetOf(Split(bytes.substr(bytes.find('\n') + 1), '\n')));
        EXPECT_THAT(now,
                    testing::AllOf(testing::StartsWith("format = 2\n"), HasSubstr("profile = \"classic\"")));
      } else if (file == "summary.json") {
        EXPECT_THAT(Results(folder / path).summary, testing::IsSupersetOf(Results(Released(name)).summary));
      } else if (file == "links.csv") {
        EXPECT_EQ(ReleasedColumnsOf(now, "from_kind"), bytes);
      } else {
        EXPECT_EQ(file == "flows.csv" ? ReleasedColumnsOf(now) : now, bytes) << file;
      }
    }
  }

  /// The sweep's figures, to nine digits, for their intervals come from whichever Boost the system has. That
  /// of a time now stops at zero.
  void ExpectTheSweepsTables() const {
    for (const std::string table :
         {"sweep/runs.csv", "sweep/statistics.csv", "sweep/differences.csv", "sweep/percentiles.csv"}) {
      const std::vector<Row> before = ReadCsv(Released(table));
      std::vector<Row> now = ReadCsv(folder / table);
      const auto added = [](const Row& row) {
        return row.cells.count("figure") > 0 &&
               testing::Value(row.Text("figure"),
                              testing::MatchesRegex("host_waits\\..*|measured_from_s|.*ttl_expired"));
      };
      now.erase(std::remove_if(now.begin(), now.end(), added), now.end());
      ASSERT_EQ(now.size(), before.size()) << table;
      for (size_t row = 0; row < now.size(); ++row) {
        for (const auto& [column, text] : before[row].cells) {
          if (now[row].Text(column) == text) continue;
          const bool lowTime = table == "sweep/statistics.csv" && column == "low" &&
                               testing::Value(now[row].Text("figure"), testing::EndsWith("_s"));
          const double right = lowTime ? std::max(before[row][column], 0.0) : before[row][column];
          EXPECT_NEAR(now[row][column], right, 1e-9 * std::abs(right)) << table;
        }
      }
    }
  }
};

TEST_F(Release, EachScenarioGivesTheSameFlowsInItsOwnFormat) {
  const std::vector<std::string> digests = LinesOf("flows.sha256");
  ASSERT_EQ(digests.size(), 17U);
  const std::set<std::string> withStreams{"hybrid",    "link-failure", "link-state", "openflow",   "rstp",
                                          "slickflow", "stp",          "telemetry",  "virtual-mac"};
  for (const std::string& line : digests) {
    const std::string name = fs::path(Split(line).back()).parent_path();
    Succeed({InBuild("weft"), "run", Released("scenarios/" + name + ".toml"), "--set", "format=1", "--out",
             name, "--no-report"},
            folder.Path());
    const std::string flows = ReleasedColumnsOf(ReadBytes(folder / name + "/flows.csv"));
    folder.Write(name + "/flows.csv", withStreams.count(name) > 0 ? WithStreamsUnfinished(flows) : flows);
  }
  Succeed({"sha256sum", "--check", "--quiet", Released("flows.sha256")}, folder.Path());
  // This one waits for an outside controller.
  Succeed({InBuild("weft"), "check", Released("scenarios/switch-tester.toml")});
}

TEST_F(Release, HarshScenariosGiveItsFlowsAndLinksToo) {
  // Segments arrive after their flow has ended, flows give up, and datagrams are lost after the run's end.
  const std::vector<std::string> digests = LinesOf("harsh/tables.sha256");
  ASSERT_EQ(digests.size(), 4U);
  for (const std::string name : {"give-up", "late-frames"}) {
    Succeed({InBuild("weft"), "run", Released("harsh/" + name + ".toml"), "--out", name, "--no-report"},
            folder.Path());
    folder.Write(name + "/flows.csv", ReleasedColumnsOf(ReadBytes(folder / name + "/flows.csv")));
    folder.Write(name + "/links.csv",
                 ReleasedColumnsOf(ReadBytes(folder / name + "/links.csv"), "from_kind"));
  }
  Succeed({"sha256sum", "--check", "--quiet", Released("harsh/tables.sha256")}, folder.Path());
}

TEST_F(Release, ARunOpensReportsAndRepeats) {
  EXPECT_THAT(
      Succeed({InBuild("weft"), "report", "run"}, folder.Path()),
      testing::AllOf(HasSubstr("8 of 8 completed"), HasSubstr("frames lost 86, recovered in 20.0 ms")));
  EXPECT_TRUE(Exists("run/report.html") && Exists("run/plots/fct-cdf.pdf") &&
              Exists("run/plots/event-1.svg"));
  ExpectFilesOf("run", "run");
  Succeed({InBuild("weft"), "run", "run/scenario.toml", "--out", "again", "--no-report"}, folder.Path());
  ExpectResultsOf("run", "again");
  Succeed({InBuild("weft"), "run", "again/scenario.toml", "--out", "saved", "--no-report"}, folder.Path());
  EXPECT_EQ(FilesOf(folder / "saved"), FilesOf(folder / "again"));
}

TEST_F(Release, ASweepOpensAndReports) {
  for (const char* table : {"runs.csv", "statistics.csv", "differences.csv", "percentiles.csv"})
    fs::remove(folder / "sweep/" + table);
  const Finished done = Run({"report", "sweep"});
  EXPECT_EQ(done.status, 0);
  EXPECT_EQ(done.err, "");
  EXPECT_TRUE(Exists("sweep/report.html"));
  EXPECT_EQ(ReadBytes(folder / "sweep/runs.csv"), ReadBytes(Released("sweep/runs.csv")));
  ExpectTheSweepsTables();
}

TEST_F(Release, ASweepResumesAndMakesOnlyWhatIsMissing) {
  fs::remove_all(folder / "sweep/runs/ecmp_seed-2");
  const auto before = Stamps("sweep");
  const Finished done = Run({"sweep", "sweep/scenario.toml", "--out", "sweep", "--no-report"});
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, HasSubstr("3 of 4 runs are finished already"));
  EXPECT_THAT(Stamps("sweep"), testing::IsSupersetOf(before));
  EXPECT_THAT(done.err, HasSubstr("keeps the defaults of format 1"));
  EXPECT_THAT(Split(done.err, '\n'),
              testing::Contains(testing::ContainsRegex("code .* is unknown.*--force")).Times(1));
  for (const std::string run : {"arp-path_seed-1", "arp-path_seed-2", "ecmp_seed-1"})
    ExpectFilesOf("sweep/runs/" + run, "sweep/runs/" + run);
  ExpectResultsOf("sweep/runs/ecmp_seed-2", "sweep/runs/ecmp_seed-2");
  ExpectTheSweepsTables();
  EXPECT_THAT(Run({"sweep", "sweep/scenario.toml", "--out", "sweep", "--no-report"}).err,
              HasSubstr("4 of 4 runs are finished already"));
}

TEST_F(Release, ItsSweepKeepsItsRunsForAScenarioThatSaysFormat1AndSetsThemAsideForOneThatDoesNot) {
  fs::copy(folder / "sweep/inputs", folder / "inputs");
  const std::string text = ReadBytes(Released("sweep/scenario.toml"));
  const auto before = Stamps("sweep");
  folder.Write("s.toml", "format = 1\n" + text);
  EXPECT_EQ(Sweep("sweep").status, 0);
  EXPECT_EQ(Stamps("sweep"), before);
  folder.Write("s.toml", text);
  EXPECT_THAT(Sweep("sweep").err, HasSubstr("will be run again"));
  ExpectFilesOf("sweep/runs/ecmp_seed-1", "sweep/superseded/ecmp_seed-1~1");
  EXPECT_THAT(ReadBytes(folder / "sweep/scenario.toml"), HasSubstr("format = 2\n"));
  EXPECT_THAT(ReadBytes(folder / "sweep/runs/ecmp_seed-1/scenario.toml"), HasSubstr("profile = \"linux\""));
}

/// A program that includes every released header, and uses every released name.
std::string UseOfEveryName() {
  std::string program;
  for (const std::string& header : LinesOf("headers.txt"))
    program += fmt::format("#include \"{}\"\n", header);
  size_t count = 0;
  for (const std::string& line : LinesOf("names.txt")) {
    const std::vector<std::string> words = Split(line);
    program += fmt::format("namespace n{} {{ using {}; ", ++count, words[0]);
    if (words.size() > 1) {
      program += fmt::format("struct Heir : {} {{ ", words[0]);
      for (size_t i = 1; i < words.size(); ++i) program += fmt::format("using {}::{}; ", words[0], words[i]);
      program += "}; ";
    }
    program += "}\n";
  }
  return program;
}

TEST_F(Release, ItsProgramsHeadersNamesAndTargetsWorkWithTheInstalledLibrary) {
  Succeed({"cmake", "--install", InBuild("."), "--prefix", folder / "prefix"});
  fs::copy(Released("scratch"), folder / "user");
  fs::copy(Released("targets.txt"), folder / "user");
  folder.Write("user/names.cc", UseOfEveryName());
  // In 0.1 this header gave the name another meaning than arppath/neighbours.h did.
  folder.Write("user/layout.cc", "#include \"report/layout.h\"\nweft::Neighbours line{{1}, {0}};");
  // These targets held what is now in other folders.
  folder.Write(
      "user/topologies.cc",
      "#include \"topologies/helpers.h\"\nint main() { return weft::FatTreeHelper(4).Settings().k != 4; }");
  folder.Write("user/sdn-controller.cc",
               "#include \"sdn-controller/virtual-mac.h\"\nint main() { return "
               "weft::sdn::VirtualMac().Figures().size(); }");
  folder.Write("user/baselines.cc",
               "#include \"baselines/ecmp.h\"\n#include \"baselines/link-state.h\"\n#include "
               "\"baselines/spanning-tree.h\"\n"
               "int main() { weft::Ecmp a; weft::LinkStateRouting b; weft::SpanningTree c(true); }");
  folder.Write("user/CMakeLists.txt", R"(
      cmake_minimum_required(VERSION 3.24)
      project(User CXX)
      find_package(Weft 0.1 REQUIRED)
      file(STRINGS targets.txt targets)
      foreach(target IN LISTS targets)
        if(NOT TARGET ${target})
          message(FATAL_ERROR "no ${target}")
        endif()
      endforeach()
      weft_find_ns3(traffic-control)
      add_library(names OBJECT names.cc layout.cc)
      target_link_libraries(names Weft::Weft Weft::ns3-traffic-control)
      foreach(name spray ns3-applications)
        add_executable(${name} ${name}.cc)
        target_link_libraries(${name} Weft::Weft)
      endforeach()
      foreach(name topologies sdn-controller baselines)
        add_executable(${name} ${name}.cc)
        target_link_libraries(${name} Weft::${name})
      endforeach())");
  Succeed({"cmake", "-S", "user", "-B", "built", "-G", "Ninja", "-DCMAKE_PREFIX_PATH=" + folder / "prefix"},
          folder.Path());
  Succeed({"cmake", "--build", "built"}, folder.Path());

  for (const char* name : {"topologies", "sdn-controller", "baselines"}) Succeed({folder / "built/" + name});
  EXPECT_THAT(Succeed({folder / "built/ns3-applications"}), HasSubstr("received 5000000 bytes"));
  Succeed({folder / "built/spray", "run", "run/scenario.toml", "--out", "sprayed", "--no-report", "--set",
           "forwarding.scheme=spray", "--set", "forwarding.spray.reroute_delay=1ms", "--set", "duration=1s"},
          folder.Path());
  EXPECT_TRUE(Results(folder / "sprayed").AllCompleted());
}

TEST_F(Release, ItsExamplesAreStillFoundWhereTheyWere) {
  const std::vector<std::string> paths = LinesOf("examples.txt");
  EXPECT_EQ(paths.size(), 45U);
  for (const std::string& path : paths) EXPECT_TRUE(fs::is_regular_file(InSource(path))) << path;
}

}  // namespace
}  // namespace weft::test
