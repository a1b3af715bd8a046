#include "slickflow/source-route.h"

#include "slickflow/route-view.h"

namespace weft::slickflow {
namespace {

class BitWriter {
 public:
  /// The low `count` bits of `value`.
  void Put(size_t value, unsigned count) {
    for (; count-- > 0; ++bits) {
      if (bits % 8 == 0) bytes.push_back(0);
      if ((value >> count & 1) != 0) bytes.back() |= static_cast<uint8_t>(0x80 >> bits % 8);
    }
  }

  std::vector<uint8_t> bytes;
  size_t bits = 0;
};

unsigned LengthsOf(const SourceRoute& route) { return route.onAlternative ? 0 : route.format.alternatives; }

/// All but the first label.
BitWriter BodyOf(const SourceRoute& route) {
  const Format& format = route.format;
  BitWriter body;
  for (const Segment& segment : route.segments) {
    if (&segment != &route.segments.front()) body.Put(segment.port, format.labelBits);
    for (const Labels& alternative : segment.alternatives) {
      body.Put(alternative.size(), format.LengthBits());
      for (const uint16_t port : alternative) body.Put(port, format.labelBits);
    }
    for (size_t i = segment.alternatives.size(); i < LengthsOf(route); ++i) body.Put(0, format.LengthBits());
  }
  if (format.HasStopBit()) body.Put(1, 1);
  return body;
}

uint16_t TagOf(const SourceRoute& route) {
  using Tag = AddressRoute;
  const Format& format = route.format;
  return static_cast<uint16_t>((route.onAlternative ? Tag::kOnAlternative : 0) |
                               (format.alternatives > 0 ? Tag::kHasLengths : 0) |
                               (format.alternatives > 1 ? Tag::kTwoLengths : 0) |
                               (8 - format.labelBits) << Tag::kNarrowingShift | route.segments[0].port);
}

/// It uses the route up.
template <class View>
SourceRoute Consume(View view) {
  SourceRoute route{view.GetFormat(), {}, view.IsOnAlternative()};
  const Format& format = route.format;
  while (view.NextPort() != 0) {
    Segment& segment = route.segments.emplace_back(Segment{view.NextPort()});
    size_t at = 0;
    for (unsigned i = 0; i < LengthsOf(route); ++i) {
      Labels labels(view.Read(at, format.LengthBits()));
      at += format.LengthBits();
      for (uint16_t& port : labels) {
        port = format.PortOf(view.Read(at, format.labelBits));
        at += format.labelBits;
      }
      if (!labels.empty()) segment.alternatives.push_back(std::move(labels));
    }
    view.Advance(at, kRest);
  }
  return route;
}

}  // namespace

size_t SourceRoute::Bits() const {
  size_t labels = segments.size();
  for (const Segment& segment : segments) {
    for (const Labels& alternative : segment.alternatives) labels += alternative.size();
  }
  return labels * format.labelBits + segments.size() * LengthsOf(*this) * format.LengthBits();
}

/// A header is an EtherType, and then either the tag and the two addresses or the shim.
std::vector<uint8_t> Encode(const SourceRoute& route) {
  const Format& format = route.format;
  const BitWriter body = BodyOf(route);
  BitWriter header;
  size_t size = AddressRoute::kTagLength + Format::kAddressBits / 8;
  if (format.carrier == Format::Carrier::Addresses) {
    header.Put(wire::Ethernet::kVlan, 16);
    header.Put(TagOf(route), 16);
  } else {
    ShimRoute::Header fixed{};
    fixed.shim.next = wire::Ethernet::kIpv4;
    fixed.shim.length = static_cast<uint16_t>(ShimRoute::LengthFor(body.bits));
    fixed.port = route.segments[0].port;
    fixed.flags =
        static_cast<uint8_t>((route.onAlternative ? ShimRoute::kOnAlternative : 0) | format.alternatives);
    fixed.labelBits = static_cast<uint8_t>(format.labelBits);
    fixed.bits = static_cast<uint16_t>(body.bits);
    header.Put(wire::RouteShim::kEtherType, 16);
    wire::Append(header.bytes, &fixed, 1);
    size = sizeof(wire::U16) + fixed.shim.length;
  }
  header.bytes.insert(header.bytes.end(), body.bytes.begin(), body.bytes.end());
  header.bytes.resize(size);
  return header.bytes;
}

std::optional<SourceRoute> Decode(const Frame& frame) {
  const FramePtr copy(Frames().Copy(frame));
  if (AddressRoute::IsOn(frame)) return Consume(AddressRoute(*copy));
  if (ShimRoute::IsOn(frame)) return Consume(ShimRoute(*copy));
  return std::nullopt;
}

void Attach(Frame& frame, const uint8_t* header, size_t size) {
  constexpr size_t kType = AddressRoute::kTagOffset;
  if ((header[0] << 8 | header[1]) == wire::RouteShim::kEtherType) {
    frame.Insert(wire::kNetwork, size - sizeof(wire::U16));
    std::memcpy(frame.Data() + kType, header, size);
    return;
  }
  constexpr size_t kTag = AddressRoute::kTagLength;
  frame.Insert(kType, kTag);
  std::memcpy(frame.Data() + kType, header, kTag);
  std::memcpy(&wire::EthernetOf(frame).source, header + kTag, sizeof(wire::Mac));
  std::memcpy(&wire::EthernetOf(frame).destination, header + kTag + sizeof(wire::Mac), sizeof(wire::Mac));
}

}  // namespace weft::slickflow
