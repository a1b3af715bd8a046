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

/// The command for a very long run of s.toml, which IsSimulating can watch.
inline std::vector<std::string> EndlessRunInto(const std::string& out) {
  return {InBuild("weft"),
          "run",
          "s.toml",
          "--out",
          out,
          "--set",
          "traffic.1.size=1TB",
          "--set",
          "output={pcap = ['h1'], snap_length = 14}"};
}

/// Whether such a run is past time 0, which shows in the frames that it has captured.
inline bool IsSimulating(const std::string& out) {
  constexpr uintmax_t kPcapHeader = 24;
  std::error_code gone;
  for (std::filesystem::recursive_directory_iterator at(out, gone), end; at != end; at.increment(gone)) {
    if (at->path().extension() == ".pcap" && at->file_size(gone) > kPcapHeader && !gone) return true;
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

  /// Runs weft with only the programs in bin/.
  Finished RunWithoutGnuplot(Words words) const {
    words.insert(words.begin(), {"env", "PATH=" + folder / "bin", InBuild("weft")});
    return Execute(words, folder.Path());
  }

  /// Makes bin/NAME, a script of the shell.
  void WriteProgram(const std::string& name, const std::string& script) const {
    std::filesystem::permissions(folder.Write("bin/" + name, "#!/bin/sh\n" + script),
                                 std::filesystem::perms::owner_all);
  }

  /// The command that runs weft with bin/ ahead of the machine's own programs.
  Words WithOwnPrograms(Words words) const {
    const char* path = std::getenv("PATH");
    words.insert(
        words.begin(),
        {"env", fmt::format("PATH={}:{}", folder / "bin", path != nullptr ? path : "/bin"), InBuild("weft")});
    return words;
  }

  static bool CanMountADisk() {
    const TempFolder disk;
    return Execute({"unshare", "-rm", "mount", "-t", "tmpfs", "none", disk.Path()}).status == 0;
  }

  /// Runs a command while the folder is on a disk with so much room left, which only that command sees.
  Finished OnDiskWith(size_t kibibytes, Words command) const {
    const TempFolder disk;
    command.insert(command.begin(), {"unshare", "-rm", "sh", "-c", R"sh(
        disk=$1 room=$2 home=$PWD; shift 2
        mount -t tmpfs -o size=16m none "$disk" && cp -a . "$disk/work" && cd "$disk/work" &&
          fallocate -l $(($(df -k --output=avail . | tail -n 1) - room))KiB ../filler || exit 99
        "$@"; status=$?
        find "$home" -mindepth 1 -delete && cp -a . "$home" && exit $status)sh",
                                     "sh", disk.Path(), std::to_string(kibibytes)});
    return Execute(command, folder.Path());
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
