#include "fabric/queues/buffer-settings.h"

#include <algorithm>

namespace weft {

void BufferSettings::Declare(Section& section) {
  constexpr Bytes kLargest{1'000'000'000'000};
  const auto ofPfc = [this](Setting& setting) { setting.Only("with `pfc`", [this] { return pfc; }); };
  section
      .Add("size", size, Bytes{1}, kLargest,
           "The size of the buffer that all the ports of a switch share. It replaces `topology.queue`.")
      .Default("none, so each queue holds `topology.queue`; 9MB with `pfc`");
  section
      .Add("alpha", alpha, 1e-6, 1e6,
           "The factor of the dynamic threshold: a lossy queue may hold `alpha` times the free part of the "
           "buffer.")
      .Only("with `size` or `pfc`", [this] { return size || pfc; });
  section.Add("pfc", pfc,
              "Priority-based flow control (IEEE 802.1Qbb): a switch pauses its neighbour instead of "
              "dropping frames.");
  ofPfc(
      section.Add("pfc_alpha", pfcAlpha, 1e-6, 1e6,
                  "The factor of the pause threshold. A switch pauses one priority on a port when the frames "
                  "of that priority from that port fill `pfc_alpha` times the free part of the buffer."));
  ofPfc(section
            .Add("lossless", lossless,
                 "The priorities that PFC pauses. Frames of the other priorities are dropped when there is "
                 "no room.")
            .Default("all that the traffic uses"));
  ofPfc(section
            .Add("headroom", headroom, Bytes{0}, kLargest,
                 "The memory that is reserved for frames that still arrive after a pause, for each port and "
                 "each lossless priority.")
            .Default("what each link needs"));
  section
      .Add("arp_priority", arpPriority, 0, kPriorities - 1,
           "The priority of ARP and of all other frames that are not IPv4.")
      .Default("the lowest that the traffic uses; with `pfc`, ahead of all priorities");
  section.AddChoice("scheduler", scheduler, {"strict", "weighted"},
                    "With `strict`, a port sends its highest priority first. With `weighted`, the priorities "
                    "share its rate by `weights`.");
  section
      .Add("weights", weights,
           "The weights of the priorities 0 to 7, as a list of eight numbers. A priority with the weight 0 "
           "is served strictly, before the others.")
      .Only("to `weighted`", [this] { return scheduler == Scheduler::Weighted; });
  section.AddChoice("policy", policy, QueuePolicies().Names(),
                    "The queue policy, which decides which frames a switch's queue drops or marks.");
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
