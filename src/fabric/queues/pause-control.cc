#include "fabric/queues/pause-control.h"

namespace weft {

void PauseControl::Obey(const wire::Pause& pause) {
  if (pause.opcode != wire::Pause::kOpcode) return;
  for (Priority priority = 0; priority < kPriorities; ++priority) {
    if ((pause.enabled & SetOf(priority)) == 0) continue;
    m_pausedUntil[priority] =
        Now() + m_port.GetRate().TimeFor(pause.quanta[priority] * wire::Pause::kQuantumBytes);
  }
  Expire();
}

void PauseControl::Expire() {
  PrioritySet paused = 0;
  for (Priority priority = 0; priority < kPriorities; ++priority) {
    if (m_pausedUntil[priority] <= Now()) continue;
    paused |= SetOf(priority);
    m_expiry.SetNoLaterThan(m_pausedUntil[priority]);
  }
  SetPaused(paused);
}

void PauseControl::SetPaused(PrioritySet paused) {
  m_figures = Figures();
  m_figures.pauses += __builtin_popcount(paused & ~m_paused);
  m_pausedSince = Now();
  if ((std::exchange(m_paused, paused) & ~paused) != 0) m_wake();
}

PauseFigures PauseControl::Figures() const {
  return {m_figures.pauses, m_figures.time + (m_paused != 0 ? Now() - m_pausedSince : 0s)};
}

void PauseControl::Ask(Priority priority, bool pause) {
  if (pause == IsAsking(priority)) return;
  m_asked ^= SetOf(priority);
  m_everAsked |= m_asked;
  m_askedSince[priority] = Now();
  m_news |= SetOf(priority);
  m_wake();
}

/// Quanta are bit times of the direction that is paused.
Duration PauseControl::RepeatTime() const {
  return m_port.Peer()->GetRate().TimeFor(wire::Pause::kMostQuanta * wire::Pause::kQuantumBytes) / 2;
}

void PauseControl::Repeat() {
  if (m_review) m_review();
  m_news |= m_asked;
  m_wake();
}

void PauseControl::SayAgain() {
  m_news |= m_everAsked;
  m_wake();
}

FramePtr PauseControl::TakeNews() {
  FramePtr frame = NewFrame(Frame::kMinimumLength, Frame::kMinimumLength);
  wire::WriteEthernet(*frame, wire::Pause::kDestination, m_port.Mac(), wire::Pause::kEtherType);
  auto& pause = wire::At<wire::Pause>(*frame, wire::kNetwork);
  pause.opcode = wire::Pause::kOpcode;
  pause.enabled = static_cast<uint16_t>(std::exchange(m_news, 0) | m_asked);
  bool isLong = false;
  for (Priority priority = 0; priority < kPriorities; ++priority) {
    if (!IsAsking(priority)) continue;
    pause.quanta[priority] = wire::Pause::kMostQuanta;
    isLong = isLong || AskedFor(priority) >= RepeatTime();
  }
  if (m_asked != 0) {
    m_repeat.Set(Now() + RepeatTime());
  } else {
    m_repeat.Cancel();
  }
  if (isLong && m_onLongPause) m_onLongPause();
  return frame;
}

}  // namespace weft
