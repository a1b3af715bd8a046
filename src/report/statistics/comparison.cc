#include "report/statistics/comparison.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace weft {
namespace {

struct Column {
  std::string heading;
  std::string measure;
  bool brief;
};

/// The first column is the one whose paired difference is shown.
std::vector<Column> ColumnsFor(const Analysis& analysis, bool brief) {
  const std::string meanTime = OfClass(kAllSizes, "mean_fct_s");
  std::vector<Column> columns{{"mean FCT", meanTime, true},
                              {"99th pct FCT", OfClass(kAllSizes, "p99_fct_s"), true},
                              {"recovery", "events.recovery_s", true},
                              {"not recovered", "events.unrecovered_flows", true},
                              {"throughput", "throughput_bps", !analysis.HasAny(meanTime)},
                              {"mean slowdown", OfClass(kAllSizes, "mean_slowdown"), false},
                              {"Jain's index", "flows.fairness", false},
                              {"busiest link", "links.max_utilization", false},
                              {"controller messages", "control.messages", false}};
  const auto unwanted = [&](const Column& column) {
    return (brief && !column.brief) || !analysis.HasAny(column.measure);
  };
  columns.erase(std::remove_if(columns.begin(), columns.end(), unwanted), columns.end());
  return columns;
}

std::string Show(const Estimate& estimate, const std::string& measure, size_t seeds, bool sign = false) {
  if (estimate.samples == 0) return "-";
  const DisplayUnit unit =
      UnitOf(MeasureNamed(measure).dimension, std::fmax(std::abs(estimate.mean), estimate.margin));
  return (sign && estimate.mean > 0 ? "+" : "") + unit.Show(estimate.mean, estimate.margin) +
         (estimate.samples == seeds ? "" : fmt::format(" (n = {})", estimate.samples));
}

std::string CompletedFlows(const Analysis& analysis, const Group& group) {
  const auto sum = [&](const char* measure) {
    const Estimate estimate = analysis.MeanOf(group, measure);
    return fmt::to_string(
        fmt::group_digits(std::llround(estimate.mean * static_cast<double>(estimate.samples))));
  };
  const std::string completed = sum("flows.completed");
  return completed == sum("flows.total") ? completed : completed + " of " + sum("flows.total");
}

/// The groups, in sets that differ only in the compared key.
std::vector<std::vector<const Group*>> Rivals(const Analysis& analysis) {
  std::map<Coordinates, size_t> places;
  std::vector<std::vector<const Group*>> sets;
  for (const Group& group : analysis.Groups()) {
    Coordinates place = group.values;
    if (analysis.ComparedKey()) place[*analysis.ComparedKey()].clear();
    const size_t index = places.try_emplace(place, places.size()).first->second;
    sets.resize(places.size());
    sets[index].push_back(&group);
  }
  return sets;
}

void AddFigures(const Analysis& analysis, const std::vector<Column>& columns, bool paired,
                Comparison::Row& row) {
  const Group& group = *row.group;
  const size_t seeds = group.runs.size();
  row.cells.insert(row.cells.end(), {std::to_string(seeds), CompletedFlows(analysis, group)});
  for (const Column& column : columns) {
    row.cells.push_back(Show(analysis.MeanOf(group, column.measure), column.measure, seeds));
    if (!paired || &column != columns.data()) continue;
    const Group* baseline = analysis.BaselineOf(group);
    const Estimate difference =
        baseline != nullptr ? analysis.Difference(group, *baseline, column.measure) : Estimate{};
    row.cells.push_back(baseline != nullptr ? Show(difference, column.measure, seeds, true) : "");
    if (std::abs(difference.mean) > difference.margin) row.verdict = difference.mean > 0 ? 1 : -1;
  }
}

size_t Width(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](unsigned char c) { return (c & 0xc0) != 0x80; });
}

}  // namespace

Comparison::Comparison(const Analysis& analysis, bool brief) {
  const Study& study = analysis.GetStudy();
  const std::optional<size_t> compared = analysis.ComparedKey();
  std::vector<size_t> keys;
  for (size_t key = 0; key < study.keys.size(); ++key) {
    if (key == compared || study.keys[key] == "seed") continue;
    keys.push_back(key);
    headings.push_back(study.ShortName(key));
  }
  headings.insert(headings.end(), {compared ? study.ShortName(*compared) : "scheme", "seeds", "completed"});
  keyColumns = keys.size() + 1;

  const std::vector<Column> columns = ColumnsFor(analysis, brief);
  const std::vector<Group>& groups = analysis.Groups();
  const bool paired = !columns.empty() && std::any_of(groups.begin(), groups.end(), [&](const Group& group) {
    return analysis.BaselineOf(group) != nullptr;
  });
  for (const Column& column : columns) headings.push_back(column.heading);
  if (std::any_of(groups.begin(), groups.end(), [](const Group& group) { return group.runs.size() > 1; }))
    explanation.emplace_back("Each figure is a mean over the seeds, with its 95% interval.");
  if (paired) {
    const std::string heading = "against " + Shown(study.ValuesOf(*compared)[0]);
    differenceColumn = keyColumns + 3;
    headings.insert(headings.begin() + static_cast<ptrdiff_t>(*differenceColumn), heading);
    explanation.push_back(
        fmt::format("\"{}\" is the difference in {}, seed by seed.", heading, columns[0].heading));
  }
  if (analysis.HasAny("flows.unfinished") && analysis.HasAny(OfClass(kAllSizes, "mean_fct_s")))
    explanation.emplace_back(
        "Times are of completed flows alone, which flatters a row that completed fewer.");

  for (const std::vector<const Group*>& rivals : Rivals(analysis)) {
    for (const Group* group : rivals) {
      Row& row = rows.emplace_back(Row{group, {}, group == rivals[0] && rivals.size() > 1});
      for (const size_t key : keys) row.cells.push_back(Shown(group->values[key]));
      row.cells.push_back(compared ? Shown(group->values[*compared]) : group->runs[0]->scheme);
      AddFigures(analysis, columns, paired, row);
    }
  }
}

std::string Comparison::Text() const {
  constexpr size_t kMostRows = 60;
  if (rows.empty()) return "";
  std::vector<std::vector<std::string>> lines{headings};
  for (size_t i = 0; i < std::min(rows.size(), kMostRows); ++i) lines.push_back(rows[i].cells);
  std::vector<size_t> widths(headings.size());
  for (std::vector<std::string>& line : lines) {
    for (size_t i = 0; i < line.size(); ++i) {
      std::replace_if(
          line[i].begin(), line[i].end(), [](unsigned char c) { return c < ' '; }, ' ');
      widths[i] = std::max(widths[i], Width(line[i]));
    }
  }
  std::string text;
  for (const std::vector<std::string>& line : lines) {
    for (size_t i = 0; i < line.size(); ++i) {
      const std::string pad(widths[i] - Width(line[i]), ' ');
      text += "  " + (i < keyColumns ? line[i] + pad : pad + line[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  if (rows.size() > kMostRows)
    text += fmt::format("  and {} more in statistics.csv\n", rows.size() - kMostRows);
  return explanation.empty() ? text : fmt::format("{}\n  {}\n", text, fmt::join(explanation, "\n  "));
}

}  // namespace weft
