#include "openflow/datapath/tables/meter.h"

#include <algorithm>
#include <utility>

namespace weft::of {

Meter::Meter(MeterDescription description, Duration now)
    : added(now),
      bandTallies(description.bands.size()),
      m_description(std::move(description)),
      m_filled(now) {
  const bool frames = (m_description.flags & MeterDescription::kPackets) != 0;
  const double unit = frames ? 1 : 1000;
  for (const Band& band : m_description.bands) {
    const double rate = unit * band.rate;
    const bool given = (m_description.flags & MeterDescription::kBurst) != 0 && band.burst > 0;
    const double most = given ? unit * band.burst : std::max(rate / 100, frames ? 4.0 : 4.0 * 8 * 1514);
    m_buckets.push_back({m_buckets.size(), rate, most, most});
  }
  std::stable_sort(m_buckets.begin(), m_buckets.end(),
                   [](const Tokens& a, const Tokens& b) { return a.perSecond > b.perSecond; });
}

const Band* Meter::Take(size_t length, Duration now) {
  const double seconds = ToSeconds(now - std::exchange(m_filled, now));
  for (Tokens& bucket : m_buckets)
    bucket.held = std::min(bucket.most, bucket.held + seconds * bucket.perSecond);
  tally.Count(length);
  const double cost =
      (m_description.flags & MeterDescription::kPackets) != 0 ? 1 : 8.0 * static_cast<double>(length);
  for (Tokens& bucket : m_buckets) {
    if (bucket.held < cost) {
      bandTallies[bucket.band].Count(length);
      return &m_description.bands[bucket.band];
    }
    bucket.held -= cost;
  }
  return nullptr;
}

}  // namespace weft::of
