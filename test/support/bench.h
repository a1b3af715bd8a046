#pragma once

#include <gtest/gtest.h>
#include <ns3/simulator.h>

#include <deque>
#include <vector>

#include "engine/event-loop.h"
#include "fabric/link.h"
#include "fabric/switch.h"
#include "fabric/wire/headers.h"

namespace weft::test {

/// The end of a cable: it sends what a test gives it, and records what comes out.
class Probe : public PortOwner {
 public:
  struct Seen {
    Duration at;
    std::vector<uint8_t> bytes;

    template <class Header>
    const Header& At(size_t offset) const {
      return *reinterpret_cast<const Header*>(&bytes[offset]);
    }
    const wire::Ethernet& Ethernet() const { return At<wire::Ethernet>(0); }
  };

  Probe() { port->SetOwner(this, 1); }

  void Send(MacAddress destination, MacAddress source, uint16_t type = wire::Ethernet::kIpv4,
            size_t length = 60) const {
    FramePtr frame = NewFrame(length, 60);
    wire::WriteEthernet(*frame, destination, source, type);
    port->Transmit(std::move(frame));
  }

  /// Takes the frames of one EtherType that have come, and forgets the rest.
  std::vector<Seen> Take(uint16_t type = wire::Ethernet::kIpv4) {
    std::vector<Seen> taken;
    for (const Seen& each : std::exchange(seen, {})) {
      if (each.Ethernet().type == type) taken.push_back(each);
    }
    return taken;
  }

  void Arrive(FramePtr&& frame, PortNumber /*in*/) override {
    seen.push_back({Now(), {frame->Data(), frame->Data() + frame->Stored()}});
    Deliver(std::move(frame));
  }

  ns3::Ptr<Port> port = ns3::CreateObject<Port>();
  ns3::Ptr<Link> link;
  std::vector<Seen> seen;
};

/// A tiny network wired by hand.
class Bench : public testing::Test {
 protected:
  Bench() {
    UseScheduler("wheel");
    theLedger = {};
  }
  ~Bench() override {
    for (const auto& object : m_objects) object->Dispose();
    ns3::Simulator::Destroy();
  }

  /// A probe at the far end of `port`.
  Probe& Plug(Port& port, const LinkProperties& properties = {}) {
    Probe& probe = NewProbe();
    probe.link = ns3::CreateObject<Link>();
    probe.link->Connect(*probe.port, port, properties);
    return probe;
  }

  /// A probe on a new port of the switch.
  Probe& Plug(Switch& device) {
    Port& port = Keep(ns3::CreateObject<Port>());
    device.AddPort(port);
    return Plug(port);
  }

  Probe& NewProbe() {
    Keep(m_probes.emplace_back().port);
    return m_probes.back();
  }

  template <class T>
  T& Keep(ns3::Ptr<T> object) {
    m_objects.emplace_back(object);
    return *object;
  }

  static void Wait(Duration time = 1ms) {
    ns3::Simulator::Stop(ToTime(time));
    ns3::Simulator::Run();
  }

 private:
  std::deque<Probe> m_probes;
  std::vector<ns3::Ptr<ns3::Object>> m_objects;
};

}  // namespace weft::test
