#include "hosts/light/arp-cache.h"

#include "fabric/wire/arp.h"

namespace weft {
namespace {

/// Linux's delay_first_probe_time.
constexpr Duration kDelayBeforeCheck = 5s;

}  // namespace

ArpCache::ArpCache(Port& port, IpAddress ip, const HostSettings& settings, Random random, FlowLog* log)
    : m_port(port),
      m_log(log),
      m_ip(ip),
      m_learns(settings.arp == HostSettings::Arp::Dynamic),
      m_retry(settings.arpRetry),
      m_reachableTime(FromSeconds(ToSeconds(settings.arpReachable) * (0.5 + random.Uniform()))) {}

ArpCache::Entry& ArpCache::For(IpAddress ip) {
  std::unique_ptr<Entry>& entry = m_entries[ip.bits];
  if (!entry) entry = std::make_unique<Entry>(*this, ip);
  return *entry;
}

void ArpCache::Receive(const wire::Arp& message) {
  const IpAddress sender = message.senderIp;
  const bool forUs = message.targetIp.Get() == m_ip;
  if (forUs && message.operation == wire::Arp::kRequest) {
    SendMessage(wire::Arp::kReply, message.senderMac, message.senderMac, sender);
    if (m_learns) For(sender).Learn(message.senderMac, false);
  } else if (const auto* entry = m_entries.Find(sender.bits)) {
    // RFC 826: any message updates an entry that exists.
    (*entry)->Learn(message.senderMac, forUs);
  }
}

void ArpCache::Flush() {
  m_entries.ForEach(
      [](uint64_t, const std::unique_ptr<Entry>& entry) { entry->Forget(DropReason::LinkDown); });
}

void ArpCache::SendMessage(uint16_t operation, MacAddress to, MacAddress targetMac, IpAddress targetIp) {
  m_port.Transmit(NewArp(operation, to, {m_port.Mac(), m_ip}, {targetMac, targetIp}));
}

void ArpCache::Entry::SendUntrusted(FramePtr&& frame) {
  if (m_state >= State::Known) {
    if (m_state == State::Known) {
      m_state = State::Checking;
      m_requests = 0;
      m_alarm.Set(Now() + kDelayBeforeCheck);
    }
    wire::EthernetOf(*frame).destination = m_mac;
    return m_cache.m_port.Transmit(std::move(frame));
  }
  if (m_waitingCount == kArpQueueLimit) Drop(TakeWaiting(), DropReason::Unresolved);
  if (m_cache.m_log != nullptr) m_cache.m_log->BeginArpWait(frame->Notes().flow);
  m_waiting.Push(std::move(frame));
  ++m_waitingCount;
  if (m_state == State::Unknown) {
    m_state = State::Asking;
    m_requests = 0;
    OnAlarm();
  }
}

FramePtr ArpCache::Entry::TakeWaiting() {
  if (m_cache.m_log != nullptr) m_cache.m_log->EndArpWait(m_waiting.Front()->Notes().flow, m_requests > 1);
  --m_waitingCount;
  return m_waiting.Pop();
}

void ArpCache::Entry::OnAlarm() {
  if (m_state == State::Checking && Now() < m_trustedUntil) {
    m_state = State::Known;
    return;
  }
  if (m_requests == kArpRequestLimit) return Forget(DropReason::Unresolved);
  ++m_requests;
  m_cache.SendMessage(wire::Arp::kRequest, m_state == State::Asking ? kBroadcast : m_mac, {}, m_ip);
  m_alarm.Set(Now() + m_cache.m_retry);
}

void ArpCache::Entry::Learn(MacAddress mac, bool confirmed) {
  if (!confirmed && m_state >= State::Known && mac == m_mac) return;
  m_mac = mac;
  m_state = State::Known;
  m_trustedUntil = confirmed ? Now() + m_cache.m_reachableTime : 0s;
  m_alarm.Cancel();
  while (!m_waiting.Empty()) Send(TakeWaiting());
}

void ArpCache::Entry::Forget(DropReason reason) {
  m_state = State::Unknown;
  m_trustedUntil = 0s;
  m_alarm.Cancel();
  while (!m_waiting.Empty()) Drop(TakeWaiting(), reason);
}

}  // namespace weft
