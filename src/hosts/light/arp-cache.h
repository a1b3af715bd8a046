#pragma once

#include <memory>

#include "engine/flat-table.h"
#include "fabric/port.h"
#include "fabric/wire/headers.h"
#include "hosts/host-settings.h"
#include "hosts/measure/flow-log.h"

namespace weft {

/// ARP as Linux does it (RFC 826, with the neighbour states of RFC 4861).
///
/// An unknown address is asked for by broadcast, three times, while packets wait. A request teaches its
/// target the sender's address. An address that nothing has confirmed for `arp_reachable` (times 0.5 to 1.5)
/// is still used; five seconds after that use it is checked with three unicast requests, and forgotten if
/// none is answered. Loss of carrier empties the cache.
class ArpCache {
 public:
  class Entry {
   public:
    Entry(ArpCache& cache, IpAddress ip) : m_cache(cache), m_ip(ip) {}

    /// Fills in the frame's destination and sends it, now or when the address is known.
    void Send(FramePtr&& frame) {
      if (Now() >= m_trustedUntil) return SendUntrusted(std::move(frame));
      wire::EthernetOf(*frame).destination = m_mac;
      m_cache.m_port.Transmit(std::move(frame));
    }

    /// A higher layer has seen that the neighbour gets what is sent.
    void Confirm() {
      if (m_state >= State::Known) m_trustedUntil = Now() + m_cache.m_reachableTime;
    }

    bool IsKnown() const { return m_state >= State::Known; }
    bool IsAsking() const { return m_state == State::Asking; }

   private:
    friend class ArpCache;
    enum class State : uint8_t { Unknown, Asking, Known, Checking };

    void SendUntrusted(FramePtr&& frame);
    void Learn(MacAddress mac, bool confirmed);
    void Forget(DropReason reason);
    FramePtr TakeWaiting();
    void OnAlarm();

    ArpCache& m_cache;
    Duration m_trustedUntil{0};
    MacAddress m_mac;
    IpAddress m_ip;
    State m_state = State::Unknown;
    uint8_t m_requests = 0;
    uint16_t m_waitingCount = 0;
    FrameQueue m_waiting;
    Alarm m_alarm = Alarm::For<&Entry::OnAlarm>(this);
  };

  /// `log`, if there is one, hears how long the frames of flows wait.
  ArpCache(Port& port, IpAddress ip, const HostSettings& settings, Random random, FlowLog* log = nullptr);

  /// The entry lives as long as the cache.
  Entry& For(IpAddress ip);
  void Receive(const wire::Arp& message);
  void FetchAhead(const wire::Arp& message) const { m_entries.FetchAhead(message.senderIp.Get().bits); }
  void Flush();

 private:
  void SendMessage(uint16_t operation, MacAddress to, MacAddress targetMac, IpAddress targetIp);

  Port& m_port;
  FlowLog* m_log;
  IpAddress m_ip;
  bool m_learns;
  Duration m_retry;
  Duration m_reachableTime;
  FlatTable<std::unique_ptr<Entry>> m_entries;
};

}  // namespace weft
