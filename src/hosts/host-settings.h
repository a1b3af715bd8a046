#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hosts/rdma/rdma-settings.h"
#include "settings/registry.h"

namespace weft {

class CongestionControl;

/// Linux's defaults, for both stacks. A host gives up on an address after so many ARP requests (mcast_solicit
/// and ucast_solicit), and holds so many packets while it asks (unres_qlen).
constexpr int kArpRequestLimit = 3;
constexpr int kArpQueueLimit = 101;

/// A default of ns-3, such as "ns3::TcpSocketBase::Sack".
struct Ns3Attribute {
  std::string name;
  std::string value;
  Place place;
};

struct Ns3Attributes {
  std::vector<Ns3Attribute> attributes;
};

WEFT_DECLARE_CODEC(Ns3Attributes, "table");

/// The keys of `repath = "plb"`.
struct PlbSettings {
  double threshold = 0.25;
  uint64_t rounds = 3;
  uint64_t idleRounds = 3;
  Duration suspend = 60s;
};

/// The [hosts] table.
struct HostSettings {
  enum class Stack { Light, Ns3 };
  enum class Arp { Dynamic, Static };
  enum class Profile { Linux, Classic };
  enum class Repath { None, Plb };

  Stack stack = Stack::Light;
  std::string tcp = "newreno";
  Arp arp = Arp::Dynamic;
  std::optional<Bytes> mss;
  std::optional<Bytes> window;
  uint64_t initialWindow = 10;
  uint64_t ackEvery = 1;
  Duration ackDelay = 1ms;
  std::optional<Duration> minRto;
  std::optional<Duration> synTimeout;
  Duration giveUp = 180s;
  double dctcpGain = 1.0 / 16;
  bool cubicFriendly = true;
  uint64_t ttl = 64;
  Duration arpRetry = 1s;
  Duration arpReachable = 30s;
  Ns3Attributes ns3;
  Origin origin;
  Alternatives<CongestionControl> controls = {};

  Profile profile = Profile::Linux;
  std::optional<Duration> jitter = {};
  std::optional<double> jitterShare = {};  ///< stays empty if there is no such limit
  // These count only under Profile::Linux.
  bool backPressure = true;
  uint64_t smallQueue = 32;
  bool rack = true;
  bool tailLossProbe = true;
  bool prr = true;
  bool dsack = true;
  bool hystart = true;
  bool pacing = false;
  std::optional<bool> windowGrowth = {};
  std::optional<bool> ecn = {};
  Repath repath = Repath::None;
  PlbSettings plb = {};
  /// The congestion controls that blocks of traffic name. Fill this in before reading, so that their keys
  /// count.
  std::vector<std::string> otherControls = {};
  RdmaSettings rdma = {};

  void Declare(Section& section);
  bool IsLinux() const { return profile == Profile::Linux; }
  bool PushesBack() const { return IsLinux() && backPressure; }
  bool Repaths() const { return repath == Repath::Plb && IsLinux() && stack == Stack::Light; }
  /// Whether `tcp`, a block of traffic or RDMA names the control.
  bool Uses(const std::string& control) const;
  bool UsesDctcp() const;
  /// Whether any congestion control reacts to marks. Empty for one of ns-3 of which that is not known.
  std::optional<bool> UsesEcn() const;
  /// Throws InputError unless the stack has a congestion control of that name.
  void CheckControl(const std::string& name, const Place& place) const;

  /// What the defaults depend on.
  struct Surroundings {
    uint64_t mtu = 1500;
    Duration roundTrip{0};  ///< the longest, in the empty network
    Rate hostRate;          ///< the fastest
    Duration detour{0};     ///< a bound on the round trip by the longer paths that a scheme may take
    Duration handshake{0};  ///< the same with a controller's delay and a full queue each way
    Duration frameTime{0};  ///< of a full frame on the slowest link
    bool marks = false;     ///< some port marks congestion
  };
  /// Gives the optionals their values. Throws InputError for settings that contradict each other.
  void Resolve(const Surroundings& surroundings);

 private:
  void DeclareLinux(Section& section);
  void DeclareRepath(Section& section);
  void ResolveDefaults(const Surroundings& surroundings);
};

}  // namespace weft
