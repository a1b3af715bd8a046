#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fabric/port.h"

namespace weft {

class SharedBuffer;

/// How large the network is, so that a switch can tell a loop from a long path.
struct NetworkSize {
  uint64_t switches = 1000;
  uint64_t ports = 100'000;
};

/// How a switch reaches another.
struct Route {
  MacAddress destination;
  uint64_t cost = 0;
  std::vector<PortNumber> ports;  ///< none if it is unreachable
};

/// A port's part in a spanning tree.
struct PortStatus {
  PortNumber port = 0;
  std::string_view role;
  std::string_view state;
};

/// One entry of a switch's table, as tables.csv shows it.
struct ListedEntry {
  std::string entry;              ///< an address, or a rule as for ovs-ofctl
  std::vector<PortNumber> ports;  ///< those on which it can send a frame
};

/// Declared apart from Switch, so that a hop finds Receive in the same cache line as Arrive.
class SwitchLogic : public PortOwner {
 protected:
  friend class Switch;
  virtual void Receive(FramePtr&& frame, PortNumber in) = 0;
};

/// The base of every scheme's switch. A subclass implements Receive, and ends each frame's stay with Send,
/// Flood, Consume or Drop.
///
/// The base guards the run against a scheme that loops. It drops a frame that has crossed more links than any
/// path has, and it stops the simulator when floods do not end (see Ledger::storm). In a stub it
/// also keeps any scheme from relaying.
class Switch : public Device, public SwitchLogic {
 public:
  static ns3::TypeId GetTypeId();
  Switch();
  ~Switch() override;

  /// Not needed, but it keeps the list of ports next to the switch in memory, which a hop gains by.
  void ExpectPorts(size_t count);
  /// The port gets the next number.
  void AddPort(Port& port);
  PortNumber PortCount() const { return static_cast<PortNumber>(m_ports.size()); }
  Port& GetPort(PortNumber number) const { return *m_ports[number - 1U]; }
  /// Port::HasCarrier, which seldom needs to fetch the port.
  bool HasCarrier(PortNumber number) const { return m_portsDown == 0 || GetPort(number).HasCarrier(); }

  /// The time that a frame spends inside, before the switch decides about it.
  void SetDelay(Duration delay) {
    m_delay = delay;
    NoteManner();
  }
  Duration Delay() const { return m_delay; }
  void SetRandom(Random random) { m_random = random; }
  /// This switch's own stream.
  Random& GetRandom() { return m_random; }
  void SetNetworkSize(NetworkSize size);
  /// The buffer is told which frame the switch is dealing with.
  void SetBuffer(SharedBuffer* buffer);
  /// Whether the frame has crossed so many links that it must have met some switch twice. Only for measuring.
  bool HasCircled(const Frame& frame) const { return frame.Notes().hops > m_seldom->size.switches; }

  /// The switch is inside a server that carries only its own traffic; its last port leads to that server.
  /// Send and Flood then pass what came from outside to no other port.
  void MakeStub() {
    m_stub = true;
    NoteManner();
  }
  bool IsStub() const { return m_stub; }
  /// Whether sending the frame on that port would make a stub relay.
  bool WouldRelay(const Frame& frame, PortNumber out) const {
    return m_stub && frame.Notes().hops >= kHopsFromOutside && out != PortCount();
  }
  /// Tells that guard where a frame came in. Arrive does it; a frame that was made anew from bytes needs it.
  void NoteEntry(Frame& frame, PortNumber in) const {
    if (m_stub && in != PortCount()) frame.Notes().hops = std::max(frame.Notes().hops, kHopsFromOutside);
  }

  /// A switch starts without power. Its links are the caller's to take down.
  void SetPower(bool on);
  bool HasPower() const { return m_power; }

  /// The most forwarding entries that it has held at once.
  virtual uint64_t MostEntries() const { return 0; }
  /// Those that it holds now, if it keeps count.
  virtual uint64_t Entries() const { return MostEntries(); }
  /// The entries that are alive now, for tables.csv; nothing if the switch does not say. It is asked only
  /// while the switch has power, and must change nothing that decides about a frame.
  virtual std::optional<std::vector<ListedEntry>> ListEntries() const { return std::nullopt; }

  /// For routes.csv and ports.csv, if the scheme has such things.
  virtual std::vector<Route> Routes() const { return {}; }
  virtual std::vector<PortStatus> PortStatuses() const { return {}; }
  /// The signatures of the trace sources Route and PortStatus.
  using RouteCallback = void (*)(const Route&);
  using PortStatusCallback = void (*)(const PortStatus&);

  /// Sends a copy on each port with carrier but `in`, which may be 0. The order is random, for it decides
  /// who wins a race between equal paths.
  void Flood(FramePtr frame, PortNumber in) { Flood(std::move(frame), in, m_seldom->everyPort); }
  /// The same, over some of the ports.
  void Flood(FramePtr frame, PortNumber in, const std::vector<PortNumber>& ports);

  void Arrive(FramePtr&& frame, PortNumber in) final;
  void OnCarrier(Port& port) final;

  ns3::Ptr<ns3::Channel> GetChannel() const override;
  bool IsLinkUp() const override { return m_power; }
  /// A switch sends nothing on behalf of its node.
  bool SendFrom(ns3::Ptr<ns3::Packet> packet, const ns3::Address& source, const ns3::Address& destination,
                uint16_t type) override;

 protected:
  virtual void PowerOn() {}
  /// Cancel alarms here, drop frames that are held, and forget what a restart would.
  virtual void PowerOff() {}
  /// The port has lost or regained carrier. Not called without power.
  virtual void PortChanged(PortNumber /*number*/, bool /*up*/) {}

  using Device::Send;
  void Send(FramePtr&& frame, PortNumber out) const {
    if (WouldRelay(*frame, out)) return Drop(std::move(frame), DropReason::Blocked);
    GetPort(out).Transmit(std::move(frame));
  }
  /// For a protocol's own frames, which a full queue does not drop. The protocol must limit their rate.
  void SendControl(FramePtr&& frame, PortNumber out) const {
    if (WouldRelay(*frame, out)) return Drop(std::move(frame), DropReason::Blocked);
    GetPort(out).TransmitReserved(std::move(frame));
  }

  /// For Foresee: the frame will probably leave on this port. Any number will do.
  Forecast Toward(uint32_t out) const { return {out - 1 < m_ports.size() ? &m_ports[out - 1] : nullptr}; }

  void ReportRoute(const Route& route) const { m_seldom->routeTrace(route); }
  void ReportPort(const PortStatus& status) const { m_seldom->portTrace(status); }

  void DoDispose() override;

 private:
  /// A stub's own frames have crossed no link, and its server's only the internal one.
  static constexpr uint16_t kHopsFromOutside = 2;

  /// What an ordinary hop does not need. Without it, a subclass's own members are next to those below.
  struct Seldom {
    explicit Seldom(Switch* owner) : release(Alarm::For<&Switch::Release>(owner)) {}

    std::vector<PortNumber> everyPort;
    std::vector<PortNumber> floodOrder;
    NetworkSize size;
    SharedBuffer* buffer = nullptr;
    FrameQueue delayed;
    std::deque<PortNumber> delayedFrom;
    Alarm release;
    ns3::TracedCallback<const Route&> routeTrace;
    ns3::TracedCallback<const PortStatus&> portTrace;
  };

  void ArriveUnusually(FramePtr&& frame, PortNumber in);
  void Release();
  void ReceiveIntoBuffer(FramePtr&& frame, PortNumber in);
  void NoteManner() { m_direct = m_power && !m_stub && m_delay == 0s && m_seldom->buffer == nullptr; }

  std::vector<Port*> m_ports;  ///< the node keeps them alive
  Duration m_delay{0};
  uint16_t m_mostHops = 2000;
  bool m_power = false;
  bool m_stub = false;
  bool m_direct = false;     ///< a frame that arrives goes straight to Receive
  uint16_t m_portsDown = 0;  ///< no fewer than have no carrier
  Random m_random;
  std::unique_ptr<Seldom> m_seldom;
};

/// The switch inside a host with several links, from the host's own port. Null for any other port.
Switch* InnerSwitch(const Port& port);

}  // namespace weft
