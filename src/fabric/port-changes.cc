// How a port takes new properties while it has frames under way.

#include "fabric/port.h"
#include "fabric/windows/window-loop.h"

namespace weft {

void Port::Configure(const LinkProperties& properties) {
  if (properties.rate.bitsPerSecond != m_rate.bitsPerSecond || properties.delay != m_delay)
    SetTiming(properties.rate, m_instant ? 0s : properties.delay);
  m_capacity = ToLimit(properties.queue);
  m_marks = properties.ecnThreshold && !properties.ecnMax;
  m_markFrom = m_marks ? ToLimit(*properties.ecnThreshold) : Limit{};
  m_loss = properties.loss;
  Refresh();
}

/// Frames that are on the wire arrive when they would have. Those that wait are sent at the new rate. No
/// frame passes another, so after a cut in the delay the port sends nothing until the wire has caught up.
void Port::SetTiming(Rate rate, Duration delay) {
  // The windows were chosen for the links that were foreseen. The list can serve any.
  const bool unforeseen =
      m_peerPart != kNoPart && LeastCrossing(rate, delay) < WindowLoop::Present().Window();
  if (unforeseen && WindowLoop::Present().IsThreaded())
    throw std::logic_error(
        "in a run on several threads, a program cannot make a link faster than all the others; use a "
        "link_change event in the scenario, or one thread");
  std::vector<Arrival> arrivals = TakeArrivals();
  if (unforeseen) m_peerPart = kNoPart;
  m_rate = rate;
  m_picosecondsPerByte = m_instant ? 0 : 8e12 / static_cast<double>(rate.bitsPerSecond);
  m_delay = delay;
  if (arrivals.empty()) return;

  const size_t waiting = QueuedFrames();
  auto next = arrivals.end() - static_cast<ptrdiff_t>(waiting);
  m_busyUntil = std::max(Now(), waiting > 0 ? m_waiting.FirstStart() : m_busyUntil);
  if (next != arrivals.begin()) m_busyUntil = std::max(m_busyUntil, std::prev(next)->due - delay);
  m_waited -= WaitingToCome();
  m_waiting.Retime(m_busyUntil, [&](size_t length, Duration starts) {
    m_busyUntil = std::min(starts + WireTimeOf(length), std::max(starts, Now() + kLongestTime) + Duration(1));
    (next++)->due = m_busyUntil + delay;
    return m_busyUntil;
  });
  m_waited += WaitingToCome();
  PutArrivals(arrivals, waiting);
}

std::vector<Arrival> Port::TakeArrivals() {
  if (m_peerPart != kNoPart) return WindowLoop::Present().Recall(m_peerPart, *this, m_busyUntil + m_delay);
  std::vector<Arrival> arrivals;
  for (Duration due = m_arrival.Due(); !m_frames.Empty(); due = arrivals.back().frame->m_moment + m_delay)
    arrivals.push_back({due, m_frames.Pop().release(), this, 0, 0});
  m_arrival.Cancel();
  return arrivals;
}

void Port::PutArrivals(const std::vector<Arrival>& arrivals, size_t retimed) {
  for (size_t i = 0; i < arrivals.size(); ++i) {
    const Arrival& arrival = arrivals[i];
    if (m_peerPart == kNoPart) {
      AddToList(FramePtr(arrival.frame), arrival.due - m_delay);
    } else if (i + retimed < arrivals.size()) {
      WindowLoop::Present().Restore(m_peerPart, arrival);
    } else {
      Post(m_peerPart, arrival.due, arrival.frame, this, arrival.place, arrival.node);
    }
  }
}

}  // namespace weft
