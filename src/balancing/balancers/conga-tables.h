#pragma once

// What a CONGA switch measures, and what a leaf knows of each other leaf.

#include <algorithm>
#include <vector>

#include "engine/clock.h"
#include "engine/decay.h"
#include "fabric/port.h"

namespace weft::balancers {

/// The keys of [forwarding.conga], besides `gap`.
struct CongaSettings {
  Duration period = 50us;
  double decay = 0.2;
  uint64_t bits = 3;
  Duration ageing = 500us;
};

/// The discounting rate estimator of one port. It sums the bytes that are sent, and takes off a share of the
/// sum in each period.
class RateEstimator {
 public:
  void Add(const Frame& frame) { m_bytes += static_cast<double>(frame.Size() + Frame::kPreambleAndGap); }

  /// Call it before Add or Level.
  void CatchUp(const Port& port, const CongaSettings& settings) {
    if (Now() >= m_periodEnds) Decay(port, settings);
  }
  /// The port's load, from 0 to 2^bits - 1.
  uint8_t Level(const CongaSettings& settings) const {
    return static_cast<uint8_t>(
        std::min(m_bytes * m_levelsPerByte, static_cast<double>((1U << settings.bits) - 1)));
  }

 private:
  [[gnu::noinline]] void Decay(const Port& port, const CongaSettings& settings) {
    const int64_t periods = (Now() - m_periodEnds) / settings.period + 1;
    m_periodEnds += periods * settings.period;
    m_bytes = Decayed(m_bytes, 1 - settings.decay, periods);
    const double atFullRate =
        static_cast<double>(port.GetRate().bitsPerSecond) / 8 * ToSeconds(settings.period) / settings.decay;
    m_levelsPerByte = static_cast<double>(1U << settings.bits) / atFullRate;
  }

  double m_bytes = 0;
  double m_levelsPerByte = 0;
  Duration m_periodEnds{0};
};

/// The congestion of the paths between two leaves in one direction, by the sender's uplink. An entry that is
/// not renewed ages out, so that a path which was once congested is tried again.
class CongestionTable {
 public:
  void Note(uint8_t uplink, uint8_t level, Duration ageing) {
    if (uplink > m_entries.size()) m_entries.resize(uplink);
    m_entries[uplink - 1U] = {Now() + ageing, level};
  }
  uint8_t LevelOf(uint8_t uplink) const { return IsFresh(uplink) ? m_entries[uplink - 1U].level : 0; }
  /// The uplinks with a fresh entry take turns. 0 if there is none.
  uint8_t NextFresh() {
    for (size_t left = m_entries.size(); left > 0; --left) {
      m_turn = m_turn < m_entries.size() ? m_turn + 1 : 1;
      if (IsFresh(m_turn)) return m_turn;
    }
    return 0;
  }
  size_t Size() const { return m_entries.size(); }

 private:
  struct Entry {
    Duration expires{0};
    uint8_t level = 0;
  };

  bool IsFresh(uint8_t uplink) const {
    return uplink - 1U < m_entries.size() && Now() < m_entries[uplink - 1U].expires;
  }

  std::vector<Entry> m_entries;
  uint8_t m_turn = 0;
};

}  // namespace weft::balancers
