#pragma once

#include "arppath/hybrid/rebalancing/move-planner.h"
#include "sdn-controller/application.h"

namespace weft {

/// The application of `rebalance = true`, which ARP-P4 proposes in section 6.1.
///
/// At each interval it reads every switch's ARP-Path entries and port counters, and lets a MovePlanner choose
/// at most one move. It sets the new path's entries from the destination backwards, each once the one before
/// has been confirmed. So the traffic turns last, and a move that stops halfway leaves only entries that lead
/// to the host.
class Rebalancer final : public sdn::Application {
 public:
  static constexpr std::string_view kMoved = "moved";

  struct Attempt {
    Duration begun;
    PathMove move;
    std::string_view outcome = "unfinished";  ///< as moves.csv has it
  };

  Rebalancer(sdn::Controller& controller, Duration interval, double threshold)
      : Application(controller), m_interval(interval), m_threshold(threshold) {}

  void OnSwitch(sdn::SwitchId id) override;
  void OnLinksChanged() override { ForgetReadings(); }
  void OnMessage(sdn::SwitchId from, const of::Message& message) override;

  const std::vector<Attempt>& Attempts() const { return m_attempts; }

 private:
  void ForgetReadings();
  void Poll();
  void OnAnswered();
  void SendStep();
  void OnOutcome(PathOutcome::Code code);
  void End(std::string_view outcome);
  void GiveUp() { End("unanswered"); }

  Duration m_interval;
  double m_threshold;
  uint32_t m_lastXid = 0;

  std::deque<NetworkReading> m_readings;  ///< complete ones, with no move and no change of links among them
  NetworkReading m_reading;
  uint32_t m_readingXid = 0;  ///< 0 while none is under way
  size_t m_awaited = 0;       ///< the answers that it still lacks

  std::vector<Attempt> m_attempts;
  uint32_t m_stepXid = 0;  ///< 0 unless the last attempt is under way
  size_t m_step = 0;

  Alarm m_poll = Alarm::For<&Rebalancer::Poll>(this);
  Alarm m_patience = Alarm::For<&Rebalancer::GiveUp>(this);
};

}  // namespace weft
