#pragma once

#include "fabric/wire/headers.h"
#include "sdn-controller/firewall/acl-settings.h"
#include "topologies/topology.h"

namespace weft {

/// A [[traffic]] block with kind = "packet": one IPv4 packet, and the fate expected of it.
struct PacketSettings {
  enum class Fate { Delivered, Dropped, Controller };

  size_t kind = 0;
  std::optional<std::string> name;
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::optional<Duration> start;
  sdn::Protocol protocol{wire::Ipv4::kUdp};
  std::optional<IpAddress> source;
  std::optional<IpAddress> destination;
  uint64_t sourcePort = 49152;
  uint64_t destinationPort = 5001;
  std::string tcpFlags = "syn";
  Bytes size{0};
  std::optional<Fate> expect;
  Origin origin;

  // Set by Resolve.
  NodeId sender = 0;
  NodeId receiver = 0;
  uint16_t flagBits = 0;

  void Declare(Section& section);
  /// Checks it and fills in the defaults. `previous` is the start of the packet before. Throws InputError.
  void Resolve(const Topology& topology, uint64_t mtu, Duration previous);
  FramePtr Make(const Topology& topology) const;

  static const std::vector<std::string>& FateNames();
};

}  // namespace weft
