#include "engine/event-loop.h"

#include <ns3/simulator.h>

#include <algorithm>
#include <iostream>
#include <stdexcept>
#include <utility>

#include "engine/tie-order.h"

namespace weft {
namespace {

/// An event that is due later than the clock can count waits here.
constexpr Duration kEndOfTime = kNever - Duration(1);

}  // namespace

Duration ToDuration(const ns3::Time& time) { return Duration(time.GetPicoSeconds()); }

ns3::Time ToTime(Duration time) { return ns3::PicoSeconds(static_cast<uint64_t>(time.count())); }

ns3::TypeId EventLoop::GetTypeId() {
  static const ns3::TypeId id = ns3::TypeId("weft::EventLoop")
                                    .SetParent<SimulatorImpl>()
                                    .SetGroupName("Weft")
                                    .AddConstructor<EventLoop>();
  return id;
}

LoopDriver::LoopDriver() { s_present = this; }
LoopDriver::~LoopDriver() { s_present = nullptr; }

EventLoop::EventLoop() {
  detail::mainClock = {m_wheel.get()};
  LoopDriver::s_stopped = false;
}

EventLoop::~EventLoop() = default;

void EventLoop::DoDispose() {
  while (WheelEntry* entry = m_wheel->Pop()) entry->due = kNever;
  for (Carrier& carrier : m_carriers) {
    if (carrier.event != nullptr) Unload(carrier);
  }
  detail::mainClock.wheel = nullptr;
  SimulatorImpl::DoDispose();
}

void EventLoop::Run() {
  if (ns3::Time::GetResolution() > ns3::Time::PS)
    throw std::logic_error(
        "Weft's event loop counts picoseconds, so ns-3's resolution cannot be finer than Time::PS");
  LoopDriver::s_stopped = false;
  if (LoopDriver::s_present != nullptr) return LoopDriver::s_present->Run();
  TimingWheel& wheel = *m_wheel;
  detail::Clock& clock = detail::mainClock;
  while (!LoopDriver::s_stopped) {
    auto* alarm = static_cast<Alarm*>(wheel.Pop());
    if (alarm == nullptr) return;
    clock.now = alarm->due;
    if (detail::ties != nullptr && wheel.HasMoreAtPresent() && detail::ties->Holds(*alarm)) continue;
    alarm->RingOn(clock);
    detail::PollIfDue();
  }
}

bool EventLoop::IsFinished() const {
  const LoopDriver* driver = LoopDriver::s_present;
  return LoopDriver::s_stopped || (m_wheel->Empty() && (driver == nullptr || driver->IsIdle()));
}

Ns3StopResult EventLoop::Stop(const ns3::Time& delay) {
  return static_cast<Ns3StopResult>(ns3::Simulator::Schedule(delay, [this] { Stop(); }));
}

void EventLoop::Destroy() {
  while (!m_atDestroy.empty()) {
    const ns3::EventId id = m_atDestroy.front();
    m_atDestroy.pop_front();
    id.PeekEventImpl()->Invoke();
  }
}

EventLoop::Carrier& EventLoop::Carry(uint32_t context, const ns3::Time& delay, ns3::EventImpl* event) {
  if (delay.IsStrictlyNegative()) throw std::logic_error("an event was scheduled in the past");
  const detail::Clock& clock = *detail::clock;
  if (clock.node != kWholeRun && LoopDriver::s_present->IsThreaded())
    throw std::logic_error("on several threads, a node must use an Alarm and not Simulator::Schedule");
  if (m_idle.empty()) {
    const auto uid = static_cast<uint32_t>(m_carriers.size() + ns3::EventId::VALID);
    m_idle.push_back(&m_carriers.emplace_back(*this, uid));
  }
  Carrier& carrier = *m_idle.back();
  m_idle.pop_back();
  carrier.event = event;
  carrier.alarm.SetContext(context);
  carrier.alarm.SetNode(clock.node);
  // Some ns-3 models say "never" with a delay that picoseconds cannot hold.
  const Duration room = kEndOfTime - clock.now;
  carrier.alarm.Set(clock.now + (delay < ToTime(room) ? ToDuration(delay) : room));
  return carrier;
}

ns3::Ptr<ns3::EventImpl> EventLoop::Unload(Carrier& carrier) {
  carrier.alarm.Cancel();
  m_idle.push_back(&carrier);
  return {std::exchange(carrier.event, nullptr), false};
}

void EventLoop::Carrier::Invoke() {
  const ns3::Ptr<ns3::EventImpl> carried = loop.Unload(*this);
  if (detail::clock->now != kEndOfTime) return carried->Invoke();
  std::cerr << "warning: Weft's clock ends after 106 days, so the run has ended without the events that were "
               "due later\n";
  loop.Stop();
}

ns3::EventId EventLoop::Schedule(const ns3::Time& delay, ns3::EventImpl* event) {
  const Carrier& carrier = Carry(GetContext(), delay, event);
  return {event, static_cast<uint64_t>(ToTime(carrier.alarm.due).GetTimeStep()), GetContext(), carrier.uid};
}

void EventLoop::ScheduleWithContext(uint32_t context, const ns3::Time& delay, ns3::EventImpl* event) {
  Carry(context, delay, event);
}

ns3::EventId EventLoop::ScheduleDestroy(ns3::EventImpl* event) {
  return m_atDestroy.emplace_back(ns3::Ptr<ns3::EventImpl>(event, false), Now().GetTimeStep(),
                                  ns3::Simulator::NO_CONTEXT, ns3::EventId::DESTROY);
}

void EventLoop::Cancel(const ns3::EventId& id) {
  if (IsExpired(id)) return;
  id.PeekEventImpl()->Cancel();
  if (id.GetUid() != ns3::EventId::DESTROY) Unload(m_carriers[id.GetUid() - ns3::EventId::VALID]);
}

bool EventLoop::IsExpired(const ns3::EventId& id) const {
  ns3::EventImpl* event = id.PeekEventImpl();
  if (event == nullptr || event->IsCancelled()) return true;
  if (id.GetUid() == ns3::EventId::DESTROY) {
    return std::find(m_atDestroy.begin(), m_atDestroy.end(), id) == m_atDestroy.end();
  }
  // The id keeps its event alive, so no other event can have the same address.
  const size_t index = id.GetUid() - ns3::EventId::VALID;
  return index >= m_carriers.size() || m_carriers[index].event != event;
}

ns3::Time EventLoop::GetDelayLeft(const ns3::EventId& id) const {
  return IsExpired(id) ? ns3::Time() : ns3::TimeStep(id.GetTs()) - Now();
}

}  // namespace weft
