#pragma once

#include <deque>

#include "engine/flat-table.h"
#include "fabric/wire/headers.h"
#include "network/network.h"
#include "telemetry/telemetry-settings.h"

namespace weft {

/// In-band path telemetry (ARP-P4, section 4.6.1), around the switches of any scheme.
///
/// The first switch begins a stack of tags on a chosen frame, each switch adds one, and the last takes them
/// off and reports them. Tags come off as a frame enters a switch and go back on as it leaves, so the scheme
/// sees only ordinary frames.
class Telemetry {
 public:
  struct Report {
    NodeId source = 0;
    NodeId destination = 0;
    FlowId flow = 0;
    std::vector<wire::TelemetryTag> tags;  ///< newest first
    bool complete = false;                 ///< every switch on the path had room for its tag
  };

  /// The network's switches must not run once this is destroyed.
  Telemetry(Network& network, const TelemetrySettings& settings, std::function<void(const Report&)> report);

 private:
  /// What waits inside a switch for a frame to leave.
  struct Stack {
    std::vector<wire::TelemetryTag> tags;
    Duration entered{0};
    const Switch* inside = nullptr;
    FrameNotes notes{};
  };

  struct Bucket {
    double tokens = 0;
    Duration filled{0};
  };

  /// Stands on both sides of one port of a switch.
  struct Tap final : PortOwner, PortExit {
    Tap(Telemetry& all, Switch& own, const Port* host) : telemetry(all), device(own), hostPort(host) {}
    void Arrive(FramePtr&& frame, PortNumber in) override;
    void OnCarrier(Port& port) override { device.OnCarrier(port); }
    PortOwner& RealOwner() override { return device; }
    void Leave(Frame& frame, Port& port) override;

    Telemetry& telemetry;
    Switch& device;
    const Port* hostPort;  ///< null if the port leads to a switch
  };

  bool IsChosen(const Frame& frame);
  Stack& Keep(Frame& frame, const Switch& inside);
  void Finish(const Frame& frame, const Stack& stack);

  const TelemetrySettings m_settings;
  std::function<void(const Report&)> m_report;
  FlatTable<Bucket> m_buckets;  ///< by both IP addresses
  FlatTable<NodeId> m_hosts;    ///< by IP address
  std::vector<Stack> m_stacks;  ///< by FrameNotes::ticket, used in rotation
  uint16_t m_ticket = 0;
  size_t m_longest;
  std::deque<Tap> m_taps;
};

}  // namespace weft
