#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "report/statistics/seeds/caveats.h"
#include "report/study.h"

namespace weft {

/// A study with its results read, and the statistics over its seeds.
class Analysis {
 public:
  /// Reads the runs, `threads` groups at a time. Throws InputError.
  Analysis(Study study, size_t threads);
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  const Study& GetStudy() const { return m_study; }
  /// The name of each of a run's figures.
  const std::vector<std::string>& Measures() const { return m_measures; }
  /// Those with a run that counts: one that is complete, or the study's only one.
  const std::vector<Group>& Groups() const { return m_groups; }
  std::optional<size_t> ComparedKey() const { return m_compared; }

  Estimate MeanOf(const Group& group, const std::string& measure) const;
  /// What the table and the plots show of a measure. A percentile of flows is that of all the seeds' flows
  /// together, and anything else is a mean over the seeds. There is no interval where there are too few
  /// flows.
  Interval IntervalOf(const Group& group, const std::string& measure) const;
  /// MeanOf by the ends of its interval. That can stop at zero, unless a run is below zero.
  Interval MeanIntervalOf(const Group& group, const std::string& measure, bool stopsAtZero = true) const;
  Caveats CaveatsOf(const Group& group, const std::string& measure) const;
  /// Those of a whole distribution.
  static Caveats CaveatsOf(const Group& group, Quantity quantity, size_t sizeClass);
  /// Whether any run has the measure, and above zero.
  bool HasAny(const std::string& measure) const;

  /// The group with the compared key's first value and otherwise the same, unless that is `group` itself.
  const Group* BaselineOf(const Group& group) const;
  /// The mean, over the seeds that both have, of `group`'s figure less `baseline`'s.
  Estimate Difference(const Group& group, const Group& baseline, const std::string& measure) const;
  /// Over the same seeds, the one's mean as a multiple of the other's.
  Interval Ratio(const Group& group, const Group& baseline, const std::string& measure) const;
  enum class As {
    Difference,
    Ratio,
    BareDifference,  ///< which keeps its interval, for a table that has the caveat beside it
  };
  /// What the table, the plots and [precision] take of those two. There is no interval if a few flows decide
  /// either side.
  Interval Contrast(const Group& group, const Group& baseline, const std::string& measure, As form) const;
  /// The baseline's caveats, with decidedByFew if that holds of either side.
  Caveats CaveatsOf(const Group& group, const Group& baseline, const std::string& measure) const;
  /// Why these cannot be taken at face value, or nothing.
  std::string CaveatOfDifference(const Group& group, const Group& baseline, const std::string& measure) const;

  /// The groups that have `held`'s values for every key but those that are `free`.
  std::vector<const Group*> Slice(const Coordinates& held,
                                  const std::vector<std::optional<size_t>>& free) const;
  /// Where keys are held when a plot does not vary them: the last place that has the most to compare. There
  /// must be a group.
  const Coordinates& Reference() const { return m_groups[m_reference].values; }
  /// "load 0.6, k 8": the keys that have several values and are not `free`.
  std::string Describe(const Coordinates& held, const std::vector<std::optional<size_t>>& free) const;

  /// A sentence that names the combinations of which every run broke off, so that they have no group; or
  /// nothing.
  std::string DescribeAbsent() const;
  /// "mice (< 10 kB)", without the sizes if the runs differ in them. Nothing for kAllSizes.
  std::string DescribeClass(size_t sizeClass) const;
  /// The flows that a measure is about, if not all.
  std::string FlowsOf(const Measure& measure) const;

  /// The name and the look of a group's line, among those that differ in `key`. With no key, its scheme's.
  Series SeriesOf(const Group& group, std::optional<size_t> key) const;

 private:
  void FormGroups(std::vector<std::vector<size_t>>& members);
  void Read(const std::vector<std::vector<size_t>>& members, size_t threads);
  void ChooseReference();
  void NoteHostWaits();
  /// The figures of the seeds for which both groups have one.
  std::array<std::vector<double>, 2> Paired(const Group& group, const Group& baseline,
                                            const std::string& measure) const;
  double FigureOf(const StudyRun& run, const std::string& measure) const;

  Study m_study;
  std::optional<size_t> m_seed;
  std::optional<size_t> m_compared;
  std::vector<std::vector<std::string>> m_values;  ///< of each key
  std::vector<std::string> m_measures;
  std::map<std::string, size_t> m_columns;
  std::vector<Group> m_groups;
  std::map<Coordinates, size_t> m_groupAt;
  std::set<Coordinates> m_absent;
  size_t m_reference = 0;
};

}  // namespace weft
