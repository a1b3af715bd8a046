#pragma once

#include <functional>

#include "engine/journal.h"

namespace weft {

/// While it lives the run is divided: the events of different nodes do not depend on each other within a
/// window of time, so they may run in any order, or at once. The results are the same either way.
///
/// For that, an event of a node touches only that node, and sends frames that take at least a window to
/// arrive. It leaves all else to Defer or AfterWindow. An event of the whole run may touch anything, because
/// all the nodes stand still for it.
///
/// It needs a TieOrder. Make it after ns3::Simulator has its event loop.
class Division {
 public:
  explicit Division(Duration window);
  Division(const Division&) = delete;
  Division& operator=(const Division&) = delete;
  ~Division();

 private:
  Journal m_journal;
};

namespace detail {
inline Duration window{0};
}  // namespace detail

inline bool IsDivided() { return detail::window > 0s; }

/// The first moment at which a deferred action may have an event of the whole run: the end of the present
/// window, or now if the run is not divided.
inline Duration WindowEnd() { return IsDivided() ? Now() - Now() % detail::window + detail::window : Now(); }

/// Runs a rare action that needs the state of other nodes, at WindowEnd.
void AfterWindow(std::function<void()> action);

}  // namespace weft
