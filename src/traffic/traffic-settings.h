#pragma once

#include <optional>
#include <string>

#include "settings/section.h"
#include "traffic/flow.h"
#include "traffic/pattern.h"
#include "traffic/size-distribution.h"

namespace weft {

/// One [[traffic]] block.
struct TrafficSettings {
  FlowKind kind = FlowKind::Tcp;
  std::optional<Pattern::Kind> pattern;
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::optional<uint64_t> offset;

  Duration start{0};
  std::optional<Duration> stop;
  Duration gap{0};
  std::optional<double> load;
  std::optional<uint64_t> flows;

  std::optional<Bytes> size;
  std::optional<SizeDistribution> sizes;
  std::optional<Rate> rate;
  std::optional<Bytes> packetSize;
  std::optional<uint64_t> count;
  Duration interval = 1s;
  Bytes requestSize{1};
  uint64_t port = 5001;
  Origin origin;

  void Declare(Section& section);
};

}  // namespace weft
