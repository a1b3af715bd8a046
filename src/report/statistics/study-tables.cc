#include "report/statistics/study-tables.h"

#include <fmt/ranges.h>

#include "report/io/csv.h"
#include "report/io/files.h"

namespace weft {
namespace {

std::string Cell(double number) { return std::isnan(number) ? "" : fmt::to_string(number); }

/// A cell and a comma for each key; for the seed only if `withSeed`.
std::string KeyCells(const Study& study, const std::vector<std::string>& texts, bool withSeed = false) {
  std::string cells;
  for (size_t key = 0; key < texts.size(); ++key) {
    if (withSeed || study.keys[key] != "seed") cells += CsvField(texts[key]) + ",";
  }
  return cells;
}

std::string EstimateCells(const std::string& measure, const Estimate& estimate) {
  return fmt::format("{},{},{},{},{}\n", CsvField(measure), estimate.samples, Cell(estimate.mean),
                     Cell(estimate.mean - estimate.margin), Cell(estimate.mean + estimate.margin));
}

std::string Runs(const Analysis& analysis) {
  const Study& study = analysis.GetStudy();
  // A figure such as topology.switches may also be a key, and a table has one column of a name.
  std::vector<size_t> columns;
  std::string text = KeyCells(study, study.keys, true) + "status,run";
  for (size_t i = 0; i < analysis.Measures().size(); ++i) {
    if (study.IndexOf(analysis.Measures()[i])) continue;
    columns.push_back(i);
    text += "," + CsvField(analysis.Measures()[i]);
  }
  for (const StudyRun& run : study.runs) {
    text += fmt::format("\n{}{},{}", KeyCells(study, run.values, true), run.StatusName(), CsvField(run.name));
    for (const size_t column : columns) text += "," + Cell(run.figures[column]);
  }
  return text + "\n";
}

std::string Statistics(const Analysis& analysis) {
  const Study& study = analysis.GetStudy();
  std::string text = KeyCells(study, study.keys) + "figure,seeds,mean,low,high\n";
  for (const Group& group : analysis.Groups()) {
    for (const std::string& measure : analysis.Measures()) {
      const Estimate estimate = analysis.MeanOf(group, measure);
      if (estimate.samples > 0) text += KeyCells(study, group.values) + EstimateCells(measure, estimate);
    }
  }
  return text;
}

std::string Differences(const Analysis& analysis) {
  const Study& study = analysis.GetStudy();
  std::string text = KeyCells(study, study.keys) + "baseline,figure,seeds,mean,low,high\n";
  for (const Group& group : analysis.Groups()) {
    const Group* baseline = analysis.BaselineOf(group);
    if (baseline == nullptr) continue;
    const std::string keys =
        KeyCells(study, group.values) + CsvField(baseline->values[*analysis.ComparedKey()]) + ",";
    for (const std::string& measure : analysis.Measures()) {
      const Estimate estimate = analysis.Difference(group, *baseline, measure);
      if (estimate.samples > 0) text += keys + EstimateCells(measure, estimate);
    }
  }
  return text;
}

std::string Percentiles(const Analysis& analysis) {
  const Study& study = analysis.GetStudy();
  std::string text = KeyCells(study, study.keys) + "quantity,size_class,seeds,samples,p50,p90,p99,p99.9\n";
  for (const Group& group : analysis.Groups()) {
    for (size_t quantity = 0; quantity < kQuantities.size(); ++quantity) {
      for (size_t sizeClass = 0; sizeClass <= kAllSizes; ++sizeClass) {
        const Distribution& pooled = group.distributions[quantity][sizeClass];
        if (pooled.samples == 0) continue;
        text += fmt::format("{}{},{},{},{},{}\n", KeyCells(study, group.values), kQuantities[quantity].name,
                            SizeClassName(sizeClass), group.runs.size(), pooled.samples,
                            fmt::join(pooled.percentiles, ","));
      }
    }
  }
  return text;
}

}  // namespace

void WriteStudyTables(const Analysis& analysis, const std::string& folder) {
  constexpr std::array kWriters{Runs, Statistics, Differences, Percentiles};
  for (size_t i = 0; i < kWriters.size(); ++i)
    ReplaceFile(folder + "/" + kStudyTables[i], kWriters[i](analysis));
}

}  // namespace weft
