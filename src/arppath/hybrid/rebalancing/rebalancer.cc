#include "arppath/hybrid/rebalancing/rebalancer.h"

#include "sdn-controller/controller.h"
#include "topologies/paths/path-search.h"

namespace weft {
namespace {

void NoteCounters(const std::vector<of::PortStatistics>& ports, SwitchReading& reading) {
  for (const of::PortStatistics& port : ports) {
    reading.age = port.age.AsDuration();
    reading.sent[static_cast<PortNumber>(port.port)] =
        port.sent.bytes + port.sent.packets * (Frame::kFcsLength + Frame::kPreambleAndGap);
  }
}

}  // namespace

void Rebalancer::OnSwitch(sdn::SwitchId /*id*/) {
  ForgetReadings();
  m_poll.SetNoLaterThan(Now() + m_interval);
}

void Rebalancer::ForgetReadings() {
  m_readings.clear();
  m_readingXid = 0;
}

/// A reading that some switch has not answered by now is dropped.
void Rebalancer::Poll() {
  m_poll.Set(Now() + m_interval);
  sdn::Controller& controller = GetController();
  // While the controller is far behind, more questions would only add to its queue.
  if (m_stepXid != 0 || controller.GetChannel().IdleAt() - Now() > m_interval / 2) return;
  const sdn::Graph& graph = controller.GetGraph();
  m_reading.assign(graph.SwitchCount() + 1, {});
  m_readingXid = ++m_lastXid;
  m_awaited = 0;
  for (sdn::SwitchId id = 1; id <= graph.SwitchCount(); ++id) {
    if (graph.HopsFrom(id).empty()) continue;
    controller.Send(id, {of::MultipartRequest{of::Part::Ports}, m_readingXid});
    controller.Send(id, {PackPathMessage(PathQuery{}), m_readingXid});
    m_awaited += 2;
  }
}

void Rebalancer::OnMessage(sdn::SwitchId from, const of::Message& message) {
  if (message.xid == 0 || (message.xid != m_readingXid && message.xid != m_stepXid)) return;
  if (const auto* reply = message.As<of::MultipartReply>()) {
    const auto* ports = std::get_if<std::vector<of::PortStatistics>>(&reply->body);
    if (ports == nullptr) return;
    NoteCounters(*ports, m_reading[from]);
    if ((reply->flags & of::kMore) == 0) OnAnswered();
  } else if (const auto* answer = message.As<of::Experimenter>()) {
    if (const auto outcome = UnpackPathMessage<PathOutcome>(*answer)) return OnOutcome(outcome->code);
    const auto report = UnpackPathMessage<PathReport>(*answer);
    if (!report) return;
    for (const PathRecord& record : report->records) m_reading[from].entries[record.address.bits] = record;
    if ((report->flags & of::kMore) == 0) OnAnswered();
  }
}

void Rebalancer::OnAnswered() {
  if (--m_awaited > 0) return;
  m_readingXid = 0;
  m_readings.push_back(std::exchange(m_reading, {}));
  if (m_readings.size() > MovePlanner::kReadings) m_readings.pop_front();
  if (m_readings.size() < MovePlanner::kReadings) return;
  std::optional<PathMove> move = MovePlanner(GetController().GetDiscovery(), m_readings)
                                     .Choose(m_threshold, Mix(GetController().Seed() + m_lastXid));
  if (!move) return;
  ForgetReadings();
  m_attempts.push_back({Now(), std::move(*move)});
  m_step = 0;
  SendStep();
}

/// A flood or a reply that turned one of these entries in mid-move could close a loop with the next. So a
/// switch refuses its step while a flood holds the entry, and otherwise locks it. A step takes less than an
/// interval, so each lock outlasts the move, and the locks of all the entries that lead to it.
void Rebalancer::SendStep() {
  const PathMove& move = m_attempts.back().move;
  const PathMove::Step& step = move.steps[m_step];
  PathChange change;
  change.address = move.destination;
  change.port = step.port;
  change.lock = FromSeconds(std::min(ToSeconds(m_interval) * static_cast<double>(move.steps.size() - m_step),
                                     ToSeconds(kLongestTime)));
  change.ifPort = step.usedPort;
  change.ifIdle = step.usedPort == 0 ? m_interval : 0s;
  change.flags = PathChange::kIfUnlocked;
  m_stepXid = ++m_lastXid;
  m_patience.Set(Now() + m_interval);
  GetController().Send(step.at, {PackPathMessage(change), m_stepXid});
}

void Rebalancer::OnOutcome(PathOutcome::Code code) {
  constexpr std::array<std::string_view, 5> kRefusals{"", "locked", "changed", "in-use", "link-down"};
  const PathMove& move = m_attempts.back().move;
  if (code != PathOutcome::Done) return End(kRefusals.at(code));
  if (++m_step == move.steps.size()) return End(kMoved);
  if (!IsIntact(GetController().GetGraph(), move.after)) return End(kRefusals[PathOutcome::PortDown]);
  SendStep();
}

void Rebalancer::End(std::string_view outcome) {
  m_attempts.back().outcome = outcome;
  m_stepXid = 0;
  m_patience.Cancel();
}

}  // namespace weft
