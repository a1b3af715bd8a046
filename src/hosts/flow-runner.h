#pragma once

#include <functional>
#include <vector>

#include "hosts/application.h"
#include "hosts/flow-starter.h"
#include "hosts/rings.h"

namespace weft {

/// Starts each flow of a log's workload at its time, and keeps an application only while its flow is active.
class FlowRunner final : Application::Owner {
 public:
  /// `linkRates` has one for each host. `onAllEnded` is called when the last flow completes or fails.
  /// `runLength` is the run's duration, if it has one. In a divided run, `nodes` has the id of each host's.
  FlowRunner(FlowLog& log, HostStack& stack, std::vector<Rate> linkRates, Duration giveUp,
             std::function<void()> onAllEnded, Duration runLength = kNever,
             const std::vector<uint32_t>& nodes = {});
  FlowRunner(const FlowRunner&) = delete;
  FlowRunner& operator=(const FlowRunner&) = delete;
  ~FlowRunner() override;

  uint64_t Ended() const { return m_ended; }
  /// Call when the run has reached its duration, and not if it was interrupted.
  void OnRunEnd();
  /// A host that fails loses its connections, and opens none until it is up. Its links are the caller's.
  void SetHostUp(uint32_t host, bool up);

  /// Whether `onAllEnded` cannot be called before the moment, which is within the present window. If in
  /// doubt, false.
  bool GoesOnUntil(Duration moment);

 private:
  void Start(FlowId id);
  void OnEnded(FlowId id) override;
  void OnIdle(FlowId id) override;
  void OnReceivedAll(FlowId id) override { m_starter.Signal(id, Waits::Moment::Received); }
  /// Fails the flows that still wait for this one, and those that wait for them.
  void FailFollowers(FlowId id);
  void CountEnd();
  void DestroyIdle();
  size_t FlowCount() const { return m_log.GetWorkload().flows.size(); }

  FlowLog& m_log;
  HostStack& m_stack;
  std::vector<Rate> m_linkRates;
  Duration m_giveUp;
  Duration m_runLength;
  std::function<void()> m_onAllEnded;
  FlowStarter m_starter;
  Rings m_rings;
  std::vector<bool> m_down;  ///< by host
  bool m_crashing = false;   ///< the flows that end now do so with their host
  bool m_over = false;
  uint64_t m_ended = 0;
  FlatTable<std::unique_ptr<Application>> m_active;
  std::vector<FlowId> m_idle;
  FlowId m_witness = 0;  ///< a flow that was lately sure to go on
  size_t m_mostActive = 0;
  size_t m_searchAfter = 0;  ///< so many more questions, because the last search found no such flow
  Alarm m_destroy = Alarm::For<&FlowRunner::DestroyIdle>(this);
};

}  // namespace weft
