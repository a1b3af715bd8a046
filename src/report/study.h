#pragma once

// Runs that are to be seen side by side, and what is worked out from their result files.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "report/plots/figure.h"
#include "report/plots/plot-settings.h"
#include "report/statistics/flows/size-bounds.h"
#include "report/statistics/flows/slowdown-bins.h"

namespace weft {

constexpr std::string_view kSchemeKey = "forwarding.scheme";

/// The value of each of a study's keys.
using Coordinates = std::vector<std::string>;

struct StudyRun {
  /// The first two have results.
  enum class Status { Complete, Interrupted, Failed, Outdated, Missing };

  std::string name;
  std::string folder;
  Coordinates values;
  std::string fingerprint;  ///< of what it should be made from
  Status status = Status::Missing;
  std::string problem = {};  ///< why it is not complete
  std::string scheme = {};
  std::vector<double> figures = {};  ///< one for each of the study's measures; NaN if it does not apply

  bool HasResults() const { return status <= Status::Interrupted; }
  std::string_view StatusName() const;
};

/// The samples of one quantity, pooled over seeds.
struct Distribution {
  static constexpr std::array<double, 4> kShares{0.5, 0.9, 0.99, 0.999};

  size_t samples = 0;
  std::array<double, kShares.size()> percentiles{};
  Points cdf;  ///< it ends below 1 by the share that is missing

  size_t missing = 0;  ///< flows that have no value, because they did not get that far
  std::array<Interval, kShares.size()> intervals{};
  bool fewCount = false;  ///< a handful of the samples make up most of their sum
};

/// The runs that differ only in their seed.
struct Group {
  Coordinates values;  ///< the seed's is empty
  std::vector<const StudyRun*> runs;
  std::array<std::array<Distribution, kAllSizes + 1>, kQuantities.size()> distributions;

  SizeBounds bounds;
  size_t flows = 0;  ///< of any kind, that started after the warm-up
  size_t completed = 0;
  size_t runsLeftOut = 0;  ///< that failed, or ended in a storm
  std::vector<SlowdownBin> slowdownTable;
  std::vector<SlowdownBin> slowdownBySize;  ///< for plots
  std::vector<SlowdownBin> tailBySize;      ///< in wider bins, which have enough flows for a 99th percentile

  const Distribution& Of(Quantity quantity, size_t sizeClass = kAllSizes) const {
    return distributions[static_cast<size_t>(quantity)][sizeClass];
  }
};

/// What a study is, before any result is read.
struct Study {
  std::string title;
  std::string version;
  std::vector<std::string> keys;
  std::vector<StudyRun> runs;
  std::vector<PlotSettings> plots;
  std::string scenario;  ///< the text to show
  std::string command;   ///< that repeats it
  std::vector<std::string> notes;
  /// That of a sweep's saved scenario, which release 0.1 did not write into it.
  uint64_t scenarioFormat = 1;
  std::string precision = {};  ///< the keys of a sweep's [precision] as TOML, if it has that table
  /// A swept value that names a file is saved as one that names the copy. This has the label of each such
  /// value, by the label that the saved one would have.
  std::map<std::string, std::string> labels = {};

  std::optional<size_t> IndexOf(std::string_view key) const;
  /// In the order of first use.
  std::vector<std::string> ValuesOf(size_t key) const;
  /// The last part of a key, or all of it if another key ends the same.
  std::string ShortName(size_t key) const;
  /// The key whose values are set against each other: the scheme, or else the first that is not a quantity.
  std::optional<size_t> ComparedKey() const;
  /// Throws InputError if the plot names a key or a value that is not swept.
  void Check(const PlotSettings& plot) const;
};

/// The values as numbers, if they all are numbers, or quantities of one kind.
std::optional<std::vector<double>> AsNumbers(const std::vector<std::string>& values);

/// A value in a sentence or a legend. A table is cut down to "ring, switches=5".
std::string Shown(const std::string& value);

}  // namespace weft
