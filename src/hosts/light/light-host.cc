#include "hosts/light/light-host.h"

namespace weft {

LightHost::Socket::Socket(LightHost& host, SocketName name, Priority priority)
    : m_host(host),
      m_remote(host.Reach(name.remote, priority)),
      m_localPort(name.localPort),
      m_remotePort(name.remotePort) {
  host.m_sockets.Add(name, this);
}

LightHost::Socket::~Socket() { m_host.m_sockets.Remove({m_remote.ip, m_localPort, m_remotePort}); }

LightHost::LightHost(Port& port, IpAddress ip, const Commons& commons, Random random, Random jitter)
    : m_port(&port),
      m_mac(port.Mac()),
      m_ip(ip),
      m_timeToLive(static_cast<uint8_t>(commons.settings.ttl)),
      m_commons(commons),
      m_sockets(ip),
      m_out(port, commons.settings, jitter),
      m_arp(port, ip, commons.settings, random, &commons.log) {
  port.SetOwner(this, 1);
}

LightHost::~LightHost() { m_port->SetOwner(nullptr, 1); }

LightHost::Remote LightHost::Reach(IpAddress ip, Priority priority) {
  if (const MacAddress* mac = m_commons.staticArp.Find(ip.bits)) return {ip, *mac, nullptr, priority};
  return {ip, {}, &m_arp.For(ip), priority};
}

FramePtr LightHost::NewEcho(const Remote& to, uint8_t type, uint16_t identifier, uint16_t sequence,
                            size_t payload) {
  FramePtr frame = NewPacket(to, wire::Ipv4::kIcmp, sizeof(wire::Echo), payload);
  auto& echo = wire::At<wire::Echo>(*frame, wire::kTransport);
  echo.type = type;
  echo.identifier = identifier;
  echo.sequence = sequence;
  echo.checksum = wire::Checksum(&echo, sizeof echo);
  return frame;
}

void LightHost::Arrive(FramePtr&& frame, PortNumber /*in*/) {
  const wire::Ethernet& ethernet = wire::EthernetOf(*frame);
  const MacAddress destination = ethernet.destination;
  if (destination != m_mac && !destination.IsGroup()) return Drop(std::move(frame), DropReason::WrongHost);
  if (ethernet.type == wire::Ethernet::kIpv4) {
    if (wire::At<wire::Ipv4>(*frame, wire::kNetwork).destination.Get() != m_ip ||
        !wire::IsPlainIpv4(*frame)) {
      return Drop(std::move(frame), DropReason::WrongHost);
    }
    ReceivePacket(*frame);
  } else if (ethernet.type == wire::Ethernet::kArp) {
    m_arp.Receive(wire::At<wire::Arp>(*frame, wire::kNetwork));
  }
  Deliver(std::move(frame));
}

Forecast LightHost::Foresee(const Frame& frame, PortNumber /*in*/, unsigned step) const {
  const FrameNotes& notes = frame.Notes();
  if (notes.flow == 0) {
    if (step == 0) Prefetch(&m_arp, sizeof m_arp);
    if (step == 1) m_arp.FetchAhead(wire::At<wire::Arp>(frame, wire::kNetwork));
    return {nullptr, step == 0};
  }
  if (step == 0) {
    Prefetch(this, reinterpret_cast<const char*>(&m_arp) - reinterpret_cast<const char*>(this));
    Prefetch(&frame, sizeof frame);
    m_sockets.FetchAhead(SocketName::Receiving(frame));
    const FlowRecord& record = Log()[notes.flow];
    Prefetch(notes.serial % 2 == 0 ? &record.bySource : &record.byDestination, 1);
    if (notes.data) Prefetch(&record, 1);
    // Most such frames are answered at once.
    return {&m_port, true};
  }
  const Socket* socket = m_sockets.Find(SocketName::Receiving(frame));
  if (socket == nullptr) return {};
  if (step == 1) {
    constexpr size_t kBefore = 64;  // what holds the socket
    constexpr size_t kSocketBytes = 512;
    Prefetch(reinterpret_cast<const char*>(socket) - kBefore / 2, kSocketBytes);
  } else {
    socket->Foresee(frame, step == 3);
  }
  return {nullptr, true};
}

void LightHost::ReceivePacket(const Frame& frame) {
  const auto& ip = wire::At<wire::Ipv4>(frame, wire::kNetwork);
  Log().NoteArrival(frame);
  const auto& echo = wire::At<wire::Echo>(frame, wire::kTransport);
  if (ip.protocol == wire::Ipv4::kIcmp && echo.type == wire::Echo::kRequest) {
    const Remote asker = ReachSenderOf(ip);
    const size_t payload = ip.totalLength - sizeof ip - sizeof echo;
    FramePtr reply = NewEcho(asker, wire::Echo::kReply, echo.identifier, echo.sequence, payload);
    Log().Annotate(*reply, frame.Notes().flow, frame.Notes().data, false);
    Send(std::move(reply), asker);
  } else if (Socket* socket = m_sockets.Find(SocketName::Receiving(frame))) {
    socket->Receive(frame);
  } else if (ip.protocol != wire::Ipv4::kIcmp && m_commons.servers != nullptr) {
    m_commons.servers->OnStray(*this, frame);
  }
}

void LightHost::OnCarrier(Port& port) {
  if (!port.HasCarrier()) m_arp.Flush();
}

}  // namespace weft
