#include "hosts/rdma/rdma-settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "fabric/wire/priority.h"
#include "fabric/wire/roce.h"
#include "hosts/tcp/congestion-control.h"
#include "traffic/profile.h"

namespace weft {

void RdmaSettings::Declare(Section& section) {
  const auto ofDcqcn = [this](Setting& setting) {
    setting.Only("to `dcqcn`", [this] { return UsesDcqcn(); });
  };
  section.Add("payload", payload, Bytes{4}, Bytes{9156}, "The payload of a full packet; a multiple of 4.")
      .Default("1000, or what `mtu` allows");
  section.Add("congestion_control", congestionControl,
              "`dcqcn`; `none` to send at the line rate; or any that `hosts.tcp` takes.");
  section.AddChoice(
      "recovery", recovery, {"go-back-n", "selective"},
      "With `selective`, a receiver takes packets in any order, and only lost ones are sent again.");
  section.Add("timeout", timeout, 1us, 60s, "A sender that has heard nothing for this long sends again.")
      .Default("as `hosts.syn_timeout`, which allows for full buffers");
  section.Add("ack_priority", ackPriority, 0, kPriorities - 1, "The priority of acknowledgements.");
  section.Add("cnp_interval", cnpInterval,
              "The least time between two notifications of congestion for one flow.");
  ofDcqcn(section.Add("gain", gain, 1e-9, 1,
                      "The weight g of each interval in alpha, the estimate of congestion."));
  ofDcqcn(section.Add("alpha_interval", alphaInterval, 1ns, kLongestTime, "How often alpha is updated."));
  ofDcqcn(section.Add("decrease_interval", decreaseInterval, 1ns, kLongestTime,
                      "The rate is cut at the end of each such interval in which a notification came."));
  ofDcqcn(section.Add("increase_interval", increaseInterval, 1ns, kLongestTime,
                      "The rate rises after each such interval with no cut."));
  ofDcqcn(section.Add("fast_recovery_steps", fastRecoverySteps,
                      "So many rises only move the rate halfway to its target."));
  ofDcqcn(section.Add("additive_increase", additiveIncrease, "The next rise adds this to the target."));
  ofDcqcn(section.Add("hyper_increase", hyperIncrease, "Each later rise adds this to the target."));
  ofDcqcn(section.Add("min_rate", minRate, "No cut takes the rate below this."));
  ofDcqcn(section.Add(
      "clamp_target", clampTarget,
      "Every cut sets the target to the rate before it. Otherwise only the first after a rise does."));
}

bool RdmaSettings::UsesDcqcn() const {
  return congestionControl == "dcqcn" && !CongestionControls().Find(congestionControl);
}

double RdmaSettings::PayloadShare() const {
  return static_cast<double>(payload->count) /
         static_cast<double>(Frame::WireLength(wire::RoceFrameLength(payload->count)));
}

void RdmaSettings::Resolve(uint64_t mtu, Duration usualTimeout) {
  constexpr uint64_t kUsualPayload = 1000;
  std::vector<std::string> known{"dcqcn", "none"};
  known.insert(known.end(), CongestionControl::Names().begin(), CongestionControl::Names().end());
  if (std::count(known.begin(), known.end(), congestionControl) == 0) {
    throw InputError(origin.Of("congestion_control"),
                     fmt::format("congestion_control: {} is not known{}", Quoted(congestionControl),
                                 Suggest(congestionControl, known)));
  }
  const uint64_t room = (mtu + wire::kNetwork - wire::RoceFrameLength(sizeof(wire::Reth))) / 4 * 4;
  if (!payload) payload = Bytes{std::min(kUsualPayload, room)};
  if (payload->count > room)
    throw InputError(origin.Of("payload"), "payload: " + DescribeMisfit(*payload, {room}));
  if (payload->count % 4 != 0) {
    throw InputError(origin.Of("payload"), fmt::format("payload: {} is not a multiple of 4, as {} is",
                                                       payload->count, payload->count / 4 * 4));
  }
  if (!timeout) timeout = usualTimeout;
}

}  // namespace weft
