#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "report/io/csv.h"
#include "report/io/run-summary.h"
#include "report/run-report.h"
#include "report/statistics/scale.h"
#include "report/statistics/statistics.h"

namespace weft {
namespace {

std::string Count(const Json& number) { return fmt::to_string(fmt::group_digits(number.get<uint64_t>())); }

std::string Time(const Json& seconds) { return seconds.is_null() ? "-" : TimeUnitFor(seconds).Show(seconds); }

std::string Speed(const Json& rate) { return rate.is_null() ? "-" : RateUnitFor(rate).Show(rate); }

std::string ClassTable(const Json& summary) {
  const Json& classes = summary["size_classes"];
  if (classes["all"]["flows"] == 0) return "";
  constexpr std::string_view kRow = "  {:<25}{:>10}{:>11}{:>11}{:>11}{:>11}{:>12}\n";
  std::string text =
      fmt::format(kRow, "Completion time", "completed", "mean", "median", "99th pct", "longest", "mean rate");
  const auto row = [&](const std::string& label, const Json& figures) {
    if (figures["flows"] == 0) return;
    text += fmt::format(kRow, label, Count(figures["completed"]), Time(figures["mean_fct_s"]),
                        Time(figures["p50_fct_s"]), Time(figures["p99_fct_s"]), Time(figures["max_fct_s"]),
                        Speed(figures["mean_throughput_bps"]));
  };
  for (const SizeClass& each : kSizeClasses) {
    row(fmt::format("{} ({})", each.name, each.range), classes[std::string(each.name)]);
  }
  row("all", classes["all"]);
  return text + "\n";
}

std::string FlowLine(const Json& summary) {
  const Json& flows = summary["flows"];
  std::string text = fmt::format("{} of {} completed", Count(flows["completed"]), Count(flows["total"]));
  if (flows["unfinished"] != 0) text += fmt::format(", {} unfinished", Count(flows["unfinished"]));
  if (flows["failed"] != 0) text += fmt::format(" ({} of them failed)", Count(flows["failed"]));
  if (flows["warmup"] != 0)
    text += fmt::format("; {} in the warm-up are not in the table", Count(flows["warmup"]));
  return text;
}

std::string FrameLines(const Json& frames) {
  std::vector<std::string> drops;
  for (const auto& [reason, count] : frames["dropped"].items()) {
    if (count != 0) drops.push_back(Count(count) + " " + reason);
  }
  return fmt::format("  Frames      {} created, {} delivered, {} consumed, {} in flight\n  Dropped     {}\n",
                     Count(frames["created"]), Count(frames["delivered"]), Count(frames["consumed"]),
                     Count(frames["in_flight"]),
                     drops.empty() ? "none" : fmt::to_string(fmt::join(drops, ", ")));
}

std::string FailureLines(const std::string& folder) {
  constexpr int kMostShown = 5;
  if (!std::filesystem::exists(folder + "/events.csv")) return "";
  std::string text;
  int failures = 0;
  for (CsvReader row(folder + "/events.csv"); row.Next();) {
    const auto cell = [&](const char* name) { return row.Text(row.Column(name)); };
    if (cell("silent").empty() || ++failures > kMostShown) continue;
    const bool recovered = !cell("recovery_s").empty();
    const std::string outcome =
        fmt::format("flows hit {}, frames lost {}, {}", cell("flows_hit"), cell("lost_frames"),
                    recovered ? "recovered in " + Time(row.Number(row.Column("recovery_s")))
                              : "not recovered " + cell("unrecovered_flows"));
    text += fmt::format("  Failure     at {}: {}\n", Time(row.Number(row.Column("at_s"))),
                        cell("flows_hit") == "0" ? "no flow hit" : outcome);
  }
  return failures > kMostShown
             ? text + fmt::format("              and {} more in events.csv\n", failures - kMostShown)
             : text;
}

}  // namespace

std::string DescribeRun(const std::string& folder) {
  const Json summary = ReadSummary(folder);
  const Json& topology = summary["topology"];
  const std::string status = summary["status"];
  std::string text =
      fmt::format("{} on {} ({} hosts, {} switches), seed {}: {} simulated{}\n\n",
                  summary["scheme"].get<std::string>(), topology["kind"].get<std::string>(),
                  Count(topology["hosts"]), Count(topology["switches"]), summary["seed"].get<uint64_t>(),
                  Time(summary["simulated_s"]), status == "complete" ? "" : ", " + status);
  text += ClassTable(summary);
  text += fmt::format("  Flows       {}\n  Throughput  {} of payload", FlowLine(summary),
                      Speed(summary["throughput_bps"]));
  if (!summary["offered_load"].is_null())
    text += fmt::format(", at an offered load of {:.3g}", summary["offered_load"].get<double>());
  return text + "\n" + FrameLines(summary["frames"]) + FailureLines(folder);
}

}  // namespace weft
