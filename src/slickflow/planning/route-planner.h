#pragma once

#include <map>

#include "fabric/address.h"
#include "slickflow/planning/detour-search.h"
#include "slickflow/settings.h"

namespace weft::slickflow {

/// A path between two switches, and the ways round its hops.
struct Plan {
  sdn::Path primary;
  std::vector<std::vector<sdn::Path>> alternatives;  ///< for each hop
  Format format;

  size_t ProtectedHops() const;
  /// The primary, and then the first hop's alternatives, which stay in the first switch. None for no hops.
  std::vector<SourceRoute> Routes() const;
};

/// Chooses paths and alternatives. Each choice is a function of the graph and a salt, so an analysis makes
/// the same ones as a controller.
class RoutePlanner {
 public:
  /// `deployed` has every link, working or not, and must outlive the planner.
  RoutePlanner(const RouteSettings& settings, const Format& format, const sdn::Graph& deployed)
      : m_settings(settings), m_format(format), m_deployed(deployed) {}

  static uint64_t SaltFor(uint64_t controllerSeed, MacAddress source, MacAddress destination);

  /// Call it when the deployed graph has changed.
  void Forget() { m_candidates.clear(); }
  /// The k shortest paths, or those that share no link or no switch.
  const std::vector<sdn::Path>& Candidates(sdn::SwitchId from, sdn::SwitchId to);
  /// One of the precomputed paths that still work and that fit, if there is any. All are equally likely.
  std::optional<sdn::Path> Draw(const sdn::Graph& working, sdn::SwitchId from, sdn::SwitchId to,
                                uint64_t salt);
  /// A shortest path of those that work, or if that does not fit, one of the fewest hops.
  std::optional<sdn::Path> Compute(const sdn::Graph& working, sdn::SwitchId from, sdn::SwitchId to,
                                   uint64_t salt) const;
  bool Fits(const sdn::Path& path) const { return path.size() <= m_format.MostHops(); }
  /// Adds the alternatives that the header has room for. `capacity` stands in for that of the format.
  Plan Protect(const sdn::Graph& working, sdn::Path primary, uint64_t salt,
               std::optional<size_t> capacity = {});

 private:
  std::vector<sdn::Path> AlternativesTo(const sdn::Graph& working, const sdn::Hop& hop, sdn::SwitchId to,
                                        uint64_t salt);

  RouteSettings m_settings;
  Format m_format;
  const sdn::Graph& m_deployed;
  std::map<std::pair<sdn::SwitchId, sdn::SwitchId>, std::vector<sdn::Path>> m_candidates;
  DetourSearch m_detours;
};

}  // namespace weft::slickflow
