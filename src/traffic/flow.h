#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/units.h"
#include "traffic/groups/ring-plan.h"
#include "traffic/waits.h"

namespace weft {

enum class FlowKind : uint8_t { Tcp, Udp, Ping, RequestResponse, Rdma };

/// As scenarios and results name them, in the order of FlowKind.
inline const std::vector<std::string>& FlowKindNames() {
  static const std::vector<std::string> names{"tcp", "udp", "ping", "request-response", "rdma"};
  return names;
}

/// Whether a flow of the kind is a number of echoes or transactions.
constexpr bool Repeats(FlowKind kind) { return kind == FlowKind::Ping || kind == FlowKind::RequestResponse; }

/// Whether it runs over TCP.
constexpr bool IsStream(FlowKind kind) { return kind == FlowKind::Tcp || kind == FlowKind::RequestResponse; }

/// Whether its transport acknowledges what arrives, and repeats what is lost.
constexpr bool IsReliable(FlowKind kind) { return IsStream(kind) || kind == FlowKind::Rdma; }

/// Whether it sends its bytes one way, as fast as a reliable transport can.
constexpr bool IsBulk(FlowKind kind) { return IsReliable(kind) && !Repeats(kind); }

/// A size or a count that has no end but the flow's stop time.
constexpr uint64_t kEndless = ~uint64_t{0};
constexpr Bytes kLargestFlow{1'000'000'000'000'000};

/// What the flows of one [[traffic]] block share. A block that reads a list may have several.
struct FlowProfile {
  FlowKind kind = FlowKind::Tcp;
  Duration stop = kNever;  ///< for flows that are endless
  uint16_t port = 5001;
  Rate rate;                 ///< UDP, of payload
  uint64_t packetSize = 0;   ///< UDP, of payload
  uint64_t count = 1;        ///< echoes or transactions, or kEndless
  Duration interval{0};      ///< between echoes
  uint64_t requestSize = 0;  ///< of each transaction
  std::string tcp = {};      ///< the congestion control, if it is not that of the hosts
  std::optional<RingPlan> ring = {};
  uint8_t priority = 0;

  /// 0 for an echo.
  uint16_t ServerPort() const { return kind == FlowKind::Ping ? 0 : port; }
};

/// Who sends what, and when. Hosts count from 0.
struct Flow {
  Duration start{0};
  uint64_t size = 0;  ///< the whole payload (may be kEndless), or that of one echo or response
  uint32_t source = 0;
  uint32_t destination = 0;
  uint32_t profile = 0;
  /// It waits for other flows. `start`, and its profile's `stop`, then count from the end of the wait.
  bool waits = false;
};

/// Flows that are timed together: a burst or a collective. They follow each other in the workload.
struct FlowGroup {
  uint32_t first = 0;  ///< from 0
  uint32_t count = 0;
  std::string_view pattern;
};

/// All the traffic of a run. The flow with id n is flows[n - 1].
struct Workload {
  static constexpr uint64_t kMostFlows = 10'000'000;

  std::vector<FlowProfile> profiles;
  std::vector<Flow> flows;
  std::vector<FlowGroup> groups = {};  ///< in the order of their flows
  Waits waits = {};

  const FlowProfile& ProfileOf(const Flow& flow) const { return profiles[flow.profile]; }

  bool Has(FlowKind kind) const {
    return std::any_of(profiles.begin(), profiles.end(),
                       [kind](const auto& each) { return each.kind == kind; });
  }

  /// The payload that must be delivered for the flow to complete. Empty if it is endless.
  std::optional<uint64_t> TotalBytes(const Flow& flow) const {
    const FlowProfile& profile = ProfileOf(flow);
    if (flow.size == kEndless || profile.count == kEndless) return std::nullopt;
    return (flow.size + profile.requestSize) * profile.count;
  }
};

}  // namespace weft
