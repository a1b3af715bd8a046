#include <fmt/format.h>

#include "traffic/groups/group-pattern.h"
#include "traffic/schedule.h"

namespace weft {
namespace {

/// See RingPlan.
class Ring final : public GroupPattern {
 public:
  Ring(std::string_view name, uint32_t laps) : m_name(name), m_laps(laps) {}

  bool IsCollective() const override { return true; }

  OfferedTraffic Generate(const Task& task, Workload& workload, Warnings& /*warnings*/) const override {
    const std::vector<uint32_t>& ring = task.lists.senders;
    const auto hosts = static_cast<uint32_t>(ring.size());
    Check(task.block, hosts);
    RefuseTooMany(task.block, hosts, workload);

    const RingPlan plan{static_cast<uint32_t>(workload.flows.size()), hosts, m_laps * (hosts - 1),
                        task.block.size->count};
    workload.profiles[task.profile].ring = plan;
    for (uint32_t place = 0; place < hosts; ++place) {
      // In a lap a host sends every part but one.
      uint64_t size = 0;
      for (uint32_t lap = 1; lap <= m_laps; ++lap) size += plan.buffer - plan.Part(place, lap * (hosts - 1));
      workload.flows.push_back(
          {task.block.start, size, ring[place], ring[(place + 1) % hosts], task.profile});
    }
    workload.groups.push_back({plan.firstFlow, hosts, m_name});
    return {hosts, {}};
  }

 private:
  void Check(const TrafficSettings& block, uint32_t hosts) const {
    if (!IsBulk(block.kind))
      RefuseKey(block, "kind", fmt::format("{} needs kind = \"tcp\" or \"rdma\"", m_name));
    if (hosts < 2) RefuseKey(block, "from", fmt::format("{} needs a ring of at least two hosts", m_name));
    if (!block.size)
      RefuseKey(block, "pattern", fmt::format("{} needs size, which is the whole buffer", m_name));
    if (block.size->count < hosts) {
      RefuseKey(block, "size",
                fmt::format("size is the whole buffer, so it needs a byte for each of the {} hosts", hosts));
    }
  }

  std::string_view m_name;
  uint32_t m_laps;
};

}  // namespace

RegisteredPattern RingPattern(std::string_view name, uint32_t laps) {
  return {std::string(name), [=] { return std::make_shared<Ring>(name, laps); }};
}

}  // namespace weft
