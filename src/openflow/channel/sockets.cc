#include "openflow/channel/sockets.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <cstring>
#include <system_error>

#include "openflow/v10/encoder.h"
#include "openflow/wire/codec.h"

namespace weft::of {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

Socket WithOption(int descriptor, int level, int option) {
  const int on = 1;
  if (descriptor >= 0) setsockopt(descriptor, level, option, &on, sizeof on);
  return Socket(descriptor);
}

const sockaddr* Raw(const ResolvedAddress& address) {
  return reinterpret_cast<const sockaddr*>(&address.storage);
}

/// Why the first bytes of a stream are not OpenFlow, or nothing. A hello may have any version.
std::string ForeignProtocol(const Octets& bytes) {
  constexpr uint8_t kLatestVersion = 6;
  constexpr size_t kMostShown = 24;
  if (bytes.size() < 2 || (bytes[0] != 0 && (bytes[0] <= kLatestVersion || bytes[1] == 0))) return "";
  // An alert or a handshake record.
  if ((bytes[0] == 0x15 || bytes[0] == 0x16) && bytes[1] == 3)
    return "it speaks TLS, and the switches use only plain TCP";
  const auto text = std::find_if(bytes.begin(), bytes.end(), [](uint8_t c) { return c < ' ' || c > '~'; });
  const std::string start(bytes.begin(), text);
  return "it does not speak OpenFlow" +
         (start.size() >= 4 ? "; it began with " + Quoted(start.substr(0, kMostShown)) : "");
}

}  // namespace

ResolvedAddress::ResolvedAddress(const SocketAddress& address) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found))
    throw std::runtime_error("cannot find the host " + Quoted(address.host) + ": " + gai_strerror(error));
  // Controllers listen on IPv4 unless told otherwise, and "localhost" has both kinds.
  const addrinfo* chosen = found;
  for (const addrinfo* each = found; each != nullptr && chosen->ai_family != AF_INET; each = each->ai_next) {
    if (each->ai_family == AF_INET) chosen = each;
  }
  length = chosen->ai_addrlen;
  std::memcpy(&storage, chosen->ai_addr, length);
  freeaddrinfo(found);
}

Socket::~Socket() {
  if (IsOpen()) close(m_descriptor);
}

Socket Socket::Listen(const SocketAddress& address) {
  const ResolvedAddress local(address);
  Socket made =
      WithOption(socket(local.storage.ss_family, SOCK_STREAM | kSocketFlags, 0), SOL_SOCKET, SO_REUSEADDR);
  if (!made.IsOpen() || bind(made.m_descriptor, Raw(local), local.length) != 0 ||
      listen(made.m_descriptor, 16) != 0) {
    const int error = errno;
    throw std::system_error(error, std::generic_category(),
                            "cannot listen on " + Codec<SocketAddress>::Write(address));
  }
  return made;
}

Socket Socket::Connect(const ResolvedAddress& address) {
  Socket made =
      WithOption(socket(address.storage.ss_family, SOCK_STREAM | kSocketFlags, 0), IPPROTO_TCP, TCP_NODELAY);
  if (!made.IsOpen())
    throw std::system_error(errno, std::generic_category(), "cannot open a socket for each switch");
  if (connect(made.m_descriptor, Raw(address), address.length) == 0 || errno == EINPROGRESS) return made;
  Socket failed;
  failed.m_error = errno;
  return failed;
}

int Socket::ConnectError() const {
  int error = m_error;
  socklen_t length = sizeof error;
  if (IsOpen()) getsockopt(m_descriptor, SOL_SOCKET, SO_ERROR, &error, &length);
  return error;
}

bool Socket::IsConnected() const {
  sockaddr_storage peer{};
  sockaddr_storage own{};
  socklen_t length = sizeof peer;
  if (getpeername(m_descriptor, reinterpret_cast<sockaddr*>(&peer), &length) != 0) return false;
  // A socket that keeps trying a free local port can be given that very port, and connect to itself.
  getsockname(m_descriptor, reinterpret_cast<sockaddr*>(&own), &length);
  return std::memcmp(&peer, &own, length) != 0;
}

Socket Socket::Accept() const {
  return WithOption(accept4(m_descriptor, nullptr, nullptr, kSocketFlags), IPPROTO_TCP, TCP_NODELAY);
}

pollfd MessageStream::Interest() const {
  return {m_socket.Descriptor(), static_cast<short>(m_out.empty() ? POLLIN : POLLIN | POLLOUT), 0};
}

void MessageStream::Write(const Message& message) {
  constexpr size_t kMostUnsent = 256 << 20;
  if (!m_fault.empty()) return;
  // An Interpreter has translated the switch's messages, which leaves the echoes and errors of the stream
  // itself.
  const bool untranslated =
      m_decoder.Version() == kVersion10 && message.spoken.empty() && message.As<Hello>() == nullptr;
  const Octets bytes = untranslated ? v10::Translate(message).messages.at(0) : Encode(message);
  m_out.insert(m_out.end(), bytes.begin(), bytes.end());
  Flush();
  if (m_out.size() > kMostUnsent) m_fault = "it stopped reading";
  const auto* error = message.As<Error>();
  if (error != nullptr && error->code == ErrorCode::Incompatible)
    m_fault = "it speaks neither OpenFlow 1.0 nor 1.3";
}

void MessageStream::Flush() {
  if (m_out.empty()) return;
  const ssize_t sent = send(m_socket.Descriptor(), &m_out[m_written], m_out.size() - m_written, MSG_NOSIGNAL);
  // Any failure but a full buffer shows on reading too.
  if (sent > 0) m_written += static_cast<size_t>(sent);
  if (m_written < m_out.size()) return;
  m_out.clear();
  m_written = 0;
}

void MessageStream::Pump(std::vector<Message>& received) {
  if (!m_fault.empty()) return;
  Flush();
  static std::array<uint8_t, 1 << 18> chunk;
  const ssize_t got = recv(m_socket.Descriptor(), chunk.data(), chunk.size(), 0);
  if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
    m_fault =
        m_in.empty() ? "it closed the connection" : "it closed the connection in the middle of a message";
  if (got <= 0) return;
  m_in.insert(m_in.end(), chunk.begin(), chunk.begin() + got);
  if (!HasHeard()) m_fault = ForeignProtocol(m_in);
  if (!m_fault.empty()) return;
  size_t at = 0;
  while (m_in.size() - at >= kHeaderLength) {
    const size_t length = size_t{m_in[at + 2]} << 8 | m_in[at + 3];
    if (length < kHeaderLength) {
      Write(ErrorFor(m_decoder.Read(&m_in[at], kHeaderLength), ErrorCode::BadLength));
      m_fault = "it sent a message shorter than its own header";
      return;
    }
    if (m_in.size() - at < length) break;
    received.push_back(m_decoder.Read(&m_in[at], length));
    at += length;
  }
  m_in.erase(m_in.begin(), m_in.begin() + static_cast<ptrdiff_t>(at));
}

}  // namespace weft::of
