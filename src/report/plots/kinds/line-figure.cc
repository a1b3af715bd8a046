#include "report/plots/kinds/line-figure.h"

#include <algorithm>
#include <numeric>

#include "report/plots/plot-notes.h"

namespace weft {
namespace {

/// Lays out the horizontal axis, and returns where each value stands on it.
std::map<std::string, double> PlaceValues(const std::vector<std::string>& values, std::optional<bool> logX,
                                          Figure& figure) {
  const std::optional<std::vector<double>> numbers = AsNumbers(values);
  std::map<std::string, double> places;
  std::vector<std::pair<double, std::string>> ticks;
  for (size_t i = 0; i < values.size(); ++i) {
    places[values[i]] = numbers ? (*numbers)[i] : static_cast<double>(i);
    ticks.emplace_back(places[values[i]], Shown(values[i]));
  }
  std::sort(ticks.begin(), ticks.end());
  const double least = ticks.front().first;
  const double most = ticks.back().first;
  figure.categories = !numbers;
  if (!numbers || least == most) {
    const double room = numbers ? std::max(std::abs(most), 1.0) / 2 : 0.5;
    figure.xRange = {least - room, most + room};
    figure.xTicks = ticks;
    return places;
  }
  // Values in even steps belong on a linear axis, however far they reach.
  const double middle = (ticks[(ticks.size() - 1) / 2].first + ticks[ticks.size() / 2].first) / 2;
  figure.logX = least > 0 && logX.value_or(most > kWideSpan * least && middle < 0.3 * most);
  const auto along = [&](double x) {
    return figure.logX ? std::log(x / least) / std::log(most / least) : (x - least) / (most - least);
  };
  const double pad = figure.logX ? std::pow(most / least, 0.05) : 0.05 * (most - least);
  figure.xRange = figure.logX ? std::pair(least / pad, most * pad) : std::pair(least - pad, most + pad);
  constexpr double kClosestTicks = 0.09;
  for (const auto& tick : ticks) {
    if (figure.xTicks.empty() || along(tick.first) - along(figure.xTicks.back().first) >= kClosestTicks)
      figure.xTicks.push_back(tick);
  }
  return places;
}

/// The points of one line, by their place on the horizontal axis.
using LinePoints = std::multimap<double, Interval>;

/// Lays out the vertical axis, and gives each series its points.
void PlacePoints(const LineRequest& request, const std::vector<LinePoints>& lines, Figure& figure) {
  double least = INFINITY;
  double most = 0;
  double top = 0;
  for (const LinePoints& points : lines) {
    for (const auto& [x, y] : points) {
      least = std::min(least, y.value);
      most = std::max(most, y.value);
      top = std::max(top, std::fmax(y.value, y.high));
    }
  }
  figure.logY = least > 0 && request.logY.value_or(most > kWideSpan * least);
  const DisplayUnit unit = UnitOf(request.relative ? Dimension::Number : request.measure.dimension,
                                  figure.logY ? std::sqrt(least * most) : most);
  for (size_t i = 0; i < lines.size(); ++i) {
    for (const auto& [x, y] : lines[i]) {
      figure.series[i].means.push_back({x, {y.seeds, y.value / unit.size, (y.high - y.low) / 2 / unit.size}});
      figure.series[i].intervals.emplace_back(y.low / unit.size, y.high / unit.size);
    }
  }
  figure.yLabel = unit.Label(request.measure.label);
  figure.yRange = {0, top > 0 ? 1.06 * top / unit.size : 1};
  if (figure.logY) {
    figure.yRange = {std::pow(10, std::floor(std::log10(0.9 * least / unit.size))),
                     std::pow(10, std::ceil(std::log10(1.1 * top / unit.size)))};
  }
}

Interval RelativePoint(const Analysis& analysis, const Group& group, const std::string& measure) {
  const size_t compared = *analysis.ComparedKey();
  const bool isBaseline = group.values[compared] == analysis.GetStudy().ValuesOf(compared)[0];
  const Group* baseline = isBaseline ? &group : analysis.BaselineOf(group);
  return baseline == nullptr ? Interval{} : analysis.Contrast(group, *baseline, measure, Analysis::As::Ratio);
}

}  // namespace

Figure LineFigure(const Analysis& analysis, const LineRequest& request) {
  const Study& study = analysis.GetStudy();
  const std::string& measure = request.measure.name;
  Figure figure;
  const std::map<std::string, double> places = PlaceValues(study.ValuesOf(request.x), request.logX, figure);
  std::map<std::string, size_t> lines;
  std::vector<LinePoints> points;
  std::vector<size_t> seeds;
  PlotNotes notes;
  for (const Group* group : analysis.Slice(request.held, {request.x, request.by})) {
    const Series look = analysis.SeriesOf(*group, request.by);
    notes.Add(look.label, analysis.CaveatsOf(*group, measure));
    const Interval point =
        request.relative ? RelativePoint(analysis, *group, measure) : analysis.IntervalOf(*group, measure);
    if (point.seeds == 0) continue;
    const auto [line, added] = lines.try_emplace(request.by ? group->values[*request.by] : "", lines.size());
    if (added) figure.series.push_back(look);
    if (request.by == request.x) figure.series.back().label.clear();
    points.resize(lines.size());
    points[line->second].emplace(places.at(group->values[request.x]), point);
    seeds.push_back(point.seeds);
  }
  if (seeds.empty()) return figure;
  PlacePoints(request, points, figure);
  figure.xLabel = study.ShortName(request.x);
  figure.notes = notes.Notes();
  const std::optional<FlowMeasure> source = AsFlowMeasure(measure);
  const bool intervals = *std::max_element(seeds.begin(), seeds.end()) > 1;
  const bool pooled = intervals && source && source->percentile;
  figure.title =
      Caption({analysis.FlowsOf(request.measure), analysis.Describe(request.held, {request.x, request.by}),
               CountOf(seeds, "seed") + (pooled ? " together" : "") + (request.relative ? ", paired" : "") +
                   (intervals ? ", 95% intervals" : "")});
  return figure;
}

std::string Caption(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() || part.empty() ? "" : "; ") + part;
  return text;
}

std::string CountOf(const std::vector<size_t>& counts, std::string_view thing) {
  const auto [least, most] = std::minmax_element(counts.begin(), counts.end());
  return fmt::format("{}{} {}{}", *least == *most ? "" : fmt::format("{} to ", fmt::group_digits(*least)),
                     fmt::group_digits(*most), thing, *most == 1 ? "" : "s");
}

}  // namespace weft
