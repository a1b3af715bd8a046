#include "report/figure.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/gnuplot.h"
#include "settings/text-file.h"

namespace weft {
namespace {

/// Between single quotes gnuplot runs no backticks and expands no macros.
std::string GnuplotString(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  return quoted + "'";
}

std::string Data(const Figure& figure) {
  std::string text =
      fmt::format("# {}, {}. One block for each line of the plot.\n", figure.xLabel, figure.yLabel);
  for (const Series& series : figure.series) {
    text += fmt::format("# {}\n", GnuplotString(series.label));
    for (const auto& [x, y] : series.points) text += fmt::format("{:.9g} {:.9g}\n", x, y);
    text += "\n\n";
  }
  return text;
}

std::string Script(const Figure& figure) {
  // From Okabe and Ito's palette, which colour-blind readers can tell apart.
  constexpr std::array<std::string_view, 4> kStyles{"lc rgb '#0072b2' dt 1", "lc rgb '#d55e00' dt (8,4)",
                                                    "lc rgb '#009e73' dt (2,3)",
                                                    "lc rgb '#000000' dt (8,3,2,3)"};
  const std::string title = GnuplotString(figure.title);
  const std::string heading =
      figure.series[0].label.empty()
          ? "unset key\nset title " + title
          : "set key tmargin center maxrows 1 Left reverse samplen 2 width -2 font ',12' title " + title;
  std::string text = fmt::format(
      "# Run `gnuplot {0}.gp` in this folder to draw the figure again.\n"
      "set encoding utf8\n"
      "set xlabel {1}\nset ylabel {2}\n"
      "set xrange {3}\nset yrange {4}\n{5}"
      "set border 3 lc rgb '#333333'\nset tics nomirror out scale 0.6, 0.3\nset grid lc rgb '#dddddd' dt 1\n"
      "{6}\n\n"
      "set terminal svg size 600,400 font 'Helvetica,Arial,sans-serif,14' noenhanced background 'white'\n"
      "set output '{0}.svg'\nplot",
      figure.name, GnuplotString(figure.xLabel), GnuplotString(figure.yLabel), figure.xRange, figure.yRange,
      figure.logX ? "set logscale x\n" : "", heading);
  for (size_t i = 0; i < figure.series.size(); ++i) {
    text += fmt::format("{} \\\n  '{}.dat' index {} with steps lw 2 {} title {}", i == 0 ? "" : ",",
                        figure.name, i, kStyles[figure.series[i].style % kStyles.size()],
                        GnuplotString(figure.series[i].label));
  }
  return text + fmt::format(
                    "\n\nset terminal pdfcairo size 5in,3.33in font 'Helvetica,14' dashlength 2 noenhanced\n"
                    "set output '{}.pdf'\nreplot\nunset output\n",
                    figure.name);
}

}  // namespace

std::vector<std::pair<double, double>> CdfPoints(std::vector<double> samples) {
  constexpr size_t kSteps = 1000;
  std::sort(samples.begin(), samples.end());
  std::vector<std::pair<double, double>> points;
  const size_t count = samples.size();
  const size_t stride = count / kSteps + 1;
  for (size_t i = 0; i < count; ++i) {
    if (i == 0) points.emplace_back(samples[0], 0);
    if (i % stride != 0 && count - i > kSteps / 10) continue;
    points.emplace_back(samples[i], static_cast<double>(i + 1) / static_cast<double>(count));
  }
  return points;
}

std::string DrawFigures(const std::vector<Figure>& figures, const std::string& folder) {
  std::vector<std::string> names;
  for (const Figure& figure : figures) {
    WriteFile(folder + "/" + figure.name + ".dat", Data(figure));
    WriteFile(folder + "/" + figure.name + ".gp", Script(figure));
    names.push_back(figure.name);
  }
  return RunGnuplot(names, folder);
}

}  // namespace weft
