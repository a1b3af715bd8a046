#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>

#include "engine/timing-wheel.h"
#include "settings/units.h"

namespace weft {

namespace detail {
/// Set while ns3::Simulator runs on an EventLoop. They let the data path skip the virtual calls.
inline TimingWheel* wheel = nullptr;
inline Duration now{0};

Duration NowFromSimulator();
/// Calls the function given to Watch.
void Poll();
/// How many events pass between calls to Poll.
constexpr uint64_t kEventsPerPoll = 1 << 15;
/// The bits of the count of events that must be 0 for a call to Poll.
inline std::atomic<uint64_t> pollMask{kEventsPerPoll - 1};
inline bool IsPollDue(uint64_t events) { return (events & pollMask.load(std::memory_order_relaxed)) == 0; }
}  // namespace detail

/// ns3::Simulator::Now(), in picoseconds.
inline Duration Now() { return detail::wheel != nullptr ? detail::now : detail::NowFromSimulator(); }

/// Chooses the scheduler for the simulations that follow: "wheel" (Weft's EventLoop), or "map", "heap" or
/// "calendar" on ns-3's own loop. All give the same results. It also makes ns-3 count picoseconds, which
/// ns-3's own loops need, so the first call must come before any other use of ns3::Simulator.
void UseScheduler(const std::string& name);

/// Has `watch` called every few milliseconds of work, between events. It may stop the simulator, but must not
/// otherwise touch the simulation. An empty function ends the calls.
void Watch(std::function<void()> watch);
/// Has it called after the present event, for some events take far longer than others. Another thread or a
/// signal handler may call this.
inline void HurryWatch() { detail::pollMask.store(0, std::memory_order_relaxed); }

/// A reusable event that calls a method of its owner, with no allocation. It is silent once destroyed.
///
///     Alarm m_hello = Alarm::For<&MySwitch::SendHello>(this);
class Alarm : private WheelEntry {
 public:
  template <auto Method, class Owner>
  static Alarm For(Owner* owner) {
    return Alarm(owner, [](void* self) { (static_cast<Owner*>(self)->*Method)(); });
  }

  Alarm(const Alarm&) = delete;
  Alarm& operator=(const Alarm&) = delete;
  ~Alarm();

  /// Rings at `moment`, which must not be past, and not at any moment set before.
  [[gnu::always_inline]] void Set(Duration moment) {
    if (detail::wheel == nullptr) return SetOnSimulator(moment);
    if (next != nullptr) Unlink();
    due = moment;
    detail::wheel->Insert(*this);
  }

  /// For a deadline that mostly moves later: the owner keeps the deadline, and sets the alarm again if it
  /// rings early.
  void SetNoLaterThan(Duration moment) {
    if (moment < due) Set(moment);
  }

  void Cancel();
  bool IsSet() const { return due != kNever; }

  /// The node that ns3::Simulator::GetContext() names while it rings.
  void SetContext(uint32_t context) { m_context = context; }

  /// Names 128 bytes that it will use when it rings, which the loop may fetch ahead.
  void SetNeeds(const void* memory) { needs = memory; }

  /// What an alarm belongs to, for the TieOrder.
  enum class Site : uint32_t { Port = 1, Flow };
  /// No two alarms may have the same place. `number` must be below 2^28.
  void SetPlace(Site site, uint32_t number) { m_place = static_cast<uint32_t>(site) << 28 | number; }

 private:
  friend class EventLoop;
  friend class TieOrder;
  class Proxy;

  static constexpr uint32_t kInOrder = uint32_t{1} << 31;  ///< in m_place: its turn has been decided

  Alarm(void* owner, void (*ring)(void*)) : m_ring(ring), m_owner(owner) {}

  void Ring() {
    due = kNever;
    m_place &= ~kInOrder;
    m_ring(m_owner);
  }
  void SetOnSimulator(Duration moment);

  void (*m_ring)(void*);
  void* m_owner;
  Proxy* m_proxy = nullptr;  ///< stands for this alarm on one of ns-3's own loops
  uint32_t m_context = ~uint32_t{0};
  uint32_t m_place = 0;
};

}  // namespace weft
