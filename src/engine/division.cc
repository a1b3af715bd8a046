#include "engine/division.h"

#include <ns3/simulator.h>

#include "engine/event-loop.h"

namespace weft {

Division::Division(Duration window) {
  detail::window = window;
  detail::mainClock.journal = &m_journal;
}

Division::~Division() {
  detail::window = 0s;
  detail::mainClock.journal = nullptr;
  detail::mainClock.node = kWholeRun;
}

void AfterWindow(std::function<void()> action) {
  if (!IsDivided()) return action();
  Defer([later = std::move(action)] {
    ns3::Simulator::Schedule(ToTime(WindowEnd() - Now()), [later] { later(); });
  });
}

}  // namespace weft
