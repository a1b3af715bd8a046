// What a hybrid switch does with a controller's messages about ARP-Path's table.

#include "arppath/hybrid/hybrid-switch.h"

namespace weft {

std::vector<of::Experimenter> HybridSwitch::AnswerExperimenter(const of::Experimenter& request,
                                                               of::Role role) {
  if (request.experimenter != kPathExperimenter) return Owner::AnswerExperimenter(request, role);
  const auto permit = [&] {
    of::Require(role != of::Role::Slave, of::ErrorCode::IsSlave,
                "a controller in the slave role may only read");
  };
  if (const auto query = UnpackPathMessage<PathQuery>(request)) return Report(*query);
  if (const auto change = UnpackPathMessage<PathChange>(request)) {
    permit();
    return {PackPathMessage(PathOutcome{Change(*change)})};
  }
  const auto timers = UnpackPathMessage<PathTimersRequest>(request);
  if (!timers) throw of::Refusal(kUnknownPathMessage, "ARP-Path has no such request");
  if (timers->lockTime > 0s || timers->learnTime > 0s) permit();
  Paths().SetTimers(timers->lockTime > 0s ? timers->lockTime : Paths().LockTime(),
                    timers->learnTime > 0s ? timers->learnTime : Paths().LearnTime());
  return {PackPathMessage(PathTimersReply{{Paths().LockTime(), Paths().LearnTime()}})};
}

std::vector<of::Experimenter> HybridSwitch::Report(const PathQuery& query) {
  m_lastCountedPort = PortCount();
  m_countedSince = std::min(m_countedSince, Now());
  std::vector<PathTable::View> views;
  if (query.address == kBroadcast) {
    views = Paths().Living();
  } else if (const std::optional<PathTable::View> view = Paths().Look(query.address)) {
    views.push_back(*view);
  }

  std::vector<of::Experimenter> parts;
  PathReport part;
  for (const PathTable::View& view : views) {
    if (part.records.size() == PathReport::kMostRecords)
      parts.push_back(PackPathMessage(PathReport{of::kMore, std::exchange(part.records, {})}));
    const Usage* usage = m_usage.Find(view.address.bits);
    part.records.push_back(
        {view.address, view.port, view.life, view.lock, usage != nullptr ? usage->bytes : 0});
  }
  parts.push_back(PackPathMessage(std::move(part)));
  return parts;
}

PathOutcome::Code HybridSwitch::Change(const PathChange& change) {
  of::Require(!change.address.IsGroup(), kBadPathValue, "a group address has no entry");
  of::Require(change.flags <= PathChange::kIfUnlocked, kBadPathValue, "a flag is unknown");
  of::Require(change.port <= PortCount(), of::ErrorCode::BadRequestPort, "the port does not exist");
  const std::optional<PathTable::View> present = Paths().Look(change.address);
  if ((change.flags & PathChange::kIfUnlocked) != 0 && Paths().IsLocked(change.address))
    return PathOutcome::Locked;
  if (change.ifPort != 0 && (!present || present->port != change.ifPort)) return PathOutcome::OtherPort;
  if (change.ifIdle > 0s && !WasIdle(change.address, change.ifIdle)) return PathOutcome::InUse;
  if (change.port == 0) {
    Paths().Forget(change.address);
    return PathOutcome::Done;
  }
  // A dead port is flushed only once, so an entry that came later would lose frames for good.
  if (!IsWorking(change.port)) return PathOutcome::PortDown;
  Paths().Put(
      {change.address, change.port, change.life > 0s ? change.life : Paths().LearnTime(), change.lock});
  Learnt(change.address);
  return PathOutcome::Done;
}

/// Of the time before it began to count, the switch cannot say so.
bool HybridSwitch::WasIdle(MacAddress address, Duration time) const {
  const Usage* usage = m_usage.Find(address.bits);
  return (usage != nullptr ? usage->last : m_countedSince) <= Now() - time;
}

}  // namespace weft
