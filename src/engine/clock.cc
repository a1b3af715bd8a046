#include "engine/clock.h"

#include <ns3/event-impl.h>
#include <ns3/global-value.h>
#include <ns3/scheduler.h>
#include <ns3/simulator.h>
#include <ns3/string.h>

#include <map>
#include <mutex>
#include <stdexcept>

#include "engine/event-loop.h"
#include "engine/tie-order.h"

namespace weft {
namespace {

constexpr const char* kLoopKey = "SimulatorImplementationType";
constexpr const char* kSchedulerKey = "SchedulerType";
constexpr const char* kStockLoop = "ns3::DefaultSimulatorImpl";

std::function<void()>& Watcher() {
  static std::function<void()> watcher;
  return watcher;
}

/// Linking Weft makes its loop the default, unless NS_GLOBAL_VALUE has chosen another.
const bool kLoopIsDefault = [] {
  const std::string name = EventLoop::GetTypeId().GetName();
  ns3::StringValue loop;
  ns3::GlobalValue::GetValueByName(kLoopKey, loop);
  if (loop.Get() == kStockLoop) ns3::GlobalValue::Bind(kLoopKey, ns3::StringValue(name));
  return true;
}();

}  // namespace

Duration detail::NowFromSimulator() { return ToDuration(ns3::Simulator::Now()); }

void detail::Poll() {
  pollGap.store(kEventsPerPoll, std::memory_order_relaxed);
  eventsAtPoll = mainClock.events;
  if (Watcher()) Watcher()();
}

void Watch(std::function<void()> watch) { Watcher() = std::move(watch); }

void UseScheduler(const std::string& name) {
  const std::map<std::string, const char*> stock{
      {"map", "ns3::MapScheduler"}, {"heap", "ns3::HeapScheduler"}, {"calendar", "ns3::CalendarScheduler"}};
  if (ns3::Time::GetResolution() != ns3::Time::PS) ns3::Time::SetResolution(ns3::Time::PS);
  if (name == "wheel") {
    ns3::GlobalValue::Bind(kLoopKey, ns3::StringValue(EventLoop::GetTypeId().GetName()));
  } else {
    ns3::GlobalValue::Bind(kLoopKey, ns3::StringValue(kStockLoop));
    ns3::GlobalValue::Bind(kSchedulerKey, ns3::StringValue(stock.at(name)));
  }
}

/// ns-3's loops keep a cancelled event until it is due, so it must be able to outlive its alarm.
class Alarm::Proxy : public ns3::EventImpl {
 public:
  explicit Proxy(Alarm& alarm) : m_alarm(alarm) {}

 private:
  void Notify() override {
    if (detail::ties != nullptr && detail::ties->Holds(m_alarm)) return;
    detail::clock->node = m_alarm.m_node;
    m_alarm.Ring();
    detail::clock->node = kWholeRun;
    ++detail::mainClock.events;
    detail::PollIfDue();
  }

  Alarm& m_alarm;
};

Alarm::~Alarm() {
  Cancel();
  if (m_proxy != nullptr) m_proxy->Unref();
}

void Alarm::Cancel() {
  if (IsSet() && m_node == kWholeRun && detail::clock->node != kWholeRun) {
    // The nodes of other threads may be taking their alarms from the same wheel.
    static std::mutex wholeRunsWheel;
    const std::lock_guard lock(wholeRunsWheel);
    if (next != nullptr) Unlink();
  }
  if (next != nullptr) Unlink();
  m_place &= ~kInOrder;
  if (m_proxy != nullptr && IsSet()) {
    m_proxy->Cancel();
    m_proxy->Unref();
    m_proxy = nullptr;
  }
  due = kNever;
}

void Alarm::SetFromElsewhere(Duration moment) {
  const detail::Clock& clock = *detail::clock;
  Cancel();
  if (m_node == kWholeRun) m_node = clock.node;
  TimingWheel* wheel = detail::wheelOfNode != nullptr ? detail::wheelOfNode[m_node] : clock.wheel;
  if (clock.node != kWholeRun && wheel != clock.wheel)
    throw std::logic_error(
        "two nodes set the same Alarm, which a run on several threads does not allow; give each node its own "
        "Alarm");
  due = moment;
  wheel->Insert(*this);
}

void Alarm::SetOnSimulator(Duration moment) {
  const Duration now = detail::NowFromSimulator();
  if (detail::clock->wheel != nullptr) return Set(moment);  // asking the time has just created the loop
  if (ns3::Time::GetResolution() != ns3::Time::PS) {
    throw std::logic_error("on ns-3's own event loops, call ns3::Time::SetResolution(ns3::Time::PS) first");
  }
  Cancel();
  if (m_node == kWholeRun) m_node = detail::clock->node;
  if (m_proxy == nullptr) m_proxy = new Proxy(*this);
  due = moment;
  m_proxy->Ref();
  ns3::Simulator::ScheduleWithContext(m_context, ToTime(moment - now), static_cast<ns3::EventImpl*>(m_proxy));
}

}  // namespace weft
