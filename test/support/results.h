#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "support/process.h"

namespace weft::test {

/// One row of a CSV file.
struct Row {
  std::map<std::string, std::string> cells;

  const std::string& Text(const std::string& column) const { return cells.at(column); }
  double operator[](const std::string& column) const { return std::stod(cells.at(column)); }
};

using Sets = std::vector<std::string>;

/// A result folder, read as a user's script would.
struct Results {
  explicit Results(const std::string& path);

  /// A figure of summary.json, named like "/flows/completed".
  double operator[](const std::string& pointer) const { return std::stod(summary.at(pointer)); }
  const Row& Link(const std::string& from, const std::string& to) const;
  /// Flow 1.
  const Row& Flow() const { return flows.at(0); }
  bool AllCompleted() const { return !flows.empty() && (*this)["/flows/unfinished"] == 0; }

  std::string folder;
  std::map<std::string, std::string> summary;
  std::vector<Row> flows;
  std::vector<Row> links;
  size_t threads = 0;  ///< that it ran on
  std::string warnings;
  std::string hostWaits;
  std::shared_ptr<TempFolder> keep;
};

/// The bytes of each file in a result folder but run.json, and the record that only lists the others.
std::map<std::string, std::string> FilesOf(const std::string& folder);
std::vector<Row> ReadCsv(const std::string& path);
std::vector<std::string> Split(const std::string& text, char separator = ' ');

/// The lines that tshark prints of a capture, with Weft's dissectors.
std::vector<std::string> Dissect(const std::string& capture, const Sets& options);

/// Runs a scenario in this process, with no plots.
Results Simulate(const std::string& scenario, const Sets& sets = {}, const std::string& scheduler = "wheel");

/// The same on so many threads, which share every window however little is in it, and fetch ahead.
Results SimulateOnThreads(size_t threads, const std::string& scenario, const Sets& sets = {});

/// The message with which a scenario, called s.toml, is refused.
std::string Refusal(const std::string& scenario, const Sets& sets = {});

/// Makes every time exact.
constexpr const char* kNoJitter = "hosts.jitter=0s";

/// A [topology] of one switch.
inline std::string StarOf(int hosts, const std::string& rate = "10Gbps") {
  return fmt::format("topology = {{kind = 'line', switches = 1, hosts_per_switch = {}, rate = '{}'}}\n",
                     hosts, rate);
}

/// One small [topology] of each kind.
const std::vector<std::string>& SmallTopologies();

/// The time for which a frame with `payload` bytes above Ethernet occupies a link.
inline double WireSeconds(double payload, double bitsPerSecond) {
  return (std::max(payload + 18, 64.0) + 20) * 8 / bitsPerSecond;
}

using testing::HasSubstr;

}  // namespace weft::test
