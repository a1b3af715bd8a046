#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "hosts/host-settings.h"

namespace weft {

/// The congestion window and the slow-start threshold, in bytes.
struct CongestionWindow {
  double size = 0;
  double threshold = 1e18;
  /// In bytes a second. Above 0, RDMA and the `linux` profile pace at this rate, whatever `hosts.pacing`
  /// says.
  double pacingRate = 0;
};

/// How a TCP or RDMA sender grows and shrinks its window, or sets its rate. Loss recovery is the sender's own
/// business.
class CongestionControl {
 public:
  /// What an acknowledgement of new data says.
  struct Ack {
    uint64_t bytes;      ///< newly acknowledged
    uint64_t upTo;       ///< the offset that it acknowledges
    uint64_t sent;       ///< the offset of the next new byte
    bool echo;           ///< ECE, or RDMA's notification of congestion
    Duration roundTrip;  ///< smoothed
    /// That of this acknowledgement, under the `linux` profile and unless its segment was sent twice.
    Duration latestRoundTrip = kNever;
  };

  static const std::vector<std::string>& Names();
  /// The control of a new connection.
  static std::unique_ptr<CongestionControl> Make(const HostSettings& settings);
  virtual ~CongestionControl() = default;

  /// Binds the keys that this control adds to [hosts]. Each connection gets a copy of the object that read
  /// them.
  virtual void Declare(Section& /*section*/) {}
  /// Called on that copy, before any other function. Every optional of the settings has a value.
  virtual void OnNewConnection(const HostSettings& /*settings*/) {}

  /// Called under RDMA before each packet is sent. `lineRate` is the most payload that the host's link
  /// carries, in bytes a second. A control that works by timers catches up here, so that it needs no events.
  virtual void Pace(CongestionWindow& /*window*/, double /*lineRate*/) {}

  /// Called for every acknowledgement of new data, and before Grow. Under RDMA it is also called, with no
  /// bytes, for any other that has `echo`.
  virtual void Observe(const Ack& /*ack*/) {}

  /// Called under the `linux` profile for every acknowledgement that times a round trip, before Grow. It may
  /// end slow start.
  virtual void OnRoundTrip(CongestionWindow& /*window*/, const Ack& /*ack*/) {}

  /// Called while the window may grow: for each acknowledgement, or under the `linux` profile for each
  /// segment that has arrived. The sender keeps the window at one segment or more.
  virtual void Grow(CongestionWindow& window, const Ack& ack) = 0;
  /// The threshold after a loss, with `flight` bytes outstanding.
  virtual double AfterLoss(const CongestionWindow& window, double flight, bool timeout) = 0;

  // The rest are for a control that wants every mark echoed. With `hosts.ecn`, any other takes a mark as a
  // loss.
  virtual bool UsesEcn() const { return false; }
  /// The threshold after a mark; called at most once for each window of data.
  virtual double AfterMark(const CongestionWindow& window) { return window.size; }
};

using RegisteredCongestionControl = CopiedEntry<CongestionControl>;

/// The built-in controls, and then those that the program has registered.
const Registry<RegisteredCongestionControl>& CongestionControls();

/// Makes a control available to the light hosts of scenarios; see Registry::Add.
void RegisterCongestionControl(RegisteredCongestionControl control);

template <class Kind>
void RegisterCongestionControl(const std::string& name) {
  RegisterCongestionControl(RegisteredCongestionControl::Of<Kind>(name));
}

}  // namespace weft
