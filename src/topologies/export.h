#pragma once

#include <string>

#include "topologies/topology.h"

namespace weft {

/// The topology in the format that the extension of `path` names: .graphml, .dot or .svg. Throws InputError
/// for any other.
std::string ExportTopology(const Topology& topology, const std::string& path);

/// Its counts, the distances between its hosts and its source, as lines for people or as a JSON object.
std::string DescribeTopology(const Topology& topology, bool json);

}  // namespace weft
