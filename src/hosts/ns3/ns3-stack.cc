#include "hosts/ns3/ns3-stack.h"

#include <ns3/flow-id-tag.h>
#include <ns3/icmpv4.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-static-routing-helper.h>
#include <ns3/rng-seed-manager.h>

#include <deque>
#include <map>

#include "hosts/measure/echo-meter.h"
#include "hosts/ns3/ns3-attributes.h"
#include "hosts/ns3/ns3-host.h"

namespace weft {
namespace {

using SocketPtr = ns3::Ptr<ns3::Socket>;

struct Ns3Ends : FlowEnds<Ns3Host> {
  SocketPtr socket;  ///< the client's

  ns3::InetSocketAddress ServerAddress() const { return {ns3::Ipv4Address(server.Ip().bits), serverPort}; }
};

/// One end of a TCP connection. It feeds the socket's buffer as that empties. ns-3's TCP cannot be told to
/// wait, so a port pushes back here: what is unsent and what waits at the port stay within `small_queue`.
class StreamEnd final : public Ns3Host::End {
 public:
  StreamEnd(const Ns3Ends& ends, Side side, const HostSettings& settings, Duration& progress)
      : End(side == Side::Client ? ends.client : ends.server, ends.NameAt(side), ends.flow, side,
            ends.listener),
        m_mss(settings.mss->count),
        m_mostWaiting(settings.PushesBack() ? settings.smallQueue : 0),
        m_progress(progress),
        m_closer(side == Side::Client ? &ends.listener : nullptr) {}

  ~StreamEnd() override {
    if (!m_socket) return;
    m_socket->SetConnectCallback({}, {});
    m_socket->SetCloseCallbacks({}, {});
    m_socket->SetSendCallback({});
    m_socket->SetRecvCallback({});
  }

  void Connect(const SocketPtr& socket, const ns3::Address& server) {
    m_socket = socket;
    socket->SetConnectCallback(ns3::MakeCallback(&StreamEnd::OnConnected, this), {});
    socket->Connect(server);
  }

  void Accepted(const SocketPtr& socket) override {
    if (!m_socket) OnConnected(socket);
  }

  bool HasConnection() const override { return static_cast<bool>(m_socket); }

  void Write(uint64_t bytes) {
    m_unwritten = bytes == kEndless ? kEndless : m_unwritten + bytes;
    Feed();
  }

  uint64_t Close() {
    if (m_unwritten == kEndless) m_unwritten = 0;
    m_closing = true;
    Feed();
    return m_written + m_unwritten;
  }

 private:
  void OnConnected(SocketPtr socket) {
    m_socket = socket;
    m_open = true;
    m_progress = Now();
    socket->SetRecvCallback(ns3::MakeCallback(&StreamEnd::OnReadable, this));
    socket->SetSendCallback(ns3::MakeCallback(&StreamEnd::OnWritable, this));
    socket->SetCloseCallbacks(ns3::MakeCallback(&StreamEnd::OnClosed, this), {});
    Feed();
  }

  /// In whole segments, since ns-3 copies the payload of a segment that spans two writes.
  void Feed() {
    if (!m_open) return;
    const uint64_t room = std::min<uint64_t>(m_socket->GetTxAvailable(), RoomAtPort());
    const uint64_t bytes = m_unwritten <= room ? m_unwritten : room / m_mss * m_mss;
    if (bytes > 0 && m_socket->Send(ns3::Create<ns3::Packet>(static_cast<uint32_t>(bytes))) >= 0) {
      m_written += bytes;
      if (m_unwritten != kEndless) m_unwritten -= bytes;
    }
    if (m_closing && m_unwritten == 0) {
      m_open = false;
      m_socket->Close();
    }
  }

  uint64_t RoomAtPort() {
    if (m_mostWaiting == 0 || m_unwritten == 0) return kEndless - 1;
    const size_t waiting = m_out.Waiting();
    if (waiting > 0) m_refill.SetNoLaterThan(m_out.RoomAt(std::min(waiting, m_mostWaiting)));
    const uint64_t held = waiting * m_mss + m_written - m_watch.Sent();
    return m_mostWaiting * m_mss - std::min(held, m_mostWaiting * m_mss);
  }

  /// The socket is in the middle of sending, and cannot be written to yet.
  void OnSegment() override {
    if (m_mostWaiting > 0 && m_unwritten > 0 && !m_refill.IsSet()) m_refill.Set(Now() + Duration(1));
  }

  void OnWritable(SocketPtr /*socket*/, uint32_t /*room*/) { Feed(); }

  void OnReadable(SocketPtr socket) {
    // A segment at a time, since ns-3 copies the payload to join two.
    uint64_t bytes = 0;
    while (socket->GetRxAvailable() > 0) bytes += socket->Recv(static_cast<uint32_t>(m_mss), 0)->GetSize();
    if (bytes == 0) return;
    m_progress = Now();
    Received(bytes);
  }

  /// ns-3 tells the server when the client's FIN has come, and the client when the server's has.
  void OnClosed(SocketPtr /*socket*/) {
    if (m_closer != nullptr) {
      m_closer->OnClosed();
    } else {
      Close();
    }
  }

  SocketPtr m_socket;
  uint64_t m_mss;
  size_t m_mostWaiting;  ///< 0 if the port does not push back
  Duration& m_progress;
  Conversation::Listener* m_closer;
  uint64_t m_unwritten = 0;
  uint64_t m_written = 0;
  bool m_open = false;
  bool m_closing = false;
  Alarm m_refill = Alarm::For<&StreamEnd::Feed>(this);
};

class Ns3TcpConversation final : public Conversation {
 public:
  Ns3TcpConversation(const Ns3Ends& ends, const HostSettings& settings)
      : m_client(ends, Side::Client, settings, m_progress),
        m_server(ends, Side::Server, settings, m_progress),
        m_listener(ends.listener),
        m_patience(settings.giveUp) {
    m_client.Connect(ends.socket, ends.ServerAddress());
    Check();
  }

  void Send(Side from, uint64_t bytes) override { (from == Side::Client ? m_client : m_server).Write(bytes); }
  uint64_t Close() override { return m_client.Close(); }

 private:
  /// ns-3 gives up after a number of tries, and the scenario after a time.
  void Check() {
    if (Now() < m_progress + m_patience) {
      m_check.Set(m_progress + m_patience);
    } else {
      m_listener.OnClosed();
    }
  }

  Duration m_progress = Now();
  StreamEnd m_client;
  StreamEnd m_server;
  Listener& m_listener;
  Duration m_patience;
  Alarm m_check = Alarm::For<&Ns3TcpConversation::Check>(this);
};

/// The client's end of a flow of datagrams, which times any echoes.
class DatagramEnd final : public Ns3Host::End {
 public:
  DatagramEnd(const Ns3Ends& ends, FlowRecord& record)
      : End(ends.client, ends.NameAt(Side::Client), ends.flow, Side::Client, ends.listener),
        m_echoes(record) {}

  Duration BlockedUntil() const { return m_out.BlockedUntil(); }
  uint16_t NextEcho() { return m_echoes.Next(); }
  void Answered(uint16_t sequence) override { m_echoes.Answered(sequence); }

 private:
  EchoMeter m_echoes;
};

/// UDP datagrams or echo requests.
class DatagramConversation final : public Conversation {
 public:
  DatagramConversation(const Ns3Ends& ends, FlowRecord& record)
      : m_ends(ends),
        m_client(ends, record),
        m_server(ends.server, ends.NameAt(Side::Server), ends.flow, Side::Server, ends.listener) {}
  ~DatagramConversation() override {
    if (!IsEcho()) m_ends.socket->Close();
  }

  void Send(Side /*from*/, uint64_t bytes) override {
    const auto packet = ns3::Create<ns3::Packet>(static_cast<uint32_t>(bytes));
    if (IsEcho()) {
      ns3::Icmpv4Echo echo;
      echo.SetIdentifier(m_ends.clientPort);
      echo.SetSequenceNumber(m_client.NextEcho());
      packet->AddHeader(echo);
      ns3::Icmpv4Header header;
      header.SetType(ns3::Icmpv4Header::ICMPV4_ECHO);
      packet->AddHeader(header);
    }
    packet->AddPacketTag(ns3::FlowIdTag(m_ends.flow));
    m_ends.socket->SendTo(packet, 0, m_ends.ServerAddress());
  }

  Duration BlockedUntil() const override { return IsEcho() ? 0s : m_client.BlockedUntil(); }

 private:
  bool IsEcho() const { return m_ends.serverPort == 0; }

  Ns3Ends m_ends;
  DatagramEnd m_client;
  Ns3Host::End m_server;
};

/// A socket can outlive the stack, so the two share this.
struct TracedWindow : ns3::SimpleRefCount<TracedWindow> {
  void Note(uint32_t /*before*/, uint32_t now) { bytes = now; }

  uint32_t bytes = 0;
};

class Ns3Stack final : public HostStack {
 public:
  Ns3Stack(const std::vector<HostInterface>& hosts, const HostSettings& settings, FlowLog& log, uint64_t seed)
      : m_settings(settings), m_log(log), m_defaults(settings) {
    ns3::RngSeedManager::SetRun(seed);
    ns3::NodeContainer nodes;
    for (const HostInterface& host : hosts) nodes.Add(host.port->GetNode());
    ns3::InternetStackHelper helper;
    helper.SetIpv6StackInstall(false);
    helper.SetRoutingHelper(ns3::Ipv4StaticRoutingHelper());
    helper.Install(nodes);
    helper.AssignStreams(nodes, 0);
    for (const HostInterface& host : hosts)
      m_hosts.emplace_back(host, settings.arp == HostSettings::Arp::Static, log, settings,
                           Random(seed, "jitter", m_hosts.size()));
  }

  std::unique_ptr<Conversation> Open(FlowId id, Conversation::Listener& listener) override {
    const Flow& flow = m_log.FlowOf(id);
    const FlowProfile& profile = m_log.GetWorkload().ProfileOf(flow);
    Ns3Ends ends{{id, m_hosts[flow.source], m_hosts[flow.destination], 0, profile.ServerPort(), listener},
                 nullptr};
    ends.client.Meet(ends.server);
    ends.server.Meet(ends.client);
    ends.server.Serve(profile.kind, ends.serverPort, profile.tcp);
    ends.socket =
        ends.client.NewClient(profile.kind, ends.server, ends.serverPort, ends.clientPort, profile.tcp);
    if (!ends.socket) return nullptr;
    if (!IsStream(profile.kind)) return std::make_unique<DatagramConversation>(ends, m_log[id]);
    if (const auto followed = m_windows.find(id); followed != m_windows.end()) {
      ends.socket->TraceConnectWithoutContext("CongestionWindow",
                                              ns3::MakeCallback(&TracedWindow::Note, followed->second));
    }
    return std::make_unique<Ns3TcpConversation>(ends, m_settings);
  }

  void Crash(uint32_t host) override { m_hosts[host].Crash(); }
  void Follow(FlowId id) override { m_windows[id] = ns3::Create<TracedWindow>(); }
  SenderState SenderOf(FlowId id) override { return {m_windows.at(id)->bytes}; }

 private:
  const HostSettings& m_settings;
  FlowLog& m_log;
  Ns3Defaults m_defaults;
  std::deque<Ns3Host> m_hosts;
  std::map<FlowId, ns3::Ptr<TracedWindow>> m_windows;
};

}  // namespace

std::unique_ptr<HostStack> MakeNs3Stack(const std::vector<HostInterface>& hosts, const HostSettings& settings,
                                        FlowLog& log, uint64_t seed) {
  return std::make_unique<Ns3Stack>(hosts, settings, log, seed);
}

}  // namespace weft
