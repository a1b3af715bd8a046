#include "report/page/layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>

namespace weft {
namespace {

using Point = Layout::Point;
constexpr uint32_t kNone = ~uint32_t{0};

/// Gives the nodes that `starts` reach, and that have no distance yet, their distance in links.
void Spread(const AdjacencyLists& neighbours, std::vector<uint32_t> starts,
            std::vector<uint32_t>& distances) {
  for (const uint32_t node : starts) distances[node] = 0;
  for (size_t next = 0; next < starts.size(); ++next) {
    const uint32_t node = starts[next];
    for (const uint32_t peer : neighbours[node]) {
      if (distances[peer] != kNone) continue;
      distances[peer] = distances[node] + 1;
      starts.push_back(peer);
    }
  }
}

std::optional<std::vector<Point>> InTiers(const Graph& graph, const AdjacencyLists& neighbours) {
  constexpr uint32_t kMostTiers = 10;
  std::vector<uint32_t> hosts;
  for (uint32_t node = 0; node < neighbours.size(); ++node) {
    if (graph.isHost[node]) hosts.push_back(node);
  }
  std::vector<uint32_t> tierOf(neighbours.size(), kNone);
  Spread(neighbours, hosts, tierOf);
  const uint32_t top = *std::max_element(tierOf.begin(), tierOf.end());
  const auto level = [&](const auto& link) { return tierOf[link.first] == tierOf[link.second]; };
  if (top >= kMostTiers || std::any_of(graph.links.begin(), graph.links.end(), level)) return std::nullopt;

  std::vector<std::vector<uint32_t>> tiers(top + 1);
  for (uint32_t node = 0; node < tierOf.size(); ++node) tiers[tierOf[node]].push_back(node);
  std::vector<Point> points(tierOf.size());
  // A node goes near the middle of its neighbours in the tier `beside`; then by name, with h2 before h10.
  const auto place = [&](uint32_t tier, uint32_t beside) {
    std::vector<std::tuple<long, size_t, std::string_view, uint32_t>> order;
    for (const uint32_t node : tiers[tier]) {
      double sum = 0;
      double count = 1e-12;
      for (const uint32_t peer : neighbours[node]) {
        if (tierOf[peer] != beside || (tier == 0 && count > 1)) continue;
        sum += points[peer].x;
        ++count;
      }
      order.emplace_back(std::lround(1e7 * sum / count), graph.names[node].size(), graph.names[node], node);
    }
    std::sort(order.begin(), order.end());
    for (size_t i = 0; i < order.size(); ++i) {
      points[std::get<3>(order[i])] = {(static_cast<double>(i) + 0.5) / static_cast<double>(order.size()),
                                       1 - static_cast<double>(tier) / top};
    }
  };
  place(1, kNone);
  place(0, 1);
  for (uint32_t tier = 2; tier <= top; ++tier) place(tier, tier - 1);
  return points;
}

/// Stretches the points to fill the unit square.
void Fill(std::vector<Point>& points) {
  for (double Point::*axis : {&Point::x, &Point::y}) {
    const auto [low, high] = std::minmax_element(points.begin(), points.end(),
                                                 [&](Point a, Point b) { return a.*axis < b.*axis; });
    const double least = *low.*axis;
    const double span = *high.*axis - least;
    for (Point& point : points) point.*axis = span > 1e-9 ? (point.*axis - least) / span : 0.5;
  }
}

/// Eigenvectors put nodes with the same neighbours on one spot. Near nodes push each other apart.
void Separate(std::vector<Point>& points) {
  constexpr int kRounds = 50;
  const double room = 0.7 / std::sqrt(static_cast<double>(points.size()));
  for (size_t i = 0; i < points.size(); ++i) {
    points[i].x += 0.01 * room * std::cos(static_cast<double>(i));
    points[i].y += 0.01 * room * std::sin(static_cast<double>(i));
  }
  for (int round = 0; round < kRounds; ++round) {
    for (size_t i = 0; i < points.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const Point apart{points[i].x - points[j].x, points[i].y - points[j].y};
        const double square = apart.x * apart.x + apart.y * apart.y;
        if (square >= room * room || square == 0) continue;
        const double push = 0.3 * (room / std::sqrt(square) - 1);
        points[i] = {points[i].x + push * apart.x, points[i].y + push * apart.y};
        points[j] = {points[j].x - push * apart.x, points[j].y - push * apart.y};
      }
    }
  }
}

/// For a graph too large to separate, whose few outliers would squeeze the rest into a dot: moves each point
/// along its ray from the centre, until they fill a disc evenly.
void Even(std::vector<Point>& points) {
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  const auto radius = [&](size_t i) { return std::hypot(points[i].x, points[i].y); };
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return radius(a) < radius(b); });
  if (radius(order.back()) < 2 * radius(order[order.size() / 2])) return;
  for (size_t rank = 0; rank < order.size(); ++rank) {
    Point& point = points[order[rank]];
    const double angle = std::atan2(point.y, point.x);
    const double reach = std::sqrt(static_cast<double>(rank) / static_cast<double>(order.size()));
    point = {reach * std::cos(angle), reach * std::sin(angle)};
  }
}

/// Links each part to the first node, so that the eigenvectors show the parts and not just that they exist.
void Join(AdjacencyLists& neighbours) {
  std::vector<uint32_t> distances(neighbours.size(), kNone);
  for (uint32_t node = 0; node < neighbours.size(); ++node) {
    if (distances[node] != kNone) continue;
    Spread(neighbours, {node}, distances);
    if (node == 0) continue;
    neighbours[0].push_back(node);
    neighbours[node].push_back(0);
  }
}

std::vector<Point> BySpectrum(const Graph& graph, const AdjacencyLists& neighbours) {
  constexpr size_t kMostSeparated = 1000;
  const auto hangs = [&](uint32_t node) {
    return graph.isHost[node] && neighbours[node].size() == 1 && neighbours[neighbours[node][0]].size() > 1;
  };
  std::vector<uint32_t> core;
  std::vector<uint32_t> indexOf(neighbours.size(), kNone);
  for (uint32_t node = 0; node < neighbours.size(); ++node) {
    if (hangs(node)) continue;
    indexOf[node] = static_cast<uint32_t>(core.size());
    core.push_back(node);
  }
  AdjacencyLists within(core.size());
  AdjacencyLists hanging(core.size());
  for (size_t i = 0; i < core.size(); ++i) {
    for (const uint32_t peer : neighbours[core[i]]) {
      if (hangs(peer)) {
        hanging[i].push_back(peer);
      } else {
        within[i].push_back(indexOf[peer]);
      }
    }
  }
  Join(within);
  std::vector<Point> placed = SpectralPoints(within);
  if (core.size() > kMostSeparated) Even(placed);
  Fill(placed);
  if (core.size() <= kMostSeparated) Separate(placed);

  // Hosts fan out from their switch, away from the middle.
  const double reach = 0.3 / std::sqrt(static_cast<double>(core.size()));
  std::vector<Point> points(neighbours.size());
  for (size_t i = 0; i < core.size(); ++i) {
    const Point& centre = points[core[i]] = placed[i];
    const auto count = static_cast<double>(hanging[i].size());
    double angle = std::atan2(centre.y - 0.5, centre.x - 0.5);
    const double step = std::min(0.9, 2 * M_PI / std::max(count, 1.0));
    angle -= step * (count - 1) / 2;
    for (const uint32_t host : hanging[i]) {
      points[host] = {centre.x + reach * std::cos(angle), centre.y + reach * std::sin(angle)};
      angle += step;
    }
  }
  Fill(points);
  return points;
}

}  // namespace

Layout Arrange(const Graph& graph) {
  if (graph.links.empty()) return {false, std::vector<Point>(graph.names.size())};
  AdjacencyLists neighbours(graph.names.size());
  for (const auto& [a, b] : graph.links) {
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  }
  if (auto points = InTiers(graph, neighbours)) return {true, std::move(*points)};
  return {false, BySpectrum(graph, neighbours)};
}

}  // namespace weft
