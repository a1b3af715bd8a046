#pragma once

// The congestion controls that only RDMA has. They set a rate, and no window.

#include <limits>

#include "hosts/tcp/congestion-control.h"

namespace weft {

/// `none`: it always sends at the line rate.
class LineRateControl : public CongestionControl {
 public:
  void Pace(CongestionWindow& window, double lineRate) override {
    window.size = std::numeric_limits<double>::infinity();
    window.pacingRate = lineRate;
  }
  void Grow(CongestionWindow& /*window*/, const Ack& /*ack*/) override {}
  double AfterLoss(const CongestionWindow& window, double /*flight*/, bool /*timeout*/) override {
    return window.size;
  }
};

/// Zhu et al., "Congestion Control for Large-Scale RDMA Deployments", in the form that Mellanox's cards have:
/// all its timers start with the first notification, and there is no byte counter.
class Dcqcn final : public LineRateControl {
 public:
  void OnNewConnection(const HostSettings& settings) override { m_settings = &settings.rdma; }
  void Pace(CongestionWindow& window, double lineRate) override;
  void Observe(const Ack& ack) override;
  bool UsesEcn() const override { return true; }

 private:
  void CatchUp();
  void UpdateAlphaUntil(Duration moment);
  void Cut();
  void Rise();
  /// The settings count whole frames, and a sender counts payload.
  double PayloadAt(Rate rate) const {
    return static_cast<double>(rate.bitsPerSecond) / 8 * m_settings->PayloadShare();
  }

  const RdmaSettings* m_settings = nullptr;
  double m_lineRate = 0;
  double m_rate = 0;
  double m_target = 0;
  double m_alpha = 1;
  uint64_t m_rises = 0;  ///< since the last cut
  Duration m_firstNotified = kNever;
  Duration m_alphaAt = kNever;
  bool m_notified = false;  ///< since alpha was updated
  Duration m_cutAt = kNever;
  Duration m_riseAt = kNever;
};

/// The control of a new RDMA connection. `settings` are those of SettingsForRdma, and must outlive it.
std::unique_ptr<CongestionControl> MakeRdmaControl(const HostSettings& settings);

/// The hosts' settings, in which a control for TCP finds RDMA's own name and packet size.
HostSettings SettingsForRdma(HostSettings settings);

}  // namespace weft
