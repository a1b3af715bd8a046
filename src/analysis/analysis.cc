#include "analysis/analysis.h"

#include <fmt/format.h>

#include <numeric>

#include "analysis/loads.h"
#include "analysis/sizes.h"
#include "report/io/run-summary.h"
#include "scenario/rules/scenario-routes.h"
#include "scenario/scenario-traffic.h"

namespace weft {
namespace {

using namespace analysis;

/// The topology and the flows, without the checks of what only a run needs.
Scenario Load(const std::string& path, const std::vector<std::string>& assignments) {
  Scenario scenario = LoadScenario(path, assignments, Extent::Topology);
  scenario.endpoints = EndpointsOf(scenario);
  ResolveTraffic(scenario);
  for (const ForwardingSettings::Candidate& candidate : scenario.forwarding.candidates) {
    if (!candidate.scheme->TakesRoutes()) continue;
    for (const FixedRoute& route : scenario.routes) candidate.scheme->AddRoute(route);
  }
  return scenario;
}

Json DescribeLoads(const Topology& topology, const Loads& loads, bool inFull) {
  Json links = Json::array();
  double fabricLinks = 0;
  double idle = 0;
  double mostFlows = 0;
  for (uint32_t direction = 0; direction < loads.flows.size(); ++direction) {
    if (topology.IsFabric(topology.GetLink(direction / 2))) {
      ++fabricLinks;
      idle += loads.flows[direction] + loads.payloadBytes[direction] == 0 ? 1 : 0;
      mostFlows = std::max(mostFlows, loads.flows[direction]);
    }
    if (!inFull) continue;
    links.push_back({{"from", topology.GetNode(topology.Head(direction ^ 1)).name},
                     {"to", topology.GetNode(topology.Head(direction)).name},
                     {"flows", loads.flows[direction]},
                     {"payload_bytes", loads.payloadBytes[direction]},
                     {"utilization", loads.utilization[direction]}});
  }
  Json byFlow = Json::array();
  std::vector<double> rates;
  for (const std::optional<double>& rate : loads.fairRates) {
    if (inFull) byFlow.push_back(rate ? Json(*rate) : Json());
    if (rate) rates.push_back(*rate);
  }
  const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
  return {{"idle_share", fabricLinks > 0 ? Json(idle / fabricLinks) : Json()},
          {"max_link_flows", mostFlows},
          {"min_rate_bps", rates.empty() ? Json() : Json(*std::min_element(rates.begin(), rates.end()))},
          {"mean_rate_bps", rates.empty() ? Json() : Json(total / static_cast<double>(rates.size()))},
          {"total_rate_bps", total},
          {"fair_rates_bps", std::move(byFlow)},
          {"links", std::move(links)}};
}

void AddLoads(const Subject& subject, const Candidate& candidate, bool inFull, Json& row,
              Warnings& warnings) {
  constexpr uint64_t kMostDistances = 50'000'000;
  const Scenario& scenario = subject.scenario;
  const std::optional<PathModel> model = PathsOf(subject, candidate);
  if (!model) return;
  // The distances from every switch to each destination are kept.
  const uint64_t destinations = std::min(subject.wiring.Racks().size(), 2 * scenario.workload.flows.size());
  const std::optional<Loads> loads = destinations * subject.wiring.GetGraph().SwitchCount() <= kMostDistances
                                         ? LoadsOf(subject, *model, candidate.scheme.TakesRoutes())
                                         : std::nullopt;
  if (!loads) {
    return warnings.push_back(scenario.traffic[0].origin.table.Say(
        fmt::format("the loads under {} are left out; so many flows on this network would not fit in memory",
                    candidate.name)));
  }
  row["paths"] = model->exact ? "exact" : "expected";
  row["load"] = DescribeLoads(scenario.topology, *loads, inFull);
}

void AddSizes(const Sizes& sizes, const Candidate& candidate, Json& row) {
  const std::optional<HeaderSize> header = sizes.Header(candidate);
  const std::optional<TableSizes> tables = sizes.Tables(candidate);
  row["header_bits"] = header ? header->bits : 0;
  row["edge_entries"] = tables ? Json(tables->edge) : Json();
  row["core_entries"] = tables ? Json(tables->core) : Json();
  row["entries_by_tier"] = tables ? Json(tables->byTier) : Json();
  row["entries_basis"] = tables ? Json(tables->basis) : Json();
  if (!header || header->capacityBits == 0) return;
  row["header"] = {{"hops", header->hops},
                   {"label_bits", header->labelBits},
                   {"capacity_bits", header->capacityBits},
                   {"protected_share", header->protectedShare ? Json(*header->protectedShare) : Json()}};
  if (header->thesis)
    row["thesis"] = {{"header_bits", header->thesis->headerBits},
                     {"edge_entries", header->thesis->edgeEntries}};
}

Json Examine(Scenario& scenario, bool inFull) {
  const Subject subject(scenario);
  Json all{{"format", kResultFormat},
           {"hosts", scenario.topology.Hosts().size()},
           {"switches", scenario.topology.SwitchCount()},
           {"diameter", subject.Diameter()},
           {"max_ports", subject.MostPorts()},
           {"flows", scenario.workload.flows.size()}};
  const Sizes sizes(subject);
  for (size_t i = 0; i < scenario.forwarding.candidates.size(); ++i) {
    const ForwardingSettings::Candidate& listed = scenario.forwarding.candidates[i];
    const Candidate candidate{Schemes()[i].name, *listed.scheme, listed.origin.value_or(Origin())};
    Json row;
    AddSizes(sizes, candidate, row);
    if (const std::optional<std::string> misfit = sizes.Misfit(candidate)) {
      row["refused"] = *misfit;
    } else if (!scenario.workload.flows.empty()) {
      AddLoads(subject, candidate, inFull, row, scenario.warnings);
    }
    all["schemes"][candidate.name] = std::move(row);
  }
  return all;
}

std::string Count(const Json& count) {
  return count.is_null() ? "-" : fmt::to_string(fmt::group_digits(count.get<uint64_t>()));
}
std::string Share(const Json& share) {
  return share.is_null() ? "-" : fmt::format("{:.0f}%", 100 * share.get<double>());
}
std::string Megabits(const Json& rate) {
  return rate.is_null() ? "-" : fmt::format("{:.2f}", rate.get<double>() / 1e6);
}

std::string Remarks(const std::string& name, const Json& row) {
  std::string text;
  if (row.contains("header")) {
    const Json& header = row["header"];
    text = fmt::format("{}: {} hops at most, with labels of {} bits, in a header of {}", name,
                       Count(header["hops"]), Count(header["label_bits"]), Count(header["capacity_bits"]));
    if (!header["protected_share"].is_null())
      text += fmt::format(" that protects {} of them", Share(header["protected_share"]));
    text += ".\n";
  }
  if (row.contains("thesis")) {
    text += fmt::format("  The thesis's count gives {} bits, and {} entries at the edge.\n",
                        Count(row["thesis"]["header_bits"]), Count(row["thesis"]["edge_entries"]));
  }
  return row.contains("refused")
             ? text + fmt::format("{} cannot run here: {}\n", name, row["refused"].get<std::string>())
             : text;
}

std::string AsText(const Json& all) {
  constexpr const char* kSizes = "{:<16} {:>11} {:>13} {:>13}  {}\n";
  constexpr const char* kLoads = "{:<16} {:<8} {:>10} {:>10} {:>12} {:>12} {:>13}\n";
  std::string sizes = fmt::format(kSizes, "Scheme", "Header bits", "Edge entries", "Core entries", "Entries");
  std::string remarks;
  std::string loads;
  for (const auto& [name, row] : all["schemes"].items()) {
    sizes += fmt::format(
        kSizes, name, Count(row["header_bits"]), Count(row["edge_entries"]), Count(row["core_entries"]),
        row["entries_basis"].is_null() ? "not known" : row["entries_basis"].get<std::string>());
    remarks += Remarks(name, row);
    if (!row.contains("load")) continue;
    const Json& load = row["load"];
    loads += fmt::format(kLoads, name, row["paths"].get<std::string>(), Share(load["idle_share"]),
                         fmt::format("{:.2f}", load["max_link_flows"].get<double>()),
                         Megabits(load["min_rate_bps"]), Megabits(load["mean_rate_bps"]),
                         Megabits(load["total_rate_bps"]));
  }
  if (!loads.empty()) {
    loads = "\nLinks between switches, and max-min fair rates with all flows at once:\n" +
            fmt::format(kLoads, "Scheme", "Paths", "Idle links", "Most flows", "Least Mb/s", "Mean Mb/s",
                        "Total Mb/s") +
            loads;
  }
  const std::string flows =
      all["flows"] == 0
          ? fmt::format("with no traffic, each host is taken to talk with {} others", kAssumedPeers)
          : "flows " + Count(all["flows"]);
  return fmt::format("Hosts {}, switches {}, diameter {}; {}\n\n{}\n{}{}", Count(all["hosts"]),
                     Count(all["switches"]), Count(all["diameter"]), flows, sizes, remarks, loads);
}

}  // namespace

AnalysisText Analyze(const std::string& path, const std::vector<std::string>& assignments, bool json) {
  Scenario scenario = Load(path, assignments);
  if (!scenario.events.empty())
    scenario.warnings.push_back(
        scenario.events[0].origin.table.Say("the analysis is of the network before any event"));
  if (!scenario.routes.empty()) {
    scenario.warnings.push_back(scenario.routes[0].origin.table.Say(fmt::format(
        "the loads follow the routes only under {}; the sizes of headers and tables ignore the routes",
        SchemesThatTakeRoutes(scenario))));
  }
  const Json all = Examine(scenario, json);
  return {json ? all.dump(2, ' ', false, Json::error_handler_t::replace) + "\n" : AsText(all),
          std::move(scenario.warnings)};
}

}  // namespace weft
