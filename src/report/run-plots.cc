#include <algorithm>
#include <filesystem>

#include "report/csv.h"
#include "report/figure.h"
#include "report/run-report.h"
#include "report/run-summary.h"
#include "report/scale.h"
#include "report/statistics.h"

namespace weft {
namespace {

Figure CompletionTimes(const std::string& folder, double warmup) {
  CsvReader flows(folder + "/flows.csv");
  const size_t size = flows.Column("size_bytes");
  const size_t start = flows.Column("start_s");
  const size_t time = flows.Column("fct_s");
  std::array<std::vector<double>, kSizeClasses.size()> times;
  double least = INFINITY;
  double most = 0;
  while (flows.Next()) {
    if (flows.Text(size).empty() || flows.Text(time).empty() || flows.Number(start) < warmup) continue;
    const double seconds = times[SizeClassOf(flows.Number(size))].emplace_back(flows.Number(time));
    least = std::min(least, seconds);
    most = std::max(most, seconds);
  }

  const DisplayUnit unit = TimeUnitFor(std::sqrt(least * most));
  Figure figure;
  figure.name = "fct-cdf";
  figure.xLabel = fmt::format("Flow completion time ({})", unit.name);
  figure.yLabel = "Fraction of completed flows";
  figure.yRange = "[0:1.02]";
  figure.logX = most > 30 * least;
  figure.xRange = figure.logX
                      ? fmt::format("[{:g}:{:g}]", std::pow(10, std::floor(std::log10(least / unit.size))),
                                    std::pow(10, std::ceil(std::log10(most / unit.size))))
                      : fmt::format("[0:{:g}]", 1.05 * most / unit.size);
  for (size_t i = 0; i < times.size(); ++i) {
    if (times[i].empty()) continue;
    for (double& each : times[i]) each /= unit.size;
    figure.series.push_back(
        {fmt::format("{} ({})", kSizeClasses[i].range, times[i].size()), i, CdfPoints(times[i])});
  }
  return figure;
}

Figure Throughput(const std::string& folder) {
  CsvReader rows(folder + "/throughput.csv");
  const size_t start = rows.Column("start_s");
  const size_t end = rows.Column("end_s");
  const size_t rate = rows.Column("throughput_bps");
  Series series;
  double last = 0;
  double highest = 0;
  while (rows.Next()) {
    highest = std::max(highest, series.points.emplace_back(rows.Number(start), rows.Number(rate)).second);
    last = rows.Number(end);
  }
  Figure figure;
  if (highest == 0) return figure;
  series.points.emplace_back(last, series.points.back().second);
  const DisplayUnit time = TimeUnitFor(last);
  const DisplayUnit speed = RateUnitFor(highest);
  for (auto& [x, y] : series.points) std::tie(x, y) = std::pair(x / time.size, y / speed.size);
  figure.name = "throughput";
  figure.xLabel = fmt::format("Time ({})", time.name);
  figure.yLabel = fmt::format("Payload delivered ({})", speed.name);
  figure.xRange = fmt::format("[0:{:g}]", last / time.size);
  figure.yRange = fmt::format("[0:{:g}]", 1.08 * highest / speed.size);
  figure.series.push_back(std::move(series));
  return figure;
}

Figure LinkLoads(const std::string& folder) {
  CsvReader links(folder + "/links.csv");
  const size_t kind = links.Column("kind");
  const size_t utilization = links.Column("utilization");
  std::array<std::vector<double>, 2> loads;
  double most = 0;
  while (links.Next()) {
    if (links.Text(utilization).empty()) continue;
    most = std::max(most,
                    loads[links.Text(kind) == "host" ? 1 : 0].emplace_back(100 * links.Number(utilization)));
  }
  Figure figure;
  figure.name = "link-load-cdf";
  figure.xLabel = "Link load (%)";
  figure.yLabel = "Fraction of link directions";
  figure.xRange = fmt::format("[0:{:g}]", 1.05 * most);
  figure.yRange = "[0:1.02]";
  for (size_t i = 0; i < loads.size() && most > 0; ++i) {
    if (loads[i].empty()) continue;
    figure.series.push_back(
        {fmt::format("{} links ({})", i == 0 ? "fabric" : "host", loads[i].size()), i, CdfPoints(loads[i])});
  }
  return figure;
}

}  // namespace

std::string PlotRun(const std::string& folder) {
  const Json summary = ReadSummary(folder);
  std::vector<Figure> figures;
  for (Figure figure :
       {CompletionTimes(folder, summary["warmup_s"]), Throughput(folder), LinkLoads(folder)}) {
    figure.title = fmt::format("{} on {}, {} hosts", summary["scheme"].get<std::string>(),
                               summary["topology"]["kind"].get<std::string>(),
                               summary["topology"]["hosts"].get<uint64_t>());
    if (!figure.series.empty()) figures.push_back(std::move(figure));
  }
  if (!figures.empty()) std::filesystem::create_directory(folder + "/plots");
  return DrawFigures(figures, folder + "/plots");
}

}  // namespace weft
