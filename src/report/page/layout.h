#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace weft {

/// A topology as a result folder tells of it.
struct Graph {
  std::vector<std::string> names;
  std::vector<bool> isHost;
  std::vector<std::pair<uint32_t, uint32_t>> links;

  bool operator==(const Graph& other) const {
    return names == other.names && isHost == other.isHost && links == other.links;
  }
};

struct Layout {
  struct Point {
    double x = 0;
    double y = 0;
  };

  bool tiered = false;
  std::vector<Point> points;  ///< one for each node, from 0 to 1 in each direction; y grows downwards
};

/// In tiers with the hosts at the bottom, if every link joins two tiers. Otherwise by the eigenvectors of the
/// Laplacian, with each host beside its switch.
Layout Arrange(const Graph& graph);

using AdjacencyLists = std::vector<std::vector<uint32_t>>;

/// The second and third eigenvectors of a connected graph's Laplacian, each of length 1.
std::vector<Layout::Point> SpectralPoints(const AdjacencyLists& neighbours);

}  // namespace weft
