#include "run/results/telemetry-log.h"

#include <fmt/format.h>

#include "report/io/csv.h"

namespace weft {

TelemetryLog::TelemetryLog(Network& network, const TelemetrySettings& settings, FlowId flows,
                           const std::string& path)
    : m_network(network),
      m_flows(flows),
      m_file(path),
      m_telemetry(network, settings, [this](const Telemetry::Report& report) { Write(report); }) {
  m_file.Write(
      "frame,time_s,flow,src,dst,hop,switch,input_queue_pct,output_queue_pct,delay_s,entries,complete\n");
}

void TelemetryLog::Write(const Telemetry::Report& report) {
  if (!m_open) return;
  const auto name = [&](NodeId node) { return CsvField(m_network.GetTopology().GetNode(node).name); };
  const std::string frame = fmt::format("{},{},{},{},{}", ++m_frames, SecondsText(Now() - m_start),
                                        report.flow - 1 < m_flows ? fmt::to_string(report.flow) : "",
                                        name(report.source), name(report.destination));
  size_t hop = 0;
  for (auto tag = report.tags.rbegin(); tag != report.tags.rend(); ++tag) {
    const std::optional<NodeId> device = m_network.FindDatapath(tag->device);
    m_file.Write(fmt::format("{},{},{},{},{},{},{},{}\n", frame, ++hop, device ? name(*device) : "",
                             tag->inputQueue, tag->outputQueue, SecondsText(1ns * tag->nanoseconds.Get()),
                             tag->entries.Get(), report.complete));
  }
}

}  // namespace weft
