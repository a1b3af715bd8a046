#pragma once

#include <set>

#include "openflow/wire/messages.h"

namespace weft::of {

/// Makes a dump of flows or groups one that `ovs-ofctl` can decode, since it gives up on a whole reply for
/// the sake of one entry. Entries are put in the form that it needs, with the same meaning. Those that use a
/// part of OpenFlow 1.3 which Open vSwitch lacks are left out, and those parts are returned by name.
std::set<std::string> FitForOfctl(Message& message);

}  // namespace weft::of
