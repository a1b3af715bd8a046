#include "hosts/tcp/congestion-control.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/clock.h"
#include "hosts/tcp/linux/hystart.h"

namespace weft {
namespace {

/// RFC 5681.
class NewReno : public CongestionControl {
 public:
  /// `segmentsPerAck` is the L of RFC 3465: the most that one acknowledgement counts for.
  explicit NewReno(double segmentsPerAck = 1) : m_segmentsPerAck(segmentsPerAck) {}

  void OnNewConnection(const HostSettings& settings) override {
    m_mss = static_cast<double>(settings.mss->count);
  }

  void Grow(CongestionWindow& window, const Ack& ack) override {
    const double counted = std::min(static_cast<double>(ack.bytes), m_mss * m_segmentsPerAck);
    window.size += window.size < window.threshold ? counted : counted * m_mss / window.size;
  }

  double AfterLoss(const CongestionWindow& /*window*/, double flight, bool /*timeout*/) override {
    return flight / 2;
  }

 protected:
  double Mss() const { return m_mss; }

 private:
  double m_mss = 0;
  double m_segmentsPerAck;
};

/// RFC 9438. Its windows are in segments and its times in seconds. The `linux` profile adds HyStart, and
/// follows Linux where that differs from the RFC.
class Cubic : public NewReno {
 public:
  Cubic() : NewReno(2) {}

  void OnNewConnection(const HostSettings& settings) override {
    NewReno::OnNewConnection(settings);
    m_friendly = settings.cubicFriendly;
    m_linux = settings.IsLinux();
    if (m_linux && settings.hystart) m_hystart.emplace(settings.pacing);
  }

  void OnRoundTrip(CongestionWindow& window, const Ack& ack) override {
    m_leastRoundTrip = std::min(m_leastRoundTrip, ack.latestRoundTrip);
    if (window.size < window.threshold && m_hystart &&
        m_hystart->Ends(ack, window.size / Mss(), m_leastRoundTrip))
      window.threshold = window.size;
  }

  void Grow(CongestionWindow& window, const Ack& ack) override {
    if (window.size < window.threshold) return NewReno::Grow(window, ack);
    const double size = window.size / Mss();
    const double acked = static_cast<double>(ack.bytes) / Mss();
    if (!m_epoch) {
      m_epoch = Now();
      m_renoEstimate = size;
      m_peak = std::max(m_peak, size);
      m_timeToPeak = std::cbrt((m_peak - size) / kC);
    }
    const double elapsed = ToSeconds(Now() - *m_epoch);
    m_renoEstimate += (m_linux || m_renoEstimate < m_prior ? kAlpha : 1) * acked / size;
    if (m_linux) {
      // Until the first loss it gains at least 5% in a round trip, in case HyStart stopped too soon.
      const double floor = std::max(m_friendly ? m_renoEstimate : 0, size * (m_hasLost ? 1 : 1.05));
      const double ahead = ToSeconds(std::min(m_leastRoundTrip, ack.roundTrip));
      window.size +=
          (std::min(std::max(Curve(elapsed + ahead), floor), 1.5 * size) - size) / size * acked * Mss();
    } else if (m_friendly && Curve(elapsed) < m_renoEstimate) {  // section 4.3: never slower than Reno
      window.size = std::max(size, m_renoEstimate) * Mss();
    } else {
      const double target = std::clamp(Curve(elapsed + ToSeconds(ack.roundTrip)), size, 1.5 * size);
      window.size += (target - size) / size * acked * Mss();
    }
  }

  double AfterLoss(const CongestionWindow& window, double flight, bool timeout) override {
    m_prior = window.size / Mss();
    m_peak = m_prior < m_peak ? m_prior * (1 + kBeta) / 2 : m_prior;  // section 4.7: fast convergence
    if (timeout) m_peak = 0;                                          // section 4.8
    m_epoch.reset();
    m_hasLost = !timeout;
    if (timeout) m_leastRoundTrip = kNever;
    return flight * kBeta;
  }

 private:
  static constexpr double kC = 0.4;
  static constexpr double kBeta = 0.7;
  static constexpr double kAlpha = 3 * (1 - kBeta) / (1 + kBeta);

  double Curve(double time) const {
    const double offset = time - m_timeToPeak;
    return kC * offset * offset * offset + m_peak;
  }

  bool m_friendly = true;
  bool m_linux = false;
  bool m_hasLost = false;  ///< since the start or the last timeout
  Duration m_leastRoundTrip = kNever;
  std::optional<HyStart> m_hystart;
  std::optional<Duration> m_epoch;  ///< when this stage of congestion avoidance began
  double m_peak = 0;                ///< W_max
  double m_prior = 0;               ///< cwnd_prior
  double m_timeToPeak = 0;          ///< K
  double m_renoEstimate = 0;        ///< W_est
};

/// RFC 8257, section 3.3.
class Dctcp : public NewReno {
 public:
  Dctcp() : NewReno(2) {}

  void OnNewConnection(const HostSettings& settings) override {
    NewReno::OnNewConnection(settings);
    m_gain = settings.dctcpGain;
  }

  bool UsesEcn() const override { return true; }

  void Observe(const Ack& ack) override {
    if (ack.bytes == 0) return;
    m_acked += ack.bytes;
    if (ack.echo) m_marked += ack.bytes;
    if (ack.upTo <= m_windowEnd) return;
    m_alpha += m_gain * (static_cast<double>(m_marked) / static_cast<double>(m_acked) - m_alpha);
    m_windowEnd = ack.sent;
    m_acked = m_marked = 0;
  }

  double AfterMark(const CongestionWindow& window) override { return window.size * (1 - m_alpha / 2); }

 private:
  double m_gain = 0;
  double m_alpha = 1;
  uint64_t m_windowEnd = 0;
  uint64_t m_acked = 0;
  uint64_t m_marked = 0;
};

Registry<RegisteredCongestionControl>& ControlRegistry() {
  using Entry = RegisteredCongestionControl;
  static Registry<Entry> registry(
      "congestion control",
      {Entry::Of<NewReno>("newreno"), Entry::Of<Cubic>("cubic"), Entry::Of<Dctcp>("dctcp")});
  return registry;
}

}  // namespace

const Registry<RegisteredCongestionControl>& CongestionControls() { return ControlRegistry(); }

void RegisterCongestionControl(RegisteredCongestionControl control) {
  ControlRegistry().Add(std::move(control));
}

const std::vector<std::string>& CongestionControl::Names() { return CongestionControls().Names(); }

std::unique_ptr<CongestionControl> CongestionControl::Make(const HostSettings& settings) {
  const size_t index = CongestionControls().Find(settings.tcp).value_or(0);
  std::unique_ptr<CongestionControl> control =
      CongestionControls().Entries()[index].copy(settings.controls.Get(CongestionControls(), index));
  control->OnNewConnection(settings);
  return control;
}

}  // namespace weft
