#include "slickflow/route-view.h"

namespace weft::slickflow {

bool ShimRoute::IsOn(const Frame& frame) {
  const auto& header = wire::At<Header>(frame, wire::kNetwork);
  return wire::EthernetOf(frame).type == wire::RouteShim::kEtherType && header.labelBits >= 1 &&
         header.labelBits <= 16 && header.shim.length == LengthFor(header.bits) &&
         wire::kNetwork + header.shim.length <= frame.Stored();
}

unsigned ShimRoute::Read(size_t at, unsigned count) const {
  const size_t bytes = Fixed().shim.length - sizeof(Header);
  unsigned window = 0;
  for (size_t i = at / 8; i < at / 8 + 3; ++i) window = window << 8 | (i < bytes ? Body()[i] : 0);
  return window >> (24 - at % 8 - count) & ((1U << count) - 1);
}

void ShimRoute::Advance(size_t first, size_t end) {
  const Format format = GetFormat();
  Header& header = Fixed();
  if (end != kRest) header.flags |= kOnAlternative;
  end = std::min<size_t>(end, header.bits);
  const size_t rest = first + format.labelBits;
  header.port = rest <= end ? format.PortOf(Read(first, format.labelBits)) : uint16_t{0};
  const size_t bits = rest <= end ? end - rest : 0;
  const size_t length = LengthFor(bits);
  for (size_t i = 0; i < length - sizeof header; ++i) {
    const size_t kept = std::min<size_t>(bits - std::min(bits, 8 * i), 8);
    Body()[i] = static_cast<uint8_t>(Read(rest + 8 * i, 8) & 0xff00U >> kept);
  }
  const size_t surplus = header.shim.length - length;
  header.bits = static_cast<uint16_t>(bits);
  header.shim.length = static_cast<uint16_t>(length);
  if (surplus > 0) m_frame.Erase(wire::kNetwork + length, surplus);
}

void ShimRoute::Remove() {
  wire::EthernetOf(m_frame).type = Fixed().shim.next;
  m_frame.Erase(wire::kNetwork, Fixed().shim.length);
}

}  // namespace weft::slickflow
