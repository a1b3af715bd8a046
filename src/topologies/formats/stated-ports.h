#pragma once

// Port numbers that a file states. Weft numbers a node's ports in the order of its links.

#include "topologies/formats/listed-graph.h"

namespace weft {

/// The number with which a name such as "s1-eth2" or "swp7" ends.
std::optional<uint32_t> PortNumberIn(std::string_view name);

/// Orders the edges so that each node has its ports in the stated order, and warns if a switch's port still
/// gets another number. False if no port is stated.
bool OrderByPorts(ListedGraph& graph);

}  // namespace weft
