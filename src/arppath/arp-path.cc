#include "arppath/arp-path.h"

#include <fmt/format.h>

#include "arppath/arp-path-switch.h"
#include "arppath/late-copies.h"
#include "network/network.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

bool HasLostTransitLink(const Stage& stage) {
  const Topology& topology = stage.GetTopology();
  for (LinkId link = 0; link < topology.Links().size(); ++link) {
    if (!stage.Works(link) && topology.JoinsForwarders(topology.GetLink(link))) return true;
  }
  return false;
}

}  // namespace

void ArpPath::Check(const SchemeContext& context, Warnings& warnings) {
  if (context.staticArp && m_settings.repair == ArpPathSettings::Repair::None) {
    warnings.push_back(
        context.origin.Of("repair").Say("with static ARP and no repair, the switches learn no paths, so only "
                                        "hosts on the same switch can reach each other"));
  }
  for (const Topology::Link& link : context.topology.Links()) {
    const Duration hello = link.properties.SlowerRate().TimeFor(Frame::WireLength(0));
    if (2 * hello <= m_settings.helloInterval) continue;
    throw InputError(context.origin.Of("hello_interval"),
                     fmt::format("HELLO frames would use more than half of a {} link; set the scheme's "
                                 "hello_interval to {} or more",
                                 ToString(link.properties.SlowerRate()), ToString(2 * hello)));
  }
  WarnOfLimit(context, warnings);
}

std::optional<PassedLimit> ArpPath::LimitPassedIn(const Stage& stage, const SchemeContext& context) const {
  if (std::optional<PassedLimit> late = CheckLockTime(m_settings, stage, context)) return late;
  if (m_settings.Moves() || context.staticArp || !HasLostTransitLink(stage)) return std::nullopt;
  // Any warning of the lock, which is about a storm, comes before this one.
  constexpr double kLeastNeed = 1e-15;
  return PassedLimit{"move",
                     fmt::format("entries that lead towards the failure are kept, and can block their hosts' "
                                 "ARP requests for up to {}; shorten {}.learn_time, or set move = true",
                                 ToString(m_settings.learnTime), context.table),
                     kLeastNeed};
}

ns3::Ptr<Switch> ArpPath::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<ArpPathSwitch>(m_settings);
}

/// A class that derives from this one may make other switches.
std::string ArpPath::WhyNotAlone() const {
  return typeid(*this) == typeid(ArpPath) ? "" : Scheme::WhyNotAlone();
}

ns3::Ptr<Switch> ArpPath::MakeLoneSwitch() { return ns3::CreateObject<ArpPathSwitch>(m_settings); }

/// There a switch also hears unicast that is for another, and would send a second copy round the loop.
void ArpPath::PrepareLoneSwitch(Switch& /*device*/, const std::string& name,
                                const std::vector<LonePort>& ports, Warnings& /*warnings*/) {
  for (size_t i = 0; i < ports.size(); ++i) {
    if (!ports[i].inSharedLoop) continue;
    throw InputError({name}, fmt::format("port {} is in a loop, on a channel that has more than two devices "
                                         "or leads to another kind of bridge; "
                                         "ARP-Path would send frames round that loop for ever, so use rstp, "
                                         "or give each pair of switches a link of its own",
                                         i + 1));
  }
}

void ArpPath::Prepare(Network& network) {
  if (!network.Settings().staticArp) return;
  for (const NodeId host : network.GetTopology().Hosts()) {
    if (const auto socket = network.SocketOf(host)) {
      static_cast<ArpPathSwitch*>(network.GetSwitch(socket->node))
          ->AddHost(network.HostPort(host).Mac(), socket->port);
    }
  }
}

Duration ArpPath::ConvergenceTime(const Network& network) const {
  return SlowestCrossing(network.GetTopology(), 0) + network.Settings().fabric.switchDelay + 1ns;
}

/// A silent neighbour is given up, its locks run out, and the longest wait between attempts at repair passes.
/// Entries that cannot move may also have to expire before a host's broadcasts get through again.
Duration ArpPath::RecoveryBound(const Topology& /*topology*/) const {
  if (m_settings.repair == ArpPathSettings::Repair::None) return kNever;
  const double silence =
      ToSeconds(m_settings.helloInterval) * static_cast<double>(m_settings.helloMisses + 1);
  return FromSeconds(silence) + m_settings.lockTime + 64 * m_settings.repairInterval +
         (m_settings.Moves() ? 0s : m_settings.learnTime);
}

std::string ArpPath::StormHint(const std::string& table) const {
  return table + ".lock_time must be longer than the delay of the slowest copy of a flood";
}

std::optional<TableSizes> ArpPath::TableSizesIn(const Survey& survey) const {
  return survey.InEverySwitch(survey.HostCount(), "one for each host, once all have been heard");
}

}  // namespace weft
