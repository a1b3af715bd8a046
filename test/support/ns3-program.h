#pragma once

#include <gmock/gmock.h>
#include <ns3/config.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-generator.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ipv6-address-generator.h>
#include <ns3/names.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/udp-socket-factory.h>

#include <map>

#include "engine/event-loop.h"
#include "fabric/ledger.h"
#include "settings/error.h"
#include "support/results.h"

namespace weft::test {

/// Datagrams between hosts that have ns-3's stack. It counts what arrives.
class Post {
 public:
  static constexpr uint16_t kPort = 7000;

  explicit Post(const ns3::NodeContainer& hosts) {
    for (uint32_t i = 0; i < hosts.GetN(); ++i) {
      m_sockets.push_back(ns3::Socket::CreateSocket(hosts.Get(i), ns3::UdpSocketFactory::GetTypeId()));
      m_sockets.back()->Bind(ns3::InetSocketAddress(kPort));
      m_sockets.back()->SetRecvCallback(ns3::MakeCallback(&Post::OnDatagram, this));
    }
  }

  void Send(Duration after, uint32_t from, ns3::Ipv4Address to,
            ns3::Ptr<ns3::Packet> packet = ns3::Create<ns3::Packet>(100)) {
    const ns3::Ptr<ns3::Socket> socket = m_sockets[from];
    ns3::Simulator::ScheduleWithContext(socket->GetNode()->GetId(), ToTime(after), &Post::SendNow, socket,
                                        packet, to);
  }

  /// One from each host to each other. Returns how many that is.
  size_t SendBetweenAll(const ns3::Ipv4InterfaceContainer& interfaces, Duration after = 0s) {
    size_t count = 0;
    for (uint32_t from = 0; from < interfaces.GetN(); ++from) {
      for (uint32_t to = 0; to < interfaces.GetN(); ++to) {
        if (from != to) Send(after + 1ms * static_cast<int64_t>(count++), from, interfaces.GetAddress(to));
      }
    }
    return count;
  }

  std::vector<ns3::Ptr<ns3::Packet>> arrived;
  std::vector<Duration> times;

 private:
  static void SendNow(ns3::Ptr<ns3::Socket> socket, ns3::Ptr<ns3::Packet> packet, ns3::Ipv4Address to) {
    socket->SendTo(packet, 0, ns3::InetSocketAddress(to, kPort));
  }
  void OnDatagram(ns3::Ptr<ns3::Socket> socket) {
    arrived.push_back(socket->Recv());
    times.push_back(Now());
  }

  std::vector<ns3::Ptr<ns3::Socket>> m_sockets;
};

/// A test that is written as a user's main() would be.
class Ns3Program : public testing::Test {
 protected:
  Ns3Program() { theLedger = {}; }
  ~Ns3Program() override {
    Restart();
    for (auto each = m_before.rbegin(); each != m_before.rend(); ++each)
      ns3::Config::SetDefault(each->first, *each->second);
    ns3::RngSeedManager::SetRun(1);
  }

  static void Restart() {
    ns3::Simulator::Destroy();
    ns3::Ipv4AddressGenerator::Reset();
    ns3::Ipv6AddressGenerator::Reset();
    ns3::Names::Clear();
  }

  /// Config::SetDefault, for this test only.
  void SetDefault(const std::string& name, const ns3::AttributeValue& value) {
    const size_t split = name.rfind("::");
    ns3::TypeId::AttributeInformation attribute;
    ASSERT_TRUE(ns3::TypeId::LookupByName(name.substr(0, split))
                    .LookupAttributeByName(name.substr(split + 2), &attribute));
    m_before.emplace_back(name, attribute.initialValue);
    ns3::Config::SetDefault(name, value);
  }

  /// Installs IPv4, with no jitter before an ARP request.
  static ns3::Ipv4InterfaceContainer Address(const ns3::NodeContainer& hosts,
                                             const ns3::NetDeviceContainer& devices,
                                             const char* network = "192.168.0.0") {
    InstallStack(hosts);
    return ns3::Ipv4AddressHelper(network, "255.255.0.0").Assign(devices);
  }

  static void InstallStack(const ns3::NodeContainer& hosts) {
    ns3::InternetStackHelper stack;
    stack.SetIpv4ArpJitter(false);
    stack.SetIpv6StackInstall(false);
    stack.Install(hosts);
  }

  static ns3::NodeContainer Nodes(uint32_t count) {
    ns3::NodeContainer nodes;
    nodes.Create(count);
    return nodes;
  }

  static void RunUntil(Duration time) {
    ns3::Simulator::Stop(ToTime(time - Now()));
    ns3::Simulator::Run();
  }

  /// The message of the InputError that `step` throws.
  template <class Step>
  static std::string ErrorOf(Step step) {
    try {
      step();
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  /// What `step` writes to the standard error.
  template <class Step>
  static std::string WarningsOf(Step step) {
    testing::internal::CaptureStderr();
    step();
    return testing::internal::GetCapturedStderr();
  }

 private:
  std::vector<std::pair<std::string, ns3::Ptr<const ns3::AttributeValue>>> m_before;
};

}  // namespace weft::test
