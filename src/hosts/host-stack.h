#pragma once

#include <cstdint>
#include <memory>

#include "fabric/address.h"
#include "fabric/frame.h"
#include "hosts/socket-table.h"

namespace weft {

class Port;

/// A host as a stack sees it. Traffic numbers hosts by their place in a list of these.
struct HostInterface {
  Port* port;
  IpAddress ip;
};

/// The client is a flow's source, and the server its destination.
enum class Side : uint8_t { Client, Server };

/// What the application of one flow holds of its transport. Destroying it closes the ends at once, but a
/// light host's TCP end that outlives Listener::OnClosed is left to find out for itself.
class Conversation {
 public:
  /// The application. It may call the conversation from these, but must not destroy it there.
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Payload has arrived: the next bytes of a stream, a datagram, or at the client the reply to an echo.
    virtual void OnReceived(Side at, uint64_t bytes) = 0;
    /// A connection has closed at both ends, or has given up.
    virtual void OnClosed() = 0;
    /// The flow can never complete, but its sender does not know that yet. OnClosed is still to come.
    virtual void OnBroken() {}
    /// Asks for the memory that OnReceived will use.
    virtual void FetchAhead() const {}
  };

  virtual ~Conversation() = default;
  /// Appends to a TCP stream or posts an RDMA message (kEndless: until Close), or sends one datagram or echo
  /// request.
  virtual void Send(Side from, uint64_t bytes) = 0;
  /// Ends the client's stream, and returns its length. The server closes in turn.
  virtual uint64_t Close() { return 0; }
  /// Whether neither end of a connection can give up before the moment. If in doubt, false.
  virtual bool HoldsUntil(Duration /*moment*/) const { return false; }
  /// Whether either end has payload that it has never sent. If in doubt, false.
  virtual bool HasUnsent() const { return false; }
  /// If the next datagram must wait, as on a blocking socket, when to ask again. Otherwise 0.
  virtual Duration BlockedUntil() const { return 0s; }
};

/// What holds back the TCP or RDMA sender at a flow's source. Each is 0 if there is no such limit, or no
/// sender.
struct SenderState {
  uint64_t window = 0;       ///< the congestion window, in bytes
  double bitsPerSecond = 0;  ///< of payload, that it paces at
};

/// The protocols of all the hosts of a network. Applications see nothing else of them, so that every stack
/// gets the same traffic and the same measurements.
class HostStack {
 public:
  virtual ~HostStack() = default;
  /// Opens the client's end of a flow, and for TCP begins the handshake. Null if the source has no port left.
  virtual std::unique_ptr<Conversation> Open(FlowId id, Conversation::Listener& listener) = 0;
  /// The host loses its connections and its ARP cache, and sends no word of that.
  virtual void Crash(uint32_t /*host*/) {}
  /// SenderOf will be asked about this flow, which is not yet open.
  virtual void Follow(FlowId /*id*/) {}
  virtual SenderState SenderOf(FlowId /*id*/) { return {}; }
};

/// The two ends of a flow, on hosts of one stack.
template <class Host>
struct FlowEnds {
  FlowId flow;
  Host& client;
  Host& server;
  uint16_t clientPort;
  uint16_t serverPort;
  Conversation::Listener& listener;

  SocketName NameAt(Side side) const {
    return side == Side::Client ? SocketName{server.Ip(), clientPort, serverPort}
                                : SocketName{client.Ip(), serverPort, clientPort};
  }
};

}  // namespace weft
