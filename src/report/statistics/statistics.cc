#include "report/statistics/statistics.h"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>

namespace weft {

Estimate Estimated(std::vector<double> samples) {
  // The width of long double differs between processors, and the tables must not.
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  samples.erase(std::remove_if(samples.begin(), samples.end(), [](double x) { return std::isnan(x); }),
                samples.end());
  Estimate estimate{samples.size()};
  if (samples.empty()) return estimate;
  // Measured from the first, equal samples have their own value as the mean, and no spread.
  const double first = samples[0];
  for (double& sample : samples) sample -= first;
  const double offset = Mean(samples);
  estimate.mean = first + offset;
  if (samples.size() == 1) return estimate;
  double squares = 0;
  for (const double sample : samples) squares += (sample - offset) * (sample - offset);
  const auto count = static_cast<double>(samples.size());
  estimate.margin = quantile(boost::math::students_t_distribution<double, Policy>(count - 1), 0.975) *
                    std::sqrt(squares / (count - 1) / count);
  return estimate;
}

double JainIndex(const std::vector<double>& shares) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double squares = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
  return squares > 0 ? sum * sum / (static_cast<double>(shares.size()) * squares) : NAN;
}

}  // namespace weft
