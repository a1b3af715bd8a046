#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace weft {

/// A distribution of flow sizes: points of its CDF, joined by straight lines.
class SizeDistribution {
 public:
  struct Point {
    double bytes;
    double probability;  ///< of a size up to `bytes`
  };

  /// Where the flows between two points lie: evenly spread, or all at the larger or the smaller size.
  enum class Interpolation { Linear, StepUpper, StepLower };

  /// Neither column may fall, and the probabilities must run from 0 to 1. Throws std::invalid_argument.
  SizeDistribution(std::string name, std::vector<Point> points);

  /// "web-search" or "data-mining". Throws std::invalid_argument for any other name.
  static SizeDistribution BuiltIn(const std::string& name);
  static const std::vector<std::string>& BuiltInNames();
  /// As a scenario writes them, in the order of Interpolation.
  static const std::vector<std::string>& InterpolationNames();

  /// The same points, with corners added so that straight lines join them as `interpolation` says.
  SizeDistribution Joined(Interpolation interpolation) const;

  const std::string& Name() const { return m_name; }
  const std::vector<Point>& Points() const { return m_points; }
  double Mean() const;
  /// The size below which a share `probability` (from 0, below 1) of flows lie. At least one byte.
  uint64_t Quantile(double probability) const;

 private:
  std::string m_name;
  std::vector<Point> m_points;
};

}  // namespace weft
