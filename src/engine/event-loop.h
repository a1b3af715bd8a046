#pragma once

#include <ns3/nstime.h>
#include <ns3/simulator-impl.h>

#include <deque>
#include <memory>
#include <vector>

#include "engine/clock.h"
#include "engine/ns3-compatibility.h"

namespace weft {

/// Conversions at whatever resolution ns-3 has. ToTime rounds down.
Duration ToDuration(const ns3::Time& time);
ns3::Time ToTime(Duration time);

/// Runs the events in place of an EventLoop's own plain loop, for as long as it lives. There is one at a
/// time.
class LoopDriver {
 public:
  LoopDriver();
  LoopDriver(const LoopDriver&) = delete;
  LoopDriver& operator=(const LoopDriver&) = delete;
  virtual ~LoopDriver();

  /// Until no event is left, or IsStopped.
  virtual void Run() = 0;
  /// Whether it has no events but those in the EventLoop's wheel.
  virtual bool IsIdle() const = 0;
  /// Whether the events of several nodes can run at once.
  virtual bool IsThreaded() const = 0;

  static bool IsStopped() { return s_stopped; }

 private:
  friend class EventLoop;
  static inline LoopDriver* s_present = nullptr;
  static inline bool s_stopped = false;
};

/// The implementation behind ns3::Simulator in a program that links Weft.
///
/// Ordinary ns-3 events and Weft's alarms share one TimingWheel, and run in the same order as on ns-3's own
/// loop. An alarm costs no allocation, reference count or event id. Order does not rest on ns-3's 32-bit ids,
/// so it holds in a run of any length. The clock counts picoseconds whatever ns-3's resolution is.
///
/// It ignores SetScheduler, and takes no events from other threads. For either, select one of ns-3's loops
/// with the global value SimulatorImplementationType.
class EventLoop : public ns3::SimulatorImpl {
 public:
  static ns3::TypeId GetTypeId();
  EventLoop();
  ~EventLoop() override;

  void Run() override;
  void Stop() override { LoopDriver::s_stopped = true; }
  Ns3StopResult Stop(const ns3::Time& delay) override;
  bool IsFinished() const override;
  void Destroy() override;

  ns3::EventId Schedule(const ns3::Time& delay, ns3::EventImpl* event) override;
  void ScheduleWithContext(uint32_t context, const ns3::Time& delay, ns3::EventImpl* event) override;
  ns3::EventId ScheduleNow(ns3::EventImpl* event) override { return Schedule(ns3::Time(), event); }
  ns3::EventId ScheduleDestroy(ns3::EventImpl* event) override;
  void Remove(const ns3::EventId& id) override { Cancel(id); }
  void Cancel(const ns3::EventId& id) override;
  bool IsExpired(const ns3::EventId& id) const override;

  ns3::Time Now() const override { return ToTime(detail::clock->now); }
  ns3::Time GetDelayLeft(const ns3::EventId& id) const override;
  ns3::Time GetMaximumSimulationTime() const override { return ToTime(kNever - Duration(1)); }
  void SetScheduler(ns3::ObjectFactory /*factory*/) override {}
  uint32_t GetSystemId() const override { return 0; }
  uint32_t GetContext() const override { return detail::clock->context; }
  uint64_t GetEventCount() const override { return detail::mainClock.events; }

 private:
  /// Carries one ordinary ns-3 event. An EventId's uid is the index of its carrier, so a cancelled event
  /// leaves the wheel at once.
  struct Carrier {
    Carrier(EventLoop& owner, uint32_t id) : loop(owner), uid(id) {}
    void Invoke();

    Alarm alarm = Alarm::For<&Carrier::Invoke>(this);
    EventLoop& loop;
    ns3::EventImpl* event = nullptr;
    uint32_t uid;
  };

  Carrier& Carry(uint32_t context, const ns3::Time& delay, ns3::EventImpl* event);
  /// Frees the carrier, and hands over its reference to the event.
  ns3::Ptr<ns3::EventImpl> Unload(Carrier& carrier);
  void DoDispose() override;

  std::unique_ptr<TimingWheel> m_wheel = std::make_unique<TimingWheel>();
  std::deque<Carrier> m_carriers;
  std::vector<Carrier*> m_idle;
  std::deque<ns3::EventId> m_atDestroy;
};

}  // namespace weft
