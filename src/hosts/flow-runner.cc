#include "hosts/flow-runner.h"

#include <algorithm>
#include <numeric>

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
      m_byStart(log.GetWorkload().flows.size()) {
  std::iota(m_byStart.begin(), m_byStart.end(), 1);
  const auto starterOf = [&](FlowId id) { return nodes.empty() ? kWholeRun : nodes[log.FlowOf(id).source]; };
  const auto earlier = [&](FlowId a, FlowId b) {
    return std::pair(starterOf(a), log.FlowOf(a).start) < std::pair(starterOf(b), log.FlowOf(b).start);
  };
  if (!std::is_sorted(m_byStart.begin(), m_byStart.end(), earlier)) {
    std::stable_sort(m_byStart.begin(), m_byStart.end(), earlier);
  }
  for (size_t i = 0; i < m_byStart.size(); ++i) {
    if (i == 0 || starterOf(m_byStart[i]) != starterOf(m_byStart[i - 1]))
      m_starters.emplace_back(*this, i).alarm.SetNode(starterOf(m_byStart[i]));
    ++m_starters.back().end;
    m_lastStart = std::max(m_lastStart, log.Epoch() + log.FlowOf(m_byStart[i]).start);
  }
  log.SetLossHandler([this](FlowId id) {
    if (const auto* application = m_active.Find(id)) (*application)->OnLoss();
  });
  for (Starter& starter : m_starters) starter.Arm();
}

FlowRunner::~FlowRunner() { m_log.SetLossHandler({}); }

void FlowRunner::OnRunEnd() {
  m_active.ForEach([](uint64_t /*id*/, const auto& application) { application->OnRunEnd(); });
}

void FlowRunner::Starter::Arm() {
  if (next < end) alarm.Set(runner.m_log.Epoch() + runner.m_log.FlowOf(runner.m_byStart[next]).start);
}

void FlowRunner::Starter::StartDue() {
  const FlowId id = runner.m_byStart[next++];
  Arm();
  runner.Start(id);
}

void FlowRunner::Start(FlowId id) {
  Application* application =
      Application::Make({id, m_log, *this, m_linkRates[m_log.FlowOf(id).source], m_giveUp, m_runLength})
          .release();
  Defer([this, id, application] {
    m_active[id].reset(application);
    m_mostActive = std::max(m_mostActive, m_active.Size());
  });
  application->Start(m_stack);
}

bool FlowRunner::GoesOnUntil(Duration moment) {
  if (moment <= m_lastStart || m_ended == m_byStart.size()) return true;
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

void FlowRunner::OnEnded(FlowId /*id*/) {
  if (++m_ended == m_byStart.size()) m_onAllEnded();
}

void FlowRunner::OnIdle(FlowId id) {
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
