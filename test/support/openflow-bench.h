#pragma once

#include "openflow/openflow-switch.h"
#include "openflow/syntax/rule-syntax.h"
#include "openflow/wire/codec.h"
#include "support/bench.h"

namespace weft::test {

/// A controller's end of a session, which takes no time. Messages cross the codec both ways.
class Console : public of::Connection {
 public:
  explicit Console(of::Datapath& datapath) : m_datapath(datapath) {
    datapath.Attach(*this);
    heard.clear();
  }
  ~Console() override { m_datapath.Detach(*this); }

  void Send(of::Message&& message) override { heard.push_back(ThroughTheWire(message)); }

  /// Returns the code of the error that the message earns, if any.
  std::optional<of::ErrorCode> Tell(const of::Message& message) {
    m_datapath.Handle(ThroughTheWire(message), *this);
    const std::vector<of::Error> errors = Take<of::Error>();
    return errors.empty() ? std::nullopt : std::optional(errors[0].code);
  }
  /// Rules in the syntax of ovs-ofctl, all of which the switch must take.
  void Add(std::string_view rules) {
    for (const of::RuleLine& line : of::ParseRules(rules, {}))
      EXPECT_EQ(Tell(line.mod), std::nullopt) << line.text;
  }
  template <class Item>
  std::vector<Item> Ask(const of::MultipartRequest& request) {
    Tell(request);
    std::vector<Item> items;
    for (const of::MultipartReply& reply : Take<of::MultipartReply>()) {
      for (const Item& item : std::get<std::vector<Item>>(reply.body)) items.push_back(item);
    }
    return items;
  }

  /// Takes the messages of one kind that have come.
  template <class Kind>
  std::vector<Kind> Take() {
    std::vector<Kind> taken;
    for (of::Message& message : std::exchange(heard, {})) {
      message.As<Kind>() != nullptr ? taken.push_back(*message.As<Kind>())
                                    : heard.push_back(std::move(message));
    }
    return taken;
  }

  std::vector<of::Message> heard;

 private:
  static of::Message ThroughTheWire(const of::Message& message) {
    const of::Octets bytes = of::Encode(message);
    return of::Decode(bytes.data(), bytes.size());
  }

  of::Datapath& m_datapath;
};

/// One OpenFlow switch with three probes and a console.
class OpenFlowBench : public Bench {
 protected:
  static constexpr MacAddress kAlice{0xa};
  static constexpr MacAddress kBob{0xb};

  explicit OpenFlowBench(const of::ControllerSettings& settings = {})
      : device(Keep(ns3::CreateObject<of::OpenFlowSwitch>(settings))) {
    device.SetPower(true);
  }
  ~OpenFlowBench() override { EXPECT_EQ(theLedger.counts.Outstanding(), Frames().InUse() - m_before); }

  /// Sends a frame from Alice to Bob into port 1, and returns how many frames each port gives out.
  std::array<size_t, 3> Try(uint16_t type = wire::Ethernet::kIpv4, size_t length = 60) {
    one.Send(kBob, kAlice, type, length);
    Wait();
    return {std::exchange(one.seen, {}).size(), std::exchange(two.seen, {}).size(),
            std::exchange(three.seen, {}).size()};
  }

  of::OpenFlowSwitch& device;
  Probe& one = Plug(device);
  Probe& two = Plug(device);
  Probe& three = Plug(device);
  Console console{device.GetDatapath()};

 private:
  uint64_t m_before = Frames().InUse();
};

}  // namespace weft::test
