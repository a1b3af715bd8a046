#pragma once

#include "hosts/measure/sender-meter.h"
#include "hosts/rdma/queue-pair.h"
#include "hosts/rdma/send-queue.h"
#include "hosts/tcp/congestion-control.h"

namespace weft {

/// The requester of a connection. It paces its packets, and keeps at most one of them waiting at the port. So
/// the senders of a host take turns, and a pause holds them all back.
///
/// After a timeout it sends one packet and waits for an answer, twice as long each time. With no window, it
/// would otherwise pour its whole message into a broken path again and again.
class RdmaSender final : public QueuePair, HostPort::Sender::Listener {
 public:
  /// `settings` are those of SettingsForRdma. The application hears OnClosed when all is acknowledged after
  /// Close, or when the sender gives up.
  RdmaSender(LightHost& host, SocketName name, FlowId flow, const HostSettings& settings,
             Conversation::Listener& application);

  void Write(uint64_t bytes);
  /// Returns the length of all that it sends.
  uint64_t Close();
  /// It stops for good, and tells the application so.
  void Finish();
  void Receive(const Frame& frame) override;

  bool HasUnsent() const { return m_queue.HasUnsent(); }
  /// It does not give up before this.
  Duration GiveUpAt() const { return m_giveUpAt; }
  /// As of its last packet.
  SenderState State() const;

 private:
  void SendWhatMay();
  bool WindowAllows() const;
  void SendNext(double lineRate);
  void OnLeft() override;
  double LineRate() const;
  void TellControl(const SendQueue::News& news, bool echo);
  void ReduceTo(double threshold);
  void OnLoss(bool timeout);
  void StartTimeout();
  void Arm();
  void OnTimer();

  const HostSettings& m_settings;
  Conversation::Listener& m_application;
  SendQueue m_queue;
  std::unique_ptr<CongestionControl> m_control;
  CongestionWindow m_window;
  uint64_t m_reducedUntil = 0;  ///< the window is not reduced again until these bytes are acknowledged
  Duration m_roundTrip{0};      ///< smoothed
  double m_payload;
  double m_payloadShare;  ///< of a full packet's bytes on the wire
  Duration m_gap{0};      ///< from the start of the last packet to that of the next
  Duration m_nextAt{0};
  Duration m_timeout;
  Duration m_timeoutAt = kNever;
  Duration m_giveUpAt = kNever;
  bool m_probing = false;
  bool m_finished = false;
  SenderMeter m_meter;
  Alarm m_pace = Alarm::For<&RdmaSender::SendWhatMay>(this);
  Alarm m_timer = Alarm::For<&RdmaSender::OnTimer>(this);
};

}  // namespace weft
