#include "hosts/measure/throughput-windows.h"

#include <algorithm>

namespace weft {
namespace {

constexpr int kBefore = 30;
constexpr int kAfter = 90;

std::vector<Duration> Widths() {
  std::vector<Duration> widths;
  for (Duration decade = 1us; decade <= 100s; decade *= 10)
    widths.insert(widths.end(), {decade, 2 * decade, 5 * decade});
  return widths;
}

}  // namespace

void ThroughputWindows::Watch(Duration moment) {
  for (const Duration width : Widths()) {
    for (int i = -kBefore; i <= kAfter; ++i) m_moments.push_back(std::max(moment + i * width, Duration(0)));
  }
  std::sort(m_moments.begin(), m_moments.end());
  m_moments.erase(std::unique(m_moments.begin(), m_moments.end()), m_moments.end());
  m_nextSample = m_moments.front();
}

void ThroughputWindows::Sample() {
  m_samples.push_back(m_total);
  m_nextSample = m_samples.size() < m_moments.size() ? m_moments[m_samples.size()] : kNever;
}

ThroughputWindows::Total ThroughputWindows::At(Duration moment) const {
  const auto index =
      static_cast<size_t>(std::lower_bound(m_moments.begin(), m_moments.end(), moment) - m_moments.begin());
  return index < m_samples.size() ? m_samples[index] : m_total;
}

std::vector<ThroughputWindows::Interval> ThroughputWindows::Around(Duration moment, Duration span,
                                                                   Duration end) const {
  constexpr uint64_t kFewestDeliveries = 600;
  Duration width{0};
  for (const Duration each : Widths()) {
    width = each;
    const uint64_t deliveries =
        At(moment + kAfter * width).deliveries - At(moment - kBefore * width).deliveries;
    if (moment + kAfter * width >= end && (deliveries >= kFewestDeliveries || kBefore * width >= moment))
      break;
    if (kAfter * width >= span + span / 4 && deliveries >= kFewestDeliveries) break;
  }
  std::vector<Interval> intervals;
  for (int i = -kBefore; i < kAfter; ++i) {
    const Duration start = std::max(moment + i * width, Duration(0));
    const Duration stop = moment + (i + 1) * width;
    if (start < std::min(stop, end))
      intervals.push_back({start, std::min(stop, end), At(stop).bytes - At(start).bytes});
  }
  return intervals;
}

}  // namespace weft
