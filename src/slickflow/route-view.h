#pragma once

// The route in a frame, as a switch reads and shifts it. The two carriers have the same methods.

#include "fabric/wire/headers.h"
#include "slickflow/source-route.h"

namespace weft::slickflow {

/// For Advance: up to the end of the route.
constexpr size_t kRest = ~size_t{0};

/// A route in the VLAN tag, the source address and then the destination address.
class AddressRoute {
 public:
  // The tag. The VLAN id is the next port when labels are bytes, and otherwise also says how to read them.
  static constexpr unsigned kOnAlternative = 0x2000;  ///< the lowest bit of the priority
  static constexpr unsigned kHasLengths = 0x1000;     ///< the drop-eligible bit
  static constexpr unsigned kTwoLengths = 0x0800;
  static constexpr unsigned kNarrowingShift = 8;  ///< of three bits: 8 less the width of a label
  static constexpr unsigned kPort = 0x00ff;
  static constexpr size_t kTagOffset = 12;
  static constexpr size_t kTagLength = 4;

  static bool IsOn(const Frame& frame) { return wire::EthernetOf(frame).type == wire::Ethernet::kVlan; }

  explicit AddressRoute(Frame& frame)
      : m_frame(frame),
        m_tag(wire::At<wire::U16>(frame, wire::kNetwork)),
        m_bits(Bits{wire::EthernetOf(frame).source.Get().bits} << 80 |
               Bits{wire::EthernetOf(frame).destination.Get().bits} << 32) {}

  Format GetFormat() const {
    return {Format::Carrier::Addresses, 8 - (m_tag >> kNarrowingShift & 7),
            (m_tag & kHasLengths) == 0 ? 0U : 1U + ((m_tag & kTwoLengths) != 0 ? 1 : 0)};
  }
  bool IsOnAlternative() const { return (m_tag & kOnAlternative) != 0; }
  /// 0 at the end of the route.
  uint16_t NextPort() const { return m_tag & kPort; }
  /// `count` bits, from `at` bits after the next port.
  unsigned Read(size_t at, unsigned count) const {
    return static_cast<unsigned>(static_cast<uint64_t>(From(at) >> 64) >> (64 - count));
  }

  /// Makes the bits from `first` up to `end` the whole route. With an end, they are an alternative.
  void Advance(size_t first, size_t end) {
    const Format format = GetFormat();
    const Bits stop = format.HasStopBit() ? kTop : 0;
    if (end != kRest) {
      end = std::min(end, Format::kAddressBits);
      m_bits = (m_bits & ~(~Bits{0} >> end)) | stop >> end;
      m_tag |= kOnAlternative;
    }
    m_bits = From(first);
    const bool ends = m_bits == stop || m_bits == 0;
    m_tag = (m_tag & ~kPort) | (ends ? 0 : format.PortOf(Read(0, format.labelBits)) & kPort);
    m_bits <<= format.labelBits;
    wire::EthernetOf(m_frame).source = MacAddress{static_cast<uint64_t>(m_bits >> 80)};
    wire::EthernetOf(m_frame).destination = MacAddress{static_cast<uint64_t>(m_bits >> 32)};
    wire::At<wire::U16>(m_frame, wire::kNetwork) = static_cast<uint16_t>(m_tag);
  }

  void Remove() { m_frame.Erase(kTagOffset, kTagLength); }

 private:
  __extension__ using Bits = unsigned __int128;
  static constexpr Bits kTop = Bits{1} << 127;

  Bits From(size_t at) const { return at < Format::kAddressBits ? m_bits << at : 0; }

  Frame& m_frame;
  unsigned m_tag;
  Bits m_bits;  ///< from the top
};

/// A route in a header of its own after Ethernet, which shrinks as it is used.
class ShimRoute {
 public:
  /// The route's bits follow, padded to an even number of bytes.
  struct Header {
    wire::RouteShim shim;
    wire::U16 port;
    uint8_t flags;  ///< kOnAlternative, and Format::alternatives
    uint8_t labelBits;
    wire::U16 bits;
  };

  static constexpr uint8_t kOnAlternative = 0x80;
  static constexpr uint8_t kAlternatives = 0x03;

  static constexpr size_t LengthFor(size_t bits) { return sizeof(Header) + (bits + 15) / 16 * 2; }
  /// False also for one whose lengths cannot be right.
  static bool IsOn(const Frame& frame);

  explicit ShimRoute(Frame& frame) : m_frame(frame) {}

  Format GetFormat() const {
    return {Format::Carrier::Shim, Fixed().labelBits, static_cast<unsigned>(Fixed().flags & kAlternatives)};
  }
  bool IsOnAlternative() const { return (Fixed().flags & kOnAlternative) != 0; }
  uint16_t NextPort() const { return Fixed().port; }
  unsigned Read(size_t at, unsigned count) const;
  void Advance(size_t first, size_t end);
  void Remove();

 private:
  Header& Fixed() const { return wire::At<Header>(m_frame, wire::kNetwork); }
  uint8_t* Body() const { return m_frame.Data() + wire::kNetwork + sizeof(Header); }

  Frame& m_frame;
};

}  // namespace weft::slickflow
