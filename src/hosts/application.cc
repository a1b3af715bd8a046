#include "hosts/application.h"

#include "hosts/datagram-applications.h"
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

}  // namespace

std::unique_ptr<Application> Application::Make(const Context& context) {
  const FlowProfile& profile = context.log.GetWorkload().ProfileOf(context.log.FlowOf(context.id));
  if (!IsReliable(profile.kind)) return MakeDatagramApplication(context);
  if (profile.kind == FlowKind::RequestResponse) return std::make_unique<RequestResponse>(context);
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
