#include "support/results.h"

#include <fmt/ranges.h>

#include <filesystem>
#include <sstream>

#include "report/io/csv.h"
#include "report/io/run-summary.h"
#include "run/run.h"

namespace weft::test {

std::vector<std::string> Split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream in(text);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(part);
  return parts;
}

std::vector<Row> ReadCsv(const std::string& path) {
  const std::string text = ReadBytes(path);
  const std::vector<std::string> names = Split(text.substr(0, text.find('\n')), ',');
  std::vector<Row> rows;
  for (CsvReader reader(path); reader.Next();) {
    Row& row = rows.emplace_back();
    for (size_t i = 0; i < names.size(); ++i) row.cells[names[i]] = reader.Text(i);
  }
  return rows;
}

Results::Results(const std::string& path)
    : folder(path), flows(ReadCsv(path + "/flows.csv")), links(ReadCsv(path + "/links.csv")) {
  const Json flat = ReadSummary(path).flatten();
  double accounted = 0;
  for (const auto& [key, value] : flat.items()) {
    summary[key] = value.is_string() ? value.get<std::string>() : value.dump();
    if (key.rfind("/frames/", 0) == 0 && key != "/frames/created") accounted += value.get<double>();
  }
  EXPECT_EQ(accounted, (*this)["/frames/created"]) << "frames are missing from the summary";
}

const Row& Results::Link(const std::string& from, const std::string& to) const {
  for (const Row& link : links) {
    if (link.Text("from") == from && link.Text("to") == to) return link;
  }
  throw std::out_of_range("no link from " + from + " to " + to);
}

std::map<std::string, std::string> FilesOf(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file() && entry.path().filename() != "run.json" &&
        entry.path().filename() != ".weft-files")
      files[std::filesystem::relative(entry.path(), folder)] = ReadBytes(entry.path());
  }
  return files;
}

namespace {

Results SimulateWith(RunOptions options, const std::string& scenario, const Sets& sets) {
  auto folder = std::make_shared<TempFolder>();
  Scenario parsed = ParseScenario(scenario, "s.toml", sets);
  options.folder = folder->Path();
  const RunOutcome outcome = RunScenario(parsed, options);
  Results results(folder->Path());
  results.keep = folder;
  results.warnings = fmt::format("{}{}", fmt::join(parsed.warnings, "\n"), fmt::join(outcome.warnings, "\n"));
  results.hostWaits = fmt::to_string(fmt::join(outcome.hostWaits, "\n"));
  results.threads = Json::parse(ReadBytes(*folder / "run.json")).at("threads");
  return results;
}

}  // namespace

Results Simulate(const std::string& scenario, const Sets& sets, const std::string& scheduler) {
  return SimulateWith({"", false, false, scheduler, {}}, scenario, sets);
}

Results SimulateOnThreads(size_t threads, const std::string& scenario, const Sets& sets) {
  RunOptions options{"", false, false, "wheel", {}};
  options.threads = threads;
  options.revise = [](ThreadPlan& plan) {
    plan.leastShared = 0;
    plan.part.fetches = true;
  };
  return SimulateWith(options, scenario, sets);
}

std::string Refusal(const std::string& scenario, const Sets& sets) {
  try {
    ParseScenario(scenario, "s.toml", sets);
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was accepted";
}

std::vector<std::string> Dissect(const std::string& capture, const Sets& options) {
  Sets words{"tshark", "-X",   "lua_script:" + InSource("wireshark/weft.lua"), "-o", "ip.check_checksum:TRUE",
             "-r",     capture};
  words.insert(words.end(), options.begin(), options.end());
  return Split(Succeed(words), '\n');
}

const std::vector<std::string>& SmallTopologies() {
  static const std::vector<std::string> topologies{
      "topology = {kind = 'line', switches = 4}\n",
      "topology = {kind = 'ring', switches = 5, hosts_per_switch = 2}\n",
      "topology = {kind = 'mesh', switches = 5}\n", "topology = {kind = 'grid', rows = 3, columns = 3}\n",
      "topology = {kind = 'jellyfish', switches = 10, degree = 3}\n",
      "topology = {kind = 'leaf-spine', spines = 2, leaves = 3, hosts_per_leaf = 2}\n",
      "topology = {kind = 'fat-tree', k = 4}\n",
      "topology = {kind = 'vl2', agg_ports = 4, core_ports = 4, hosts_per_tor = 2}\n",
      "topology = {kind = 'bcube', n = 3, level = 1}\n", "topology = {kind = 'dcell', n = 3, level = 1}\n",
      // Parallel links, a server that relays, and a host behind that server.
      ("topology = {kind = 'custom', relay = true, hosts = ['h1', 'h2', 'h3', 'h4'], links = [['h1', 'a'], "
       "['a', 'b'], "
       "['a', 'b'], "
       "['b', 'c'], ['c', 'a', {delay = '5us'}], ['h2', 'b'], ['h3', 'c'], ['h3', 'b'], ['h4', 'h3']]}\n")};
  return topologies;
}

}  // namespace weft::test
