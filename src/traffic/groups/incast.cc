#include <fmt/format.h>

#include <algorithm>

#include "traffic/groups/group-pattern.h"
#include "traffic/schedule.h"

namespace weft {
namespace {

class Incast final : public GroupPattern {
 public:
  static constexpr std::string_view kName = "incast";

  void Declare(Section& section) override {
    section.Add("senders", m_senders, 1, Workload::kMostFlows, "The number of hosts that send in each burst.")
        .Default("all of `from` except the receiver");
    section.Add("bursts", m_bursts, 1, Workload::kMostFlows, "The number of bursts.")
        .Default("with `load` or `gap`, as many as start before `stop`; otherwise 1");
  }

  bool IsCollective() const override { return false; }

  OfferedTraffic Generate(const Task& task, Workload& workload, Warnings& warnings) const override {
    const TrafficSettings& block = task.block;
    if (task.meanBytes == 0) RefuseKey(block, "pattern", "incast needs size or sizes, for each sender");
    const uint64_t senders = SendersIn(task);
    const double capacity = RateOfAll(task.context.hosts);
    const double gap = block.load
                           ? 8 * task.meanBytes * static_cast<double>(senders) / (*block.load * capacity)
                           : ToSeconds(block.gap);
    const uint64_t most = m_bursts.value_or(gap > 0 ? kEndless : 1);
    if (most == kEndless && !block.stop && !task.context.duration)
      RefuseKey(block, block.load ? "load" : "gap", "the bursts never end; give bursts, stop or duration");
    if (most > 1 && gap == 0 && !block.origin.Has("gap"))
      warnings.push_back(block.origin.Of("bursts").Say("all the bursts start at once; give gap or load"));

    Schedule schedule(block, task.index, task.context, most, gap);
    RefuseTooMany(block, schedule.Expected() * static_cast<double>(senders), workload);
    Random hosts(task.context.seed, "pairs", task.index);
    Random sizes(task.context.seed, "sizes", task.index);
    std::vector<uint32_t> candidates = task.lists.senders;
    const size_t before = workload.flows.size();
    while (const std::optional<Duration> start = schedule.Next()) {
      const uint32_t receiver = task.lists.receivers[hosts.Below(task.lists.receivers.size())];
      FlowGroup burst{static_cast<uint32_t>(workload.flows.size()), 0, kName};
      // A shuffle that stops once it has enough.
      for (size_t i = 0; i < candidates.size() && burst.count < m_senders.value_or(kEndless); ++i) {
        std::swap(candidates[i], candidates[i + hosts.Below(candidates.size() - i)]);
        if (candidates[i] == receiver) continue;
        workload.flows.push_back({*start, DrawSize(block, sizes), candidates[i], receiver, task.profile});
        ++burst.count;
      }
      workload.groups.push_back(burst);
    }
    schedule.WarnIfCutShort("bursts", warnings);
    return schedule.Offered(workload, before, capacity);
  }

 private:
  /// In each burst. Without the key, a burst whose receiver is not among the senders has one more.
  uint64_t SendersIn(const Task& task) const {
    std::vector<bool> sends(task.context.hosts.size());
    for (const uint32_t host : task.lists.senders) sends[host] = true;
    const std::vector<uint32_t>& receivers = task.lists.receivers;
    const auto both =
        std::count_if(receivers.begin(), receivers.end(), [&](uint32_t host) { return sends[host]; });
    const uint64_t available = task.lists.senders.size() - (both > 0 ? 1 : 0);
    if (available == 0)
      RefuseKey(task.block, "from",
                "the only sender may be drawn as the receiver; set `to` to a list without that host");
    if (m_senders > available) {
      RefuseKey(
          task.block, "senders",
          fmt::format("senders is {}, but only {} hosts can send to a receiver", *m_senders, available));
    }
    if (!m_senders && task.block.load && both > 0 && static_cast<size_t>(both) < receivers.size())
      RefuseKey(task.block, "load",
                "only some receivers are senders too, so the bursts would differ in size; give senders");
    return m_senders.value_or(available);
  }

  std::optional<uint64_t> m_senders;
  std::optional<uint64_t> m_bursts;
};

}  // namespace

RegisteredPattern IncastPattern() {
  return {std::string(Incast::kName), [] { return std::make_shared<Incast>(); }};
}

}  // namespace weft
