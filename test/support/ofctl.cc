#include "support/ofctl.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace weft::test {
namespace {

// Types of message. ovs-ofctl asks for two kinds of parts: the ports, and the tables.
enum : uint8_t {
  kHelloType = 0,
  kFlowModType = 14,
  kGroupModType = 15,
  kPartsType = 18,
  kBarrierType = 20,
  kMeterModType = 29
};
constexpr uint8_t kPortsPart = 13;

void SendMessage(int peer, of::Octets message) {
  message[2] = static_cast<uint8_t>(message.size() >> 8);
  message[3] = static_cast<uint8_t>(message.size());
  send(peer, message.data(), message.size(), MSG_NOSIGNAL);
}

bool ReceiveRest(int peer, of::Octets& message, size_t length) {
  const size_t held = message.size();
  if (length <= held) return true;
  message.resize(length);
  return recv(peer, &message[held], length - held, MSG_WAITALL) == static_cast<ssize_t>(length - held);
}

void AppendPorts(of::Octets& reply) {
  for (uint8_t number = 1; number <= Ofctl::kPorts; ++number) {
    const size_t start = reply.size();
    reply.resize(start + 64);
    reply[start + 3] = number;
    const std::string name = "s1-eth" + std::to_string(number);
    std::copy(name.begin(), name.end(), &reply[start + 16]);
  }
}

/// One table with no name, and with each of the eight properties that it must have empty.
void AppendTable(of::Octets& reply) {
  reply.insert(reply.end(), {0, 128});
  reply.resize(reply.size() + 62);
  for (uint8_t property = 0; property < 16; property += 2)
    reply.insert(reply.end(), {0, property, 0, 4, 0, 0, 0, 0});
}

}  // namespace

Ofctl::Ofctl() : m_listener(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  (m_folder / "s1").copy(address.sun_path, sizeof address.sun_path - 1);
  if (bind(m_listener, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 ||
      listen(m_listener, 4) != 0)
    throw std::runtime_error("cannot listen in " + m_folder.Path());
  m_server = std::thread([this] { Serve(); });
}

Ofctl::~Ofctl() {
  m_stopping = true;
  m_server.join();
  close(m_listener);
}

std::optional<of::Octets> Ofctl::Send(const std::string& kind, const std::string& rule) {
  const bool meter = kind == "meter";
  // Names cost two more connections.
  const Finished done = Execute({"ovs-ofctl", "-O", "OpenFlow13", "--timeout=30",
                                 rule.find("-eth") != std::string::npos ? "--names" : "--no-names", "--",
                                 meter ? "add-meter" : "add-" + kind + "s", "unix:" + m_folder / "s1",
                                 meter ? rule : m_folder.Write("rule", rule + "\n")});
  const std::lock_guard lock(m_mutex);
  const std::optional<of::Octets> received = std::exchange(m_received, {});
  return done.status == 0 ? received : std::nullopt;
}

void Ofctl::Serve() {
  std::vector<pollfd> sockets{{m_listener, POLLIN, 0}};
  while (!m_stopping) {
    if (poll(sockets.data(), sockets.size(), 50) <= 0) continue;
    for (size_t i = sockets.size() - 1; i > 0; --i) {
      if (sockets[i].revents == 0 || Answer(sockets[i].fd)) continue;
      close(sockets[i].fd);
      sockets.erase(sockets.begin() + static_cast<ptrdiff_t>(i));
    }
    if (sockets[0].revents == 0) continue;
    sockets.push_back({accept4(m_listener, nullptr, nullptr, SOCK_CLOEXEC), POLLIN, 0});
    SendMessage(sockets.back().fd, {4, kHelloType, 0, 0, 0, 0, 0, 0});
  }
  for (size_t i = 1; i < sockets.size(); ++i) close(sockets[i].fd);
}

bool Ofctl::Answer(int peer) {
  of::Octets message;
  if (!ReceiveRest(peer, message, 8) || !ReceiveRest(peer, message, message[2] << 8 | message[3]))
    return false;
  const uint8_t type = message[1];
  if (type == kFlowModType || type == kGroupModType || type == kMeterModType) {
    std::fill_n(&message[4], 4, 0);
    const std::lock_guard lock(m_mutex);
    m_received = message;
  } else if (type == kBarrierType || type == kPartsType) {
    ++message[1];
    message.resize(type == kPartsType ? 16 : 8);
    if (type == kPartsType && message[9] == kPortsPart) AppendPorts(message);
    if (type == kPartsType && message[9] != kPortsPart) AppendTable(message);
    SendMessage(peer, message);
  }
  return true;
}

std::string OfctlPrint(const of::Octets& messages) {
  const TempFolder folder;
  const Finished done = Execute({"ovs-ofctl", "-vconsole:warn", "ofp-parse",
                                 folder.Write("messages", {messages.begin(), messages.end()})});
  return done.out + done.err;
}

}  // namespace weft::test
