#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <thread>

#include "support/results.h"

namespace weft::test {

/// Text that would do something in a shell, a gnuplot script, a page or a spreadsheet. It touches "ran".
constexpr const char* kOddText = "=1 'a' \"b\" `touch ran` $(touch ran) <script>ran=1<x> &lt; %a@x,é";

/// Polls for up to a minute.
inline bool Eventually(const std::function<bool()>& holds) {
  for (int i = 0; i < 3000; ++i) {
    if (holds()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return false;
}

/// A folder in which commands run, with s.toml, a sweep of twelve short runs.
class StudyTest : public testing::Test {
 protected:
  using Words = std::vector<std::string>;

  static constexpr const char* kRun =
      "topology = {k = 4}\ntraffic = [{pattern = 'random', size = '40kB', load = 0.3, flows = 30}]\n";
  static constexpr const char* kSweep =
      "[sweep]\n'forwarding.scheme' = ['arp-path', 'ecmp']\n'traffic.1.load' = [0.2, 0.6]\nseed = [1, 2, "
      "3]\n";

  StudyTest() { folder.Write("s.toml", std::string(kRun) + kSweep); }

  Finished Run(const Words& words) const { return Weft(words, folder.Path()); }

  /// The command that sweeps s.toml into `out`, with no plots.
  static Words SweepWords(const std::string& out, const Words& more = {}) {
    Words words{InBuild("weft"), "sweep", "s.toml", "--out", out, "--no-report"};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }
  Finished Sweep(const std::string& out, const Words& more = {}) const {
    return Execute(SweepWords(out, more), folder.Path());
  }

  /// runs.csv of a sweep that must succeed.
  std::string TableOf(const std::string& out, const Words& more = {}) const {
    const Finished done = Sweep(out, more);
    EXPECT_EQ(done.status, 0) << done.err;
    return ReadBytes(folder / out + "/runs.csv");
  }

  /// For each finished run, its run.json, which no two runs share.
  std::map<std::string, std::string> Stamps(const std::string& out) const {
    std::map<std::string, std::string> stamps;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder / out + "/runs", absent))
      stamps[entry.path().filename()] = ReadBytes(entry.path() / "run.json");
    return stamps;
  }

  Words Statuses(const std::string& out) const {
    Words statuses;
    for (const Row& row : ReadCsv(folder / out + "/runs.csv")) statuses.push_back(row.Text("status"));
    return statuses;
  }

  bool Exists(const std::string& name) const { return std::filesystem::exists(folder / name); }

  /// Whether any of kOddText's commands has run.
  bool AnythingRan() const {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.Path())) {
      if (entry.path().filename() == "ran") return true;
    }
    return false;
  }

  TempFolder folder;
};

}  // namespace weft::test
