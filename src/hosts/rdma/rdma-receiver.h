#pragma once

#include "engine/fifo.h"
#include "hosts/rdma/queue-pair.h"

namespace weft {

/// The responder of a connection. It acknowledges each packet, and a mark comes back on the acknowledgement.
///
/// Under go-back-N it discards a packet that is out of order, and asks once for the one that it expects.
/// Under selective recovery it keeps the packet, and names both (Mittal et al., "Revisiting Network Support
/// for RDMA").
class RdmaReceiver final : public QueuePair {
 public:
  RdmaReceiver(LightHost& host, SocketName name, FlowId flow, Conversation::Listener& application);

  void Receive(const Frame& frame) override;

 private:
  /// A payload of 0 stands for a packet that has yet to arrive.
  struct Packet {
    uint16_t payload = 0;
    bool endsMessage = false;
  };

  /// Returns the bytes that are now in order.
  uint64_t TakeInOrder(Packet packet);
  void Keep(size_t ahead, Packet packet);
  bool OwesNotification(const Frame& frame);
  void Answer(uint8_t syndrome, uint64_t number, bool notifies);

  const RdmaSettings& m_settings;
  Conversation::Listener& m_application;
  uint64_t m_expected = 0;
  uint64_t m_messages = 0;
  bool m_hasAsked = false;  ///< for the packet that it expects
  Duration m_quietUntil{0};
  Fifo<Packet> m_early;  ///< from the one after m_expected
};

}  // namespace weft
