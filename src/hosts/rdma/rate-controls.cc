#include "hosts/rdma/rate-controls.h"

#include <algorithm>

#include "engine/clock.h"
#include "engine/decay.h"

namespace weft {

void Dcqcn::Pace(CongestionWindow& window, double lineRate) {
  m_lineRate = lineRate;
  CatchUp();
  LineRateControl::Pace(window, m_firstNotified == kNever ? lineRate : std::min(m_rate, lineRate));
}

void Dcqcn::Observe(const Ack& ack) {
  if (!ack.echo) return;
  if (m_firstNotified == kNever) {
    m_firstNotified = Now();
    m_alphaAt = Now() + m_settings->alphaInterval;
    m_rate = m_target = m_lineRate;
  } else {
    CatchUp();
    UpdateAlphaUntil(Now());
    m_notified = true;
  }
  const Duration interval = m_settings->decreaseInterval;
  if (m_cutAt == kNever) m_cutAt = Now() + interval - (Now() - m_firstNotified) % interval;
}

void Dcqcn::CatchUp() {
  while (std::min(m_cutAt, m_riseAt) <= Now()) {
    if (m_cutAt <= m_riseAt) {
      Cut();
    } else {
      Rise();
    }
  }
}

void Dcqcn::UpdateAlphaUntil(Duration moment) {
  if (moment < m_alphaAt) return;
  const int64_t updates = (moment - m_alphaAt) / m_settings->alphaInterval + 1;
  const double kept = 1 - m_settings->gain;
  m_alpha =
      Decayed(kept * m_alpha + (std::exchange(m_notified, false) ? m_settings->gain : 0), kept, updates - 1);
  m_alphaAt += updates * m_settings->alphaInterval;
}

void Dcqcn::Cut() {
  const Duration moment = std::exchange(m_cutAt, kNever);
  UpdateAlphaUntil(moment);
  if (m_rises > 0 || m_settings->clampTarget) m_target = m_rate;
  m_rate = std::max(m_rate * (1 - m_alpha / 2), std::min(PayloadAt(m_settings->minRate), m_lineRate));
  m_rises = 0;
  m_riseAt = moment + m_settings->increaseInterval;
}

void Dcqcn::Rise() {
  const uint64_t steps = m_settings->fastRecoverySteps;
  if (m_rises >= steps) {
    const Rate increase = m_rises == steps ? m_settings->additiveIncrease : m_settings->hyperIncrease;
    m_target = std::min(m_target + PayloadAt(increase), m_lineRate);
  }
  ++m_rises;
  const double before = std::exchange(m_rate, (m_rate + m_target) / 2);
  m_riseAt += m_settings->increaseInterval;
  // Back at the line rate, the rises that are overdue would change nothing.
  if (m_rate == before && m_target == m_lineRate && m_riseAt < Now())
    m_riseAt = std::min(m_cutAt, Now() + m_settings->increaseInterval);
}

std::unique_ptr<CongestionControl> MakeRdmaControl(const HostSettings& settings) {
  if (CongestionControls().Find(settings.tcp)) return CongestionControl::Make(settings);
  std::unique_ptr<CongestionControl> control =
      settings.rdma.UsesDcqcn() ? std::make_unique<Dcqcn>() : std::make_unique<LineRateControl>();
  control->OnNewConnection(settings);
  return control;
}

HostSettings SettingsForRdma(HostSettings settings) {
  settings.tcp = settings.rdma.congestionControl;
  settings.mss = settings.rdma.payload;
  return settings;
}

}  // namespace weft
