#pragma once

#include "analysis/subject.h"

namespace weft::analysis {

/// With no traffic, each host is taken to talk with this many others, as in the SlickFlow thesis.
constexpr uint64_t kAssumedPeers = 5;

/// The most entries in one switch, without those that bring frames to a controller.
struct TableSizes {
  uint64_t edge = 0;  ///< of the switches that have hosts
  uint64_t core = 0;  ///< of the rest
  std::string basis;
};

/// The route on a longest shortest path.
struct HeaderSize {
  uint64_t hops = 0;
  uint64_t labelBits = 0;
  uint64_t bits = 0;  ///< with every alternative
  uint64_t capacityBits = 0;
  std::optional<double> protectedShare;
};

/// What a scheme needs of headers and tables.
class Sizes {
 public:
  explicit Sizes(const Subject& subject);

  /// Why the scheme's header or addresses cannot serve the network, if they cannot.
  std::optional<std::string> Misfit(const Candidate& candidate) const;
  /// None for a scheme that adds nothing to a frame.
  std::optional<HeaderSize> Header(const Candidate& candidate) const;
  /// None if they cannot be known.
  std::optional<TableSizes> Tables(const Candidate& candidate) const;

 private:
  /// By switch.
  using Entries = std::vector<double>;

  TableSizes Largest(const Entries& entries, std::string basis) const;
  double AssumedPeers() const;
  std::optional<Entries> Crossings(const sdn::Graph& graph, bool ofAllPairs) const;
  std::optional<TableSizes> PairEntries(const sdn::Graph& graph, bool ahead) const;
  Entries RouteEntries() const;
  Entries TreeEntries(const std::vector<sdn::Graph>& trees) const;

  const Subject& m_subject;
  sdn::Path m_longest;
  /// The switches of each ordered pair of hosts that talk: first of the destination, then of the source.
  std::vector<std::pair<sdn::SwitchId, sdn::SwitchId>> m_talks;
};

}  // namespace weft::analysis
