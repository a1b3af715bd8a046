#pragma once

// Topologies that a file describes.

#include <optional>
#include <string>
#include <string_view>

#include "topologies/generators.h"

namespace weft {

constexpr uint64_t kLongestTopologyFile = 256 << 20;

struct FileTopology {
  /// What the scenario supplies where the file is silent.
  struct Options {
    Cabling cabling;
    std::optional<uint64_t> hostsPerSwitch;
    bool hostRateGiven = false;
    bool delayFromCoordinates = false;
    std::string format = {};  ///< the name of one of TopologyFormats(); if empty, the content tells
  };

  /// Which of those were called on.
  struct Needs {
    bool hosts = false;
    bool hostRate = false;
    bool fabricRate = false;
    bool delay = false;
    bool queue = false;
    bool loss = false;
  };

  Topology topology;
  Needs needs;
  uint64_t hostsPerSwitch = 0;  ///< that were added
  Rate hostRate;                ///< of links to hosts, where the file gives none
};

/// As DecodeText, but takes the NUL with which BRITE's C++ version ends the line of each model.
std::string DecodeTopology(std::string_view bytes, const std::string& source);

/// Tells the format from the content, and reads it. Throws InputError.
FileTopology ParseTopology(std::string_view text, const std::string& source,
                           const FileTopology::Options& options, Warnings& warnings);

}  // namespace weft
