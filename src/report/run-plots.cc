#include <algorithm>
#include <filesystem>
#include <map>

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

/// Rows of start_s, end_s and throughput_bps, as steps.
class RateSteps {
 public:
  void Add(const CsvReader& row, double origin = 0) {
    m_highest = std::max(m_highest, row.Number(row.Column("throughput_bps")));
    m_points.emplace_back(row.Number(row.Column("start_s")) - origin,
                          row.Number(row.Column("throughput_bps")));
    m_end = row.Number(row.Column("end_s")) - origin;
  }

  Figure Draw(const std::string& name, std::string_view xLabel) const {
    Figure figure;
    if (m_highest == 0) return figure;
    const DisplayUnit time = TimeUnitFor(std::max(m_end, -m_points.front().first));
    const DisplayUnit speed = RateUnitFor(m_highest);
    Series& series = figure.series.emplace_back();
    for (const auto& [x, y] : m_points) series.points.emplace_back(x / time.size, y / speed.size);
    series.points.emplace_back(m_end / time.size, series.points.back().second);
    figure.name = name;
    figure.xLabel = fmt::format("{} ({})", xLabel, time.name);
    figure.yLabel = fmt::format("Payload delivered ({})", speed.name);
    figure.xRange = fmt::format("[{:g}:{:g}]", series.points.front().first, series.points.back().first);
    figure.yRange = fmt::format("[0:{:g}]", 1.08 * m_highest / speed.size);
    return figure;
  }

 private:
  std::vector<std::pair<double, double>> m_points;
  double m_end = 0;
  double m_highest = 0;
};

Figure Throughput(const std::string& folder) {
  RateSteps steps;
  for (CsvReader row(folder + "/throughput.csv"); row.Next();) steps.Add(row);
  return steps.Draw("throughput", "Time");
}

void AddFailures(const std::string& folder, std::vector<Figure>& figures) {
  if (!std::filesystem::exists(folder + "/events.csv")) return;
  std::map<double, double> moments;
  for (CsvReader row(folder + "/events.csv"); row.Next();)
    moments[row.Number(row.Column("id"))] = row.Number(row.Column("at_s"));
  std::map<double, RateSteps> events;
  for (CsvReader row(folder + "/event-throughput.csv"); row.Next();) {
    const double id = row.Number(row.Column("event"));
    events[id].Add(row, moments[id]);
  }
  for (const auto& [id, steps] : events) {
    figures.push_back(steps.Draw(fmt::format("event-{}", id),
                                 fmt::format("Time since the failure at {:g} s", moments[id])));
  }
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
  std::vector<Figure> figures{CompletionTimes(folder, summary["warmup_s"]), Throughput(folder),
                              LinkLoads(folder)};
  AddFailures(folder, figures);
  figures.erase(std::remove_if(figures.begin(), figures.end(),
                               [](const Figure& figure) { return figure.series.empty(); }),
                figures.end());
  for (Figure& figure : figures) {
    figure.title = fmt::format("{} on {}, {} hosts", summary["scheme"].get<std::string>(),
                               summary["topology"]["kind"].get<std::string>(),
                               summary["topology"]["hosts"].get<uint64_t>());
  }
  if (!figures.empty()) std::filesystem::create_directory(folder + "/plots");
  return DrawFigures(figures, folder + "/plots");
}

}  // namespace weft
