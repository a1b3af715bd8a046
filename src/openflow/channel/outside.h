#pragma once

#include <chrono>
#include <list>

#include "openflow/channel/channel.h"
#include "openflow/channel/handshake.h"
#include "openflow/channel/sockets.h"

namespace weft::of {

/// Joins the simulation to other programs: a controller that the switches connect to, and tools that connect
/// to a switch. It also keeps simulated time in step with them.
///
/// The controller's messages cross the Channel, with its delay and service time. A tool's take no time and
/// are not counted. Before time 0 the clock is always in lock-step.
class Outside final : public ControlProgram {
 public:
  /// Opens the sockets to listen on. Throws std::runtime_error.
  Outside(Channel& channel, Warnings& warnings);
  Outside(const Outside&) = delete;
  Outside& operator=(const Outside&) = delete;
  ~Outside() override;

  /// It is time 0.
  void Begin();
  /// See OpenFlowScheme::Failure.
  std::optional<std::string> Failure() const;

  void Dial(SwitchId id) override;
  void HangUp(SwitchId id) override;
  void OnMessage(SwitchId from, Message&& message) override;
  bool IsSettled() const override { return !m_awaited; }

 private:
  using WallClock = std::chrono::steady_clock;

  /// A switch's connection to the controller.
  struct Call {
    bool wanted = false;
    Socket ringing;
    WallClock::time_point retry;
    std::optional<MessageStream> stream;
    std::vector<Message> received;
    bool echoed = false;
  };

  struct Visitor final : v10::Interpreter {
    Visitor(Datapath& visited, Socket socket) : Interpreter(visited), stream(std::move(socket)) {}
    void Carry(Message&& message, Duration sent) override;

    MessageStream stream;
  };

  void Tick();
  bool IsRealTime() const { return m_epoch && m_settings.clock == ControllerSettings::Clock::RealTime; }
  void AwaitController();
  void AwaitAnswer(SwitchId id);
  bool IsOverdueToBegin();
  void GiveUp(SwitchId id);
  bool IsInterrupted();
  bool Exchange(WallClock::time_point until);
  bool Tend(SwitchId id, bool ready);
  void Ring(SwitchId id, bool ready);
  void TendVisitors();
  void PassOn();
  void Lose(SwitchId id, const std::string& cause);
  void WarnOnce(bool& warned, const std::string& warning);

  Channel& m_channel;
  const ControllerSettings& m_settings;
  Warnings& m_warnings;
  std::optional<ResolvedAddress> m_address;
  std::vector<Call> m_calls;
  Handshake m_handshake;
  bool m_handshakeAwaited = true;  ///< until it has once taken longer than the patience
  WallClock::time_point m_polled;
  std::optional<WallClock::time_point> m_firstPacketIn;
  std::vector<Socket> m_listeners;
  std::list<Visitor> m_visitors;
  bool m_awaited = false;  ///< some switch has dialled, and time must wait for the answer
  std::optional<std::pair<WallClock::time_point, Duration>> m_epoch;
  struct {
    bool absent = false, lost = false, behind = false, busy = false;
  } m_warned;
  Alarm m_tick = Alarm::For<&Outside::Tick>(this);
};

}  // namespace weft::of
