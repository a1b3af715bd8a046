#pragma once

#include "hosts/host-stack.h"
#include "hosts/light/light-host.h"
#include "hosts/tcp/tcp-receiver.h"
#include "hosts/tcp/tcp-sender.h"

namespace weft {

/// One end of a TCP connection (RFC 9293): the handshake, the segments, delayed acknowledgements and the
/// timer.
///
/// All hosts have the same settings, so the options of a SYN are sent but need not be read. There are no
/// timestamps, resets or zero windows.
class TcpSocket final : public LightHost::Socket {
 public:
  /// Holds both ends of the connection.
  class Owner {
   public:
    virtual ~Owner() = default;
    /// This end has had its FIN acknowledged and has got the other's; or it has given up.
    virtual void OnFinished(bool gaveUp) = 0;
  };

  struct Identity {
    FlowId flow;
    Side side;
    SocketName name;
  };

  /// It listens until Connect is called.
  TcpSocket(LightHost& host, const Identity& identity, Conversation::Listener& application, Owner& owner);

  void Connect();
  void Write(uint64_t bytes);
  uint64_t Close();
  void Receive(const Frame& frame) override;

 private:
  enum class State : uint8_t { Listen, SynSent, SynReceived, Established, Finished };

  bool Handshake(const wire::Tcp& tcp);
  void SendSyn();
  void ReceiveAck(const wire::Tcp& tcp);
  void ReceiveData(const wire::Tcp& tcp, size_t payload, bool marked);
  void SendWhatMay();
  void SendAck();
  void SendSegment(uint8_t flags, uint32_t sequence, size_t payload, const Acknowledgement* blocks = nullptr);
  Duration RetransmitAt() const { return m_state < State::Established ? m_synDeadline : m_sender.Deadline(); }
  Duration GiveUpAt() const;
  void Arm();
  void OnAlarm();

  Conversation::Listener& m_application;
  FlowId m_flow;
  Side m_side;
  State m_state = State::Listen;
  uint8_t m_windowScale = 0;
  bool m_echo = false;  ///< DCTCP.CE: whether the last segment came marked
  bool m_ackNow = false;
  uint16_t m_window;  ///< as advertised, scaled
  uint32_t m_unacknowledged = 0;
  Duration m_ackDeadline = kNever;
  TcpReceiver m_receiver;
  TcpSender m_sender;
  Alarm m_alarm = Alarm::For<&TcpSocket::OnAlarm>(this);

  Owner& m_owner;
  unsigned m_synsSent = 0;
  Duration m_firstSyn{0};
  Duration m_synTimeout;
  Duration m_synDeadline = kNever;
};

}  // namespace weft
