#include "fabric/queues/buffer-settings.h"

#include <algorithm>

namespace weft {

void BufferSettings::Declare(Section& section) {
  constexpr Bytes kLargest{1'000'000'000'000};
  const auto ofPfc = [this](Setting& setting) { setting.Only("with `pfc`", [this] { return pfc; }); };
  section
      .Add("size", size, Bytes{1}, kLargest,
           "The memory that the ports of each switch share, in place of `topology.queue`.")
      .Default("none, so each queue holds `topology.queue`; 9MB with `pfc`");
  section
      .Add("alpha", alpha, 1e-6, 1e6,
           "A queue that is not lossless may hold this many times the memory that is free.")
      .Only("with `size` or `pfc`", [this] { return size || pfc; });
  section.Add("pfc", pfc, "A switch pauses its neighbour instead of dropping frames (IEEE 802.1Qbb).");
  ofPfc(section.Add("pfc_alpha", pfcAlpha, 1e-6, 1e6,
                    "A switch pauses a priority of a port when what came in there holds this many times the "
                    "memory that is free."));
  ofPfc(section.Add("lossless", lossless, "The priorities that are paused. The others drop frames.")
            .Default("all that the traffic uses"));
  ofPfc(section
            .Add("headroom", headroom, Bytes{0}, kLargest,
                 "Kept at each port, for each lossless priority, for the frames that arrive after a pause.")
            .Default("what each link needs"));
  section
      .Add("arp_priority", arpPriority, 0, kPriorities - 1, "The priority of ARP, and of all else but IPv4.")
      .Default("the lowest of the traffic; with `pfc`, ahead of all priorities");
  section.AddChoice("scheduler", scheduler, {"strict", "weighted"},
                    "A port sends its highest priority first, or shares its rate by `weights`.");
  section
      .Add("weights", weights,
           "Eight numbers, for the priorities 0 to 7. A priority with 0 is served strictly, before the "
           "others.")
      .Only("to `weighted`", [this] { return scheduler == Scheduler::Weighted; });
  section.AddChoice("policy", policy, QueuePolicies().Names(),
                    "Which frames a switch's queue drops or marks.");
  policies.Declare(section, QueuePolicies(), [this](size_t i) { return i == policy; });
}

void BufferSettings::Resolve() {
  constexpr uint64_t kHeaviest = 1000;
  if (pfc && !size) size = kUsualSize;
  const auto exceeds = [](const std::vector<uint64_t>& numbers, uint64_t most) {
    return std::any_of(numbers.begin(), numbers.end(), [most](uint64_t each) { return each > most; });
  };
  if (lossless && (lossless->empty() || exceeds(*lossless, kPriorities - 1)))
    throw InputError(origin.Of("lossless"),
                     "lossless needs a list of priorities from 0 to 7, such as [3, 7]");
  if (weights.size() != kPriorities || exceeds(weights, kHeaviest)) {
    throw InputError(origin.Of("weights"),
                     "weights needs eight numbers from 0 to 1000, one for each of the priorities 0 to 7");
  }
  Policy().Check(origin);
}

}  // namespace weft
