#pragma once

#include <string>
#include <utility>
#include <vector>

namespace weft {

/// One line of a figure.
struct Series {
  std::string label;
  size_t style = 0;                               ///< picks a colour and a dash that also differ in greyscale
  std::vector<std::pair<double, double>> points;  ///< each value holds until the next point
};

struct Figure {
  std::string name;  ///< of its files; no user's text
  std::string title;
  std::string xLabel;
  std::string yLabel;
  std::string xRange = "[*:*]";
  std::string yRange = "[0:*]";
  bool logX = false;
  std::vector<Series> series;
};

/// The steps of the samples' cumulative distribution, thinned to what a page can show. The tail stays exact.
std::vector<std::pair<double, double>> CdfPoints(std::vector<double> samples);

/// Writes NAME.dat and NAME.gp for each figure into `folder`, and has gnuplot draw NAME.svg and NAME.pdf from
/// them. Returns a line that says what went wrong, or nothing.
std::string DrawFigures(const std::vector<Figure>& figures, const std::string& folder);

}  // namespace weft
