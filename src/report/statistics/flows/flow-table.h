#pragma once

#include <cmath>
#include <functional>
#include <string>

namespace weft {

/// What statistics need to know of one flow. Times are in seconds, and what does not apply is NaN.
struct FlowFacts {
  enum class Kind { Tcp, Udp, Ping, RequestResponse, Rdma };

  Kind kind = Kind::Tcp;
  double start = 0;   ///< past any end if it never stopped waiting for other flows
  double size = NAN;  ///< NaN if it is endless
  double time = NAN;  ///< NaN unless it completed
  bool failed = false;
  double deliveredBytes = 0;
  double sentPackets = 0;
  double lostPackets = 0;
  double replies = 0;
  double meanRoundTrip = NAN;
  double longestRoundTrip = NAN;
  double setup = NAN;
  double idealTime = NAN;

  bool Completed() const { return !std::isnan(time); }
  bool StartsWithin(double from, double until) const {
    return start >= from && (start < until || Completed() || failed);
  }
  /// One that has no path has no ideal time either, but it is no less missing from the slowdowns.
  bool HasSlowdown() const {
    return (kind == Kind::Tcp || kind == Kind::Rdma) && IsTransfer() &&
           !(Completed() && std::isnan(idealTime));
  }
  double Slowdown() const { return time / idealTime; }
  bool HasDatagrams() const { return kind == Kind::Udp || kind == Kind::Ping; }
  /// Whether the network decides when it ends. A series of pings or datagrams follows its own schedule.
  bool IsTransfer() const { return !HasDatagrams() && !std::isnan(size); }
};

/// Calls `visit` with each row of a run's flows.csv. Throws InputError.
void ReadFlowTable(const std::string& folder, const std::function<void(const FlowFacts&)>& visit);

}  // namespace weft
