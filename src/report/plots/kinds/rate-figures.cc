#include "report/plots/kinds/rate-figures.h"

#include <map>

#include "report/folder/file-record.h"
#include "report/io/csv.h"
#include "report/plots/kinds/time-figure.h"

namespace weft {
namespace {

/// Adds a row of start_s, end_s and throughput_bps. The last point only closes the step before it.
void AddStep(const CsvReader& row, double origin, Points& steps) {
  if (!steps.empty()) steps.pop_back();
  for (const char* edge : {"start_s", "end_s"})
    steps.emplace_back(row.Number(row.Column(edge)) - origin, row.Number(row.Column("throughput_bps")));
}

Figure Draw(std::string name, std::string topic, std::string_view xLabel, std::vector<Series> series) {
  Figure figure = TimeFigure(std::move(series), xLabel, "Payload delivered", &RateUnitFor);
  figure.name = std::move(name);
  figure.topic = std::move(topic);
  return figure;
}

}  // namespace

std::vector<Figure> RateFigures(const std::vector<std::pair<Series, std::string>>& runs) {
  std::vector<Series> blank;
  blank.reserve(runs.size());
  for (const auto& run : runs) blank.push_back(run.first);
  std::vector<Series> whole = blank;
  std::map<double, std::vector<Series>> failures;
  for (size_t i = 0; i < runs.size(); ++i) {
    const std::string& folder = runs[i].second;
    for (CsvReader row(folder + "/throughput.csv"); row.Next();) AddStep(row, 0, whole[i].steps);
    if (!HasResult(folder, "events.csv")) continue;
    std::map<double, double> moments;
    for (CsvReader row(folder + "/events.csv"); row.Next();)
      moments[row.Number(row.Column("id"))] = row.Number(row.Column("at_s"));
    for (CsvReader row(folder + "/event-throughput.csv"); row.Next();) {
      const double id = row.Number(row.Column("event"));
      AddStep(row, moments[id], failures.try_emplace(id, blank).first->second[i].steps);
    }
  }
  std::vector<Figure> figures{Draw("throughput", "Throughput", "Time", whole)};
  for (const auto& [id, series] : failures) {
    figures.push_back(
        Draw(fmt::format("event-{}", id), "Recovery", fmt::format("Time since event {}", id), series));
  }
  return figures;
}

}  // namespace weft
