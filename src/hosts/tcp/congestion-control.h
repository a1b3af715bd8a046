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
};

/// How a TCP sender grows and shrinks its window. Loss recovery is the sender's own business.
class CongestionControl {
 public:
  /// What an acknowledgement of new data says.
  struct Ack {
    uint64_t bytes;  ///< newly acknowledged
    uint64_t upTo;   ///< the offset that it acknowledges
    uint64_t sent;   ///< the offset of the next new byte
    bool echo;       ///< ECE
    Duration roundTrip;
  };

  static const std::vector<std::string>& Names();
  static std::unique_ptr<CongestionControl> Make(const HostSettings& settings);
  virtual ~CongestionControl() = default;

  /// Called for an acknowledgement while the window may grow.
  virtual void Grow(CongestionWindow& window, const Ack& ack) = 0;
  /// The threshold after a loss, with `flight` bytes outstanding.
  virtual double AfterLoss(const CongestionWindow& window, double flight, bool timeout) = 0;

  // The rest matter only to a control that uses ECN.
  virtual bool UsesEcn() const { return false; }
  /// Called for every acknowledgement of new data.
  virtual void Observe(const Ack& /*ack*/) {}
  /// The threshold after a mark; called at most once for each window of data.
  virtual double AfterMark(const CongestionWindow& window) { return window.size; }
};

}  // namespace weft
