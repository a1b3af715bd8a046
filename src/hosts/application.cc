#include "hosts/application.h"

#include <cmath>

#include "fabric/wire/headers.h"
#include "hosts/rings.h"

namespace weft {
namespace {

/// What runs over a reliable transport.
class ConnectedApplication : public Application {
 protected:
  using Application::Application;

  void NoteProgress(uint64_t bytes) {
    Log().NoteDelivery(Id(), bytes);
    if (m_timeoutsAtProgress != Record().timeouts) m_timeoutsAtProgress = Record().timeouts;
  }

  /// One timeout is a normal part of congestion. A flow has stalled if a second follows with no progress, or
  /// if it has been silent for most of its life.
  FlowStatus StatusAtRunEnd() const override {
    const FlowRecord& record = Record();
    const bool through = HasOpenPath() && record.timeouts <= m_timeoutsAtProgress + 1 &&
                         Log().Elapsed() - record.lastDelivery <= record.lastDelivery - Log().StartOf(Id());
    return through ? FlowStatus::Completed : FlowStatus::Unfinished;
  }

 private:
  uint32_t m_timeoutsAtProgress = 0;
};

/// One stream, of a size or until the stop time.
class BulkTransfer final : public ConnectedApplication {
 public:
  explicit BulkTransfer(const Context& context)
      : ConnectedApplication(context), m_size(GetFlow().size), m_awaitedBytes(context.awaited ? m_size : 0) {}

 private:
  void Begin() override {
    Transport().Send(Side::Client, m_size);
    if (m_size != kEndless) {
      Transport().Close();
    } else if (StopTime() != kNever) {
      m_stop.Set(StopTime());
    }
  }

  void Stop() {
    Defer([this, size = Transport().Close()] {
      m_size = size;
      if (Record().deliveredBytes == m_size) End(m_size > 0 ? FlowStatus::Completed : FlowStatus::Failed);
    });
  }

  void OnReceived(Side /*at*/, uint64_t bytes) override {
    Defer([this, bytes] {
      NoteProgress(bytes);
      if (Record().deliveredBytes == m_size) End(FlowStatus::Completed);
    });
    if (m_awaitedBytes > 0 && (m_awaitedBytes -= bytes) == 0) TellReceivedAll();
  }

  bool CannotEndBefore(Duration moment) const override {
    return Transport().HoldsUntil(moment) &&
           (m_size == kEndless ? moment <= StopTime() : Transport().HasUnsent());
  }

  uint64_t m_size;
  uint64_t m_awaitedBytes;  ///< the destination's own count of what is to come, if another flow waits for it
  Alarm m_stop = Alarm::For<&BulkTransfer::Stop>(this);
};

/// The stream from one host of a ring collective to the next.
class RingTransfer final : public ConnectedApplication {
 public:
  explicit RingTransfer(const Context& context) : ConnectedApplication(context), m_rings(*context.rings) {}
  ~RingTransfer() override { m_rings.Leave(Id()); }

 private:
  void Begin() override { m_rings.Join(Id(), Transport()); }

  void OnReceived(Side /*at*/, uint64_t bytes) override {
    Defer([this, bytes] {
      NoteProgress(bytes);
      if (Record().deliveredBytes == GetFlow().size) End(FlowStatus::Completed);
    });
    m_rings.Receive(Id(), bytes);
  }

  bool CannotEndBefore(Duration moment) const override { return m_rings.GoesOnUntil(Id(), moment); }

  Rings& m_rings;
};

/// Transactions, one after another on one connection.
class RequestResponse final : public ConnectedApplication {
 public:
  explicit RequestResponse(const Context& context) : ConnectedApplication(context) {}

 private:
  void Begin() override { Transport().Send(Side::Client, Profile().requestSize); }

  void OnReceived(Side at, uint64_t bytes) override {
    Defer([this, bytes] { NoteProgress(bytes); }, &Record());
    uint64_t& received = m_received[static_cast<size_t>(at)];
    received += bytes;
    if (received < (at == Side::Server ? Profile().requestSize : GetFlow().size)) return;
    received = 0;
    if (at == Side::Server) return Transport().Send(Side::Server, GetFlow().size);
    ++m_replies;
    Defer([this] { ++Record().replies; });
    if (Profile().count == kEndless ? Now() < StopTime() : m_replies < Profile().count) return Begin();
    Transport().Close();
    Defer([this] { End(FlowStatus::Completed); });
  }

  bool CannotEndBefore(Duration moment) const override {
    const bool more = Profile().count == kEndless ? moment <= StopTime() : m_replies + 1 < Profile().count;
    return Transport().HoldsUntil(moment) && (more || Transport().HasUnsent());
  }

  FlowStatus StatusAtRunEnd() const override {
    return Record().replies > 0 ? ConnectedApplication::StatusAtRunEnd() : FlowStatus::Unfinished;
  }

  std::array<uint64_t, 2> m_received{};  ///< of the present transaction, at each side
  uint64_t m_replies = 0;
};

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
    if (m_total == kEndless && Log().Elapsed() >= m_stop && m_sentBytes > 0) return WaitUntil(Now());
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
    if (Now() < stop) {
      m_start += std::min(moment, stop) - Now();
      return m_next.Set(std::min(moment, stop));
    }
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

std::unique_ptr<Application> Application::Make(const Context& context) {
  const Flow& flow = context.log.FlowOf(context.id);
  const FlowProfile& profile = context.log.GetWorkload().ProfileOf(flow);
  switch (profile.kind) {
    case FlowKind::Udp:
      return std::make_unique<UdpSender>(context, flow, profile);
    case FlowKind::Ping:
      return std::make_unique<Pinger>(context, flow, profile);
    case FlowKind::RequestResponse:
      return std::make_unique<RequestResponse>(context);
    case FlowKind::Tcp:
    case FlowKind::Rdma:
      break;
  }
  if (profile.ring) return std::make_unique<RingTransfer>(context);
  return std::make_unique<BulkTransfer>(context);
}

Application::Application(const Context& context)
    : m_id(context.id), m_log(context.log), m_owner(context.owner) {}

void Application::Start(HostStack& stack) {
  m_conversation = stack.Open(m_id, *this);
  if (m_conversation) return Begin();
  OnClosed();
}

void Application::OnRunEnd() {
  FlowRecord& record = Record();
  if (record.status != FlowStatus::Unfinished || m_log.GetWorkload().TotalBytes(GetFlow())) return;
  const FlowStatus status = StatusAtRunEnd();
  if (status != FlowStatus::Unfinished) End(status);
  if (status != FlowStatus::Completed) return;
  // It had no last byte. It lasted as long as the run, and a silence at the end is part of its time.
  record.end = m_log.Elapsed();
  record.longestGap = std::max(record.longestGap, record.end - record.lastDelivery);
  record.lastAcknowledgement = kNever;
}

bool Application::HasOpenPath() const {
  const FlowRecord& record = Record();
  return record.lastDelivery != kNever && !record.interrupted &&
         (record.lastCutOff == kNever || record.lastCutOff < record.lastDelivery);
}

void Application::OnClosed() {
  Defer([this] {
    End(FlowStatus::Failed);
    m_owner.OnIdle(m_id);
  });
}

void Application::OnBroken() {
  Defer([this] { End(FlowStatus::Failed); });
}

void Application::End(FlowStatus status) {
  if (Record().status != FlowStatus::Unfinished) return;
  m_log.NoteEnd(m_id, status);
  m_owner.OnEnded(m_id);
}

}  // namespace weft
