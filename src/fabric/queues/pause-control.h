#pragma once

#include <array>
#include <functional>

#include "fabric/port.h"
#include "fabric/wire/priority.h"

namespace weft {

/// How often and how long one direction of a link has been paused.
struct PauseFigures {
  uint64_t pauses = 0;  ///< that began, for any priority
  Duration time{0};     ///< in which at least one priority was paused
};

/// One port's part in priority-based flow control: the pauses that it obeys, and those that it asks for.
///
/// It asks for the longest pause, repeats that after half of its time, and ends it with a pause of no time.
class PauseControl {
 public:
  /// `wake` is called when a pause has ended, or there is a frame to send.
  PauseControl(Port& port, std::function<void()> wake) : m_port(port), m_wake(std::move(wake)) {}

  /// The priorities that the port must not send.
  PrioritySet Paused() const { return m_paused; }
  void Obey(const wire::Pause& pause);
  PauseFigures Figures() const;

  /// Tells the far end to stop sending a priority, or to go on.
  void Ask(Priority priority, bool pause);
  bool IsAsking(Priority priority) const { return (m_asked & SetOf(priority)) != 0; }
  /// For how long it has asked for that pause without a break.
  Duration AskedFor(Priority priority) const { return Now() - m_askedSince[priority]; }
  Duration RepeatTime() const;
  /// `review` is called before a pause is repeated, and may end it.
  void SetReview(std::function<void()> review) { m_review = std::move(review); }
  /// `notify` is called with each frame that repeats a pause of RepeatTime or more.
  void SetLongPauseHandler(std::function<void()> notify) { m_onLongPause = std::move(notify); }
  /// The far end may have missed what was said.
  void SayAgain();

  bool HasNews() const { return m_news != 0; }
  /// It is made only as it is sent, so that it is never out of date and none waits behind another.
  FramePtr TakeNews();

 private:
  void SetPaused(PrioritySet paused);
  void Expire();
  void Repeat();

  PrioritySet m_paused = 0;
  PrioritySet m_news = 0;
  PrioritySet m_asked = 0;
  PrioritySet m_everAsked = 0;
  Port& m_port;
  std::function<void()> m_wake;
  std::function<void()> m_review;
  std::function<void()> m_onLongPause;
  std::array<Duration, kPriorities> m_pausedUntil{};
  std::array<Duration, kPriorities> m_askedSince{};
  PauseFigures m_figures;
  Duration m_pausedSince{0};
  Alarm m_expiry = Alarm::For<&PauseControl::Expire>(this);
  Alarm m_repeat = Alarm::For<&PauseControl::Repeat>(this);
};

}  // namespace weft
