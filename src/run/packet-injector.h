#pragma once

#include <deque>

#include "hosts/measure/flow-log.h"
#include "network/network.h"
#include "scenario/packet-settings.h"

namespace weft {

/// Sends a scenario's described packets, and finds what became of each.
///
/// They leave and end at the hosts' ports, and the hosts' stacks never see them. At time 0 each host that has
/// a part announces itself by ARP, so that a scheme which learns knows where it is.
class PacketInjector final : FlowWitness {
 public:
  /// The hosts must have their stacks by now. `onAllEnded` is called when every packet has met its fate, or
  /// 10 s after the last was sent.
  PacketInjector(const std::vector<PacketSettings>& packets, Network& network, FlowLog& log,
                 std::function<void()> onAllEnded);
  PacketInjector(const PacketInjector&) = delete;
  PacketInjector& operator=(const PacketInjector&) = delete;
  ~PacketInjector() override;

  bool HasEnded() const { return m_ended; }
  /// A line for each packet whose fate was not the one expected.
  std::vector<std::string> WrongFates() const;
  /// packets.csv.
  std::string Table() const;

 private:
  struct Record {
    bool sent = false;
    bool delivered = false;
    bool asked = false;
    int copies = 0;
    std::optional<DropReason> reason;
    Trail path;
  };

  /// Stands between a host's port and its stack.
  struct Tap final : PortOwner {
    Tap(PacketInjector& all, NodeId node, Port& own)
        : injector(all), host(node), port(own), stack(*own.Owner()) {}
    void Arrive(FramePtr&& frame, PortNumber in) override;
    void OnCarrier(Port& changed) override { stack.OnCarrier(changed); }
    PortOwner& RealOwner() override { return stack; }

    PacketInjector& injector;
    NodeId host;
    Port& port;
    PortOwner& stack;
  };

  /// Packets are numbered on from the last flow. Null for a frame that is not one.
  Record* RecordOf(const FrameNotes& notes);
  void Send(size_t index);
  void Settle(Record& record);
  void End();
  bool AsExpected(size_t index) const;
  std::string FateOf(size_t index) const;

  void OnCopied(const FrameNotes& notes) override;
  void OnDropped(const FrameNotes& notes, DropReason reason) override;
  void OnAsked(const FrameNotes& notes) override;
  void OnRemembered(const FrameNotes& notes) override;
  void OnSentAgain(const FrameNotes& notes) override;
  void OnForgotten(const FrameNotes& notes) override;

  const std::vector<PacketSettings>& m_packets;
  Network& m_network;
  FlowLog& m_log;
  std::function<void()> m_onAllEnded;
  std::vector<Record> m_records;
  std::deque<Tap> m_taps;
  size_t m_settled = 0;
  bool m_ended = false;
  Alarm m_end = Alarm::For<&PacketInjector::End>(this);
};

}  // namespace weft
