#include "arppath/hybrid/rebalancing/rebalance-settings.h"

#include <fmt/format.h>

namespace weft {

void RebalanceSettings::Declare(Section& section) {
  const auto applies = [this] { return IsOn(); };
  section.Add("rebalance", on, "If true, the controller moves ARP-Path's paths away from the busiest links.")
      .Default("`false`");
  section
      .Add("rebalance_interval", interval, 1us, kLongestTime,
           "How often the controller reads every switch's entries and counters.")
      .Default("100 ms, or five times the time to read all the switches if that is longer")
      .Only("with `rebalance`", applies);
  section
      .Add("rebalance_threshold", threshold, 0.0, 1.0,
           "The controller moves no path away from a link whose load is below this fraction of its rate.")
      .Only("with `rebalance`", applies);
}

void RebalanceSettings::Resolve(const SchemeContext& context, const of::ControllerSettings& controller) {
  if (!IsOn()) return;
  // Each switch sends two answers.
  const double reading =
      2 * ToSeconds(controller.delay) +
      2 * ToSeconds(controller.serviceTime) * static_cast<double>(context.topology.ForwarderCount());
  const auto times = [&](double factor) {
    return FromSeconds(std::min(factor * reading, ToSeconds(kLongestTime)));
  };
  if (!interval) interval = std::max<Duration>(100ms, times(5));
  if (*interval < times(2)) {
    throw InputError(
        context.origin.Of("rebalance_interval"),
        fmt::format("the controller needs {} to read all the switches; set rebalance_interval to {} or more",
                    ToString(times(1)), ToString(times(2))));
  }
}

}  // namespace weft
