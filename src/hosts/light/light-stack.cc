#include "hosts/light/light-stack.h"

#include "hosts/tcp/tcp-socket.h"

namespace weft {
namespace {

using Ends = FlowEnds<LightHost>;

size_t DatagramPayload(const Frame& frame) {
  return wire::At<wire::Ipv4>(frame, wire::kNetwork).totalLength - sizeof(wire::Ipv4) - sizeof(wire::Udp);
}

class TcpConversation final : public Conversation, TcpSocket::Owner {
 public:
  explicit TcpConversation(const Ends& ends)
      : m_client(ends.client, {ends.flow, Side::Client, ends.NameAt(Side::Client)}, ends.listener, *this),
        m_server(ends.server, {ends.flow, Side::Server, ends.NameAt(Side::Server)}, ends.listener, *this),
        m_listener(ends.listener) {
    m_client.Connect();
  }

  void Send(Side from, uint64_t bytes) override { (from == Side::Client ? m_client : m_server).Write(bytes); }
  uint64_t Close() override { return m_client.Close(); }

 private:
  void OnFinished(bool gaveUp) override {
    if (gaveUp || ++m_finished == 2) m_listener.OnClosed();
  }

  TcpSocket m_client;
  TcpSocket m_server;
  Listener& m_listener;
  int m_finished = 0;
};

/// Its socket is the server's; the client only sends.
class UdpConversation final : public Conversation, LightHost::Socket {
 public:
  explicit UdpConversation(const Ends& ends)
      : Socket(ends.server, ends.NameAt(Side::Server)),
        m_ends(ends),
        m_to(ends.client.Reach(ends.server.Ip())) {}

  void Send(Side /*from*/, uint64_t bytes) override {
    LightHost& client = m_ends.client;
    FramePtr frame = client.NewPacket(m_to, wire::Ipv4::kUdp, sizeof(wire::Udp), bytes);
    auto& udp = wire::At<wire::Udp>(*frame, wire::kTransport);
    udp.ports.source = m_ends.clientPort;
    udp.ports.destination = m_ends.serverPort;
    udp.length = static_cast<uint16_t>(sizeof udp + bytes);
    const uint16_t sum =
        wire::Checksum(&udp, sizeof udp, client.PseudoHeaderSum(m_to, wire::Ipv4::kUdp, udp.length));
    udp.checksum = sum == 0 ? 0xffff : sum;  // RFC 768: zero means none
    client.Log().Annotate(*frame, m_ends.flow, true, true);
    client.Send(std::move(frame), m_to);
  }

 private:
  void Receive(const Frame& frame) override {
    m_ends.listener.OnReceived(Side::Server, DatagramPayload(frame));
  }

  Ends m_ends;
  LightHost::Remote m_to;
};

/// Its socket is the client's; any host answers.
class EchoConversation final : public Conversation, LightHost::Socket {
 public:
  explicit EchoConversation(const Ends& ends)
      : Socket(ends.client, ends.NameAt(Side::Client)), m_flow(ends.flow), m_listener(ends.listener) {}

  void Send(Side /*from*/, uint64_t bytes) override {
    FramePtr frame = Host().NewEcho(Peer(), wire::Echo::kRequest, LocalPort(), ++m_sequence, bytes);
    Host().Log().Annotate(*frame, m_flow, true, true);
    Host().Send(std::move(frame), Peer());
  }

 private:
  void Receive(const Frame& frame) override {
    if (Peer().entry != nullptr) Peer().entry->Confirm();
    m_listener.OnReceived(Side::Client, DatagramPayload(frame));
  }

  FlowId m_flow;
  Listener& m_listener;
  uint16_t m_sequence = 0;
};

}  // namespace

LightStack::LightStack(const std::vector<HostInterface>& hosts, const HostSettings& settings, FlowLog& log,
                       uint64_t seed)
    : m_commons{settings, log, {}} {
  for (const HostInterface& host : hosts) {
    m_hosts.emplace_back(*host.port, host.ip, m_commons, Random(seed, "arp", m_hosts.size()));
    if (settings.arp == HostSettings::Arp::Static) m_commons.staticArp[host.ip.bits] = host.port->Mac();
  }
}

std::unique_ptr<Conversation> LightStack::Open(FlowId id, Conversation::Listener& listener) {
  const Flow& flow = m_commons.log.FlowOf(id);
  const FlowProfile& profile = m_commons.log.GetWorkload().ProfileOf(flow);
  LightHost& client = m_hosts[flow.source];
  LightHost& server = m_hosts[flow.destination];
  const uint16_t serverPort = profile.ServerPort();
  const Ends ends{id, client, server, client.FreePort(server, serverPort), serverPort, listener};
  if (ends.clientPort == 0) return nullptr;
  if (profile.kind == FlowKind::Udp) return std::make_unique<UdpConversation>(ends);
  if (profile.kind == FlowKind::Ping) return std::make_unique<EchoConversation>(ends);
  return std::make_unique<TcpConversation>(ends);
}

}  // namespace weft
