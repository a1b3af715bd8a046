#pragma once

// The firewall: ARP-P4's access list, compiled to entries of a switch's filter table.

#include "openflow/wire/messages.h"
#include "sdn-controller/firewall/acl-settings.h"
#include "topologies/topology.h"

namespace weft::sdn {

/// An entry of the list, as OpenFlow has it.
struct CompiledAcl {
  /// The low half of a cookie is the entry's number.
  static constexpr uint64_t kCookie = 0x6163'6c00'0000'0000;

  /// `number` counts from 1, and the lowest wins. Throws InputError.
  CompiledAcl(const AclSettings& entry, size_t number, const Topology& topology);

  /// Whether it matches every frame that `later` does.
  bool Hides(const CompiledAcl& later) const;

  Warnings warnings;  ///< about parts of the entry that are ignored, or probably not meant
  of::Match shared;   ///< the terms that are in all of its flows
  std::optional<of::MeterMod> meter;
  std::vector<of::Message> flows;
  std::vector<of::Term> refused;  ///< on Ipv4Dst
};

/// A host's address, or one written out with or without a mask. Throws std::invalid_argument.
of::Term ParseAddress(of::Field field, const std::string& text, const Topology& topology);

}  // namespace weft::sdn
