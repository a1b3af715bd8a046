#pragma once

#include <utility>
#include <vector>

#include "engine/flat-table.h"
#include "fabric/port.h"

namespace weft {

/// What a switch knows of the far ends of its ports. A port on which a HELLO or a repair has come leads to
/// a switch, and any other to a host.
///
/// It remembers its hosts for good, like a port with a sticky address. Repair depends on that, because a host
/// that only receives may never send another frame.
class Neighbours {
 public:
  void SetPortCount(PortNumber count) { m_ports.resize(count + 1U); }

  void HeardSwitch(PortNumber in) {
    if (!std::exchange(m_ports[in].isSwitch, true)) m_switchPorts.push_back(in);
  }

  void FetchAhead(PortNumber in) const { Prefetch(m_ports.data() + in, 1); }

  /// A host's frame has come in.
  void HeardHost(MacAddress source, PortNumber in) {
    Far& far = m_ports[in];
    if (far.isSwitch || far.lastHost == source) return;
    far.lastHost = source;
    if (PortOfHost(source) == 0) m_hosts[source.bits] = in;
  }

  /// The port of one of this switch's own hosts, or 0.
  PortNumber PortOfHost(MacAddress host) const {
    const PortNumber* port = m_hosts.Find(host.bits);
    return port != nullptr && !m_ports[*port].isSwitch ? *port : 0;
  }

  const std::vector<PortNumber>& SwitchPorts() const { return m_switchPorts; }

  /// Call once each HELLO interval. Returns for how many in a row nothing has come in. Any frame counts as a
  /// sign of life, since a full queue can drop HELLOs.
  uint64_t CountSilence(const Port& port) {
    Far& far = m_ports[port.Number()];
    const bool silent = std::exchange(far.received, port.FramesReceived()) == port.FramesReceived();
    return far.silence = silent ? far.silence + 1 : 0;
  }
  /// What CountSilence last said.
  uint64_t Silence(PortNumber port) const { return m_ports[port].silence; }

 private:
  struct Far {
    bool isSwitch = false;
    MacAddress lastHost;
    uint64_t received = 0;
    uint64_t silence = 0;
  };

  std::vector<Far> m_ports;
  std::vector<PortNumber> m_switchPorts;
  FlatTable<PortNumber> m_hosts;
};

}  // namespace weft
