#include "study/precision.h"

#include <fmt/format.h>

#include <algorithm>

#include "report/statistics/analysis.h"
#include "scenario/study-settings.h"

namespace weft {
namespace {

/// The combination that is farthest from the target.
struct Widest {
  double margin = 0;
  std::string where;  ///< empty if there is only one combination, or it has no complete run
};

double MarginOf(const Analysis& analysis, const Group& group, const PrecisionSettings& target) {
  const std::string figure = target.figure.value_or("");
  if (target.of == PrecisionSettings::Of::Value) {
    const Interval interval = analysis.IntervalOf(group, figure);
    return RelativeMargin(interval, interval.value);
  }
  const Group* baseline = analysis.BaselineOf(group);
  if (baseline == nullptr) return 0;
  // As a share of the difference itself, two schemes that do equally well would never be done.
  return RelativeMargin(analysis.Contrast(group, *baseline, figure, Analysis::As::Difference),
                        analysis.IntervalOf(*baseline, figure).value);
}

Widest FindWidest(const Analysis& analysis, size_t combinations, const PrecisionSettings& target) {
  if (analysis.Groups().size() < combinations) return {INFINITY, ""};
  Widest widest;
  for (const Group& group : analysis.Groups()) {
    const double margin = MarginOf(analysis, group, target);
    if (margin > widest.margin) widest = {margin, analysis.Describe(group.values, {})};
  }
  return widest;
}

std::string TargetInWords(const PrecisionSettings& target) {
  const bool paired = target.of == PrecisionSettings::Of::Difference;
  return fmt::format("The 95% interval of {}{} should be within {:g}% of {} value",
                     paired ? "the difference in " : "", target.figure.value_or(""), 100 * target.within,
                     paired ? "the baseline's" : "its");
}

std::string WidestInWords(const Widest& widest) {
  const std::string where = widest.where.empty() ? "" : " (" + widest.where + ")";
  if (std::isfinite(widest.margin))
    return fmt::format("The widest is within {:.3g}%{}.", 100 * widest.margin, where);
  return fmt::format("In some combination{}, too few runs or flows have that result, or it is zero.", where);
}

}  // namespace

size_t SeedsOfNextRound(size_t seeds, size_t most) { return std::min(most, seeds + (seeds + 3) / 4); }

double RelativeMargin(const Interval& interval, double scale) {
  if (interval.seeds < PrecisionSettings::kLeastSeeds || std::isnan(interval.low + interval.high + scale))
    return INFINITY;
  const double margin = std::max(interval.high - interval.value, interval.value - interval.low);
  return margin == 0 ? 0 : margin / std::abs(scale);
}

std::optional<PrecisionVerdict> JudgePrecision(const Study& study, size_t threads) {
  using State = PrecisionVerdict::State;
  const std::optional<size_t> seedKey = study.IndexOf("seed");
  if (study.precision.empty() || !seedKey) return std::nullopt;
  Warnings none;
  const PrecisionSettings target = PrecisionSettings::Read(ParseToml(study.precision, "study.json"), none);
  const size_t seeds = study.ValuesOf(*seedKey).size();
  const auto verdict = [&](State state, const std::string& outcome, const std::string& rest) {
    return PrecisionVerdict{
        state, fmt::format("The target precision {}. {}. {}", outcome, TargetInWords(target), rest)};
  };
  if (seeds == 0 || !std::all_of(study.runs.begin(), study.runs.end(), std::mem_fn(&StudyRun::HasResults))) {
    return verdict(State::Incomplete, "cannot be judged until all the runs have results",
                   "Run the same sweep again to continue.");
  }
  const Widest widest = FindWidest(Analysis(study, threads), study.runs.size() / seeds, target);
  const std::string found = WidestInWords(widest);
  if (widest.margin <= target.within)
    return verdict(State::Reached, fmt::format("was reached with {} seeds", seeds), found);
  if (seeds < target.maxSeeds) {
    return verdict(State::TooWide, fmt::format("is not yet reached with {} seeds", seeds),
                   found + " Run the same sweep again to add seeds.");
  }
  return verdict(State::AtLimit, fmt::format("was not reached at the limit of {} seeds", seeds),
                 found + " Raise precision.max_seeds to go on.");
}

StudyReport ReportWithPrecision(Study study, const ReportOptions& options) {
  const std::optional<PrecisionVerdict> verdict = JudgePrecision(study, options.threads);
  if (verdict) study.notes.insert(study.notes.begin(), verdict->sentence);
  StudyReport report = ReportStudy(std::move(study), options);
  if (!verdict || verdict->state != PrecisionVerdict::State::Reached) return report;
  // Good news is no warning.
  Warnings& warnings = report.warnings;
  warnings.erase(std::remove(warnings.begin(), warnings.end(), verdict->sentence), warnings.end());
  report.comparison += "\n" + verdict->sentence + "\n";
  return report;
}

}  // namespace weft
