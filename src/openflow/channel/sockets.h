#pragma once

// TCP sockets that never block, and carry OpenFlow messages.

#include <poll.h>
#include <sys/socket.h>

#include <optional>
#include <utility>

#include "openflow/settings.h"
#include "openflow/v10/decoder.h"

namespace weft::of {

/// An address that has been looked up.
struct ResolvedAddress {
  /// Throws std::runtime_error.
  explicit ResolvedAddress(const SocketAddress& address);

  sockaddr_storage storage{};
  socklen_t length = 0;
};

class Socket {
 public:
  Socket() = default;
  explicit Socket(int descriptor) : m_descriptor(descriptor) {}
  Socket(Socket&& other) noexcept
      : m_descriptor(std::exchange(other.m_descriptor, -1)), m_error(other.m_error) {}
  Socket& operator=(Socket&& other) noexcept {
    std::swap(m_descriptor, other.m_descriptor);
    m_error = other.m_error;
    return *this;
  }
  ~Socket();

  /// Throws std::system_error.
  static Socket Listen(const SocketAddress& address);
  /// Begins to connect. The socket becomes writable when that has succeeded or failed.
  static Socket Connect(const ResolvedAddress& address);
  bool IsConnected() const;
  /// The errno of an attempt to connect that has failed, or 0.
  int ConnectError() const;
  /// One that is not open if nobody is waiting.
  Socket Accept() const;

  bool IsOpen() const { return m_descriptor >= 0; }
  int Descriptor() const { return m_descriptor; }

 private:
  int m_descriptor = -1;
  int m_error = 0;  ///< of an attempt that failed at once
};

/// Messages over a socket. It breaks if the peer closes it, stops reading, speaks another version or
/// protocol, or gives a length after which the next message cannot be found.
class MessageStream {
 public:
  explicit MessageStream(Socket socket) : m_socket(std::move(socket)) {}

  void Write(const Message& message);
  /// Writes what is left over, and appends the whole messages that have come.
  void Pump(std::vector<Message>& received);
  pollfd Interest() const;

  /// Whether a whole message has come, which settles the version.
  bool HasHeard() const { return m_decoder.Version().has_value(); }
  /// Whether only a part of the latest message has come.
  bool IsWithinMessage() const { return !m_in.empty(); }
  /// Why it is broken, or nothing.
  const std::string& Fault() const { return m_fault; }

 private:
  void Flush();

  Socket m_socket;
  Octets m_in;
  Octets m_out;
  size_t m_written = 0;
  v10::Decoder m_decoder;
  std::string m_fault;
};

}  // namespace weft::of
