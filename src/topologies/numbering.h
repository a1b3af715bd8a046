#pragma once

// The datapath ids of switches and the addresses of hosts, by their order or by their names.

#include "topologies/custom.h"

namespace weft {

/// The datapath id of each node, and 0 for a node that does not forward. A switch that has none of its own,
/// and then each server with several links, gets the next after the highest so far.
std::vector<uint32_t> DatapathIdsOf(const Topology& topology);

/// The first number in a name, which is the one that Mininet uses. It stops growing past 32 bits.
std::optional<uint64_t> NumberIn(std::string_view name);

/// Gives each switch the number in its name as its datapath id, and each host the addresses that end in its
/// number, apart from those that it was given. Throws std::invalid_argument if the names do not allow that.
void NumberByNames(Topology& topology);
/// The same for hosts that have yet to be added. Throws InputError.
std::vector<ListedHost> NumberedByNames(std::vector<ListedHost> hosts);

}  // namespace weft
