#include "hosts/light/light-stack.h"

#include "hosts/measure/echo-meter.h"
#include "hosts/rdma/rate-controls.h"
#include "hosts/rdma/rdma-receiver.h"
#include "hosts/rdma/rdma-sender.h"

namespace weft {
namespace {

using Ends = FlowEnds<LightHost>;

size_t DatagramPayload(const Frame& frame) {
  return wire::At<wire::Ipv4>(frame, wire::kNetwork).totalLength - sizeof(wire::Ipv4) - sizeof(wire::Udp);
}

}  // namespace

/// One end of a flow of datagrams.
class DatagramSocket : public LightHost::Socket {
 public:
  DatagramSocket(const Ends& ends, Side side)
      : Socket(side == Side::Client ? ends.client : ends.server, ends.NameAt(side),
               ends.client.Log().PriorityOf(ends.flow)),
        m_listener(ends.listener),
        m_side(side) {}

  void Receive(const Frame& frame) override { m_listener.OnReceived(m_side, DatagramPayload(frame)); }

  using Socket::Peer;

 private:
  Conversation::Listener& m_listener;
  Side m_side;
};

namespace {

/// Its socket is the client's; any host answers.
class EchoConversation final : public Conversation, DatagramSocket {
 public:
  explicit EchoConversation(const Ends& ends)
      : DatagramSocket(ends, Side::Client),
        m_flow(ends.flow),
        m_out(ends.client.Out(), ends.flow, HostPort::Sender::Kind::Datagrams),
        m_meter(ends.client.Log()[ends.flow]) {}

  void Send(Side /*from*/, uint64_t bytes) override {
    FramePtr frame = Host().NewEcho(Peer(), wire::Echo::kRequest, LocalPort(), m_meter.Next(), bytes);
    Host().Log().Annotate(*frame, m_flow, true, true);
    Host().Send(std::move(frame), Peer());
  }

 private:
  void Receive(const Frame& frame) override {
    if (Peer().entry != nullptr) Peer().entry->Confirm();
    m_meter.Answered(wire::At<wire::Echo>(frame, wire::kTransport).sequence);
    DatagramSocket::Receive(frame);
  }

  FlowId m_flow;
  HostPort::Sender m_out;
  EchoMeter m_meter;
};

}  // namespace

/// A flow whose server waits for it.
class LightStack::Served : public Conversation {
 public:
  Served(LightStack& stack, const Ends& ends) : m_stack(stack), m_ends(ends) {
    Defer([this] { m_stack.m_served[m_ends.flow] = this; });
  }
  Served(const Served&) = delete;
  Served& operator=(const Served&) = delete;
  ~Served() override { m_stack.m_served.Erase(m_ends.flow); }

  bool IsFor(const LightHost& host, const Frame& frame) const {
    return &host == &m_ends.server && SocketName::Receiving(frame).Key() == m_ends.NameAt(Side::Server).Key();
  }
  /// Makes the server's end and gives it the frame, unless that cannot be the first of the flow.
  virtual bool Accept(const Frame& frame) = 0;
  virtual SenderState Sender() const { return {}; }
  /// For the ends that are not among a host's TcpEnds.
  virtual void OnCrash(const LightHost& /*host*/) {}

 protected:
  LightStack& m_stack;
  Ends m_ends;
};

class LightStack::TcpConversation final : public Served, TcpSocket::Owner {
 public:
  TcpConversation(LightStack& stack, const Ends& ends)
      : Served(stack, ends), m_client(ends.listener, *this), m_server(ends.listener, *this) {
    OpenAt(Side::Client).Connect();
  }

  TcpConversation(const TcpConversation&) = delete;
  TcpConversation& operator=(const TcpConversation&) = delete;
  /// An end that is left when the other has given up does not hear of that. Under `classic`, as in release
  /// 0.1, both ends answer until the flow is over, and vanish together with it.
  ~TcpConversation() override {
    if (m_finished < 2 || !m_stack.m_commons.settings.IsLinux()) return;
    m_client.Release();
    m_server.Release();
  }

  bool HoldsUntil(Duration moment) const override {
    const auto holds = [moment](const TcpSocket* end) { return end == nullptr || end->GiveUpAt() >= moment; };
    return Now() + m_stack.m_commons.settings.giveUp >= moment && holds(m_client.Socket()) &&
           holds(m_server.Socket());
  }
  bool HasUnsent() const override {
    const auto has = [](const TcpSocket* end) { return end != nullptr && end->Sender().HasUnsent(); };
    return has(m_client.Socket()) || has(m_server.Socket());
  }

  void Send(Side from, uint64_t bytes) override {
    if (TcpSocket* socket = (from == Side::Client ? m_client : m_server).Socket()) socket->Write(bytes);
  }
  uint64_t Close() override { return m_client.Socket() != nullptr ? m_client.Socket()->Close() : 0; }
  SenderState Sender() const override {
    if (m_client.Socket() == nullptr) return {};
    const StreamSender& sender = m_client.Socket()->Sender();
    return {static_cast<uint64_t>(sender.Window().size), 8 * sender.PacingRate()};
  }

 private:
  TcpSocket& OpenAt(Side side) {
    const Flow& flow = m_stack.m_commons.log.FlowOf(m_ends.flow);
    const bool client = side == Side::Client;
    const std::string& control = m_stack.m_commons.log.GetWorkload().ProfileOf(flow).tcp;
    const HostSettings* settings = control.empty() ? nullptr : &m_stack.m_byControl.at(control);
    return m_stack.m_tcp[client ? flow.source : flow.destination].Open(
        {m_ends.flow, side, m_ends.NameAt(side), settings, m_stack.m_commons.log.PriorityOf(m_ends.flow)},
        client ? m_client : m_server);
  }

  bool Accept(const Frame& frame) override {
    const uint8_t flags = wire::At<wire::Tcp>(frame, wire::kTransport).flags;
    if (m_server.WasOpened() || (flags & (wire::Tcp::kSyn | wire::Tcp::kAck)) != wire::Tcp::kSyn)
      return false;
    OpenAt(Side::Server).Receive(frame);
    return true;
  }

  /// The flow is measured as over when both ends have finished, or either has given up.
  void OnFinished(bool gaveUp) override {
    Defer([this, gaveUp] {
      m_finished += gaveUp ? 2 : 1;
      if (m_finished >= 2) m_ends.listener.OnClosed();
    });
  }

  TcpEnds::Handle m_client;
  TcpEnds::Handle m_server;
  int m_finished = 0;
};

class LightStack::UdpConversation final : public Served {
 public:
  UdpConversation(LightStack& stack, const Ends& ends)
      : Served(stack, ends),
        m_client(ends, Side::Client),
        m_out(ends.client.Out(), ends.flow, HostPort::Sender::Kind::Datagrams) {}

  void Send(Side /*from*/, uint64_t bytes) override {
    LightHost& client = m_ends.client;
    const LightHost::Remote& to = m_client.Peer();
    FramePtr frame = client.NewPacket(to, wire::Ipv4::kUdp, sizeof(wire::Udp), bytes);
    auto& udp = wire::At<wire::Udp>(*frame, wire::kTransport);
    udp.ports.source = m_ends.clientPort;
    udp.ports.destination = m_ends.serverPort;
    udp.length = static_cast<uint16_t>(sizeof udp + bytes);
    const uint16_t sum =
        wire::Checksum(&udp, sizeof udp, client.PseudoHeaderSum(to, wire::Ipv4::kUdp, udp.length));
    udp.checksum = sum == 0 ? 0xffff : sum;  // RFC 768: zero means none
    client.Log().Annotate(*frame, m_ends.flow, true, true);
    m_out.AnnounceDatagram();
    client.Send(std::move(frame), to);
  }
  Duration BlockedUntil() const override { return m_out.BlockedUntil(); }

 private:
  bool Accept(const Frame& frame) override {
    m_server.emplace(m_ends, Side::Server).Receive(frame);
    return true;
  }

  DatagramSocket m_client;
  std::optional<DatagramSocket> m_server;
  HostPort::Sender m_out;
};

class LightStack::RdmaConversation final : public Served {
 public:
  RdmaConversation(LightStack& stack, const Ends& ends)
      : Served(stack, ends),
        m_sender(ends.client, QueuePair::NameAt(Side::Client, ends.server.Ip(), ends.clientPort), ends.flow,
                 stack.m_forRdma, ends.listener) {}

  void Send(Side /*from*/, uint64_t bytes) override { m_sender.Write(bytes); }
  uint64_t Close() override { return m_sender.Close(); }
  bool HoldsUntil(Duration moment) const override {
    return std::min(Now() + m_stack.m_commons.settings.giveUp, m_sender.GiveUpAt()) >= moment;
  }
  bool HasUnsent() const override { return m_sender.HasUnsent(); }
  SenderState Sender() const override { return m_sender.State(); }

 private:
  bool Accept(const Frame& frame) override {
    if (std::exchange(m_accepted, true)) return false;
    m_receiver.emplace(m_ends.server, m_ends.NameAt(Side::Server), m_ends.flow, m_ends.listener)
        .Receive(frame);
    return true;
  }

  /// A sender is left to find out for itself that its receiver is gone.
  void OnCrash(const LightHost& host) override {
    if (&host == &m_ends.client) m_sender.Finish();
    if (&host != &m_ends.server || !m_receiver) return;
    m_receiver.reset();
    m_ends.listener.OnBroken();
  }

  RdmaSender m_sender;
  std::optional<RdmaReceiver> m_receiver;
  bool m_accepted = false;
};

LightStack::LightStack(const std::vector<HostInterface>& hosts, const HostSettings& settings, FlowLog& log,
                       uint64_t seed)
    : m_commons{settings, log, {}, this}, m_forRdma(SettingsForRdma(settings)) {
  for (const HostInterface& host : hosts) {
    m_tcp.emplace_back(m_hosts.emplace_back(*host.port, host.ip, m_commons,
                                            Random(seed, "arp", m_hosts.size()),
                                            Random(seed, "jitter", m_hosts.size())));
    if (settings.arp == HostSettings::Arp::Static) m_commons.staticArp[host.ip.bits] = host.port->Mac();
  }
  for (const FlowProfile& profile : log.GetWorkload().profiles) {
    if (!profile.tcp.empty()) m_byControl.try_emplace(profile.tcp, settings).first->second.tcp = profile.tcp;
  }
}

void LightStack::Crash(uint32_t host) {
  m_hosts[host].ForgetAddresses();
  m_tcp[host].Crash();
  for (const uint64_t flow : m_served.SortedKeys()) (*m_served.Find(flow))->OnCrash(m_hosts[host]);
}

std::unique_ptr<Conversation> LightStack::Open(FlowId id, Conversation::Listener& listener) {
  const Flow& flow = m_commons.log.FlowOf(id);
  const FlowProfile& profile = m_commons.log.GetWorkload().ProfileOf(flow);
  LightHost& client = m_hosts[flow.source];
  LightHost& server = m_hosts[flow.destination];
  const uint16_t serverPort = profile.ServerPort();
  const bool rdma = profile.kind == FlowKind::Rdma;
  const uint16_t clientPort =
      rdma
          ? client.FreePort([&](uint16_t port) { return QueuePair::NameAt(Side::Client, server.Ip(), port); })
          : client.FreePort(server, serverPort);
  const Ends ends{id, client, server, clientPort, serverPort, listener};
  if (ends.clientPort == 0) return nullptr;
  // In release 0.1 a server had an empty ARP entry for its client from the start, which any of the client's
  // broadcasts then filled. The classic profile keeps that, so that its results stay those of 0.1.
  if (!m_commons.settings.IsLinux() && profile.kind != FlowKind::Ping) server.Reach(client.Ip());
  if (rdma) return std::make_unique<RdmaConversation>(*this, ends);
  if (profile.kind == FlowKind::Udp) return std::make_unique<UdpConversation>(*this, ends);
  if (profile.kind == FlowKind::Ping) return std::make_unique<EchoConversation>(ends);
  return std::make_unique<TcpConversation>(*this, ends);
}

SenderState LightStack::SenderOf(FlowId id) {
  Served** served = m_served.Find(id);
  return served != nullptr ? (*served)->Sender() : SenderState{};
}

/// A real client would say in its first bytes what it wants. Weft's payload is all zeros, so the frame's note
/// of its flow stands for them. A frame that an outside controller has rewritten has no notes, and is looked
/// for.
void LightStack::OnStray(LightHost& host, const Frame& frame) {
  Served* served = nullptr;
  const auto consider = [&](uint64_t /*flow*/, Served* candidate) {
    if (candidate->IsFor(host, frame)) served = candidate;
  };
  if (frame.Notes().flow == 0) {
    m_served.ForEach(consider);
  } else if (Served** noted = m_served.Find(frame.Notes().flow)) {
    consider(0, *noted);
  }
  if (served != nullptr && served->Accept(frame)) return;
  const bool tcp = wire::At<wire::Ipv4>(frame, wire::kNetwork).protocol == wire::Ipv4::kTcp;
  if (tcp && frame.Notes().flow != 0 && m_commons.settings.IsLinux()) TcpSocket::AnswerStray(host, frame);
}

}  // namespace weft
