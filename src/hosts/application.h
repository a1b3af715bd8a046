#pragma once

#include <memory>

#include "hosts/host-stack.h"
#include "hosts/measure/flow-log.h"

namespace weft {

class Rings;

/// What drives one flow, on any stack: it decides what to send and when, and when the flow has ended.
///
/// What it sends at either end follows from that end alone. What it makes of both is measurement, which it
/// defers.
class Application : protected Conversation::Listener {
 public:
  class Owner {
   public:
    virtual ~Owner() = default;
    /// The flow has completed or failed.
    virtual void OnEnded(FlowId id) = 0;
    /// Nothing more will happen, and the application can be destroyed, though not within this call.
    virtual void OnIdle(FlowId id) = 0;
    /// The destination has the last byte; see Context::awaited. Unlike the others, this is not deferred.
    virtual void OnReceivedAll(FlowId /*id*/) {}
  };

  struct Context {
    FlowId id;
    FlowLog& log;
    Owner& owner;
    Rate linkRate;  ///< of the source
    Duration giveUp;
    Duration runLength = kNever;  ///< if the run has a duration
    bool awaited = false;         ///< another flow waits for the last byte of this stream
    Rings* rings = nullptr;       ///< needed for a flow of a collective
  };

  static std::unique_ptr<Application> Make(const Context& context);

  void Start(HostStack& stack);
  /// One of the flow's data frames was lost.
  virtual void OnLoss() {}
  /// The run has reached its duration. An endless flow that is still getting through has then completed.
  void OnRunEnd();
  /// Whether the flow cannot end before the moment, which is within the present window. If in doubt, false.
  bool GoesOnUntil(Duration moment) const {
    return m_conversation && Record().status == FlowStatus::Unfinished && CannotEndBefore(moment);
  }

 protected:
  explicit Application(const Context& context);

  virtual void Begin() = 0;
  /// What an endless flow has come to, if the run ends now.
  virtual FlowStatus StatusAtRunEnd() const { return FlowStatus::Unfinished; }
  virtual bool CannotEndBefore(Duration /*moment*/) const { return false; }
  /// Whether it has got through, and no failure has cut it off since it last did.
  bool HasOpenPath() const;
  void OnClosed() override;
  void OnBroken() override;
  /// Only the first call counts.
  void End(FlowStatus status);

  FlowId Id() const { return m_id; }
  FlowLog& Log() const { return m_log; }
  FlowRecord& Record() const { return m_log[m_id]; }
  const Flow& GetFlow() const { return m_log.FlowOf(m_id); }
  const FlowProfile& Profile() const { return m_log.GetWorkload().ProfileOf(GetFlow()); }
  /// The simulator's time at which an endless flow stops, or kNever.
  Duration StopTime() const { return Profile().stop == kNever ? kNever : m_log.Epoch() + m_log.StopOf(m_id); }
  void TellReceivedAll() { m_owner.OnReceivedAll(m_id); }
  Conversation& Transport() const { return *m_conversation; }

 private:
  FlowId m_id;
  FlowLog& m_log;
  Owner& m_owner;
  std::unique_ptr<Conversation> m_conversation;
};

}  // namespace weft
