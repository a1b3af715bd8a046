#pragma once

#include "hosts/host-stack.h"
#include "hosts/light/light-host.h"
#include "hosts/tcp/plb.h"
#include "hosts/tcp/tcp-receiver.h"

namespace weft {

/// One end of a TCP connection (RFC 9293): the handshake, the segments, delayed acknowledgements and the
/// timer.
///
/// All hosts have the same settings, so the options of a SYN are sent but need not be read. There are no
/// timestamps or zero windows.
class TcpSocket final : public LightHost::Socket {
 public:
  class Owner {
   public:
    virtual ~Owner() = default;
    /// This end has had its FIN acknowledged and has got the other's; or it has given up, or been reset.
    /// It does nothing more, and may be destroyed within this call.
    virtual void OnFinished(bool gaveUp) = 0;
  };

  struct Identity {
    FlowId flow;
    Side side;
    SocketName name;
    const HostSettings* settings = nullptr;  ///< for the sender, if its congestion control is not the host's
    Priority priority = 0;
  };

  /// It listens until Connect is called.
  TcpSocket(LightHost& host, const Identity& identity, Conversation::Listener& application, Owner& owner);

  void Connect();
  void Write(uint64_t bytes);
  uint64_t Close();
  void Receive(const Frame& frame) override;
  void Foresee(const Frame& frame, bool deeper) const override;
  const StreamSender& Sender() const { return *m_sender; }
  /// kNever while it waits for nothing.
  Duration GiveUpAt() const;

  /// Answers a segment for which a host has no socket. A FIN is acknowledged, as it would be in TIME-WAIT,
  /// and anything else that waits for an answer is reset.
  static void AnswerStray(LightHost& host, const Frame& frame);

 private:
  enum class State : uint8_t { Listen, SynSent, SynReceived, Established, Finished };

  bool Handshake(const wire::Tcp& tcp);
  void SendSyn();
  void ReceiveAck(const wire::Tcp& tcp);
  void ReceiveData(const wire::Tcp& tcp, size_t payload, bool marked);
  bool Echo(const wire::Tcp& tcp, bool marked);
  void SendWhatMay();
  /// Whether an acknowledgement needs SACK blocks, for a gap or for a duplicate.
  bool HasBlocksToReport() const { return m_receiver.HasGaps() || m_duplicate.Size() > 0; }
  void SendAck();
  void SendSegment(uint8_t flags, uint32_t sequence, size_t payload, bool capable,
                   const Acknowledgement* blocks = nullptr);
  uint16_t ScaledWindow() const;
  Duration SynSentAt() const;
  void OnSynTimeout();
  Duration RetransmitAt() const {
    return m_state < State::Established ? m_synDeadline : m_sender->Deadline();
  }
  void RepathOnTimeout();
  void Arm();
  void OnAlarm();

  Conversation::Listener& m_application;
  FlowId m_flow;
  Side m_side;
  State m_state = State::Listen;
  uint8_t m_windowScale = 0;
  bool m_echo = false;  ///< whether to set ECE
  bool m_ackNow = false;
  bool m_ecn = false;  ///< by RFC 3168; DCTCP has its own way
  uint32_t m_unacknowledged = 0;
  Duration m_ackDeadline = kNever;
  TcpReceiver m_receiver;
  Range m_duplicate;  ///< for the next acknowledgement to report
  HostPort::Sender m_out;
  std::unique_ptr<StreamSender> m_sender;
  std::unique_ptr<Plb> m_plb;  ///< null unless the hosts repath
  Alarm m_alarm = Alarm::For<&TcpSocket::OnAlarm>(this);

  Owner& m_owner;
  unsigned m_synsSent = 0;
  Duration m_firstSyn{0};
  Duration m_lastSyn{0};
  Duration m_synTimeout;
  Duration m_synDeadline = kNever;
};

}  // namespace weft
