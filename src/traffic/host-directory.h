#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>

namespace weft {

/// The ways in which traffic can name a host. Hosts count from 0.
struct HostDirectory {
  static constexpr uint32_t kSwitch = ~uint32_t{0};

  uint32_t count = 0;
  /// Throws std::invalid_argument for an unknown name.
  std::function<uint32_t(const std::string&)> named;
  /// The host whose name is exactly this.
  std::function<std::optional<uint32_t>(const std::string&)> find;
  /// The host with this name in another case, or the only host on the switch with this name.
  std::function<std::optional<uint32_t>(const std::string&)> findLoosely;
  /// The host, or kSwitch, for each node that a topology file has numbered. Empty for other topologies.
  std::unordered_map<uint64_t, uint32_t> numbered;
};

}  // namespace weft
