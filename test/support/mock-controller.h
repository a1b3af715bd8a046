#pragma once

// Controllers on loopback that a test scripts itself.

#include <netinet/in.h>

#include <atomic>
#include <functional>
#include <list>
#include <map>
#include <thread>

#include "openflow/channel/sockets.h"
#include "openflow/wire/codec.h"

namespace weft::test {

inline int PortOf(const of::Socket& socket) {
  sockaddr_in address{};
  socklen_t length = sizeof address;
  getsockname(socket.Descriptor(), reinterpret_cast<sockaddr*>(&address), &length);
  return ntohs(address.sin_port);
}

inline of::Socket ListenAnywhere() { return of::Socket::Listen({"127.0.0.1", 0}); }
inline std::string FreePort() { return std::to_string(PortOf(ListenAnywhere())); }

/// The command that runs os-ken on a port of loopback. An application of test/apps may heed `slow`.
inline std::vector<std::string> OsKen(const std::string& port, const std::vector<std::string>& more,
                                      const std::string& slow = "0") {
  std::vector<std::string> words{"env",
                                 "SLOW=" + slow,
                                 "PYTHONDONTWRITEBYTECODE=1",
                                 "osken-manager",
                                 "--ofp-listen-host",
                                 "127.0.0.1",
                                 "--ofp-tcp-listen-port",
                                 port};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

/// Takes calls on a thread of its own, for as long as it lives.
class MockServer {
 public:
  struct Caller {
    void Write(const of::Octets& bytes) const {
      send(socket.Descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    }
    void Send(const of::Message& message) const { Write(of::Encode(message)); }
    void HangUp() const { shutdown(socket.Descriptor(), SHUT_WR); }

    of::Socket socket;
    of::Octets unread = {};
    uint64_t datapathId = 0;
  };
  using OnCall = std::function<void(Caller&)>;
  using OnMessage = std::function<void(Caller&, const of::Message&)>;

  explicit MockServer(OnCall onCall, OnMessage onMessage = {})
      : m_onCall(std::move(onCall)), m_onMessage(std::move(onMessage)) {}
  ~MockServer() { Stop(); }

  /// After this, what the script has noted may be read.
  void Stop() {
    m_stopped = true;
    if (m_thread.joinable()) m_thread.join();
  }
  /// For --set.
  std::string Connect() const {
    return "controller.connect=tcp:127.0.0.1:" + std::to_string(PortOf(m_listener));
  }

 private:
  void Serve() {
    while (!m_stopped) {
      std::vector<pollfd> sockets{{m_listener.Descriptor(), POLLIN, 0}};
      for (const Caller& caller : m_callers) sockets.push_back({caller.socket.Descriptor(), POLLIN, 0});
      poll(sockets.data(), sockets.size(), 10);
      if (of::Socket socket = m_listener.Accept(); socket.IsOpen())
        m_onCall(m_callers.emplace_back(Caller{std::move(socket)}));
      for (Caller& caller : m_callers) Read(caller);
    }
  }

  void Read(Caller& caller) const {
    std::array<uint8_t, 4096> chunk{};
    const ssize_t got = recv(caller.socket.Descriptor(), chunk.data(), chunk.size(), 0);
    if (got == 0) caller.socket = {};
    of::Octets& bytes = caller.unread;
    bytes.insert(bytes.end(), chunk.begin(), chunk.begin() + std::max<ssize_t>(got, 0));
    while (m_onMessage && bytes.size() >= of::kHeaderLength) {
      const size_t length = size_t{bytes[2]} << 8 | bytes[3];
      if (bytes.size() < length) return;
      m_onMessage(caller, of::Decode(bytes.data(), length));
      bytes.erase(bytes.begin(), bytes.begin() + static_cast<ptrdiff_t>(length));
    }
  }

  OnCall m_onCall;
  OnMessage m_onMessage;
  of::Socket m_listener = ListenAnywhere();
  std::list<Caller> m_callers;
  std::atomic<bool> m_stopped{false};
  std::thread m_thread{[this] { Serve(); }};
};

/// Does the handshake, answers echoes, and gives each switch `setup`. It passes on the packet-ins.
class MockController {
 public:
  using OnPacketIn = std::function<void(MockController&, uint64_t datapathId, const of::PacketIn&)>;

  explicit MockController(std::vector<of::Message> setup, OnPacketIn onPacketIn = {})
      : m_setup(std::move(setup)), m_onPacketIn(std::move(onPacketIn)) {}

  /// Only for the script, which runs on the server's thread.
  void Send(uint64_t datapathId, const of::Message& message) { switches.at(datapathId)->Send(message); }

  /// Settings for a run in lock-step, and then `more`.
  std::vector<std::string> With(std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {m_server.Connect(), "forwarding.scheme=openflow", "controller.clock=lock-step",
                               "controller.quiet_time=0s", "controller.patience=2min"});
    return more;
  }
  void Stop() { m_server.Stop(); }

  std::map<uint64_t, MockServer::Caller*> switches;  ///< by datapath id

 private:
  void Hear(MockServer::Caller& caller, const of::Message& message) {
    if (message.As<of::Hello>() != nullptr) caller.Send(of::FeaturesRequest{});
    if (message.As<of::EchoRequest>() != nullptr) caller.Send({of::EchoReply{}, message.xid});
    if (const auto* features = message.As<of::FeaturesReply>()) {
      switches[caller.datapathId = features->datapathId] = &caller;
      for (const of::Message& each : m_setup) caller.Send(each);
    }
    const auto* in = message.As<of::PacketIn>();
    if (in != nullptr && m_onPacketIn) m_onPacketIn(*this, caller.datapathId, *in);
  }

  std::vector<of::Message> m_setup;
  OnPacketIn m_onPacketIn;
  MockServer m_server{
      [](MockServer::Caller& caller) { caller.Send(of::Hello{}); },
      [this](MockServer::Caller& caller, const of::Message& message) { Hear(caller, message); }};
};

}  // namespace weft::test
