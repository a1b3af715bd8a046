#include "report/plots/kinds/telemetry-figures.h"

#include <algorithm>
#include <map>
#include <set>

#include "report/folder/file-record.h"
#include "report/io/csv.h"
#include "report/statistics/scale.h"

namespace weft {
namespace {

constexpr size_t kMostPairs = 4;

/// The samples of one column, by pair and hop.
using TagSamples = std::map<std::string, std::map<double, std::vector<double>>>;

Figure ByHop(TagSamples& samples, std::string_view what, DisplayUnit (*unitFor)(double)) {
  Figure figure;
  double most = 0;
  for (auto& [pair, hops] : samples) {
    for (const auto& [share, name] : {std::pair(0.5, "median"), {0.99, "99th percentile"}}) {
      const std::string label = fmt::format("{}, {} ({} frames)", pair, name, hops.begin()->second.size());
      Series& series = figure.series.emplace_back(Series{label, NthStyle(figure.series.size())});
      for (auto& [hop, values] : hops) {
        std::sort(values.begin(), values.end());
        series.means.push_back({hop, {values.size(), Percentile(values, share)}});
        most = std::max(most, series.means.back().second.mean);
      }
    }
  }
  const DisplayUnit unit = unitFor(most);
  for (Series& series : figure.series) {
    for (auto& point : series.means) point.second.mean /= unit.size;
  }
  figure.yLabel = unit.Label(what);
  figure.yRange = {0, most > 0 ? 1.06 * most / unit.size : 1};
  return figure;
}

}  // namespace

std::vector<Figure> TelemetryFigures(const std::string& folder) {
  if (!HasResult(folder, "telemetry.csv")) return {};
  TagSamples delays;
  TagSamples queues;
  std::map<double, std::set<std::string>> switches;
  CsvReader row(folder + "/telemetry.csv");
  const size_t hop = row.Column("hop");
  while (row.Next()) {
    const std::string pair = row.Text(row.Column("src")) + " to " + row.Text(row.Column("dst"));
    if (delays.size() == kMostPairs && delays.count(pair) == 0) continue;
    delays[pair][row.Number(hop)].push_back(row.Number(row.Column("delay_s")));
    queues[pair][row.Number(hop)].push_back(row.Number(row.Column("output_queue_pct")));
    switches[row.Number(hop)].insert(row.Text(row.Column("switch")));
  }
  if (switches.empty()) return {};
  std::vector<Figure> figures{ByHop(delays, "Time in the switch", TimeUnitFor),
                              ByHop(queues, "Output queue", [](double) {
                                return DisplayUnit{1, "%"};
                              })};
  figures[0].name = "telemetry-delay";
  figures[1].name = "telemetry-queue";
  for (Figure& figure : figures) {
    figure.topic = "Telemetry";
    figure.xLabel = "Hop";
    figure.sampled = "frames";
    figure.xRange = {0.5, switches.rbegin()->first + 0.5};
    for (const auto& [place, names] : switches) {
      const bool named = names.size() == 1 && switches.size() <= 6;
      figure.xTicks.emplace_back(place, fmt::format("{}{}", place, named ? " (" + *names.begin() + ")" : ""));
    }
  }
  return figures;
}

}  // namespace weft
