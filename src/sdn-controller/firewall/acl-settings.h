#pragma once

#include "openflow/settings.h"

namespace weft::sdn {

/// One port, or all from `first` to `last`.
struct PortRange {
  uint16_t first = 0;
  uint16_t last = 0;
};

/// An IP protocol's number, written as a name where it has one.
struct Protocol {
  uint8_t number = 0;
};

}  // namespace weft::sdn

namespace weft {
WEFT_DECLARE_CODEC(sdn::PortRange, "port, or `\"FIRST-LAST\"`");
WEFT_DECLARE_CODEC(sdn::Protocol, "`tcp`, `udp`, `icmp`, `sctp` or a number");
}  // namespace weft

namespace weft::sdn {

/// One [[acl]] block, or one entry of the file that it names.
struct AclSettings {
  enum class Verdict { Permit, Drop, Controller, Police };
  static constexpr size_t kMostEntries = 10'000;

  std::optional<std::string> name;
  std::optional<std::string> switchName;
  std::optional<Verdict> verdict;
  std::optional<std::string> source;
  std::optional<std::string> destination;
  std::optional<std::string> sourceMac;
  std::optional<std::string> destinationMac;
  std::optional<Protocol> protocol;
  std::optional<PortRange> sourcePort;
  std::optional<PortRange> destinationPort;
  std::optional<std::string> tcpFlags;
  std::optional<uint64_t> inPort;
  std::optional<Rate> rate;
  std::optional<Bytes> burst;
  std::optional<Rate> peakRate;
  std::optional<Bytes> peakBurst;
  std::vector<std::string> refuse;
  std::string set{of::kInitialSet};
  std::optional<InputFile> file;
  Origin origin;

  void Declare(Section& section);
  const std::string& VerdictName() const;
};

}  // namespace weft::sdn
