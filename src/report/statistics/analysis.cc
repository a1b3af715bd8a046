#include "report/statistics/analysis.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <future>

#include "report/statistics/host-waits.h"
#include "report/statistics/run-samples.h"
#include "report/statistics/seeds/group-samples.h"
#include "report/statistics/seeds/pooled.h"

namespace weft {
namespace {

using Figures = decltype(RunSamples::figures);

bool Counts(const StudyRun& run, const Study& study) {
  return run.status == StudyRun::Status::Complete || (run.HasResults() && study.keys.empty());
}

bool IsFree(size_t key, const std::vector<std::optional<size_t>>& free) {
  return std::count(free.begin(), free.end(), key) > 0;
}

}  // namespace

Analysis::Analysis(Study study, size_t threads)
    : m_study(std::move(study)), m_seed(m_study.IndexOf("seed")), m_compared(m_study.ComparedKey()) {
  for (size_t key = 0; key < m_study.keys.size(); ++key) m_values.push_back(m_study.ValuesOf(key));
  std::vector<std::vector<size_t>> members;
  FormGroups(members);
  Read(members, threads);
  ChooseReference();
  NoteHostWaits();
}

/// `members` gets the runs of each group, and last those that have results but do not count.
void Analysis::FormGroups(std::vector<std::vector<size_t>>& members) {
  std::vector<size_t> others;
  for (size_t i = 0; i < m_study.runs.size(); ++i) {
    const StudyRun& run = m_study.runs[i];
    if (!Counts(run, m_study)) {
      if (run.HasResults()) others.push_back(i);
      continue;
    }
    Coordinates values = run.values;
    if (m_seed) values[*m_seed].clear();
    const auto [at, added] = m_groupAt.try_emplace(values, m_groups.size());
    if (added) {
      m_groups.emplace_back().values = values;
      members.emplace_back();
    }
    m_groups[at->second].runs.push_back(&run);
    members[at->second].push_back(i);
  }
  members.push_back(others);
  for (const StudyRun& run : m_study.runs) {
    const bool broken = run.status == StudyRun::Status::Interrupted || run.status == StudyRun::Status::Failed;
    if (!broken || Counts(run, m_study)) continue;
    Coordinates values = run.values;
    if (m_seed) values[*m_seed].clear();
    const auto group = m_groupAt.find(values);
    if (group == m_groupAt.end()) {
      m_absent.insert(values);
    } else {
      ++m_groups[group->second].runsLeftOut;
    }
  }
}

/// A thread holds the flows of one group at a time, so memory does not grow with the number of groups.
void Analysis::Read(const std::vector<std::vector<size_t>>& members, size_t threads) {
  std::vector<Figures> figures(m_study.runs.size());
  std::atomic<size_t> averagedFromZero = 0;
  const auto readGroup = [&](size_t group) {
    std::vector<RunSamples> seeds;
    for (const size_t run : members[group]) {
      RunSamples& read = seeds.emplace_back(m_study.runs[run].folder);
      m_study.runs[run].scheme = read.scheme;
      figures[run] = std::move(read.figures);
      averagedFromZero += read.averagedFromZero ? 1 : 0;
    }
    if (group < m_groups.size()) PoolSeeds(seeds, m_groups[group]);
  };
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t group = next++; group < members.size(); group = next++) readGroup(group);
  };
  std::vector<std::future<void>> workers;
  for (size_t i = 1; i < std::min(threads, m_groups.size()); ++i)
    workers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& worker : workers) worker.get();
  if (averagedFromZero > 0) {
    m_study.notes.push_back(fmt::format(
        "{} of the runs were made by release 0.1, whose throughput and link loads include the warm-up and "
        "any time before the traffic begins; make them again with --force to leave that out",
        averagedFromZero.load()));
  }

  for (size_t i = 0; i < figures.size(); ++i) {
    std::vector<double>& row = m_study.runs[i].figures;
    for (const auto& [name, value] : std::exchange(figures[i], {})) {
      const auto [column, added] = m_columns.try_emplace(name, m_measures.size());
      if (added) m_measures.push_back(name);
      row.resize(m_measures.size(), NAN);
      row[column->second] = value;
    }
  }
  for (StudyRun& run : m_study.runs) run.figures.resize(m_measures.size(), NAN);
}

void Analysis::NoteHostWaits() {
  std::vector<WaitingRuns> waiting;
  for (const Group& group : m_groups)
    waiting.push_back({Describe(group.values, {}),
                       [&](const std::string& name) { return MeanOf(group, name).mean; }, group.bounds});
  for (std::string& note : ExplainHostWaits(waiting)) m_study.notes.push_back(std::move(note));
}

void Analysis::ChooseReference() {
  std::map<Coordinates, size_t> rivals;
  size_t most = 0;
  for (size_t i = 0; i < m_groups.size(); ++i) {
    Coordinates place = m_groups[i].values;
    if (m_compared) place[*m_compared].clear();
    if (++rivals[place] < most) continue;
    most = rivals[place];
    m_reference = i;
  }
}

double Analysis::FigureOf(const StudyRun& run, const std::string& measure) const {
  const auto column = m_columns.find(measure);
  return column == m_columns.end() ? NAN : run.figures[column->second];
}

Estimate Analysis::MeanOf(const Group& group, const std::string& measure) const {
  std::vector<double> samples;
  samples.reserve(group.runs.size());
  for (const StudyRun* run : group.runs) samples.push_back(FigureOf(*run, measure));
  return Estimated(samples);
}

Interval Analysis::MeanIntervalOf(const Group& group, const std::string& measure, bool stopsAtZero) const {
  const Estimate estimate = MeanOf(group, measure);
  const double low = estimate.mean - estimate.margin;
  const bool anyBelowZero = std::any_of(group.runs.begin(), group.runs.end(),
                                        [&](const StudyRun* run) { return FigureOf(*run, measure) < 0; });
  return {estimate.samples, estimate.mean, low < 0 && stopsAtZero && !anyBelowZero ? 0 : low,
          estimate.mean + estimate.margin};
}

Interval Analysis::IntervalOf(const Group& group, const std::string& measure) const {
  const std::optional<FlowMeasure> source = AsFlowMeasure(measure);
  if (source && source->percentile)
    return group.Of(source->quantity, source->sizeClass).intervals[*source->percentile];
  const Interval mean = MeanIntervalOf(group, measure);
  return CaveatsOf(group, measure).decidedByFew ? Interval{mean.seeds, mean.value} : mean;
}

bool Analysis::HasAny(const std::string& measure) const {
  return std::any_of(m_study.runs.begin(), m_study.runs.end(),
                     [&](const StudyRun& run) { return Counts(run, m_study) && FigureOf(run, measure) > 0; });
}

const Group* Analysis::BaselineOf(const Group& group) const {
  if (!m_compared) return nullptr;
  Coordinates values = group.values;
  values[*m_compared] = m_values[*m_compared][0];
  const auto found = m_groupAt.find(values);
  return found == m_groupAt.end() || values == group.values ? nullptr : &m_groups[found->second];
}

std::array<std::vector<double>, 2> Analysis::Paired(const Group& group, const Group& baseline,
                                                    const std::string& measure) const {
  const auto seedOf = [&](const StudyRun* run) { return m_seed ? run->values[*m_seed] : ""; };
  std::map<std::string, double> partners;
  for (const StudyRun* run : baseline.runs) partners[seedOf(run)] = FigureOf(*run, measure);
  std::array<std::vector<double>, 2> pairs;
  for (const StudyRun* run : group.runs) {
    const auto partner = partners.find(seedOf(run));
    const double own = FigureOf(*run, measure);
    if (partner == partners.end() || std::isnan(own - partner->second)) continue;
    pairs[0].push_back(own);
    pairs[1].push_back(partner->second);
  }
  return pairs;
}

Estimate Analysis::Difference(const Group& group, const Group& baseline, const std::string& measure) const {
  auto [differences, subtrahends] = Paired(group, baseline, measure);
  for (size_t i = 0; i < differences.size(); ++i) differences[i] -= subtrahends[i];
  return Estimated(differences);
}

Interval Analysis::Ratio(const Group& group, const Group& baseline, const std::string& measure) const {
  const auto [own, others] = Paired(group, baseline, measure);
  return PairedRatio(own, others);
}

Interval Analysis::Contrast(const Group& group, const Group& baseline, const std::string& measure,
                            As form) const {
  const auto ends = [](const Estimate& estimate) {
    return Interval{estimate.samples, estimate.mean, estimate.mean - estimate.margin,
                    estimate.mean + estimate.margin};
  };
  const Interval interval =
      form == As::Ratio ? Ratio(group, baseline, measure) : ends(Difference(group, baseline, measure));
  const bool withheld = form != As::BareDifference && CaveatsOf(group, baseline, measure).decidedByFew;
  return withheld ? Interval{interval.seeds, interval.value} : interval;
}

std::vector<const Group*> Analysis::Slice(const Coordinates& held,
                                          const std::vector<std::optional<size_t>>& free) const {
  std::vector<const Group*> slice;
  for (const Group& group : m_groups) {
    size_t key = 0;
    while (key < held.size() && (IsFree(key, free) || group.values[key] == held[key])) ++key;
    if (key == held.size()) slice.push_back(&group);
  }
  return slice;
}

std::string Analysis::Describe(const Coordinates& held,
                               const std::vector<std::optional<size_t>>& free) const {
  std::vector<std::string> parts;
  for (size_t key = 0; key < held.size(); ++key) {
    if (key == m_seed || IsFree(key, free) || m_values[key].size() == 1) continue;
    parts.push_back(m_study.ShortName(key) + " " + Shown(held[key]));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string Analysis::DescribeClass(size_t sizeClass) const {
  const auto asFirst = [&](const Group& group) { return group.bounds == m_groups[0].bounds; };
  if (sizeClass == kAllSizes || m_groups.empty()) return "";
  return std::all_of(m_groups.begin(), m_groups.end(), asFirst) ? m_groups[0].bounds.Describe(sizeClass)
                                                                : std::string(SizeClassName(sizeClass));
}

std::string Analysis::FlowsOf(const Measure& measure) const {
  for (size_t i = 0; i < kSizeClasses.size(); ++i) {
    if (measure.flows == SizeBounds().Describe(i)) return DescribeClass(i);
  }
  return measure.flows;
}

Series Analysis::SeriesOf(const Group& group, std::optional<size_t> key) const {
  const std::string& scheme = group.runs[0]->scheme;
  if (!key || m_study.keys[*key] == kSchemeKey) return {scheme, SchemeStyle(scheme)};
  const std::vector<std::string>& values = m_values[*key];
  const auto index = std::find(values.begin(), values.end(), group.values[*key]) - values.begin();
  const bool bare = AsNumbers(values) || values[index] == "true" || values[index] == "false";
  return {(bare ? m_study.ShortName(*key) + " " : "") + Shown(values[index]), NthStyle(index)};
}

}  // namespace weft
