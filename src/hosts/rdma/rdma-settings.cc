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
  section
      .Add("payload", payload, Bytes{4}, Bytes{9156},
           "The payload of a full packet. It must be a multiple of 4.")
      .Default("1000, or less if `mtu` requires it");
  section.Add("congestion_control", congestionControl,
              "RDMA's congestion control: `dcqcn`, `none` (always send at the line rate), or any name that "
              "`hosts.tcp` takes in the `light` stack.");
  section.AddChoice(
      "recovery", recovery, {"go-back-n", "selective"},
      "With `go-back-n`, a sender repeats every packet from the first lost one. With `selective`, a receiver "
      "takes packets in any order, and only lost packets are sent again.");
  section
      .Add("timeout", timeout, 1us, 60s,
           "The retransmission timeout: a sender that gets no new acknowledgement for this long sends again.")
      .Default("as the default of `hosts.syn_timeout`, which allows for full buffers");
  section.Add("ack_priority", ackPriority, 0, kPriorities - 1, "The priority of acknowledgements.");
  section.Add("cnp_interval", cnpInterval,
              "The shortest time between two congestion notifications for one flow.");
  ofDcqcn(section.Add("gain", gain, 1e-9, 1,
                      "The weight g of each interval in alpha, the estimate of congestion."));
  ofDcqcn(section.Add("alpha_interval", alphaInterval, 1ns, kLongestTime, "How often alpha is updated."));
  ofDcqcn(section.Add("decrease_interval", decreaseInterval, 1ns, kLongestTime,
                      "The sender cuts its rate at the end of each interval of this length in which a "
                      "congestion notification arrived."));
  ofDcqcn(section.Add("increase_interval", increaseInterval, 1ns, kLongestTime,
                      "The sender raises its rate after each interval of this length with no cut."));
  ofDcqcn(section.Add("fast_recovery_steps", fastRecoverySteps,
                      "The number of increases after a cut that leave the target rate unchanged. Each "
                      "increase moves the rate halfway to the target."));
  ofDcqcn(section.Add("additive_increase", additiveIncrease,
                      "The first increase after the fast recovery steps adds this to the target rate."));
  ofDcqcn(section.Add("hyper_increase", hyperIncrease,
                      "Each increase after the additive one adds this to the target rate."));
  ofDcqcn(section.Add("min_rate", minRate, "The lowest rate to which a cut can bring a sender."));
  ofDcqcn(section.Add("clamp_target", clampTarget,
                      "Every cut sets the target rate to the rate before the cut. Otherwise only the first "
                      "cut after an increase does so."));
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
    throw InputError(origin.Of("payload"),
                     fmt::format("payload: {} is not a multiple of 4; the next smaller multiple is {}",
                                 payload->count, payload->count / 4 * 4));
  }
  if (!timeout) timeout = usualTimeout;
}

}  // namespace weft
