#pragma once

// A route as a list of ports, and its bits. docs/schemes/slickflow.md draws the layouts.

#include <optional>
#include <vector>

#include "fabric/frame.h"

namespace weft::slickflow {

/// The ports by which a frame leaves each switch in turn.
using Labels = std::vector<uint16_t>;

/// What one switch reads.
struct Segment {
  uint16_t port = 0;
  std::vector<Labels> alternatives = {};  ///< each from this switch to the last, and none empty

  friend bool operator==(const Segment& a, const Segment& b) {
    return a.port == b.port && a.alternatives == b.alternatives;
  }
};

/// How a route is written.
struct Format {
  enum class Carrier { Addresses, Shim };

  static constexpr size_t kAddressBits = 96;
  static constexpr size_t kShimBits = 8192;

  Carrier carrier = Carrier::Addresses;
  unsigned labelBits = 8;     ///< at most 8 in the addresses, and 16 in a shim
  unsigned alternatives = 0;  ///< that each segment has a length for; 0 for bare labels

  /// Of the field that gives an alternative's length.
  unsigned LengthBits() const { return carrier == Carrier::Addresses && labelBits < 8 ? 4 : 8; }
  size_t LongestAlternative() const { return (size_t{1} << LengthBits()) - 1; }
  /// A label is a port's number cut to `labelBits`, so that 4 bits serve 16 ports. Then 0 is a label, and
  /// cannot end a route in the addresses as it does with the thesis's bytes; a single 1 does.
  bool HasStopBit() const { return carrier == Carrier::Addresses && labelBits < 8; }
  unsigned HighestPort() const {
    return (1U << labelBits) - (carrier == Carrier::Addresses && !HasStopBit() ? 1 : 0);
  }
  uint16_t PortOf(unsigned label) const {
    return static_cast<uint16_t>(label != 0 ? label : 1U << labelBits);
  }
  /// The most bits that a route may have. Its first label has a field of its own.
  size_t Capacity() const {
    return labelBits + (carrier == Carrier::Shim ? kShimBits : kAddressBits - (HasStopBit() ? 1 : 0));
  }
  /// Of bare labels.
  size_t MostHops() const { return Capacity() / labelBits; }
};

struct SourceRoute {
  Format format;
  std::vector<Segment> segments;
  bool onAlternative = false;  ///< the segments are then bare labels, whatever the format

  /// Of its labels and lengths.
  size_t Bits() const;
};

/// The header that Attach takes. The route must have a segment, and fit its format.
std::vector<uint8_t> Encode(const SourceRoute& route);
/// What is left of the route in a frame, if it has one.
std::optional<SourceRoute> Decode(const Frame& frame);

/// Puts an encoded route on an IPv4 frame, which must have room to grow by `size`.
void Attach(Frame& frame, const uint8_t* header, size_t size);

}  // namespace weft::slickflow
