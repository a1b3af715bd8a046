#include "report/statistics/flows/flow-table.h"

#include <utility>
#include <vector>

#include "report/io/csv.h"

namespace weft {
namespace {

FlowFacts::Kind FlowKindNamed(const std::string& name) {
  using Kind = FlowFacts::Kind;
  if (name == "udp") return Kind::Udp;
  if (name == "rdma") return Kind::Rdma;
  if (name == "ping") return Kind::Ping;
  return name == "request-response" ? Kind::RequestResponse : Kind::Tcp;
}

}  // namespace

void ReadFlowTable(const std::string& folder, const std::function<void(const FlowFacts&)>& visit) {
  CsvReader row(folder + "/flows.csv");
  const size_t kind = row.Column("kind");
  const size_t status = row.Column("status");
  const size_t start = row.Column("start_s");
  std::vector<std::pair<size_t, double FlowFacts::*>> numbers{
      {row.Column("size_bytes"), &FlowFacts::size},
      {row.Column("fct_s"), &FlowFacts::time},
      {row.Column("delivered_bytes"), &FlowFacts::deliveredBytes},
      {row.Column("sent_packets"), &FlowFacts::sentPackets},
      {row.Column("lost_packets"), &FlowFacts::lostPackets},
      {row.Column("replies"), &FlowFacts::replies},
      {row.Column("setup_s"), &FlowFacts::setup},
      {row.Column("ideal_fct_s"), &FlowFacts::idealTime}};
  // Release 0.1 measured no round trips.
  if (row.Has("mean_rtt_s")) {
    numbers.emplace_back(row.Column("mean_rtt_s"), &FlowFacts::meanRoundTrip);
    numbers.emplace_back(row.Column("max_rtt_s"), &FlowFacts::longestRoundTrip);
  }
  while (row.Next()) {
    FlowFacts flow{FlowKindNamed(row.Text(kind)), row.Text(start).empty() ? HUGE_VAL : row.Number(start)};
    flow.failed = row.Text(status) == "failed";
    for (const auto& [column, member] : numbers) {
      if (!row.Text(column).empty()) flow.*member = row.Number(column);
    }
    visit(flow);
  }
}

}  // namespace weft
