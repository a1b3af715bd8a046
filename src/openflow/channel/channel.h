#pragma once

#include <deque>

#include "fabric/datapath-ids.h"
#include "openflow/channel/channel-capture.h"
#include "openflow/v10/interpreter.h"

namespace weft::of {

/// A switch's place in Network::Forwarders, from 1. Its datapath id may be another number.
using SwitchId = uint32_t;

/// What is at the controller's end of the channel.
class ControlProgram {
 public:
  virtual ~ControlProgram() = default;
  /// The switch wants a session. Call Channel::Open once there is one.
  virtual void Dial(SwitchId id) = 0;
  /// The switch has lost power or the controller has failed, which ends the session without a message.
  virtual void HangUp(SwitchId /*id*/) {}
  /// The message has waited its turn, and had its service time.
  virtual void OnMessage(SwitchId from, Message&& message) = 0;
  /// Whether it has done what it must before time 0.
  virtual bool IsSettled() const { return true; }
};

/// The messages of the channel, by kind; see KindName.
struct ChannelCounts {
  std::array<Tally, kMessageKinds> toController{};
  std::array<Tally, kMessageKinds> toSwitches{};
  uint64_t lost = 0;  ///< packet-ins that found the controller's queue full
  Duration busy{0};
  Duration longestWait{0};  ///< of a message at the controller

  Tally Total() const;
};

/// The out-of-band network between the switches and their controller. Messages stay typed and in order, and
/// take a fixed delay each way. The controller serves them one at a time; sending costs it nothing more, and
/// a switch acts at once.
class Channel {
 public:
  explicit Channel(const ControllerSettings& settings) : m_settings(settings) {}
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  /// In the order of their ids.
  void AddSwitch(Datapath& datapath);
  size_t SwitchCount() const { return m_lines.size(); }
  Datapath& DatapathOf(SwitchId id) const { return m_lines[id - 1].datapath; }
  MacAddress AddressOf(SwitchId id) const { return SwitchAddress(m_datapathIds.IdAt(id - 1)); }
  /// 0 if no switch has the address.
  SwitchId SwitchWith(MacAddress address) const;
  void SetProgram(ControlProgram* program) { m_program = program; }
  const ControllerSettings& Settings() const { return m_settings; }

  void OnSwitchPower(SwitchId id, bool on);
  /// A failure ends every session and loses what was on the way. On its return the switches connect again.
  void SetControllerUp(bool up);
  bool IsControllerUp() const { return m_up; }

  // For the program.
  void Open(SwitchId id, v10::Interpreter::Peer peer = v10::Interpreter::Peer::BuiltIn);
  void Close(SwitchId id);
  /// With no session, the message goes nowhere.
  void Send(SwitchId to, Message&& message);
  /// When the messages that are waiting now will all have been served.
  Duration IdleAt() const { return std::max(m_busyUntil, Now()); }
  /// When the switch sent the message that is being served.
  Duration SentAt() const { return m_sentAt; }

  bool IsSettled() const;
  const ChannelCounts& Counts() const { return m_counts; }
  void ResetCounts() { m_counts = {}; }
  /// Null ends the capture.
  void SetCapture(ChannelCapture* capture) { m_capture = capture; }

 private:
  struct Line final : v10::Interpreter {
    Line(Channel& owner, Datapath& far, size_t number)
        : Interpreter(far), channel(owner), id(static_cast<SwitchId>(number)) {}
    void Carry(Message&& message, Duration sent) override;

    Channel& channel;
    ns3::Ptr<Switch> keptAlive{&datapath.GetSwitch()};
    SwitchId id;
    uint64_t session = 0;  ///< 0 while there is none
  };

  struct Transit {
    Duration sent;
    Duration due;
    Line* line;
    uint64_t session;
    Message message;
  };

  void Accept(Line& from, Message&& message, Duration sent);
  void ReachSwitches();
  void ReachController();
  void Serve();

  const ControllerSettings m_settings;
  ControlProgram* m_program = nullptr;
  std::deque<Line> m_lines;
  DatapathIds m_datapathIds;
  std::deque<Transit> m_outbound;
  std::deque<Transit> m_inbound;
  std::deque<Transit> m_waiting;
  Duration m_busyUntil{0};
  Duration m_sentAt{0};
  uint64_t m_sessions = 0;
  bool m_up = true;
  ChannelCounts m_counts;
  ChannelCapture* m_capture = nullptr;
  Alarm m_atSwitch = Alarm::For<&Channel::ReachSwitches>(this);
  Alarm m_atController = Alarm::For<&Channel::ReachController>(this);
  Alarm m_served = Alarm::For<&Channel::Serve>(this);
};

}  // namespace weft::of
