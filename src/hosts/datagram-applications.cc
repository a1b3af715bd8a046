#include "hosts/datagram-applications.h"

#include <cmath>

#include "fabric/wire/headers.h"

namespace weft {
namespace {

/// Datagrams on a schedule. The flow ends when the last has been sent and none is still on its way.
class DatagramSender : public Application {
 public:
  void OnLoss() override { EndIfQuiet(); }

 protected:
  /// Sends `total` bytes, or kEndless until the stop time, in datagrams of `each`.
  DatagramSender(const Context& context, uint64_t total, uint64_t each)
      : Application(context),
        m_total(total),
        m_each(each),
        m_giveUp(context.giveUp),
        m_stop(std::min(Log().StopOf(Id()), context.runLength)) {
    m_next.SetPlace(Alarm::Site::Flow, context.id);
  }

  /// The time from the first datagram to the one after `count`. It is reckoned from the start, so that
  /// rounding does not add up.
  virtual Duration TimeAfter(uint64_t count) const = 0;

  void OnReceived(Side at, uint64_t bytes) override {
    Defer([this, at, bytes] {
      Log().NoteDelivery(Id(), bytes);
      if (at == Side::Client) ++Record().replies;
      ++m_received;
      m_lostAtDelivery = Record().lostPackets;
      EndIfQuiet();
    });
  }

 private:
  void Begin() override {
    m_start = Now();
    SendNext();
  }

  void SendNext() {
    if (!m_sending) {
      return Defer([this] {
        // ns-3's stack can lose a datagram without a word.
        Record().lostPackets = Record().sentPackets - m_received;
        EndIfQuiet();
      });
    }
    if (const Duration until = Transport().BlockedUntil(); until > Now()) return WaitUntil(until);
    if (m_total == kEndless && Log().Elapsed() >= m_stop && m_sentBytes > 0) return StopAfterWait();
    const uint64_t bytes = std::min(m_each, m_total - m_sentBytes);
    m_sentBytes += bytes;
    const Duration next = m_start + TimeAfter(++Record().sentPackets);
    m_lastSent = Log().Elapsed();
    m_sending = m_total == kEndless ? next - Log().Epoch() < m_stop : m_sentBytes < m_total;
    m_next.Set(m_sending ? next : Now() + m_giveUp);
    if (!m_sending) Defer([this] { m_allSent = true; });
    Transport().Send(Side::Client, bytes);
  }

  /// The whole schedule moves, so that no burst makes up for the wait.
  void WaitUntil(Duration moment) {
    const Duration stop = m_total == kEndless && m_stop != kNever ? Log().Epoch() + m_stop : kNever;
    if (Now() >= stop) return StopAfterWait();
    m_start += std::min(moment, stop) - Now();
    m_next.Set(std::min(moment, stop));
  }

  void StopAfterWait() {
    m_sending = false;
    m_next.Set(Now() + m_giveUp);
    Defer([this] {
      m_allSent = true;
      EndIfQuiet();
    });
  }

  /// It cannot while it has a datagram to send at that moment or later.
  bool CannotEndBefore(Duration moment) const override {
    if (!m_sending) return false;
    const Duration next = m_start + TimeAfter(Record().sentPackets);
    const Duration gap = std::max(TimeAfter(1), Duration(1));
    if (next >= moment) return true;
    if (m_total == kEndless) return (m_stop - (moment - Log().Epoch())) / 2 > gap;
    return (m_total - m_sentBytes) / m_each / 2 > static_cast<uint64_t>((moment - next) / gap) + 1;
  }

  void EndIfQuiet() {
    const FlowRecord& record = Record();
    if (!m_allSent || m_received + record.lostPackets < record.sentPackets) return;
    const bool whole = IsUdpStream() ? IsGettingThroughAt(m_lastSent) : record.deliveredBytes >= m_sentBytes;
    End(whole ? FlowStatus::Completed : FlowStatus::Failed);
    OnClosed();
  }

  /// The last datagrams are still on their way, so only those with a known fate can fail the flow.
  FlowStatus StatusAtRunEnd() const override {
    if (!IsUdpStream() && Record().lostPackets > 0) return FlowStatus::Failed;
    if (IsGettingThroughAt(Log().Elapsed())) return FlowStatus::Completed;
    return Record().lostPackets > m_lostAtDelivery ? FlowStatus::Failed : FlowStatus::Unfinished;
  }

  /// Such a flow has no size to reach, so it completes if it is still getting through at its end.
  bool IsUdpStream() const { return m_total == kEndless && Profile().kind == FlowKind::Udp; }

  /// A silence up to `moment` must be one that the flow's own pace and its ordinary losses explain.
  bool IsGettingThroughAt(Duration moment) const {
    constexpr double kLeastChance = 0.001;
    constexpr double kMostGaps = 3;
    const FlowRecord& record = Record();
    if (m_received == 0) return false;
    if (record.lastDelivery > m_lastSent) return true;
    const auto received = static_cast<double>(m_received);
    const auto lost = static_cast<double>(m_lostAtDelivery);
    const auto missed = static_cast<double>(record.lostPackets - m_lostAtDelivery);
    // Any datagram may be the first that is lost. More in a row must be likely at the flow's rate of loss.
    if (!HasOpenPath() || std::pow((lost + 1) / (lost + received + 1), missed - 1) < kLeastChance)
      return false;
    // Datagrams can also be held up for good, by ARP or a controller, and never count as lost.
    const double gap = std::max(ToSeconds(TimeAfter(1)) * (missed + 1),
                                ToSeconds(record.lastDelivery - record.firstArrival) / received);
    const Duration transit = std::max(record.firstArrival - Log().StartOf(Id()), record.longestRoundTrip);
    return ToSeconds(moment - record.lastDelivery - transit) <= kMostGaps * gap;
  }

  uint64_t m_total;
  uint64_t m_each;
  Duration m_giveUp;
  Duration m_stop;  ///< from the log's time 0
  uint64_t m_sentBytes = 0;
  uint64_t m_received = 0;
  uint64_t m_lostAtDelivery = 0;  ///< the datagrams that had been lost when the latest one arrived
  Duration m_start{0};
  Duration m_lastSent{0};
  bool m_sending = true;
  bool m_allSent = false;  ///< the same news, for the measurements
  Alarm m_next = Alarm::For<&DatagramSender::SendNext>(this);
};

class UdpSender final : public DatagramSender {
 public:
  UdpSender(const Context& context, const Flow& flow, const FlowProfile& profile)
      : DatagramSender(context, flow.size, profile.packetSize),
        m_rate(profile.rate),
        m_paced(profile.packetSize) {
    if (m_rate.bitsPerSecond > 0) return;
    m_rate = context.linkRate;
    m_paced = Frame::WireLength(wire::kTransport + sizeof(wire::Udp) + profile.packetSize);
  }

 private:
  Duration TimeAfter(uint64_t count) const override { return m_rate.TimeFor(count * m_paced); }

  Rate m_rate;
  uint64_t m_paced;  ///< the bytes of each datagram that count towards the rate
};

class Pinger final : public DatagramSender {
 public:
  Pinger(const Context& context, const Flow& flow, const FlowProfile& profile)
      : DatagramSender(context, profile.count == kEndless ? kEndless : flow.size * profile.count, flow.size) {
  }

 private:
  Duration TimeAfter(uint64_t count) const override {
    return Profile().interval * static_cast<int64_t>(count);
  }
};

}  // namespace

std::unique_ptr<Application> MakeDatagramApplication(const Application::Context& context) {
  const Flow& flow = context.log.FlowOf(context.id);
  const FlowProfile& profile = context.log.GetWorkload().ProfileOf(flow);
  if (profile.kind == FlowKind::Ping) return std::make_unique<Pinger>(context, flow, profile);
  return std::make_unique<UdpSender>(context, flow, profile);
}

}  // namespace weft
