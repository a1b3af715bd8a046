#include "report/statistics/run-samples.h"

#include <algorithm>
#include <filesystem>

#include "report/io/csv.h"
#include "report/io/run-summary.h"

namespace weft {
namespace {

using Figures = decltype(RunSamples::figures);

void AddNumbers(const Json& object, const std::string& prefix, Figures& figures) {
  for (const auto& [key, value] : object.items()) {
    const std::string name = prefix + key;
    if (name == "format" || name == "seed" || name == "interrupted_by") continue;
    if (value.is_object()) AddNumbers(value, name + ".", figures);
    if (value.is_number() || value.is_null())
      figures.emplace_back(name, value.is_null() ? NAN : value.get<double>());
  }
}

double MeanIfAny(const std::vector<double>& samples) { return samples.empty() ? NAN : Mean(samples); }

RunSamples::ByClass& SamplesOf(RunSamples& run, Quantity quantity) {
  return run.samples[static_cast<size_t>(quantity)];
}

void AddFlows(const std::string& folder, double warmup, double simulated, RunSamples& run) {
  CsvReader flow(folder + "/flows.csv");
  const size_t kind = flow.Column("kind");
  const size_t size = flow.Column("size_bytes");
  const size_t start = flow.Column("start_s");
  const size_t time = flow.Column("fct_s");
  const size_t delivered = flow.Column("delivered_bytes");
  const size_t setup = flow.Column("setup_s");
  const size_t ideal = flow.Column("ideal_fct_s");
  const size_t replies = flow.Column("replies");
  std::vector<double> rates;
  std::vector<double> transactions;
  while (flow.Next()) {
    if (flow.Number(start) < warmup) continue;
    const bool endless = flow.Text(size).empty();
    const bool completed = !flow.Text(time).empty();
    const auto add = [&](Quantity quantity, double value) {
      SamplesOf(run, quantity)[kAllSizes].push_back(value);
      if (!endless) SamplesOf(run, quantity)[SizeClassOf(flow.Number(size))].push_back(value);
    };
    const double span = completed ? flow.Number(time) : simulated - flow.Number(start);
    if (!flow.Text(setup).empty()) add(Quantity::Setup, flow.Number(setup));
    if (span > 0 && flow.Text(kind) != "ping") {
      rates.push_back(8 * flow.Number(delivered) / span);
      if (completed || endless) add(Quantity::Throughput, rates.back());
    }
    if (span > 0 && flow.Text(kind) == "request-response")
      transactions.push_back(flow.Number(replies) / span);
    if (!completed || endless) continue;
    add(Quantity::Fct, span);
    if (!flow.Text(ideal).empty()) add(Quantity::Slowdown, span / flow.Number(ideal));
  }
  run.figures.emplace_back("flows.fairness", JainIndex(rates));
  run.figures.emplace_back("flows.mean_setup_s", MeanIfAny(SamplesOf(run, Quantity::Setup)[kAllSizes]));
  run.figures.emplace_back("flows.mean_transactions_per_s", MeanIfAny(transactions));
}

/// Links to hosts carry much the same under every scheme, so they count only if there are no others.
void AddLinks(const std::string& folder, RunSamples& run) {
  CsvReader link(folder + "/links.csv");
  const size_t kind = link.Column("kind");
  const size_t utilization = link.Column("utilization");
  const size_t data = link.Column("data_bytes");
  struct LinkSums {
    std::vector<double> loads;
    std::vector<double> idle;  ///< 1 or 0
  };
  LinkSums fabric;
  LinkSums ofHosts;
  while (link.Next()) {
    if (link.Text(utilization).empty()) continue;
    LinkSums& links = link.Text(kind) == "host" ? ofHosts : fabric;
    links.loads.push_back(link.Number(utilization));
    links.idle.push_back(link.Number(data) == 0 ? 1 : 0);
  }
  const auto& [loads, idle] = fabric.loads.empty() ? ofHosts : fabric;
  SamplesOf(run, Quantity::LinkLoad)[kAllSizes] = loads;
  run.figures.emplace_back("links.mean_utilization", MeanIfAny(loads));
  run.figures.emplace_back("links.max_utilization",
                           loads.empty() ? NAN : *std::max_element(loads.begin(), loads.end()));
  run.figures.emplace_back("links.fairness", JainIndex(loads));
  run.figures.emplace_back("links.idle_share", MeanIfAny(idle));
}

void AddFailures(const std::string& folder, Figures& figures) {
  if (!std::filesystem::exists(folder + "/events.csv")) return;
  double recovery = NAN;
  double lost = 0;
  double unrecovered = 0;
  for (CsvReader event(folder + "/events.csv"); event.Next();) {
    const auto number = [&](const char* name) { return event.Number(event.Column(name)); };
    if (event.Text(event.Column("silent")).empty() || number("flows_hit") == 0) continue;
    lost += number("lost_frames");
    unrecovered += number("unrecovered_flows");
    if (!event.Text(event.Column("recovery_s")).empty()) recovery = std::fmax(recovery, number("recovery_s"));
  }
  figures.emplace_back("events.recovery_s", unrecovered > 0 ? NAN : recovery);
  figures.emplace_back("events.lost_frames", lost);
  figures.emplace_back("events.unrecovered_flows", unrecovered);
}

}  // namespace

RunSamples::RunSamples(const std::string& folder) {
  const Json summary = ReadSummary(folder);
  scheme = summary["scheme"];
  AddNumbers(summary, "", figures);
  AddFlows(folder, summary["warmup_s"], summary["simulated_s"], *this);
  AddLinks(folder, *this);
  for (ByClass& quantity : samples) {
    for (std::vector<double>& each : quantity) std::sort(each.begin(), each.end());
  }
  for (size_t i = 0; i <= kAllSizes; ++i) {
    const std::vector<double>& slowdowns = SamplesOf(*this, Quantity::Slowdown)[i];
    const bool none = slowdowns.empty();
    figures.emplace_back(OfClass(i, "mean_slowdown"), MeanIfAny(slowdowns));
    figures.emplace_back(OfClass(i, "p50_slowdown"), none ? NAN : Percentile(slowdowns, 0.5));
    figures.emplace_back(OfClass(i, "p99_slowdown"), none ? NAN : Percentile(slowdowns, 0.99));
  }
  AddFailures(folder, figures);
}

}  // namespace weft
