#pragma once

#include "slickflow/route-view.h"

namespace weft::slickflow {

/// The route in a frame, in the paper's terms. A segment is the next port and then, for each alternative, a
/// length and that many labels. `Carrier` is AddressRoute or ShimRoute, which holds the bits.
template <class Carrier>
class RouteInFrame {
 public:
  struct Alternative {
    PortNumber firstPort;  ///< 0 if the alternative is empty
    size_t rest;           ///< the bit at which its other labels begin
    size_t end;
  };

  explicit RouteInFrame(Frame& frame) : m_bits(frame), m_format(m_bits.GetFormat()) {}

  /// 0 at the end of the route.
  PortNumber NextPort() const { return m_bits.NextPort(); }
  bool IsOnAlternative() const { return m_bits.IsOnAlternative(); }
  unsigned AlternativeCount() const { return m_format.alternatives; }

  Alternative AlternativeAt(unsigned index) const {
    const size_t first = EndOf(index) + m_format.LengthBits();
    const size_t end = EndOf(index + 1);
    if (end == first) return {0, end, end};
    return {m_format.PortOf(m_bits.Read(first, m_format.labelBits)), first + m_format.labelBits, end};
  }

  /// On the primary path: leaves the route that the next switch reads.
  void DropSegment() { m_bits.Advance(EndOf(m_format.alternatives), kRest); }
  /// On an alternative, which has bare labels: the same.
  void Shift() { m_bits.Advance(0, kRest); }
  /// Makes the alternative the route, from its second hop on, and marks the frame as being on it.
  void Take(const Alternative& alternative) { m_bits.Advance(alternative.rest, alternative.end); }
  void Remove() { m_bits.Remove(); }

 private:
  /// The bit after the segment's first `count` alternatives.
  size_t EndOf(unsigned count) const {
    size_t end = 0;
    for (; count > 0; --count)
      end += m_format.LengthBits() + size_t{m_bits.Read(end, m_format.LengthBits())} * m_format.labelBits;
    return end;
  }

  Carrier m_bits;
  Format m_format;
};

}  // namespace weft::slickflow
