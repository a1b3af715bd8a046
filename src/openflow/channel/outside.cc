#include "openflow/channel/outside.h"

#include <fmt/format.h>
#include <ns3/simulator.h>

#include "openflow/channel/ofctl-view.h"

namespace weft::of {
namespace {

/// How often the sockets are looked at, in simulated time. In real time it bounds the error of a message's
/// time.
constexpr Duration kTick = 250us;
constexpr auto kRetry = 50ms;
/// Of the echoes that lock-step sends for itself.
constexpr uint32_t kEchoId = 0x77656674;

std::chrono::nanoseconds Wall(Duration time) {
  return std::chrono::duration_cast<std::chrono::nanoseconds>(time);
}

}  // namespace

Outside::Outside(Channel& channel, Warnings& warnings)
    : m_channel(channel),
      m_settings(channel.Settings()),
      m_warnings(warnings),
      m_calls(channel.SwitchCount()) {
  if (m_settings.connect) m_address.emplace(*m_settings.connect);
  for (SwitchId id = 1; m_settings.listen && id <= m_calls.size(); ++id) {
    const uint32_t port = m_settings.listen->port + DatapathId(channel.AddressOf(id)) - 1;
    m_listeners.push_back(Socket::Listen({m_settings.listen->host, static_cast<uint16_t>(port)}));
  }
  m_tick.Set(Now() + kTick);
}

Outside::~Outside() {
  for (Visitor& visitor : m_visitors) visitor.datapath.Detach(visitor);
}

void Outside::Begin() { m_epoch.emplace(WallClock::now(), Now()); }

std::optional<std::string> Outside::Failure() const {
  if (!m_settings.connect || m_calls.empty() || m_handshake.IsDone()) return std::nullopt;
  return fmt::format("no switch completed a handshake with the controller at {}: {}",
                     Codec<SocketAddress>::Write(*m_settings.connect), m_handshake.Obstacle());
}

void Outside::Visitor::Carry(Message&& message, Duration /*sent*/) {
  if (message.version == kVersion10) return stream.Write(message);
  for (const std::string& lack : FitForOfctl(message))
    datapath.Remark(fmt::format("left entries out of a dump, because ovs-ofctl cannot decode {}", lack));
  stream.Write(message);
}

void Outside::Dial(SwitchId id) {
  m_calls[id - 1].wanted = true;
  m_awaited = true;
  m_tick.Set(Now());
}

void Outside::HangUp(SwitchId id) { m_calls[id - 1] = {}; }

void Outside::Tick() {
  m_tick.Set(Now() + kTick);
  if (std::exchange(m_awaited, false) && !IsRealTime()) AwaitController();
  WallClock::time_point due;
  if (IsRealTime()) due = m_epoch->first + Wall(Now() - m_epoch->second);
  if (IsRealTime() && WallClock::now() > due + 1s)
    WarnOnce(m_warned.behind,
             "the simulation fell more than a second behind the wall clock; set controller.clock = "
             "\"lock-step\" if it need not run in real time");
  do {
    Exchange(due);
    PassOn();
  } while (WallClock::now() < due);
  // The loop polls by its count of events, and here each of them can take long.
  if (WallClock::now() > m_polled + kRetry) IsInterrupted();
}

bool Outside::IsInterrupted() {
  m_polled = WallClock::now();
  detail::Poll();
  return ns3::Simulator::IsFinished();
}

void Outside::AwaitController() {
  const auto start = WallClock::now();
  const std::string address = Codec<SocketAddress>::Write(*m_settings.connect);
  bool said = false;
  const auto unanswered = [](const Call& call) { return call.wanted && !call.stream; };
  while (std::any_of(m_calls.begin(), m_calls.end(), unanswered) && !IsInterrupted()) {
    if (WallClock::now() > start + Wall(m_settings.patience)) {
      return WarnOnce(
          m_warned.absent,
          fmt::format("no controller answered at {} within {} (controller.patience); the run went on "
                      "while the switches kept trying",
                      address, ToString(m_settings.patience)));
    }
    if (WallClock::now() > start + 1s && !std::exchange(said, true))
      fmt::print(stderr, "weft: waiting for a controller at {}\n", address);
    Exchange(WallClock::now() + kRetry / 5);
  }
}

/// A controller's timers can send frames faster than lock-step can wait for the answers to their packet-ins.
/// The channel would then never be idle, and time 0 would never come.
bool Outside::IsOverdueToBegin() {
  if (m_settings.clock != ControllerSettings::Clock::RealTime) return false;
  if (!m_firstPacketIn) m_firstPacketIn = WallClock::now();
  if (WallClock::now() < *m_firstPacketIn + Wall(m_settings.patience)) return false;
  WarnOnce(m_warned.busy, fmt::format("the controller was still answering packet-ins after {} "
                                      "(controller.patience), so the run began without waiting for more",
                                      ToString(m_settings.patience)));
  return true;
}

void Outside::OnMessage(SwitchId from, Message&& message) {
  Call& call = m_calls[from - 1];
  if (!call.stream) return;
  call.stream->Write(message);
  m_handshake.NotePassed(message);
  if (!IsRealTime() && !(message.As<PacketIn>() != nullptr && IsOverdueToBegin())) AwaitAnswer(from);
  PassOn();
}

/// OpenFlow has no way to say "that is all". An echo shows that the controller has read the message. Its
/// applications may answer after that, so it must return several echoes in a row with nothing between them,
/// and stay silent for a while.
void Outside::AwaitAnswer(SwitchId id) {
  constexpr int kQuietEchoes = 3;
  constexpr size_t kMostAnswers = 2'000'000;
  Call& call = m_calls[id - 1];
  const auto start = WallClock::now();
  auto heard = start;
  int echoes = 0;
  call.echoed = true;
  while (call.stream && !IsInterrupted()) {
    const auto quiet = heard + Wall(m_settings.quietTime);
    const bool answered = call.echoed && echoes >= kQuietEchoes && WallClock::now() >= quiet;
    // A controller that is still starting may return echoes long before it asks anything.
    if (answered && !(m_handshakeAwaited && m_handshake.IsUnderWay())) return;
    if (WallClock::now() > start + Wall(m_settings.patience + m_settings.quietTime) ||
        call.received.size() > kMostAnswers) {
      m_handshakeAwaited = false;
      if (!answered) GiveUp(id);
      return;
    }
    // An echo has a version, so it must wait for the controller's hello.
    const bool mayEcho = !answered && call.echoed && call.stream->HasHeard();
    // The last echo follows the silence, so a controller that was not running meanwhile has its turn.
    if (mayEcho && (echoes + 1 < kQuietEchoes || WallClock::now() >= quiet)) {
      call.echoed = false;
      ++echoes;
      call.stream->Write({EchoRequest{}, kEchoId});
    }
    if (!Exchange(mayEcho && call.echoed ? quiet : WallClock::now() + kRetry)) continue;
    heard = WallClock::now();
    echoes = 0;
  }
}

/// Until there has been a handshake, the other switches have waited just as long, and need not each wait
/// again.
void Outside::GiveUp(SwitchId id) {
  const std::string cause = "it did not finish answering within controller.patience";
  m_handshake.NoteTimeout(m_calls[id - 1].stream->IsWithinMessage());
  Lose(id, cause);
  for (SwitchId other = 1; other <= m_calls.size() && !m_handshake.IsDone(); ++other) {
    const Call& call = m_calls[other - 1];
    if (call.stream && call.received.empty()) Lose(other, cause);
  }
}

/// Waits until a socket is ready or the time has come, but never so long that an interruption would go
/// unheeded. Returns whether the controller said anything.
bool Outside::Exchange(WallClock::time_point until) {
  std::vector<pollfd> sockets;
  for (const Call& call : m_calls)
    sockets.push_back(call.stream ? call.stream->Interest() : pollfd{call.ringing.Descriptor(), POLLOUT, 0});
  for (const Socket& listener : m_listeners) sockets.push_back({listener.Descriptor(), POLLIN, 0});
  for (const Visitor& visitor : m_visitors) sockets.push_back(visitor.stream.Interest());
  const std::chrono::nanoseconds wait = std::clamp<WallClock::duration>(until - WallClock::now(), 0s, kRetry);
  const timespec timeout{wait / 1s, (wait % 1s).count()};
  ppoll(sockets.data(), sockets.size(), &timeout, nullptr);

  bool heard = false;
  for (SwitchId id = 1; id <= m_calls.size(); ++id) heard |= Tend(id, sockets[id - 1].revents != 0);
  for (SwitchId id = 1; id <= m_listeners.size(); ++id) {
    constexpr size_t kMostVisitors = 256;
    Socket socket = sockets[m_calls.size() + id - 1].revents != 0 ? m_listeners[id - 1].Accept() : Socket();
    Datapath& datapath = m_channel.DatapathOf(id);
    if (socket.IsOpen() && datapath.GetSwitch().HasPower() && m_visitors.size() < kMostVisitors)
      m_visitors.emplace_back(datapath, std::move(socket)).Begin(Visitor::Peer::Tool);
  }
  TendVisitors();
  return heard;
}

bool Outside::Tend(SwitchId id, bool ready) {
  Call& call = m_calls[id - 1];
  if (!call.stream) {
    Ring(id, ready);
    return false;
  }
  std::vector<Message> received;
  if (ready) call.stream->Pump(received);
  const size_t before = call.received.size();
  for (Message& message : received) {
    m_handshake.NoteHeard(message);
    const bool own =
        message.xid == kEchoId && (message.As<EchoReply>() != nullptr || message.As<Error>() != nullptr);
    if (own) {
      call.echoed = true;
    } else {
      call.received.push_back(std::move(message));
    }
  }
  if (const std::string fault = call.stream->Fault(); !fault.empty()) {
    m_handshake.NoteFault(fault);
    Lose(id, fault);
  }
  return call.received.size() > before;
}

void Outside::Ring(SwitchId id, bool ready) {
  Call& call = m_calls[id - 1];
  if (call.ringing.IsOpen() && ready) {
    Socket socket = std::move(call.ringing);
    if (!socket.IsConnected()) return m_handshake.NoteRefusal(socket.ConnectError());
    m_handshake.NoteConnection();
    call.stream.emplace(std::move(socket));
    m_channel.Open(id, v10::Interpreter::Peer::Controller);
  } else if (call.wanted && !call.ringing.IsOpen() && WallClock::now() >= call.retry) {
    call.ringing = Socket::Connect(*m_address);
    call.retry = WallClock::now() + kRetry;
    m_handshake.NoteCall();
    if (!call.ringing.IsOpen()) m_handshake.NoteRefusal(call.ringing.ConnectError());
  }
}

void Outside::TendVisitors() {
  m_visitors.remove_if([](Visitor& visitor) {
    const bool powered = visitor.datapath.GetSwitch().HasPower();
    std::vector<Message> received;
    if (powered) visitor.stream.Pump(received);
    for (Message& message : received) visitor.Handle(std::move(message));
    if (powered && visitor.stream.Fault().empty()) return false;
    visitor.datapath.Detach(visitor);
    return true;
  });
}

/// In the order of the switches, so that lock-step does not depend on which socket was read first.
void Outside::PassOn() {
  for (SwitchId id = 1; id <= m_calls.size(); ++id) {
    for (Message& message : std::exchange(m_calls[id - 1].received, {})) {
      m_handshake.NotePassed(message);
      m_channel.Send(id, std::move(message));
    }
  }
}

void Outside::Lose(SwitchId id, const std::string& cause) {
  WarnOnce(m_warned.lost,
           fmt::format("{} lost the controller {}, because {}", Quoted(m_channel.DatapathOf(id).Name()),
                       m_epoch ? "at " + ToString(Now() - m_epoch->second) : "before time 0", cause));
  m_channel.Close(id);
  HangUp(id);
  m_calls[id - 1].wanted = true;
  // Long enough that a controller which takes calls and never answers cannot hold the run for ever.
  m_calls[id - 1].retry = WallClock::now() + 1s;
}

void Outside::WarnOnce(bool& warned, const std::string& warning) {
  if (!std::exchange(warned, true)) m_warnings.push_back(warning);
}

}  // namespace weft::of
