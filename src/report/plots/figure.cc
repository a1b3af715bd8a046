#include "report/plots/figure.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "report/io/files.h"
#include "report/io/quoting.h"
#include "report/plots/gnuplot.h"
#include "report/plots/missing-glyphs.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// Text for a place on the figure that holds `most` characters.
std::string Fitted(std::string text, size_t most) {
  const size_t count = CharacterCount(text);
  if (count <= most + 3) return text;
  const auto offsetOf = [&](size_t character) {
    size_t at = 0;
    for (size_t seen = 0; at < text.size(); ++at) {
      if (CharacterCount({&text[at], 1}) > 0 && seen++ == character) break;
    }
    return at;
  };
  const size_t head = offsetOf(most / 2);
  return text.replace(head, offsetOf(count - most / 2) - head, "...");
}

/// In Latin letters. A character of three bytes or more, as in Chinese, takes about two.
size_t WidthOfText(const std::string& text) {
  return CharacterCount(text) +
         std::count_if(text.begin(), text.end(), [](unsigned char c) { return c >= 0xe3; });
}

Points IntervalsOf(const Series& series) {
  Points ends = series.intervals;
  for (size_t i = ends.size(); i < series.means.size(); ++i) {
    const Estimate& y = series.means[i].second;
    ends.emplace_back(y.mean - y.margin, y.mean + y.margin);
  }
  return ends;
}

/// The notes, in lines that fit the figure. A long list loses its end.
std::vector<std::string> NoteLines(const Figure& figure) {
  constexpr size_t kLongestLine = 88;
  constexpr size_t kMostLines = 3;
  std::vector<std::string> lines;
  for (std::string note : figure.notes) {
    for (size_t count = 1; count < kMostLines && note.size() > kLongestLine; ++count) {
      const size_t space = note.rfind(' ', kLongestLine);
      if (space == std::string::npos) break;
      lines.push_back(note.substr(0, space));
      note.erase(0, space + 1);
    }
    lines.push_back(Fitted(note, kLongestLine));
  }
  return lines;
}

std::string Data(const Figure& figure) {
  std::string text = fmt::format(
      "# {}, {}{}. One block for each line of the plot.\n", GnuplotString(figure.xLabel),
      GnuplotString(figure.yLabel),
      figure.series[0].means.empty() ? "" : ", the ends of its 95% interval, and the " + figure.sampled);
  for (const std::string& note : figure.notes) text += fmt::format("# {}\n", GnuplotString(note));
  for (const Series& series : figure.series) {
    text += fmt::format("# {}\n", GnuplotString(series.label));
    for (const auto& [x, y] : series.steps) text += fmt::format("{:.9g} {:.9g}\n", x, y);
    const Points ends = IntervalsOf(series);
    for (size_t i = 0; i < series.means.size(); ++i) {
      const auto& [x, y] = series.means[i];
      text += fmt::format("{:.9g} {:.9g} {:.9g} {:.9g} {}\n", x, y.mean, ends[i].first, ends[i].second,
                          y.samples);
    }
    text += "\n\n";
  }
  return text;
}

std::string TickText(const std::string& label) {
  // gnuplot cuts off a longer one, even within a character.
  constexpr size_t kMostBytes = 48;
  size_t characters = 32;
  while (Fitted(label, characters).size() > kMostBytes) --characters;
  return Fitted(label, characters);
}

/// The characters for which the usual height of a figure has room.
constexpr size_t kShortTick = 16;

/// Zero if the labels fit side by side.
size_t LongestSlantedTick(const Figure& figure) {
  constexpr size_t kLevelCharacters = 56;
  size_t longest = 0;
  for (const auto& tick : figure.xTicks) longest = std::max(longest, WidthOfText(TickText(tick.second)));
  return (longest + 1) * figure.xTicks.size() > kLevelCharacters ? longest : 0;
}

std::string Axes(const Figure& figure) {
  std::string text = fmt::format(
      "set xlabel {}\nset ylabel {}\nset xrange [{:g}:{:g}]\nset yrange [{:g}:{:g}]\n{}{}"
      "set border 3 lc rgb '#333333'\nset tics nomirror out scale 0.6, 0.3\n"
      "set grid {} lc rgb '#dddddd' dt 1\n",
      GnuplotString(figure.xLabel), GnuplotString(figure.yLabel), figure.xRange.first, figure.xRange.second,
      figure.yRange.first, figure.yRange.second, figure.logX ? "set logscale x\n" : "",
      figure.logY ? "set logscale y\n" : "", figure.categories ? "ytics" : "xtics ytics");
  if (figure.xTicks.empty()) return text;
  std::vector<std::string> ticks;
  for (const auto& [x, label] : figure.xTicks) {
    // A tick's label is a format.
    std::string format;
    for (const char c : TickText(label)) format.append(c == '%' ? 2 : 1, c);
    ticks.push_back(fmt::format("{} {:.9g}", GnuplotString(format), x));
  }
  const size_t slanted = LongestSlantedTick(figure);
  const char* slant = slanted > kShortTick ? "rotate by 50 right " : "rotate by 35 right ";
  return text + fmt::format("set xtics {}({})\n", slanted > 0 ? slant : "", fmt::join(ticks, ", "));
}

constexpr size_t kLongestLabel = 48;

size_t LongestLabel(const Figure& figure) {
  size_t longest = 0;
  for (const Series& series : figure.series)
    longest = std::max(longest, WidthOfText(Fitted(series.label, kLongestLabel)));
  return longest;
}

/// The rows that the key needs: none if the lines have no names.
size_t KeyRows(const Figure& figure) {
  constexpr size_t kRowCharacters = 84;
  constexpr size_t kSampleCharacters = 7;
  const size_t longest = LongestLabel(figure);
  const size_t columns = std::max<size_t>(kRowCharacters / (longest + kSampleCharacters), 1);
  return longest == 0 ? 0 : (figure.series.size() + columns - 1) / columns;
}

std::string Clauses(const Figure& figure, size_t index) {
  constexpr size_t kMarkers = 6;
  const Series& series = figure.series[index];
  const std::string source = fmt::format("'{}.dat' index {}", figure.name, index);
  const std::string colour = fmt::format("lc rgb '{}'", series.style.colour);
  const std::string line = fmt::format(
      "lw 2 {} dt {}", colour, series.style.dash.empty() ? "1" : fmt::format("({})", series.style.dash));
  const std::string marker = fmt::format("pt {} ps 0.8", series.style.marker);
  const std::string title = "title " + GnuplotString(Fitted(series.label, kLongestLabel));
  const size_t count = figure.series.size();
  if (series.means.empty()) {
    if (count == 1) return fmt::format("{} with steps {} {}", source, line, title);
    // The markers of each line start further along, so that lines that coincide can all be seen.
    const size_t every = series.steps.size() / kMarkers + 1;
    return fmt::format(
        "{0} with steps {1} notitle, \\\n  {0} every {2}::{3} with points lw 2 {4} {5} notitle, \\\n"
        "  keyentry with linespoints {1} {4} {6}",
        source, line, every, every * (2 * index + 1) / (2 * count), marker, colour, title);
  }
  const bool sharesTicks = figure.categories && !series.label.empty();
  const double aside = 0.6 * ((static_cast<double>(index) + 0.5) / static_cast<double>(count) - 0.5);
  const std::string x = sharesTicks ? fmt::format("($1{:+.3f})", aside) : "1";
  std::string text = fmt::format("{} using {}:2 with {} {} {} {}", source, x,
                                 figure.categories ? "points" : "linespoints", line, marker, title);
  // A bar stands on zero, which a logarithmic axis lacks.
  if (figure.categories && !figure.logY) {
    text = fmt::format("{} using {}:2:({:.3f}) with boxes fill solid 0.25 noborder {} notitle, \\\n  {}",
                       source, x, sharesTicks ? 0.55 / static_cast<double>(count) : 0.4, colour, text);
  }
  const Points ends = IntervalsOf(series);
  if (std::all_of(ends.begin(), ends.end(), [](const auto& each) { return std::isnan(each.first); }))
    return text;
  // An interval may reach below the axis, where a logarithm has no value. yerrorbars would blank the marker.
  const std::string low = fmt::format("($3 < {0:g} ? {0:g} : $3)", figure.yRange.first);
  return text + fmt::format(
                    ", \\\n  {0} using {1}:{2}:(0):($4 - {2}) with vectors heads size screen 0.006,90 fixed "
                    "{3} notitle",
                    source, x, low, colour);
}

/// In pixels.
size_t HeightOf(const Figure& figure) {
  return 400 + 18 * (std::max<size_t>(KeyRows(figure), 1) - 1 + NoteLines(figure).size()) +
         8 * (std::max(LongestSlantedTick(figure), kShortTick) - kShortTick);
}

/// All but the lines.
std::string Surroundings(const Figure& figure) {
  constexpr size_t kLongestTitle = 84;
  const size_t rows = KeyRows(figure);
  const std::vector<std::string> notes = NoteLines(figure);
  std::string text = "set encoding utf8\n" + Axes(figure);
  // The key stands between the title and the frame. In SVG, gnuplot takes its letters for wider than they
  // are.
  text += fmt::format(
      "set tmargin {:.1f}\nset label {} at screen 0.5, screen 1 offset 0,-0.9 center font ',12'\n",
      2.1 + 0.9 * static_cast<double>(rows + notes.size()),
      GnuplotString(Fitted(figure.title, kLongestTitle)));
  for (size_t i = 0; i < notes.size(); ++i) {
    text += fmt::format(
        "set label {} at screen 0.5, screen 1 offset 0,{:.1f} center font ',11' tc rgb '#a33000'\n",
        GnuplotString(notes[i]), -1.8 - 0.85 * static_cast<double>(i));
  }
  text += rows == 0 ? "unset key\n"
                    : fmt::format(
                          "set key at screen 0.5, graph 1.02 center bottom maxrows {} Left reverse samplen 3 "
                          "width -{} font ',12'\n",
                          rows, (LongestLabel(figure) - 1) / 4);
  return text;
}

std::string PlotCommand(const Figure& figure) {
  std::string text = "plot";
  for (size_t i = 0; i < figure.series.size(); ++i)
    text += fmt::format("{} \\\n  {}", i == 0 ? "" : ",", Clauses(figure, i));
  return text;
}

/// `printed` is the figure as the PDF has it.
std::string Script(const Figure& figure, const Figure& printed) {
  const bool same =
      Surroundings(printed) + PlotCommand(printed) == Surroundings(figure) + PlotCommand(figure);
  return ScriptHeading(figure.name) + Surroundings(figure) +
         fmt::format(
             "\nset terminal svg size 600,{} font 'Helvetica,Arial,sans-serif,14' noenhanced background "
             "'white'\n"
             "set output '{}.svg'\n{}\n\n",
             HeightOf(figure), figure.name, PlotCommand(figure)) +
         (same ? "" : "reset\n" + Surroundings(printed)) +
         (KeyRows(printed) == 0 ? "" : "set key width -1\n") +
         fmt::format(
             "set terminal pdfcairo size 5in,{:.2f}in font 'Helvetica,14' dashlength 2 noenhanced\n"
             "set output '{}.pdf'\n{}\nunset output\n",
             static_cast<double>(HeightOf(printed)) / 120, figure.name,
             same ? "replot" : PlotCommand(printed));
}

/// A user's own files stay, and so does a copy of a script under another name.
void RemoveFigures(const std::string& folder) {
  std::error_code absent;
  for (fs::path path : std::vector<fs::path>(fs::directory_iterator(folder, absent), {})) {
    if (path.extension() != ".gp" || FileBytes(path).rfind(ScriptHeading(path.stem()), 0) != 0) continue;
    for (const char* extension : {".dat", ".svg", ".pdf", ".gp"})
      fs::remove(path.replace_extension(extension));
  }
}

}  // namespace

Points CdfPoints(std::vector<double> samples) {
  constexpr size_t kSteps = 1000;
  std::sort(samples.begin(), samples.end());
  Points points;
  const size_t count = samples.size();
  const size_t stride = count / kSteps + 1;
  for (size_t i = 0; i < count; ++i) {
    if (i == 0) points.emplace_back(samples[0], 0);
    if (i % stride != 0 && count - i > kSteps / 10) continue;
    points.emplace_back(samples[i], static_cast<double>(i + 1) / static_cast<double>(count));
  }
  return points;
}

std::string DrawFigures(const std::vector<Figure>& figures, const std::string& folder,
                        const std::set<std::string>& missing) {
  RemoveFigures(folder);
  if (!figures.empty()) fs::create_directory(folder);
  std::vector<std::string> names;
  for (const Figure& figure : figures) {
    WriteFile(folder + "/" + figure.name + ".gp", Script(figure, WithoutGlyphs(figure, missing)));
    WriteFile(folder + "/" + figure.name + ".dat", Data(figure));
    names.push_back(figure.name);
  }
  return RunGnuplot(names, folder);
}

}  // namespace weft
