#pragma once

#include <tuple>

#include "engine/fifo.h"
#include "engine/prefetch.h"
#include "hosts/tcp/range-set.h"
#include "settings/units.h"

namespace weft {

/// The segments that a sender has sent and that are not yet acknowledged in order: when each last left, and
/// whether it has arrived or is taken as lost. A segment keeps its bounds when it is sent again.
class Scoreboard {
 public:
  /// One sending of a segment. They are ordered as they left.
  struct Stamp {
    Duration time{-1};
    uint64_t end = 0;

    bool operator<(const Stamp& other) const { return std::tie(time, end) < std::tie(other.time, other.end); }
  };

  struct Segment {
    Stamp sent;
    bool sacked = false;
    bool lost = false;
    bool repairing = false;  ///< a retransmission of it is in flight
    bool resent = false;     ///< ever
  };

  size_t Outstanding() const { return m_segments.size(); }
  size_t Sacked() const { return m_sackedCount; }
  size_t Lost() const { return m_lost; }
  size_t InFlight() const { return Outstanding() - m_sackedCount - m_lost + m_repairing; }
  /// Whether nothing has been lost, sent again or passed by a later segment.
  bool IsOrderly() const { return m_sackedCount + m_lost + m_repairing == 0; }
  /// Whether a lost segment waits to be sent again.
  bool HasHole() const { return m_holes > 0; }
  const RangeSet& SackedRanges() const { return m_sacked; }

  /// Asks for the memory that an acknowledgement and the next segment will use.
  void FetchAhead() const {
    if (m_segments.empty()) return;
    Prefetch(&m_segments.front(), 128);
    Prefetch(&m_segments.back() + 1, sizeof(Segment));
  }

  void Add(Stamp sent) { Append(m_segments, {sent}); }
  /// Sends the first hole again.
  Range ResendHole(Duration now);
  /// Sends the last segment again, as a probe. Empty if that has arrived or is being sent again.
  Range ResendLast(Duration now);

  // Each calls `arrived` with the segments that were not known to have arrived.
  template <class Visitor>
  void Acknowledge(uint64_t upTo, Visitor arrived) {
    for (; !m_segments.empty() && m_segments.front().sent.end <= upTo; ++m_first) {
      Segment& segment = m_segments.front();
      if (segment.sacked) {
        --m_sackedCount;
      } else {
        arrived(segment);
        Clear(segment);
      }
      m_begin = segment.sent.end;
      m_segments.pop_front();
    }
    if (!m_sacked.Empty()) m_sacked.EraseBelow(m_begin);
  }

  template <class Visitor>
  void Sack(Range block, Visitor arrived) {
    const uint64_t from = m_sacked.GapFrom(std::max(block.begin, m_begin), block.end).begin;
    if (from >= block.end) return;
    for (size_t i = FirstEndingAfter(from); i < Outstanding() && m_segments[i].sent.end <= block.end;) {
      Segment& segment = m_segments[i];
      if (segment.sacked) {
        i = FirstEndingAfter(m_sacked.Holding(segment.sent.end - 1)->end);
        continue;
      }
      arrived(segment);
      Clear(segment);
      segment.sacked = true;
      ++m_sackedCount;
      m_sacked.Add(BoundsOf(i++));
    }
  }

  /// Takes as lost what left before `latest`, if it also left by `cutoff`. Returns the time at which the
  /// oldest of the others before `latest` left, or kNever.
  Duration LoseSentBefore(Stamp latest, Duration cutoff);
  /// Takes as lost what lies below `offset` and was sent only once.
  void LoseBelow(uint64_t offset);
  void LoseFirst();
  /// Nothing was lost after all.
  void Pardon();

 private:
  Range BoundsOf(size_t i) const {
    return {i == 0 ? m_begin : m_segments[i - 1].sent.end, m_segments[i].sent.end};
  }
  size_t FirstEndingAfter(uint64_t offset) const;
  /// Takes the segment out of the counts.
  void Clear(Segment& segment) {
    m_lost -= segment.lost ? 1 : 0;
    m_repairing -= segment.repairing ? 1 : 0;
    m_holes -= segment.lost && !segment.repairing ? 1 : 0;
    segment.lost = segment.repairing = false;
  }
  void Lose(size_t i);
  Range Resend(size_t i, Duration now);
  /// The first segment that was sent only once and may still be on its way, or Outstanding().
  size_t FirstUnjudged();

  Fifo<Segment> m_segments;
  uint64_t m_begin = 0;
  size_t m_sackedCount = 0;
  size_t m_lost = 0;
  size_t m_repairing = 0;
  size_t m_holes = 0;

  // These number the segments from the stream's first. They keep each search short.
  uint64_t m_first = 0;
  uint64_t m_unjudged = 0;
  uint64_t m_noHoleBelow = 0;
  Fifo<std::pair<uint64_t, Duration>> m_repairs;  ///< in the order sent; some are out of date
  RangeSet m_sacked;
};

}  // namespace weft
