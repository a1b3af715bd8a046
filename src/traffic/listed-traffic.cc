#include "traffic/listed-traffic.h"

#include <fmt/format.h>

#include <algorithm>

#include "traffic/formats/flow-list.h"
#include "traffic/formats/table-doubts.h"
#include "traffic/profile.h"

namespace weft {
namespace {

FlowProfile ProfileFor(const FlowList::Variant& variant, TrafficSettings& block,
                       const TrafficContext& context) {
  const FlowKind kind = variant.kind.value_or(block.kind);
  if (variant.endless && !block.stop && !context.duration) {
    throw InputError({block.file->Path(), variant.line},
                     "this flow has no size, so it never ends; give stop or duration");
  }
  if (kind == FlowKind::Udp) {
    if (!block.packetSize) block.packetSize = DatagramRoom(context.mtu);
    RequireFit(*block.packetSize, context.mtu, block.origin.Of("packet_size"));
  }
  FlowProfile profile = MakeProfile(block, kind);
  if (kind != FlowKind::Rdma) profile.port = variant.port.value_or(profile.port);
  if (variant.priority && block.listPriorities.value_or(true))
    profile.priority = static_cast<uint8_t>(*variant.priority);
  profile.rate = variant.rate.value_or(profile.rate);
  if (Repeats(kind))
    profile.count = variant.endless ? kEndless : block.count.value_or(variant.count.value_or(1));
  return profile;
}

/// A list gives the whole payload, and a Flow that of one echo or response.
uint64_t SizeOfEach(uint64_t total, const FlowProfile& profile, uint64_t mtu, const std::string& source,
                    size_t id) {
  if (total == kEndless) return UsualSize(profile.kind).count;
  const Place place{fmt::format("{}: flow {}", source, id)};
  if (total % profile.count != 0 || total / profile.count <= profile.requestSize) {
    throw InputError(place,
                     fmt::format("{} bytes do not make {} equal {}; see count and request_size", total,
                                 profile.count, profile.kind == FlowKind::Ping ? "echoes" : "transactions"));
  }
  if (profile.kind == FlowKind::Ping) {
    RequireFit({total / profile.count}, mtu, place);
    if (profile.count > static_cast<uint64_t>(kLongestTime / profile.interval) + 1)
      throw InputError(place, "the echoes last past the limit of 30 days");
  }
  return total / profile.count - profile.requestSize;
}

/// A list does not say how its flows are paced, and a key does nothing without flows of its kind.
void WarnOfKeys(const TrafficSettings& block, const FlowList& list, Warnings& warnings) {
  const auto any = [&](auto test) { return std::any_of(list.variants.begin(), list.variants.end(), test); };
  const auto has = [&](FlowKind kind) {
    return any([&](const FlowList::Variant& variant) { return variant.kind.value_or(block.kind) == kind; });
  };
  const auto warnIf = [&](bool idle, const char* key, const std::string& why) {
    if (idle && block.origin.Has(key))
      warnings.push_back(block.origin.Of(key).Say(fmt::format("{} has no effect; {}", key, why)));
  };
  warnIf(!list.bareTimes, "time_unit",
         list.timeUnit.empty()
             ? "the list gives the unit of its times"
             : "the list gives its times in " + UnitInWords(list.timeUnit) + ", and that unit is used");
  for (const char* key : {"rate", "packet_size"})
    warnIf(!has(FlowKind::Udp), key, "the list has no udp flows");
  warnIf(!has(FlowKind::Tcp) && !has(FlowKind::RequestResponse), "tcp", "no flow of the list uses TCP");
  warnIf(!any([](const FlowList::Variant& variant) { return !variant.priority; }) &&
             block.listPriorities.value_or(true),
         "priority", "the list gives its own priorities; set list_priorities = false to ignore them");
  warnIf(!has(FlowKind::Ping) && !has(FlowKind::RequestResponse), "count",
         "the list has no ping or request-response flows");
  for (const FlowList::Variant& variant : list.variants) {
    if (!variant.rate || variant.kind.value_or(block.kind) == FlowKind::Udp) continue;
    warnings.push_back(Place{block.file->Path(), variant.line}.Say(
        "the rate is not used, because only udp flows have one; give the kind in a column or in the block"));
    break;
  }
  if (!block.rate &&
      any([](const FlowList::Variant& variant) { return variant.kind == FlowKind::Udp && !variant.rate; })) {
    warnings.push_back(block.origin.Of("file").Say(
        "the list gives its udp flows no rate, so they send at the full rate of their link; give rate"));
  }
}

/// A list may mean something else by the word, so it is not refused.
void DropForeignPriorities(const TrafficSettings& block, FlowList& list, Warnings& warnings) {
  const auto foreign = std::find_if(
      list.variants.begin(), list.variants.end(),
      [](const FlowList::Variant& variant) { return variant.priority == FlowList::kForeignPriority; });
  if (foreign == list.variants.end() || block.listPriorities == false) return;
  warnings.push_back(Place{block.file->Path(), foreign->line}.Say(
      "this priority is not a number from 0 to 7, so none of the list's priorities is used"));
  for (FlowList::Variant& variant : list.variants) variant.priority.reset();
}

/// As release 0.1 did. The key keeps that in the saved scenario.
void IgnorePriorities(TrafficSettings& block, const FlowList& list, Warnings& warnings) {
  if (block.listPriorities || list.variants.empty()) return;
  for (const FlowList::Variant& variant : list.variants) {
    if (variant.priority) block.listPriorities = false;
    if (variant.priority == list.variants[0].priority) continue;
    const Place place{block.file->Path(), variant.line};
    warnings.push_back(
        place.Say("with format = 1 the list's priorities are not used, so all flows share one queue; "
                  "set list_priorities = true to use them"));
    return;
  }
}

constexpr uint32_t kLeftOut = ~uint32_t{0};

/// `places` has the index in the workload of each of the list's flows, or kLeftOut.
void AddWaits(const Waits& listed, const std::vector<uint32_t>& places, const TrafficSettings& block,
              Workload& workload) {
  Waits& waits = workload.waits;
  for (Waits::Signal signal : listed.signals) {
    if ((signal.flow = places[signal.flow]) == kLeftOut) continue;
    // Only these tell their ends that all has arrived.
    if (!IsBulk(workload.ProfileOf(workload.flows[signal.flow]).kind))
      signal.moment = Waits::Moment::Completed;
    waits.signals.push_back({signal.flow, waits.triggers + signal.trigger, signal.moment});
  }
  for (const Waits::Waiter& waiter : listed.waiters) {
    if (places[waiter.flow] != kLeftOut)
      waits.waiters.push_back({places[waiter.flow], waits.triggers + waiter.trigger, waiter.needed});
  }
  waits.triggers += listed.triggers;
  if (const std::optional<size_t> stuck = waits.FirstStuck(workload.flows.size())) {
    const char* key = block.flows ? "flows" : "stop";
    throw InputError(block.origin.Of(key),
                     fmt::format("flow {} could never start, because {} leaves out a flow that it waits for",
                                 waits.waiters[*stuck].flow + 1, key));
  }
}

}  // namespace

uint64_t AddListedFlows(TrafficSettings& block, const TrafficContext& context, Workload& workload,
                        Warnings& warnings, std::string* inputRead) {
  const std::string& source = block.file->Path();
  FlowList list = ParseFlowList(block.file->Load(kLongestFlowList), source, context.directory,
                                block.timeUnit ? TrafficSettings::TimeUnits()[*block.timeUnit] : "",
                                Workload::kMostFlows - workload.flows.size(), warnings);
  if (inputRead != nullptr) {
    *inputRead = Place{source}.Say(
        fmt::format("{} with {} flow{}", list.format, list.flows.size(), list.flows.size() == 1 ? "" : "s"));
  }
  DropForeignPriorities(block, list, warnings);
  if (!context.takesListPriorities) IgnorePriorities(block, list, warnings);
  WarnOfKeys(block, list, warnings);
  if (block.flows && *block.flows > list.flows.size())
    warnings.push_back(
        block.origin.Of("flows").Say(fmt::format("the list has only {} flows", list.flows.size())));
  std::vector<uint32_t> places(list.waits.triggers > 0 ? list.flows.size() : 0, kLeftOut);
  list.flows.resize(std::min<uint64_t>(block.flows.value_or(kEndless), list.flows.size()));

  const auto firstProfile = static_cast<uint32_t>(workload.profiles.size());
  for (const FlowList::Variant& variant : list.variants)
    workload.profiles.push_back(ProfileFor(variant, block, context));
  const Duration end = block.stop.value_or(kLongestTime);
  const size_t before = workload.flows.size();
  workload.flows.reserve(before + list.flows.size());
  for (size_t i = 0; i < list.flows.size(); ++i) {
    Flow flow = list.flows[i];
    if (!flow.waits) flow.start += block.start;
    flow.profile += firstProfile;
    const FlowProfile& profile = workload.ProfileOf(flow);
    if (Repeats(profile.kind)) flow.size = SizeOfEach(flow.size, profile, context.mtu, source, i + 1);
    if (flow.start >= end) continue;
    if (!places.empty()) places[i] = static_cast<uint32_t>(workload.flows.size());
    workload.flows.push_back(flow);
  }
  if (!places.empty()) AddWaits(list.waits, places, block, workload);
  const size_t added = workload.flows.size() - before;
  if (added < list.flows.size()) {
    warnings.push_back(block.origin.Of("stop").Say(
        fmt::format("only {} of the {} flows start before {}", added, list.flows.size(), ToString(end))));
  }
  return added;
}

}  // namespace weft
