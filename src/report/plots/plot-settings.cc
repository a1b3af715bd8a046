#include "report/plots/plot-settings.h"

#include "report/io/toml-text.h"
#include "settings/tables.h"

namespace weft {

KeyValues Codec<KeyValues>::Read(const Value& value) {
  value.Expect(Value::Kind::Table, "keys and values, as in {\"traffic.1.load\" = 0.4}");
  return {value.items};
}

std::string Codec<KeyValues>::Write(const KeyValues& value) {
  Value table;
  table.items = value.members;
  return TomlValue(table);
}

void PlotSettings::Declare(Section& section) {
  const auto line = [this] { return kind == Kind::Line; };
  const auto cdf = [this] { return kind == Kind::Cdf; };
  std::vector<std::string> quantities;
  quantities.reserve(kQuantities.size());
  for (const QuantityFacts& quantity : kQuantities) quantities.emplace_back(quantity.name);
  std::vector<std::string> classes;
  for (size_t i = 0; i <= kAllSizes; ++i) classes.emplace_back(SizeClassName(i));

  section.AddChoice("kind", kind, {"line", "cdf"},
                    "`line` plots a result against a swept key, with confidence intervals. `cdf` plots a "
                    "cumulative distribution.");
  section.Add("x", x, "The swept key on the horizontal axis.")
      .Default("the first swept key that the plot does not otherwise use")
      .Only("to `line`", line);
  section
      .Add("y", y,
           "The result on the vertical axis. It is a column of `runs.csv`, such as "
           "`size_classes.mice.p99_slowdown`.")
      .Only("to `line`", line);
  section
      .AddChoice("of", of, quantities,
                 "The quantity whose distribution is plotted. It is measured for each flow, each link, or "
                 "each burst or collective.")
      .Only("to `cdf`", cdf);
  section.AddChoice("size_class", sizeClass, classes, "The size class of the flows to plot.")
      .Only("to a `cdf` of flows",
            [this] { return kind == Kind::Cdf && of != Quantity::LinkLoad && of != Quantity::GroupTime; });
  section.Add("by", by, "The plot has one line for each value of this swept key.")
      .Default("the compared key");
  section.Add("where", where, "The fixed values of the other swept keys.")
      .Default("the last value of each key");
  section.Add("title", title, "The title of the plot.").Default("the fixed values and the number of samples");
  section.Add("x_label", xLabel, "The label of the horizontal axis. Weft adds the unit.");
  section.Add("y_label", yLabel, "The label of the vertical axis. Weft adds the unit.");
  section.Add("log_x", logX, "Whether the horizontal axis is logarithmic.")
      .Default("`true` if the values span a factor of more than 30");
  section.Add("log_y", logY, "Whether the vertical axis is logarithmic.")
      .Default("as for `log_x`")
      .Only("to `line`", line);
}

std::vector<PlotSettings> ReadPlots(const Value& document, Warnings& warnings) {
  std::vector<PlotSettings> plots;
  ReadBlocks(document, "plot", plots, warnings);
  for (const PlotSettings& plot : plots) {
    if (plot.kind != PlotSettings::Kind::Line) continue;
    if (!plot.y) throw InputError(plot.origin.table, "a plot needs y, or kind = \"cdf\"");
    Blaming(plot.origin.Of("y"), [&] { return MeasureNamed(*plot.y); });
  }
  return plots;
}

std::string WritePlots(std::vector<PlotSettings> plots) {
  std::string text;
  for (PlotSettings& plot : plots) text += "\n[[plot]]\n" + SectionOf(plot).Write();
  return text;
}

}  // namespace weft
