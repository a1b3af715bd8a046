#pragma once

// The longest paths of a network, against which the limits of a scheme are checked.

#include <functional>
#include <vector>

#include "topologies/topology.h"

namespace weft {

std::vector<NodeId> ForwardersOf(const Topology& topology);
/// The nodes that forward and at which the paths of some host begin, each once.
std::vector<NodeId> EntriesOf(const Topology& topology);

/// Calls `search` with each of `sources`. In a large network it takes a sample instead, and after each of
/// those also the node that `search` returned, which should be the worst that it found.
void SearchFromEach(const Topology& topology, const std::vector<NodeId>& sources,
                    const std::function<NodeId(NodeId)>& search);

/// Over the paths of least weight between some nodes.
struct Width {
  uint64_t hops = 0;  ///< of the path with the most links
  NodeId from = 0;    ///< the ends of that path
  NodeId to = 0;
  uint64_t weight = 0;  ///< of the heaviest path
};

/// `weights` are as for a PathFinder. In a large network the result may be low; see SearchFromEach.
Width MeasureWidth(const Topology& topology, const std::vector<uint64_t>& weights,
                   const std::vector<NodeId>& ends);

}  // namespace weft
