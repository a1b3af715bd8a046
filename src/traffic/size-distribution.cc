#include "traffic/size-distribution.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "settings/error.h"

namespace weft {

SizeDistribution::SizeDistribution(std::string name, std::vector<Point> points)
    : m_name(std::move(name)), m_points(std::move(points)) {
  const auto falls = [](const Point& a, const Point& b) {
    return b.bytes < a.bytes || b.probability < a.probability;
  };
  if (m_points.size() < 2 || m_points.front().probability != 0 || m_points.back().probability != 1 ||
      std::adjacent_find(m_points.begin(), m_points.end(), falls) != m_points.end()) {
    throw std::invalid_argument("the points are not a cumulative distribution that runs from 0 to 1");
  }
}

SizeDistribution SizeDistribution::BuiltIn(const std::string& name) {
  // Alizadeh et al., "Data Center TCP (DCTCP)".
  if (name == "web-search") {
    return {name,
            {{0, 0},
             {10e3, .15},
             {20e3, .2},
             {30e3, .3},
             {50e3, .4},
             {80e3, .53},
             {200e3, .6},
             {1e6, .7},
             {2e6, .8},
             {5e6, .9},
             {10e6, .97},
             {30e6, 1}}};
  }
  // Greenberg et al., "VL2", as Alizadeh et al., "pFabric", tabulate it in packets.
  if (name == "data-mining") {
    constexpr double kPacket = 1460;
    std::vector<Point> points{{1, 0},    {1, .5},     {2, .6},      {3, .7},    {7, .8},
                              {267, .9}, {2107, .95}, {66667, .99}, {666667, 1}};
    for (Point& point : points) point.bytes *= kPacket;
    return {name, points};
  }
  throw std::invalid_argument("unknown distribution " + Quoted(name) + Suggest(name, BuiltInNames()));
}

const std::vector<std::string>& SizeDistribution::BuiltInNames() {
  static const std::vector<std::string> names{"web-search", "data-mining"};
  return names;
}

const std::vector<std::string>& SizeDistribution::InterpolationNames() {
  static const std::vector<std::string> names{"linear", "step-upper", "step-lower"};
  return names;
}

SizeDistribution SizeDistribution::Joined(Interpolation interpolation) const {
  if (interpolation == Interpolation::Linear) return *this;
  std::vector<Point> points{m_points.front()};
  for (size_t i = 1; i < m_points.size(); ++i) {
    const Point& low = m_points[i - 1];
    const Point& high = m_points[i];
    points.push_back(interpolation == Interpolation::StepUpper ? Point{high.bytes, low.probability}
                                                               : Point{low.bytes, high.probability});
    points.push_back(high);
  }
  return {m_name, std::move(points)};
}

double SizeDistribution::Mean() const {
  double mean = 0;
  for (size_t i = 1; i < m_points.size(); ++i) {
    mean += (m_points[i].probability - m_points[i - 1].probability) *
            (m_points[i].bytes + m_points[i - 1].bytes) / 2;
  }
  return mean;
}

uint64_t SizeDistribution::Quantile(double probability) const {
  const auto high = std::upper_bound(m_points.begin(), m_points.end() - 1, probability,
                                     [](double p, const Point& point) { return p < point.probability; });
  const Point& low = *(high - 1);
  const double share = (probability - low.probability) / (high->probability - low.probability);
  return static_cast<uint64_t>(std::max(1.0, std::round(low.bytes + share * (high->bytes - low.bytes))));
}

}  // namespace weft
