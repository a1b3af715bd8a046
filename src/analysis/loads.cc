#include "analysis/loads.h"

#include <Eigen/SparseCore>

#include <numeric>

#include "fabric/wire/headers.h"

namespace weft::analysis {
namespace {

using Eigen::Index;
using Eigen::VectorXd;
/// A row for each direction of a link, and a column for each Bundle: the part of it that the link carries.
using Routing = Eigen::SparseMatrix<double>;

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// The flows that have the same hosts, route and demand, and so the same rate.
struct Bundles {
  using Key =
      std::tuple<uint32_t, uint32_t, double, std::optional<size_t>>;  ///< source, destination, demand, route
  /// One direction of a flow.
  struct Way {
    uint32_t source;
    uint32_t destination;
    std::optional<size_t> route;
  };

  size_t Add(const Way& way, double demand, double flowCount, double payload) {
    const Key key{way.source, way.destination, demand, way.route};
    const size_t column = columns.try_emplace(key, columns.size()).first->second;
    for (std::vector<double>* each : {&demands, &flows, &bytes}) each->resize(columns.size());
    demands[column] = demand;
    flows[column] += flowCount;
    bytes[column] += payload;
    return column;
  }

  std::map<Key, size_t> columns;
  std::vector<double> demands;
  std::vector<double> flows;
  std::vector<double> bytes;
};

/// Returns the column of the flow's bulk. Echoes and requests count as bytes, with no demand.
std::optional<size_t> AddFlow(const Scenario& scenario, const FixedRoutes& routes, const Flow& flow,
                              Bundles& bundles) {
  const FlowProfile& profile = scenario.workload.ProfileOf(flow);
  const NodeId client = scenario.topology.Hosts()[flow.source];
  const NodeId server = scenario.topology.Hosts()[flow.destination];
  const Bundles::Way there{flow.source, flow.destination, routes.For(client, server, profile.ServerPort())};
  const Bundles::Way back{flow.destination, flow.source, routes.For(server, client, 0)};
  const double count = profile.count == kEndless ? 0 : static_cast<double>(profile.count);
  double bytes = flow.size == kEndless ? 0 : static_cast<double>(flow.size) * count;
  if (IsBulk(profile.kind)) return bundles.Add(there, kNoLimit, 1, bytes);
  if (profile.kind == FlowKind::Udp) {
    const auto wire =
        static_cast<double>(Frame::WireLength(wire::kTransport + sizeof(wire::Udp) + profile.packetSize));
    const double payloadShare = static_cast<double>(profile.packetSize) / wire;
    // With no rate of its own, a stream fills its sender's link.
    const double rate =
        profile.rate.bitsPerSecond > 0
            ? static_cast<double>(profile.rate.bitsPerSecond)
            : static_cast<double>(scenario.endpoints[flow.source].rate.bitsPerSecond) * payloadShare;
    const Duration stop = std::min(profile.stop, scenario.run.duration.value_or(kNever));
    if (flow.size == kEndless && stop != kNever)
      bytes = rate / 8 * ToSeconds(std::max(stop, flow.start) - flow.start);
    return bundles.Add(there, rate * wire / static_cast<double>(profile.packetSize), 1, bytes);
  }
  if (profile.kind == FlowKind::RequestResponse) {
    bundles.Add(there, 0, 0, static_cast<double>(profile.requestSize) * count);
    return bundles.Add(back, kNoLimit, 1, bytes);
  }
  bundles.Add(there, 0, 1, bytes);
  bundles.Add(back, 0, 0, bytes);
  return std::nullopt;
}

/// Progressive filling (Bertsekas and Gallager, "Data Networks"): all rates rise together, and each stops at
/// its demand or when one of its links is full.
VectorXd FairRates(const Routing& routing, const Bundles& bundles, VectorXd spare) {
  const Eigen::SparseMatrix<double, Eigen::RowMajor> byLink = routing;
  VectorXd rising = routing * VectorXd::Map(bundles.flows.data(), routing.cols());
  VectorXd rates = VectorXd::Constant(routing.cols(), -1);
  std::vector<Index> risingBundles(routing.rows());
  for (Index link = 0; link < routing.rows(); ++link)
    risingBundles[link] = byLink.innerVector(link).nonZeros();
  const auto stop = [&](Index bundle, double rate) {
    if (rates[bundle] >= 0) return;
    rates[bundle] = rate;
    for (Routing::InnerIterator share(routing, bundle); share; ++share) {
      const double flows = share.value() * bundles.flows[bundle];
      spare[share.row()] -= flows * rate;
      rising[share.row()] = --risingBundles[share.row()] > 0 ? rising[share.row()] - flows : 0;
    }
  };
  std::vector<Index> byDemand(routing.cols());
  std::iota(byDemand.begin(), byDemand.end(), 0);
  std::sort(byDemand.begin(), byDemand.end(),
            [&](Index a, Index b) { return bundles.demands[a] < bundles.demands[b]; });
  for (const Index bundle : byDemand) {
    if (bundles.demands[bundle] == 0 || routing.innerVector(bundle).nonZeros() == 0) stop(bundle, 0);
  }

  for (auto next = byDemand.begin(); next != byDemand.end();) {
    if (rates[*next] >= 0) {
      ++next;
      continue;
    }
    const Eigen::ArrayXd fullAt =
        (rising.array() > 0).select(spare.array().max(0) / rising.array(), kNoLimit);
    const double level = fullAt.minCoeff();
    if (bundles.demands[*next] <= level) {
      for (; next != byDemand.end() && bundles.demands[*next] <= level; ++next)
        stop(*next, bundles.demands[*next]);
      continue;
    }
    for (Index link = 0; link < routing.rows(); ++link) {
      if (fullAt[link] > level * (1 + 1e-9)) continue;
      for (decltype(byLink)::InnerIterator share(byLink, link); share; ++share) stop(share.col(), level);
    }
  }
  return rates;
}

std::vector<double> ToVector(const VectorXd& values) {
  return {values.data(), values.data() + values.size()};
}

}  // namespace

std::optional<Loads> LoadsOf(const Subject& subject, const PathModel& model, bool withRoutes) {
  constexpr size_t kMostShares = 20'000'000;
  const Scenario& scenario = subject.scenario;
  const FixedRoutes none({}, scenario.topology);
  Bundles bundles;
  std::vector<std::optional<size_t>> columnOf;
  columnOf.reserve(scenario.workload.flows.size());
  for (const Flow& flow : scenario.workload.flows)
    columnOf.push_back(AddFlow(scenario, withRoutes ? subject.routes : none, flow, bundles));

  std::vector<Eigen::Triplet<double>> shares;
  for (const auto& [key, column] : bundles.columns) {
    const auto& [source, destination, demand, route] = key;
    const Spread spread = route ? SpreadOf(subject, PathOfRoute(subject, *route), source, destination)
                                : SpreadOf(subject, model, source, destination);
    for (const auto& [direction, share] : spread) shares.emplace_back(direction, column, share);
    if (shares.size() > kMostShares) return std::nullopt;
  }
  const std::vector<Topology::Link>& links = scenario.topology.Links();
  Routing routing(static_cast<Index>(2 * links.size()), static_cast<Index>(bundles.columns.size()));
  routing.setFromTriplets(shares.begin(), shares.end());
  VectorXd capacities(routing.rows());
  Index row = 0;
  for (const Topology::Link& link : links) {
    for (const uint32_t end : {0U, 1U})
      capacities[row++] = static_cast<double>(link.properties.RateFrom(end).bitsPerSecond);
  }

  const VectorXd flows = VectorXd::Map(bundles.flows.data(), routing.cols());
  const VectorXd bytes = VectorXd::Map(bundles.bytes.data(), routing.cols());
  const VectorXd rates = FairRates(routing, bundles, capacities);
  const VectorXd offered = flows.cwiseProduct(rates);
  const VectorXd carried = routing * offered;
  Loads loads{
      ToVector(routing * flows), ToVector(routing * bytes), ToVector(carried.cwiseQuotient(capacities)), {}};
  for (const std::optional<size_t>& column : columnOf)
    loads.fairRates.push_back(column ? std::optional(rates[static_cast<Index>(*column)]) : std::nullopt);
  return loads;
}

}  // namespace weft::analysis
