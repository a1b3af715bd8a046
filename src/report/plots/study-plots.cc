#include <algorithm>
#include <cctype>

#include "report/io/toml-text.h"
#include "report/plots/kinds/cdf-figure.h"
#include "report/plots/kinds/line-figure.h"
#include "report/plots/kinds/rate-figures.h"
#include "report/plots/kinds/sampled-figures.h"
#include "report/plots/kinds/slowdown-figures.h"
#include "report/plots/kinds/watch-figures.h"
#include "report/plots/plot-notes.h"
#include "report/plots/plots.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

Figure Overlay(const Analysis& analysis, const PlotSettings& plot, std::optional<size_t> by,
               const Coordinates& held) {
  std::vector<Series> series;
  std::vector<size_t> samples;
  std::vector<size_t> seeds;
  PlotNotes notes;
  for (const Group* group : analysis.Slice(held, {by})) {
    const Distribution& distribution = group->Of(plot.of, plot.sizeClass);
    notes.Add(analysis.SeriesOf(*group, by).label, Analysis::CaveatsOf(*group, plot.of, plot.sizeClass));
    if (distribution.samples == 0) continue;
    series.emplace_back(analysis.SeriesOf(*group, by)).steps = distribution.cdf;
    samples.push_back(distribution.samples);
    seeds.push_back(group->runs.size());
  }
  if (series.empty()) return {};
  Figure figure = CdfFigure(plot.of, series, plot.logX, plot.xLabel);
  figure.notes = notes.Notes("Curves end below 1 by the share of");
  figure.title = Caption({analysis.DescribeClass(plot.sizeClass), analysis.Describe(held, {by}),
                          CountOf(samples, std::string(kQuantities[static_cast<size_t>(plot.of)].each)) +
                              " of " + CountOf(seeds, "seed")});
  return figure;
}

/// The keys that a measure can be plotted against, given the one that has a line for each value.
std::vector<size_t> OtherKeys(const Study& study, std::optional<size_t> by) {
  std::vector<size_t> keys;
  for (size_t key = 0; key < study.keys.size(); ++key) {
    if (key != by && study.keys[key] != "seed" && study.ValuesOf(key).size() > 1) keys.push_back(key);
  }
  return keys;
}

/// Makes the standard plots in the order of the page.
class Gallery {
 public:
  explicit Gallery(const Analysis& analysis)
      : m_analysis(analysis),
        m_compared(analysis.ComparedKey()),
        m_keys(OtherKeys(analysis.GetStudy(), m_compared)),
        m_overlaid(m_compared) {
    const bool several = m_compared && analysis.GetStudy().ValuesOf(*m_compared).size() > 1;
    if (!several && !m_keys.empty() && analysis.GetStudy().ValuesOf(m_keys[0]).size() <= kMostOverlaid)
      m_overlaid = m_keys[0];
    if (several && m_keys.empty()) m_keys.push_back(*m_compared);
    for (size_t i = 0; i < kSizeClasses.size(); ++i) {
      if (analysis.HasAny(OfClass(i, "completed"))) m_classes.push_back(i);
    }
    if (m_classes.size() == 1) m_classes.clear();
    m_classes.insert(m_classes.begin(), kAllSizes);
  }

  std::vector<Figure> Make() {
    m_topic = "Bursts and collectives";
    AddLines("group-time", "groups.mean_completion_s");
    AddCdf("group-time-cdf", Quantity::GroupTime);
    m_topic = "Completion time";
    AddByClass("mean-fct", "mean_fct_s");
    AddRelative("relative-fct", OfClass(kAllSizes, "mean_fct_s"), "Mean completion time");
    AddByClass("p99-fct", "p99_fct_s");
    for (const size_t each : m_classes) AddCdf("fct-cdf" + Suffix(each), Quantity::Fct, each);
    m_topic = "Slowdown";
    AddBySize("slowdown-by-size", &Group::slowdownBySize, &SlowdownBin::mean, "Mean slowdown");
    AddBySize("median-slowdown-by-size", &Group::slowdownBySize, &SlowdownBin::p50, "Median slowdown");
    AddBySize("p99-slowdown-by-size", &Group::tailBySize, &SlowdownBin::p99, "99th-percentile slowdown");
    AddLines("mean-slowdown", OfClass(kAllSizes, "mean_slowdown"));
    AddCdf("slowdown-cdf", Quantity::Slowdown);
    m_topic = "Pings and UDP";
    AddLines("ping-rtt", "pings.mean_rtt_s");
    AddLines("ping-loss", "pings.loss");
    AddLines("udp-loss", "udp.loss");
    m_topic = "Throughput";
    AddByClass("flow-throughput", "mean_throughput_bps");
    AddLines("throughput", "throughput_bps");
    AddRates();
    m_topic = "Recovery";
    AddLines("recovery", "events.recovery_s");
    AddLines("lost-frames", "events.lost_frames");
    AddLines("unrecovered", "events.unrecovered_flows");
    m_topic = "Link load";
    AddLines("busiest-link", "links.max_utilization");
    AddCdf("link-load-cdf", Quantity::LinkLoad);
    AddInside();
    m_topic = "Controller load";
    AddLines("control-messages", "control.messages");
    AddLines("control-busy", "control.busy_s");
    ChooseLeading(m_figures, {"recovery-by-", "group-time-by-", "mean-fct-by-", "relative-fct-by-",
                              "slowdown-by-size", "p99-fct-by-", "fct-cdf", "ping-rtt-by-", "throughput-by-",
                              "udp-loss-by-", "event-", "throughput", "link-load-cdf"});
    return std::move(m_figures);
  }

 private:
  static constexpr size_t kMostOverlaid = 8;

  static std::string Suffix(size_t sizeClass) {
    return sizeClass == kAllSizes ? "" : fmt::format("-{}", SizeClassName(sizeClass));
  }

  void Add(const std::string& name, Figure figure) {
    figure.name = name;
    figure.topic = m_topic;
    m_figures.push_back(std::move(figure));
  }

  std::string NameBy(const std::string& name, size_t key) const {
    constexpr size_t kLongest = 150;
    const std::string text = PercentEncode(m_analysis.GetStudy().ShortName(key), [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_' && c != '.' && c != '-';
    });
    return name + "-by-" +
           (text.size() <= kLongest ? text : fmt::format("{}~{}", text.substr(0, kLongest), key));
  }

  void AddLine(const std::string& name, const std::string& measure, size_t key) {
    if (!m_analysis.HasAny(measure)) return;
    Add(NameBy(name, key),
        LineFigure(m_analysis, {MeasureNamed(measure), key, m_compared, m_analysis.Reference()}));
  }

  /// Rivals see the same flows, so a ratio is free of the noise that comes from the draw of sizes.
  void AddRelative(const std::string& name, const std::string& measure, const std::string& label) {
    if (!m_compared || !m_analysis.HasAny(measure)) return;
    const std::vector<std::string> rivals = m_analysis.GetStudy().ValuesOf(*m_compared);
    if (rivals.size() < 2) return;
    for (const size_t key : m_keys) {
      LineRequest request{
          {measure, label + " / " + Shown(rivals[0]) + "'s"}, key, m_compared, m_analysis.Reference()};
      request.relative = true;
      Add(NameBy(name, key), LineFigure(m_analysis, request));
    }
  }

  void AddBySize(const std::string& name, std::vector<SlowdownBin> Group::*bins,
                 double SlowdownBin::*statistic, const std::string& label) {
    std::vector<SlowdownLine> lines;
    std::vector<size_t> counts;
    PlotNotes notes;
    for (const Group* group : m_analysis.Slice(m_analysis.Reference(), {m_overlaid})) {
      if ((group->*bins).empty()) continue;
      lines.push_back({m_analysis.SeriesOf(*group, m_overlaid), group->*bins, statistic});
      notes.Add(lines.back().look.label, Analysis::CaveatsOf(*group, Quantity::Slowdown, kAllSizes));
      for (const SlowdownBin& bin : group->*bins) counts.push_back(bin.flows);
    }
    if (lines.empty()) return;
    Figure figure = SlowdownFigure(lines, label);
    figure.title = Caption({m_analysis.Describe(m_analysis.Reference(), {m_overlaid}),
                            CountOf(counts, "flow") + " in each bin"});
    figure.notes = notes.Notes();
    Add(name, std::move(figure));
  }

  void AddLines(const std::string& name, const std::string& measure) {
    for (const size_t key : m_keys) AddLine(name, measure, key);
  }

  void AddByClass(const std::string& name, std::string_view measure) {
    for (const size_t key : m_keys) {
      for (const size_t each : m_classes) AddLine(name + Suffix(each), OfClass(each, measure), key);
    }
  }

  void AddCdf(const std::string& name, Quantity quantity, size_t sizeClass = kAllSizes) {
    PlotSettings plot;
    plot.of = quantity;
    plot.sizeClass = sizeClass;
    Add(name, Overlay(m_analysis, plot, m_overlaid, m_analysis.Reference()));
  }

  /// The look of each line, and the folder of its first seed.
  std::vector<std::pair<Series, std::string>> FirstRuns() const {
    std::vector<std::pair<Series, std::string>> runs;
    for (const Group* group : m_analysis.Slice(m_analysis.Reference(), {m_overlaid}))
      runs.emplace_back(m_analysis.SeriesOf(*group, m_overlaid), group->runs[0]->folder);
    return runs;
  }

  void AddRates() {
    for (Figure& figure : RateFigures(FirstRuns())) {
      figure.title = Caption({m_analysis.Describe(m_analysis.Reference(), {m_overlaid}), "the first seed"});
      m_figures.push_back(std::move(figure));
    }
  }

  void AddInside() {
    std::vector<std::pair<Series, std::vector<std::string>>> pooled;
    std::vector<size_t> seeds;
    for (const Group* group : m_analysis.Slice(m_analysis.Reference(), {m_overlaid})) {
      pooled.push_back({m_analysis.SeriesOf(*group, m_overlaid), {}});
      for (const StudyRun* run : group->runs) pooled.back().second.push_back(run->folder);
      seeds.push_back(group->runs.size());
    }
    const std::string held = m_analysis.Describe(m_analysis.Reference(), {m_overlaid});
    for (const Figure& figure : SampledFigures(pooled))
      m_figures.emplace_back(figure).title = Caption({held, CountOf(seeds, "seed")});
    for (const Figure& figure : WatchFigures(FirstRuns()))
      m_figures.emplace_back(figure).title = Caption({figure.title, held, "the first seed"});
  }

  const Analysis& m_analysis;
  std::optional<size_t> m_compared;
  std::vector<size_t> m_keys;
  std::optional<size_t> m_overlaid;  ///< the key that has a line for each value where x is not a key
  std::vector<size_t> m_classes;
  std::string m_topic;
  std::vector<Figure> m_figures;
};

Figure AskedLine(const Analysis& analysis, const PlotSettings& plot, std::optional<size_t> by,
                 const Coordinates& held) {
  const Study& study = analysis.GetStudy();
  std::vector<size_t> others = OtherKeys(study, by);
  for (const Value& value : plot.where.value_or(KeyValues{}).members)
    others.erase(std::remove(others.begin(), others.end(), study.IndexOf(value.key)), others.end());
  const size_t fallback = by.value_or(study.keys[0] == "seed" ? 1 : 0);
  const size_t x = plot.x ? *study.IndexOf(*plot.x) : (others.empty() ? fallback : others[0]);
  LineRequest request{MeasureNamed(*plot.y), x, by, held, plot.logX, plot.logY};
  if (plot.yLabel) request.measure.label = *plot.yLabel;
  Figure figure = LineFigure(analysis, request);
  if (plot.xLabel) figure.xLabel = *plot.xLabel;
  return figure;
}

}  // namespace

std::vector<Figure> StudyFigures(const Analysis& analysis) { return Gallery(analysis).Make(); }

Figure AskedFigure(const Analysis& analysis, const PlotSettings& plot) {
  const Study& study = analysis.GetStudy();
  Coordinates held = analysis.Reference();
  std::optional<size_t> by = plot.by ? study.IndexOf(*plot.by) : analysis.ComparedKey();
  for (const Value& value : plot.where.value_or(KeyValues{}).members) {
    held[*study.IndexOf(value.key)] = LabelOf(value);
    if (by == study.IndexOf(value.key)) by.reset();
  }
  const bool line = plot.kind == PlotSettings::Kind::Line;
  Figure figure = line ? AskedLine(analysis, plot, by, held) : Overlay(analysis, plot, by, held);
  if (!line && plot.yLabel) figure.yLabel = *plot.yLabel;
  if (plot.title) figure.title = *plot.title;
  figure.topic = "Asked for";
  figure.leads = true;
  return figure;
}

}  // namespace weft
