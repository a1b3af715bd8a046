#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "report/plots/style.h"
#include "report/statistics/statistics.h"

namespace weft {

using Points = std::vector<std::pair<double, double>>;

/// One line of a figure. It has steps or means.
struct Series {
  std::string label;
  Style style;
  Points steps = {};  ///< each value holds until the next point
  std::vector<std::pair<double, Estimate>> means = {};
  Points intervals = {};  ///< the two ends for each of the means, in place of its margin
};

struct Figure {
  std::string name;   ///< of its files; no user's text
  std::string topic;  ///< its heading in the page
  std::string title;
  std::string xLabel;
  std::string yLabel;
  std::pair<double, double> xRange;
  std::pair<double, double> yRange;
  bool logX = false;
  bool logY = false;
  bool categories = false;  ///< x counts things that have no order, so no line joins them
  std::vector<std::pair<double, std::string>> xTicks;  ///< by default gnuplot's
  std::string sampled = "seeds";                       ///< what stands behind each mean
  std::vector<Series> series;
  std::vector<std::string> notes = {};  ///< warnings, which stand under the title
  bool leads = false;                   ///< the page shows it at once, and folds the others away
};

/// A plot's values span enough for a logarithmic axis if the greatest is this many times the least.
constexpr double kWideSpan = 30;

/// The steps of the samples' cumulative distribution, thinned to what a page can show. The tail stays exact.
Points CdfPoints(std::vector<double> samples);

/// Writes NAME.dat and NAME.gp for each figure into `folder`, in place of any figures that an earlier call
/// left there, and has gnuplot draw NAME.svg and NAME.pdf. Returns a line that says what went wrong, or
/// nothing. The PDFs do without the `missing` characters.
std::string DrawFigures(const std::vector<Figure>& figures, const std::string& folder,
                        const std::set<std::string>& missing = {});

}  // namespace weft
