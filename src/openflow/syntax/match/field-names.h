#pragma once

// The names of the fields. Each function throws std::invalid_argument with the cause.

#include <optional>

#include "openflow/syntax/remarks.h"
#include "openflow/wire/match.h"

namespace weft::of {

/// What a name stands for.
struct FieldName {
  /// Some names lay the value out in a way of their own.
  enum Form {
    Plain,
    VlanId,   ///< dl_vlan: without the bit that says that there is a tag
    VlanTag,  ///< vlan_tci: the priority, that bit and the id
    Tos,      ///< nw_tos: the whole byte that has the DSCP at its top
  };

  Field field;
  Form form = Plain;
};

/// For a name in lower case.
std::optional<FieldName> FindName(std::string_view name);
/// Whether it is one of the fields that Open vSwitch has beyond OpenFlow 1.3.
bool IsExtensionField(std::string_view name);
/// `others` are suggested too, for a misspelt one.
FieldName ReadName(std::string_view name, Remarks& remarks, std::vector<std::string> others = {});

/// Some bits of a field, as in eth_dst[40] and NXM_OF_IP_SRC[8..31], or all of them.
struct Subfield {
  FieldName name;
  unsigned first = 0;
  unsigned count = 0;
  bool whole = true;
};

Subfield ReadSubfield(std::string_view text, Remarks& remarks);

/// Open vSwitch keeps some fields in one place, such as the ports of TCP and UDP and the type of ICMP, and
/// then any of their names will do. Returns the same one for all that share a place.
Field PlaceOf(Field field);
/// The field in that place for the protocol of this match, or `field` if the protocol has none there.
Field FieldFor(Field field, const Match& match);

/// The field that a name means in an entry with this match: `nw_src` and `tp_dst` depend on the protocol.
std::optional<Field> FindField(std::string_view name, const Match& match);
Field ParseField(std::string_view name, const Match& match);

}  // namespace weft::of
