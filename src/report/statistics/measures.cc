#include "report/statistics/measures.h"

#include <algorithm>
#include <map>

#include "report/statistics/flows/size-bounds.h"
#include "report/statistics/host-waits.h"
#include "report/statistics/statistics.h"
#include "settings/error.h"

namespace weft {
namespace {

std::vector<Measure> Catalogue() {
  using D = Dimension;
  std::vector<Measure> measures{{"simulated_s", "Time simulated", D::Time},
                                {"measured_from_s", "Start of the measured period", D::Time},
                                {"flows.total", "Flows"},
                                {"flows.completed", "Flows completed"},
                                {"flows.unfinished", "Flows unfinished"},
                                {"flows.failed", "Flows failed"},
                                {"flows.fairness", "Jain's index of throughput"},
                                {"flows.mean_setup_s", "Mean time to first delivery", D::Time},
                                {"flows.mean_transactions_per_s", "Transactions a second"},
                                {"pings.flows", "Series of pings"},
                                {"pings.completed", "Series of pings completed"},
                                {"pings.sent_packets", "Pings sent"},
                                {"pings.lost_packets", "Pings lost"},
                                {"pings.loss", "Pings lost", D::Share},
                                {"pings.mean_rtt_s", "Mean round trip of pings", D::Time},
                                {"pings.max_rtt_s", "Longest round trip of pings", D::Time},
                                {"udp.flows", "UDP flows"},
                                {"udp.completed", "UDP flows completed"},
                                {"udp.sent_packets", "Datagrams sent"},
                                {"udp.lost_packets", "Datagrams lost"},
                                {"udp.loss", "Datagrams lost", D::Share},
                                {"groups.total", "Groups"},
                                {"groups.completed", "Groups completed"},
                                {"groups.mean_completion_s", "Mean time of a group", D::Time},
                                {"groups.p50_completion_s", "Median time of a group", D::Time},
                                {"groups.p99_completion_s", "99th-percentile time of a group", D::Time},
                                {"groups.max_completion_s", "Longest time of a group", D::Time},
                                {"frames.created", "Frames created"},
                                {"frames.delivered", "Frames delivered"},
                                {"frames.consumed", "Frames consumed"},
                                {"control.messages", "Controller messages"},
                                {"control.bytes", "Controller traffic, in bytes"},
                                {"control.busy_s", "Controller busy time", D::Time},
                                {"convergence.time_s", "Time to converge", D::Time},
                                {"convergence.frames", "Frames to converge"},
                                {"convergence.bytes", "Bytes to converge"},
                                {"convergence.messages", "Controller messages to converge"},
                                {"state.max_entries", "Entries in the fullest switch"},
                                {"delivered_bytes", "Bytes delivered"},
                                {"throughput_bps", "Payload delivered", D::Rate},
                                {"offered_load", "Offered load"},
                                {"links.mean_utilization", "Mean link load", D::Share},
                                {"links.max_utilization", "Load of the busiest link", D::Share},
                                {"links.fairness", "Jain's index of link load"},
                                {"links.idle_share", "Links that carried no flow", D::Share},
                                {"events.recovery_s", "Recovery time", D::Time},
                                {"events.lost_frames", "Frames lost to failures"},
                                {"events.unrecovered_flows", "Flows that never recovered"}};
  const std::vector<Measure> ofClass{{"flows", "Flows"},
                                     {"completed", "Flows completed"},
                                     {"mean_fct_s", "Mean completion time", D::Time},
                                     {"p50_fct_s", "Median completion time", D::Time},
                                     {"p99_fct_s", "99th-percentile completion time", D::Time},
                                     {"max_fct_s", "Longest completion time", D::Time},
                                     {"mean_throughput_bps", "Mean flow throughput", D::Rate},
                                     {"mean_slowdown", "Mean slowdown"},
                                     {"p50_slowdown", "Median slowdown"},
                                     {"p99_slowdown", "99th-percentile slowdown"}};
  for (size_t i = 0; i <= kAllSizes; ++i) {
    for (const Measure& each : ofClass)
      measures.push_back({OfClass(i, each.name), each.label, each.dimension, DescribeClass(i)});
  }
  for (size_t i = 0; i <= kSizeClasses.size(); ++i) {
    const auto add = [&](std::string_view key, const std::string& label) {
      measures.push_back({fmt::format("host_waits.{}.{}", WaitClassName(i), key), label, D::Time,
                          i < kSizeClasses.size() ? DescribeClass(i) : std::string(kOtherFlows)});
    };
    add(kFlowTime, "Time of all flows together");
    for (const HostWait& wait : kHostWaits) add(wait.key, fmt::format("Time lost to {}", wait.cause));
  }
  return measures;
}

}  // namespace

DisplayUnit UnitOf(Dimension dimension, double typical) {
  if (dimension == Dimension::Time) return TimeUnitFor(typical);
  if (dimension == Dimension::Rate) return RateUnitFor(typical);
  return dimension == Dimension::Share ? DisplayUnit{0.01, "%"} : DisplayUnit{1, ""};
}

Measure MeasureNamed(const std::string& name) {
  // The reasons for a drop, and a scheme's own figures, are the simulator's business.
  constexpr std::string_view kDropped = "frames.dropped.";
  if (name.rfind(kDropped, 0) == 0) return {name, "Frames dropped: " + name.substr(kDropped.size())};
  constexpr std::string_view kOfScheme = "scheme_figures.";
  if (name.rfind(kOfScheme, 0) == 0) return {name, name.substr(kOfScheme.size())};
  static const std::vector<Measure> measures = Catalogue();
  std::vector<std::string> names;
  for (const Measure& measure : measures) {
    if (measure.name == name) return measure;
    names.push_back(measure.name);
  }
  names.push_back(OfClass(kAllSizes, name));
  const bool lacksClass = std::count(names.begin(), names.end(), names.back()) > 1;
  const std::string advice =
      lacksClass ? Suggest(names.back(), {names.back()}) : Suggest(name, {names.begin(), names.end() - 1});
  throw std::invalid_argument(Quoted(name) + " is not a result that can be plotted" + advice);
}

std::string OfClass(size_t sizeClass, std::string_view measure) {
  return fmt::format("size_classes.{}.{}", SizeClassName(sizeClass), measure);
}

std::string DescribeClass(size_t sizeClass) { return SizeBounds().Describe(sizeClass); }

std::optional<FlowMeasure> AsFlowMeasure(const std::string& name) {
  using Q = Quantity;
  static constexpr size_t kMedian = 0;
  static constexpr size_t kTail = 2;
  static const std::map<std::string, FlowMeasure> measures = [] {
    std::map<std::string, FlowMeasure> all{{"flows.mean_setup_s", {Q::Setup, kAllSizes, {}, true}},
                                           {"groups.mean_completion_s", {Q::GroupTime, kAllSizes, {}, true}},
                                           {"groups.p50_completion_s", {Q::GroupTime, kAllSizes, kMedian}},
                                           {"groups.p99_completion_s", {Q::GroupTime, kAllSizes, kTail}},
                                           {"groups.max_completion_s", {Q::GroupTime, kAllSizes}}};
    for (size_t i = 0; i <= kAllSizes; ++i) {
      for (const auto& [quantity, suffix] : {std::pair(Q::Fct, "fct_s"), {Q::Slowdown, "slowdown"}}) {
        all.insert({{OfClass(i, fmt::format("mean_{}", suffix)), {quantity, i, {}, true}},
                    {OfClass(i, fmt::format("p50_{}", suffix)), {quantity, i, kMedian}},
                    {OfClass(i, fmt::format("p99_{}", suffix)), {quantity, i, kTail}}});
      }
      all.insert({{OfClass(i, "max_fct_s"), {Q::Fct, i}}, {OfClass(i, "mean_throughput_bps"), {Q::Fct, i}}});
    }
    return all;
  }();
  const auto found = measures.find(name);
  return found == measures.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace weft
