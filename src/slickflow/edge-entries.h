#pragma once

// The OpenFlow entries at the two ends of a route.

#include "openflow/datapath/tables/flow-table.h"
#include "sdn-controller/applications/fixed-routing.h"
#include "sdn-controller/controller.h"
#include "slickflow/source-route.h"

namespace weft::slickflow {

constexpr uint16_t kIngressPriority = sdn::Controller::kPriority + 1;
static_assert(kIngressPriority < sdn::FixedRouting::kPairPriority);

/// Gives frames from one host to another the first of `routes` whose first link is up.
///
/// No standard action writes a header of any length. So the entry sets the tunnel id, OpenFlow's word to an
/// encapsulation, once for each route's port and size and once for each 8 bytes of it, and sends to NORMAL.
of::FlowMod IngressEntry(MacAddress source, MacAddress destination, const std::vector<SourceRoute>& routes);

/// Restores the addresses of a frame whose route has ended, and delivers it.
of::Actions Restoring(MacAddress source, const sdn::Host& destination);
/// Does that to the packets between two hosts' IP addresses.
of::FlowMod EgressEntry(const sdn::Host& source, const sdn::Host& destination);

/// Reads the routes of an ingress entry, or of a fixed route's entry, in order.
class IngressRoutes {
 public:
  /// It has none if the entry is of another kind.
  explicit IngressRoutes(const of::FlowEntry& entry) {
    if (entry.cookie != sdn::Controller::kCookie || entry.priority < kIngressPriority ||
        entry.priority > sdn::FixedRouting::kPortPriority)
      return;
    if (entry.instructions.empty() || entry.instructions[0].actions.empty()) return;
    m_at = &entry.instructions[0].actions.front();
    m_last = &entry.instructions[0].actions.back();
  }

  /// Whether there is a route here, and whole, for any controller may have changed the entry.
  explicit operator bool() const {
    return m_at != m_last && m_at->term.field == of::Field::TunnelId && Size() >= kShortest &&
           Size() <= kLongest && m_last - m_at > static_cast<ptrdiff_t>(Words());
  }
  void Next() { m_at += 1 + Words(); }
  PortNumber FirstPort() const { return static_cast<PortNumber>(m_at->term.value >> 16); }
  size_t Size() const { return static_cast<uint16_t>(m_at->term.value); }
  void AttachTo(Frame& frame) const;

 private:
  static constexpr size_t kShortest = 12;
  static constexpr size_t kLongest = Format::kShimBits / 8 + 16;

  size_t Words() const { return (Size() + 7) / 8; }

  const of::Action* m_at = nullptr;
  const of::Action* m_last = nullptr;
};

}  // namespace weft::slickflow
