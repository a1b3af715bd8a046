#pragma once

// Where the interfaces of ns-3.37 to ns-3.48 differ. Everything else keeps to what they all have.

#include <ns3/nstime.h>
#include <ns3/simulator-impl.h>

#include <utility>

namespace weft {

/// What SimulatorImpl::Stop(delay) returns: nothing before ns-3.41, and since then the event that will stop
/// it.
using Ns3StopResult = decltype(std::declval<ns3::SimulatorImpl&>().Stop(std::declval<const ns3::Time&>()));

}  // namespace weft
