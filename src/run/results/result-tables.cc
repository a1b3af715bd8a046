#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>

#include "report/io/csv.h"
#include "report/io/later-tables.h"
#include "run/results/group-results.h"
#include "run/results/ideal-times.h"
#include "run/results/results.h"
#include "run/results/time-cells.h"

namespace weft {
namespace {

/// A flow that did not complete has been silent since its last delivery, for as long as it should have
/// lasted.
Duration LongestGap(const FlowRecord& record, Duration stop, Duration end) {
  if (record.lastDelivery == kNever) return kNever;
  if (record.status == FlowStatus::Completed) return record.longestGap;
  const Duration until = std::min({record.end, end, stop});
  return std::max(record.longestGap, until - record.lastDelivery);
}

/// Adds to a row what the flow's hosts went through.
void AddHostCells(const FlowRecord& record, Duration start, bool stream, Duration end,
                  fmt::memory_buffer& row) {
  const bool timed = record.roundTrips > 0;
  fmt::format_to(
      fmt::appender(row), FMT_COMPILE(",{},{},{},{},{},{}"),
      TimeCell(stream && record.IsAcknowledged() ? Since(start, record.lastAcknowledgement) : kNever),
      TimeCell(timed ? Duration(std::llround(record.roundTripSum / static_cast<double>(record.roundTrips)))
                     : kNever),
      TimeCell(timed ? record.longestRoundTrip : kNever),
      TimeCell(record.arpWait + end - std::min(end, record.arpWaitingSince)),
      stream ? fmt::to_string(record.timeouts) : "", record.reorderedPackets);
}

void WriteFlows(const Simulation& simulation, const std::vector<std::string>& names, OutputFile& file) {
  constexpr std::array<std::string_view, 3> kStatuses{"unfinished", "completed", "failed"};
  const Topology& topology = simulation.GetScenario().topology;
  const FlowLog& log = simulation.Log();
  const Workload& workload = log.GetWorkload();
  std::vector<std::string> steps;
  for (const Topology::Node& node : topology.Nodes()) {
    steps.push_back(ListItem(node.name));
  }

  file.Write(
      "id,kind,src,dst,size_bytes,start_s,end_s,fct_s,delivered_bytes,status,sent_packets,lost_packets,"
      "setup_s,max_gap_s,path,replies,ideal_fct_s,acked_fct_s,mean_rtt_s,max_rtt_s,arp_wait_s,timeouts,"
      "reordered_packets,group,repaths\n");
  const std::vector<Duration> ideal = IdealTimes(simulation.GetScenario());
  const std::vector<FlowGroup>& groups = workload.groups;
  const bool repaths = simulation.GetScenario().hosts.Repaths();
  size_t group = 0;
  std::string path;
  fmt::memory_buffer row;
  for (FlowId id = 1; id <= workload.flows.size(); ++id) {
    const Flow& flow = log.FlowOf(id);
    const FlowProfile& profile = workload.ProfileOf(flow);
    const FlowRecord& record = log[id];
    const Duration start = log.StartOf(id);
    const NodeId source = topology.Hosts()[flow.source];
    path.assign(record.firstArrival == kNever ? "" : steps[source]);
    for (const uint32_t direction : log.FirstPath(id))
      path.append(1, ' ').append(steps[topology.Head(direction)]);
    const std::optional<uint64_t> size = workload.TotalBytes(flow);
    const Duration end = record.status == FlowStatus::Completed ? record.end : kNever;
    const bool hasReplies = profile.kind == FlowKind::Ping || profile.kind == FlowKind::RequestResponse;
    row.clear();
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}"), id,
                   FlowKindNames()[static_cast<size_t>(profile.kind)], names[source],
                   names[topology.Hosts()[flow.destination]], size ? fmt::to_string(*size) : "",
                   TimeCell(start), TimeCell(end), TimeCell(Since(start, end)), record.deliveredBytes,
                   kStatuses[static_cast<size_t>(record.status)], record.sentPackets, record.lostPackets,
                   TimeCell(Since(start, record.firstArrival)),
                   TimeCell(LongestGap(record, size ? kNever : log.StopOf(id), simulation.Simulated())),
                   CsvField(path), hasReplies ? fmt::to_string(record.replies) : "", TimeCell(ideal[id - 1]));
    AddHostCells(record, start, IsReliable(profile.kind), simulation.Simulated(), row);
    if (group < groups.size() && id > groups[group].first + groups[group].count) ++group;
    const bool grouped = group < groups.size() && id > groups[group].first;
    fmt::format_to(fmt::appender(row), FMT_COMPILE(",{},{}\n"), grouped ? fmt::to_string(group + 1) : "",
                   repaths && IsStream(profile.kind) ? fmt::to_string(record.repaths) : "");
    file.Write({row.data(), row.size()});
  }
}

void WriteLinks(const Simulation& simulation, const std::vector<std::string>& names, OutputFile& file) {
  const Topology& topology = simulation.GetScenario().topology;
  const double seconds = ToSeconds(simulation.Simulated() - simulation.MeasuredFrom());
  file.Write(
      "from,to,frames,bytes,data_bytes,drops,utilization,kind,from_port,to_port,marked_frames,max_queue_"
      "frames,from_kind,mean_queue_bytes,max_queue_bytes,pauses,paused_s\n");
  for (uint32_t direction = 0; direction < 2 * topology.Links().size(); ++direction) {
    const Port& port = simulation.GetNetwork().PortOf(direction);
    const PortCounters count = simulation.Measured().CountersOf(direction);
    const PauseFigures paused = simulation.Measured().PausesOf(direction);
    const double bits = 8 * static_cast<double>(count.WireBytes());
    const double capacity =
        simulation.Faults().CapacityOf(direction, simulation.MeasuredFrom(), simulation.Simulated());
    file.Write(fmt::format(
        FMT_COMPILE("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n"),
        names[topology.Head(direction ^ 1)], names[topology.Head(direction)], count.frames, count.bytes,
        count.flowBytes, count.drops, seconds > 0 ? fmt::format("{:.9g}", bits / capacity) : "",
        topology.IsFabric(topology.GetLink(direction / 2)) ? "fabric" : "host", port.Number(),
        port.Peer()->Number(), count.marks, count.longestQueue,
        topology.GetNode(topology.Head(direction ^ 1)).isHost ? "host" : "switch",
        seconds > 0 ? fmt::format("{:.9g}", port.QueueByteSeconds() / seconds) : "",
        simulation.Measured().LongestQueueBytes(direction), paused.pauses, SecondsText(paused.time)));
  }
}

void WriteThroughput(const Simulation& simulation, const std::vector<std::string>& /*names*/,
                     OutputFile& file) {
  const TimeSeries::Table table = simulation.Log().Throughput().Until(simulation.Simulated());
  file.Write("start_s,end_s,delivered_bytes,throughput_bps\n");
  Duration start = simulation.Log().Throughput().Origin();
  for (const uint64_t bytes : table.sums) {
    const Duration end = std::min(start + table.width, simulation.Simulated());
    file.Write(fmt::format("{},{},{},{:.1f}\n", TimeCell(start), TimeCell(end), bytes,
                           8 * static_cast<double>(bytes) / ToSeconds(end - start)));
    start = end;
  }
}

template <class Writer>
void WriteTable(const Simulation& simulation, const std::string& path, Writer write) {
  std::vector<std::string> names;
  for (const Topology::Node& node : simulation.GetScenario().topology.Nodes())
    names.push_back(CsvField(node.name));
  OutputFile file(path);
  write(simulation, names, file);
  file.Close();
}

}  // namespace

void WriteFlowTable(const Simulation& simulation, const std::string& folder) {
  WriteTable(simulation, folder + "/flows.csv", &WriteFlows);
  WriteGroupTable(simulation, folder);
}

void WriteNetworkTables(const Simulation& simulation, const std::string& folder) {
  WriteTable(simulation, folder + "/links.csv", &WriteLinks);
  WriteTable(simulation, folder + "/throughput.csv", &WriteThroughput);
  const Simulation::Distributions& sampled = simulation.GetDistributions();
  WriteFile(kQueueLengthTable.PathIn(folder), sampled.queueLengths);
  if (sampled.imbalance) WriteFile(kImbalanceTable.PathIn(folder), *sampled.imbalance);
}

void WriteTables(const Simulation& simulation, const std::string& folder) {
  WriteFlowTable(simulation, folder);
  WriteNetworkTables(simulation, folder);
}

}  // namespace weft
