#include "helper/workload/workload-application.h"

#include <fmt/format.h>
#include <ns3/double.h>
#include <ns3/inet-socket-address.h>
#include <ns3/inet6-socket-address.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/tcp-socket-factory.h>
#include <ns3/trace-source-accessor.h>
#include <ns3/uinteger.h>

#include "engine/event-loop.h"
#include "helper/ns3-objects.h"

namespace weft {
namespace {

ns3::Address SocketAddressOf(const ns3::Address& ip, uint16_t port) {
  if (ns3::Ipv4Address::IsMatchingType(ip))
    return ns3::InetSocketAddress(ns3::Ipv4Address::ConvertFrom(ip), port);
  return ns3::Inet6SocketAddress(ns3::Ipv6Address::ConvertFrom(ip), port);
}

uint16_t LocalPortOf(const ns3::Socket& socket) {
  ns3::Address name;
  socket.GetSockName(name);
  if (ns3::InetSocketAddress::IsMatchingType(name))
    return ns3::InetSocketAddress::ConvertFrom(name).GetPort();
  return ns3::Inet6SocketAddress::ConvertFrom(name).GetPort();
}

uint32_t SocketSetting(const ns3::Socket& socket, const char* name) {
  ns3::UintegerValue value;
  socket.GetAttribute(name, value);
  return static_cast<uint32_t>(value.Get());
}

/// ns-3 keeps a closed connection for four minutes, and searches all of them for each segment. A host would
/// also run out of ports.
void ShortenTimeWait(ns3::Socket& socket) {
  constexpr double kUsualSeconds = 120;
  ns3::DoubleValue lifetime;
  if (socket.GetAttributeFailSafe("MaxSegLifetime", lifetime) && lifetime.Get() == kUsualSeconds)
    socket.SetAttribute("MaxSegLifetime", ns3::DoubleValue(0.05));
}

}  // namespace

NS_OBJECT_ENSURE_REGISTERED(WorkloadApplication);

ns3::TypeId WorkloadApplication::GetTypeId() {
  constexpr const char* kSignature = "weft::WorkloadApplication::FlowCallback";
  static const ns3::TypeId id =
      ns3::TypeId("weft::WorkloadApplication")
          .SetParent<Application>()
          .SetGroupName("Weft")
          .AddConstructor<WorkloadApplication>()
          .AddAttribute(
              "LinkRate",
              "The load is a share of this rate. With 0, the helper uses the rate of the host's fastest link",
              ns3::DataRateValue(ns3::DataRate(0)),
              ns3::MakeDataRateAccessor(&WorkloadApplication::m_linkRate), ns3::MakeDataRateChecker())
          .AddAttribute("Port",
                        "The TCP port on which the application receives. With 0, it uses any free port",
                        ns3::UintegerValue(0), ns3::MakeUintegerAccessor(&WorkloadApplication::m_port),
                        ns3::MakeUintegerChecker<uint16_t>())
          .AddTraceSource("FlowStarted", "This host has begun a flow",
                          ns3::MakeTraceSourceAccessor(&WorkloadApplication::m_started), kSignature)
          .AddTraceSource("FlowCompleted", "This host has received the last byte of a flow",
                          ns3::MakeTraceSourceAccessor(&WorkloadApplication::m_completed), kSignature)
          .AddTraceSource("FlowFailed",
                          "A flow of this host has no route or no free port, or its TCP has given up",
                          ns3::MakeTraceSourceAccessor(&WorkloadApplication::m_failed), kSignature);
  return id;
}

void WorkloadApplication::Join(std::shared_ptr<Group> group, size_t member, uint32_t ordinal) {
  m_group = std::move(group);
  m_member = member;
  // ns-3 numbers its own streams as they are made, so its draws would change with the rest of the program.
  const uint64_t seed = Mix(ns3::RngSeedManager::GetSeed()) + ns3::RngSeedManager::GetRun();
  const uint64_t index = uint64_t{ordinal} << 32 | GetNode()->GetId();
  m_arrivals = Random(seed, "arrivals", index);
  m_sizes = Random(seed, "sizes", index);
  m_peers = Random(seed, "peers", index);
}

void WorkloadApplication::DoInitialize() {
  if (!m_group) throw std::logic_error("a WorkloadApplication must be made by WorkloadHelper");
  m_listener = NewSocket(m_port);
  if (!m_listener)
    throw InputError({"weft::WorkloadApplication::Port"},
                     fmt::format("port {} of {} is in use", m_port, NameOf(GetNode())));
  m_listener->Listen();
  m_listener->SetAcceptCallback({}, ns3::MakeCallback(&WorkloadApplication::OnAccepted, this));
  m_group->members[m_member].port = LocalPortOf(*m_listener);
  Application::DoInitialize();
}

void WorkloadApplication::DoDispose() {
  m_listener = nullptr;
  m_ends.clear();
  Application::DoDispose();
}

/// Null if the port is taken.
WorkloadApplication::SocketPtr WorkloadApplication::NewSocket(uint16_t port) const {
  SocketPtr socket = ns3::Socket::CreateSocket(GetNode(), ns3::TcpSocketFactory::GetTypeId());
  ShortenTimeWait(*socket);
  const bool four = ns3::Ipv4Address::IsMatchingType(m_group->members[m_member].ip);
  const ns3::Address any =
      four ? ns3::Address(ns3::Ipv4Address::GetAny()) : ns3::Address(ns3::Ipv6Address::GetAny());
  return socket->Bind(SocketAddressOf(any, port)) == 0 ? socket : nullptr;
}

// Sending.

void WorkloadApplication::AwaitNextFlow() {
  const double meanGap =
      8 * m_group->sizes.Mean() / (m_group->load * static_cast<double>(m_linkRate.GetBitRate()));
  m_next = ns3::Simulator::Schedule(ToTime(FromSeconds(m_arrivals.Exponential(meanGap))),
                                    &WorkloadApplication::StartFlow, this);
}

void WorkloadApplication::StartFlow() {
  AwaitNextFlow();
  const size_t hosts = m_group->members.size();
  const Group::Member& peer = m_group->members[(m_member + 1 + m_peers.Below(hosts - 1)) % hosts];
  const WorkloadFlow flow{
      ++m_group->started,    GetNode()->GetId(), peer.node, m_group->sizes.Quantile(m_sizes.Uniform()),
      ns3::Simulator::Now(), ns3::Time()};
  m_started(flow);

  const SocketPtr socket = NewSocket(0);
  if (!socket) return Fail(flow);
  if (socket->Connect(SocketAddressOf(peer.ip, peer.port)) != 0) {
    // ns-3 frees the port of a socket that listens, but not of one that never connected.
    socket->Listen();
    socket->Close();
    return Fail(flow);
  }
  End& end = m_ends[socket] = {
      {}, flow.id, flow.bytes, std::min(SocketSetting(*socket, "SegmentSize"), socket->GetTxAvailable())};
  socket->GetSockName(end.sender);
  m_group->open[end.sender] = flow;
  const auto failed = ns3::MakeCallback(&WorkloadApplication::OnSenderFailed, this);
  socket->SetConnectCallback(ns3::MakeCallback(&WorkloadApplication::OnConnected, this), failed);
  socket->SetCloseCallbacks(ns3::MakeCallback(&WorkloadApplication::Forget, this), failed);
}

void WorkloadApplication::Fail(WorkloadFlow flow) {
  flow.end = ns3::Simulator::Now();
  m_failed(flow);
}

void WorkloadApplication::OnConnected(SocketPtr socket) {
  socket->SetSendCallback(ns3::MakeCallback(&WorkloadApplication::OnWritable, this));
  OnWritable(socket, 0);
}

/// In whole segments, since ns-3 copies the payload of a segment that spans two writes.
void WorkloadApplication::OnWritable(SocketPtr socket, uint32_t /*room*/) {
  const auto found = m_ends.find(socket);
  if (found == m_ends.end() || found->second.left == 0) return;
  End& end = found->second;
  const uint32_t room = socket->GetTxAvailable();
  const uint32_t bytes =
      end.left <= room ? static_cast<uint32_t>(end.left) : room / end.segment * end.segment;
  if (bytes == 0 || socket->Send(ns3::Create<ns3::Packet>(bytes)) < 0) return;
  end.left -= bytes;
  if (end.left == 0) socket->Close();
}

void WorkloadApplication::Forget(SocketPtr socket) { m_ends.erase(socket); }

void WorkloadApplication::OnSenderFailed(SocketPtr socket) {
  const auto end = m_ends.extract(socket);
  if (!end) return;
  const auto open = m_group->open.find(end.mapped().sender);
  if (open != m_group->open.end() && open->second.id == end.mapped().flow)
    Fail(m_group->open.extract(open).mapped());
}

// Receiving.

void WorkloadApplication::OnAccepted(SocketPtr socket, const ns3::Address& from) {
  const auto open = m_group->open.find(from);
  if (open == m_group->open.end()) {
    socket->Close();
    return;
  }
  m_ends[socket] = {from, open->second.id, open->second.bytes, SocketSetting(*socket, "SegmentSize")};
  socket->SetRecvCallback(ns3::MakeCallback(&WorkloadApplication::OnReadable, this));
  socket->SetCloseCallbacks(ns3::MakeCallback(&WorkloadApplication::OnReceiverClosed, this),
                            ns3::MakeCallback(&WorkloadApplication::Forget, this));
}

void WorkloadApplication::OnReadable(SocketPtr socket) {
  const auto found = m_ends.find(socket);
  if (found == m_ends.end()) return;
  End& end = found->second;
  // A segment at a time, since ns-3 copies the payload to join two.
  while (socket->GetRxAvailable() > 0) end.left -= socket->Recv(end.segment, 0)->GetSize();
  if (end.left > 0) return;
  const auto open = m_group->open.find(end.sender);
  if (open == m_group->open.end() || open->second.id != end.flow) return;
  WorkloadFlow flow = m_group->open.extract(open).mapped();
  flow.end = ns3::Simulator::Now();
  m_completed(flow);
}

void WorkloadApplication::OnReceiverClosed(SocketPtr socket) {
  if (m_ends.erase(socket) > 0) socket->Close();
}

}  // namespace weft
