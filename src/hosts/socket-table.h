#pragma once

#include <cstdint>

#include "engine/flat-table.h"
#include "fabric/wire/headers.h"

namespace weft {

/// How a host knows one end of a flow. An echo's identifier stands for the client's port, and 0 for the
/// server's.
struct SocketName {
  IpAddress remote;
  uint16_t localPort = 0;
  uint16_t remotePort = 0;

  uint64_t Key() const { return uint64_t{remote.bits} << 32 | uint64_t{remotePort} << 16 | localPort; }

  /// The socket that a TCP, UDP or echo packet is for.
  static SocketName Receiving(const Frame& frame) {
    const auto& ip = wire::At<wire::Ipv4>(frame, wire::kNetwork);
    if (ip.protocol == wire::Ipv4::kIcmp) {
      const auto& echo = wire::At<wire::Echo>(frame, wire::kTransport);
      if (echo.type == wire::Echo::kRequest) return {ip.source, 0, echo.identifier};
      return {ip.source, echo.identifier, 0};
    }
    const auto& ports = wire::At<wire::Ports>(frame, wire::kTransport);
    return {ip.source, ports.destination, ports.source};
  }

  /// The socket that it comes from.
  static SocketName Sending(const Frame& frame) {
    const SocketName far = Receiving(frame);
    return {wire::At<wire::Ipv4>(frame, wire::kNetwork).destination, far.remotePort, far.localPort};
  }
};

/// A host's sockets. Both stacks choose ports here, so a flow hashes to the same path under either.
template <class Socket>
class SocketTable {
 public:
  explicit SocketTable(IpAddress ip) : m_ip(ip) {}

  void Add(SocketName name, Socket* socket) { m_sockets[name.Key()] = socket; }
  void Remove(SocketName name) { m_sockets.Erase(name.Key()); }

  void FetchAhead(SocketName name) const { m_sockets.FetchAhead(name.Key()); }
  /// Null if there is none.
  Socket* Find(SocketName name) const {
    Socket* const* socket = m_sockets.Find(name.Key());
    return socket != nullptr ? *socket : nullptr;
  }

  /// `visit` must not add or remove any.
  template <class Visitor>
  void ForEach(Visitor visit) {
    m_sockets.ForEach([&](uint64_t /*key*/, Socket* socket) { visit(*socket); });
  }

  /// The next of RFC 6335's dynamic ports that this host does not have in use toward the server; or 0.
  uint16_t FreePort(IpAddress server, uint16_t serverPort) {
    return FreePort([=](uint16_t port) { return SocketName{server, port, serverPort}; });
  }

  /// The same for a socket that would be bound to `nameOf(port)`.
  template <class Namer>
  uint16_t FreePort(Namer nameOf) {
    for (unsigned tries = 0; tries < kDynamicPorts; ++tries) {
      const auto port = static_cast<uint16_t>(65536 - kDynamicPorts + m_tried++ % kDynamicPorts);
      if (!Find(nameOf(port))) return port;
    }
    return 0;
  }

  uint16_t FreePort(const SocketTable& server, uint16_t serverPort) {
    return FreePort(server.m_ip, serverPort);
  }

  static constexpr unsigned kDynamicPorts = 16384;

 private:
  FlatTable<Socket*> m_sockets;
  IpAddress m_ip;
  uint16_t m_tried = 0;
};

}  // namespace weft
