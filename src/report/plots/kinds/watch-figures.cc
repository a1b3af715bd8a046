#include "report/plots/kinds/watch-figures.h"

#include <algorithm>
#include <array>
#include <map>

#include "report/io/csv.h"
#include "report/io/later-tables.h"
#include "report/plots/kinds/buffer-unit.h"
#include "report/plots/kinds/time-figure.h"

namespace weft {
namespace {

/// Of links, and of flows. The tables have them all.
constexpr size_t kMostPlottedWatches = 12;

struct WatchedQuantity {
  std::string_view subject;  ///< "link" or "flow"
  std::string_view column;
  std::string_view name;
  std::string_view label;
  DisplayUnit (*unitFor)(double);
};

constexpr std::array<WatchedQuantity, 6> kWatchedQuantities{
    {{"link", "queue_bytes", "queue", "Queue", &BufferUnitFor},
     {"link", "throughput_bps", "link-throughput", "Link throughput", &RateUnitFor},
     {"flow", "throughput_bps", "flow-throughput", "Payload delivered", &RateUnitFor},
     {"flow", "window_bytes", "window", "Congestion window", &BufferUnitFor},
     {"flow", "rate_bps", "rate", "Sending rate", &RateUnitFor},
     {"flow", "rtt_s", "rtt", "Round-trip time", &TimeUnitFor}}};

/// One quantity of one link or flow.
struct WatchedLine {
  std::string name;
  std::string port;  ///< tells parallel links apart
  Points steps = {};
};

/// Keeps the lowest and the highest of each few points, which on a page look the same as all of them.
Points Outline(Points points) {
  constexpr size_t kMostGroups = 1000;
  if (points.size() <= 2 * kMostGroups) return points;
  const auto each = static_cast<ptrdiff_t>(points.size() / kMostGroups + 1);
  Points kept{points.front()};
  for (auto from = points.begin(); from != points.end();) {
    const auto to = from + std::min(each, points.end() - from);
    const auto [low, high] =
        std::minmax_element(from, to, [](const auto& a, const auto& b) { return a.second < b.second; });
    kept.insert(kept.end(), {*std::min(low, high), *std::max(low, high)});
    from = to;
  }
  kept.push_back(points.back());
  return kept;
}

std::vector<WatchedLine> ReadWatched(const std::string& folder, const WatchedQuantity& quantity) {
  std::vector<WatchedLine> lines;
  const bool links = quantity.subject == "link";
  const LaterTable& table = links ? kLinkSeriesTable : kFlowSeriesTable;
  if (!table.IsIn(folder)) return lines;
  for (CsvReader row(table.PathIn(folder)); row.Next();) {
    const auto text = [&](std::string_view column) -> const std::string& {
      return row.Text(row.Column(column));
    };
    const std::string name = links ? text("from") + " to " + text("to") : "flow " + text("flow");
    const std::string port = links ? text("from_port") : "";
    if (lines.empty() || lines.back().name != name || lines.back().port != port) {
      if (lines.size() == kMostPlottedWatches) break;
      lines.push_back({name, port});
    }
    if (text(quantity.column).empty()) continue;
    // The last point only closes the step before it.
    Points& steps = lines.back().steps;
    if (!steps.empty()) steps.pop_back();
    const double time = row.Number(row.Column("time_s"));
    const double value = row.Number(row.Column(quantity.column));
    steps.insert(steps.end(), {{time, value}, {time + row.Number(row.Column("interval_s")), value}});
  }
  std::map<std::string, size_t> namesakes;
  for (const WatchedLine& line : lines) ++namesakes[line.name];
  for (WatchedLine& line : lines) {
    if (namesakes[line.name] > 1) line.name += ", port " + line.port;
    line.steps = Outline(std::move(line.steps));
  }
  return lines;
}

/// The title and the lines of each figure of a quantity.
using WatchPanels = std::vector<std::pair<std::string, std::vector<Series>>>;

WatchPanels PanelsOf(const std::vector<std::pair<Series, std::string>>& runs,
                     const WatchedQuantity& quantity) {
  const bool alone = runs.size() == 1;
  WatchPanels panels;
  for (const auto& [look, folder] : runs) {
    for (WatchedLine& line : ReadWatched(folder, quantity)) {
      const std::string title = alone ? "" : line.name;
      auto panel =
          std::find_if(panels.begin(), panels.end(), [&](const auto& each) { return each.first == title; });
      if (panel == panels.end()) panel = panels.insert(panel, {title, {}});
      std::vector<Series>& series = panel->second;
      series.push_back(alone ? Series{line.name, NthStyle(series.size())} : look);
      series.back().steps = std::move(line.steps);
    }
  }
  return panels;
}

}  // namespace

std::vector<Figure> WatchFigures(const std::vector<std::pair<Series, std::string>>& runs) {
  std::vector<Figure> figures;
  for (const WatchedQuantity& quantity : kWatchedQuantities) {
    size_t number = 0;
    for (auto& [title, series] : PanelsOf(runs, quantity)) {
      Figure& figure =
          figures.emplace_back(TimeFigure(std::move(series), "Time", quantity.label, quantity.unitFor));
      figure.name =
          fmt::format("watch-{}{}", quantity.name, title.empty() ? "" : fmt::format("-{}", ++number));
      figure.topic = "Watched";
      figure.title = title;
    }
  }
  return figures;
}

}  // namespace weft
