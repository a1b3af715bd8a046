#include "hosts/flow-runner.h"

#include <algorithm>

#include "engine/division.h"

namespace weft {

FlowRunner::FlowRunner(FlowLog& log, HostStack& stack, std::vector<Rate> linkRates, Duration giveUp,
                       std::function<void()> onAllEnded, Duration runLength,
                       const std::vector<uint32_t>& nodes)
    : m_log(log),
      m_stack(stack),
      m_linkRates(std::move(linkRates)),
      m_giveUp(giveUp),
      m_runLength(runLength),
      m_onAllEnded(std::move(onAllEnded)),
      m_starter(log, nodes, [this](FlowId id) { Start(id); }),
      m_rings(log.GetWorkload()),
      m_down(m_linkRates.size()) {
  log.SetLossHandler([this](FlowId id) {
    if (const auto* application = m_active.Find(id)) (*application)->OnLoss();
  });
}

FlowRunner::~FlowRunner() { m_log.SetLossHandler({}); }

void FlowRunner::OnRunEnd() {
  m_over = true;
  m_active.ForEach([](uint64_t /*id*/, const auto& application) { application->OnRunEnd(); });
}

void FlowRunner::SetHostUp(uint32_t host, bool up) {
  m_down[host] = !up;
  if (up) return;
  m_crashing = true;
  m_stack.Crash(host);
  m_crashing = false;
}

void FlowRunner::Start(FlowId id) {
  const uint32_t source = m_log.FlowOf(id).source;
  if (m_down[source] && IsReliable(m_log.KindOf(id))) {
    return Defer([this, id] {
      if (m_log[id].status != FlowStatus::Unfinished) return;
      m_log[id].lostItsHost = true;
      m_log.NoteEnd(id, FlowStatus::Failed);
      OnEnded(id);
    });
  }
  Application* application = Application::Make({id, m_log, *this, m_linkRates[source], m_giveUp, m_runLength,
                                                m_starter.IsAwaited(id, Waits::Moment::Received), &m_rings})
                                 .release();
  Defer([this, id, application] {
    m_active[id].reset(application);
    m_mostActive = std::max(m_mostActive, m_active.Size());
  });
  application->Start(m_stack);
}

bool FlowRunner::GoesOnUntil(Duration moment) {
  if (moment <= m_starter.LastFixedStart() || m_ended == FlowCount()) return true;
  const auto* witness = m_active.Find(m_witness);
  if (witness != nullptr && (*witness)->GoesOnUntil(moment)) return true;
  m_witness = 0;
  if (m_searchAfter > 0 && --m_searchAfter > 0) return false;
  m_active.ForEach([&](uint64_t id, const auto& application) {
    if (m_witness == 0 && application->GoesOnUntil(moment)) m_witness = static_cast<FlowId>(id);
  });
  if (m_witness == 0) m_searchAfter = m_active.Size() + m_mostActive / 4;
  return m_witness != 0;
}

void FlowRunner::OnEnded(FlowId id) {
  if (m_crashing) m_log[id].lostItsHost = true;
  if (m_log[id].status == FlowStatus::Failed) {
    FailFollowers(id);
  } else if (!m_over) {
    m_starter.Signal(id, Waits::Moment::Completed);
  }
  CountEnd();
}

void FlowRunner::CountEnd() {
  if (++m_ended == FlowCount()) m_onAllEnded();
}

void FlowRunner::FailFollowers(FlowId id) {
  std::vector<FlowId> open = m_rings.StalledBy(id, m_log[id].deliveredBytes);
  for (const FlowId next : m_starter.Withdraw(id)) open.push_back(next);
  while (!open.empty()) {
    const FlowId follower = open.back();
    open.pop_back();
    if (m_log[follower].status != FlowStatus::Unfinished) continue;
    m_log[follower].awaitedInVain = id;
    m_log.NoteEnd(follower, FlowStatus::Failed);
    CountEnd();
    for (const FlowId next : m_starter.Withdraw(follower)) open.push_back(next);
  }
}

/// A flow that has completed may yet close without its last acknowledgement.
void FlowRunner::OnIdle(FlowId id) {
  if (!m_over) FailFollowers(id);
  m_idle.push_back(id);
  m_destroy.SetNoLaterThan(WindowEnd());
}

void FlowRunner::DestroyIdle() {
  while (!m_idle.empty()) {
    auto* application = m_active.Find(m_idle.back());
    const std::unique_ptr<Application> doomed = application != nullptr ? std::move(*application) : nullptr;
    m_active.Erase(m_idle.back());
    m_idle.pop_back();
  }
}

}  // namespace weft
