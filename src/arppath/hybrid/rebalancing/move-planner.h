#pragma once

#include <deque>
#include <map>

#include "arppath/hybrid/path-messages.h"
#include "sdn-controller/discovery.h"

namespace weft {

/// What one switch has answered at one moment.
struct SwitchReading {
  Duration age{0};                         ///< by the switch's own clock
  std::map<PortNumber, uint64_t> sent;     ///< bytes on the wire
  std::map<uint64_t, PathRecord> entries;  ///< by address
};

/// By SwitchId.
using NetworkReading = std::vector<SwitchReading>;

/// Another way for all the frames to one address that pass one switch.
struct PathMove {
  /// The entry that a switch is to have.
  struct Step {
    sdn::SwitchId at = 0;
    PortNumber port = 0;
    PortNumber usedPort = 0;  ///< where its frames go now; 0 if it has none
  };

  MacAddress destination;
  sdn::Path before;  ///< from that switch to the destination's
  sdn::Path after;
  std::vector<Step> steps;  ///< from the destination's switch backwards
};

/// Chooses a move from three readings in a row, and so from two windows of time. A move must pay in both.
///
/// An entry serves every sender whose frames pass its switch. So a move turns just one entry that is in use,
/// and counts all of that entry's traffic. At any other switch with frames for the destination, the new path
/// follows the entry that is there. Then no other sender's path changes, and no frame can meet a switch
/// twice.
class MovePlanner {
 public:
  static constexpr size_t kReadings = 3;
  /// A move must take this share of a link's rate off it, and leave each link that gains traffic this much
  /// below where that link was. So moving the same traffic back can never pay.
  static constexpr double kLeastGain = 0.1;

  /// The readings are oldest first. Both arguments must outlive the planner.
  MovePlanner(const sdn::Discovery& discovery, const std::deque<NetworkReading>& readings);

  /// For the busiest link that has at least `threshold` and that any move would relieve.
  std::optional<PathMove> Choose(double threshold, uint64_t salt) const;

 private:
  /// Bytes a second in the two windows.
  struct Traffic {
    std::array<double, kReadings - 1> rates{};

    double Least() const { return std::min(rates[0], rates[1]); }
    double Most() const { return std::max(rates[0], rates[1]); }
  };

  /// A switch's entry for one destination.
  struct Use {
    Traffic traffic;
    PortNumber port = 0;
    bool locked = false;
    bool steady = true;  ///< it had this port in every reading

    bool IsIdle() const { return traffic.rates.back() == 0; }
  };
  using Uses = std::map<sdn::SwitchId, Use>;

  struct Candidate {
    PathMove move;
    /// The cost that it adds to the path, and the highest load that it leaves. Less is better.
    std::pair<int64_t, double> rank;
  };

  void Digest(sdn::SwitchId at);
  /// As a share of the hop's rate.
  double Share(const sdn::Hop& hop, double bytesPerSecond) const;
  const Traffic& LoadOf(const sdn::Hop& hop) const { return m_loads[hop.from][hop.out]; }
  std::optional<sdn::Path> Walk(const Uses& uses, sdn::SwitchId from) const;
  std::optional<PathMove> Relieve(const sdn::Hop& busy, uint64_t salt) const;
  std::optional<Candidate> Turn(MacAddress destination, sdn::SwitchId pivot, const sdn::Hop& busy,
                                uint64_t salt) const;

  const sdn::Discovery& m_discovery;
  const sdn::Graph& m_graph;
  const std::deque<NetworkReading>& m_readings;
  std::vector<std::vector<Traffic>> m_loads;  ///< by switch and port
  std::map<uint64_t, Uses> m_uses;            ///< by destination
};

}  // namespace weft
