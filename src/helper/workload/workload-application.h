#pragma once

#include <ns3/application.h>
#include <ns3/data-rate.h>
#include <ns3/socket.h>
#include <ns3/traced-callback.h>

#include <map>
#include <memory>

#include "engine/random.h"
#include "traffic/size-distribution.h"

namespace weft {

/// One transfer of a workload.
struct WorkloadFlow {
  uint64_t id = 0;      ///< from 1, within one call of Install
  uint32_t source = 0;  ///< the ns-3 ids of the two nodes
  uint32_t destination = 0;
  uint64_t bytes = 0;  ///< of payload
  ns3::Time start;     ///< when the sender began to connect
  ns3::Time end;       ///< when the last byte was received, or the flow failed

  ns3::Time CompletionTime() const { return end - start; }
};

/// A host's part in a workload; see WorkloadHelper. From its start to its stop it begins TCP flows, as a
/// Poisson process, to other hosts that it draws uniformly. It receives at any time, and finishes what it has
/// begun.
class WorkloadApplication : public ns3::Application {
 public:
  /// What the applications of one workload share.
  struct Group {
    struct Member {
      uint32_t node = 0;
      ns3::Address ip;
      uint16_t port = 0;  ///< 0 until it listens
    };

    SizeDistribution sizes;
    double load = 0;
    std::vector<Member> members = {};
    uint64_t started = 0;
    /// The flows under way, by the address of the sender's socket. It only tells a receiver what it is
    /// timing.
    std::map<ns3::Address, WorkloadFlow> open = {};
  };

  static ns3::TypeId GetTypeId();
  /// The signature of the trace sources FlowStarted, FlowCompleted and FlowFailed.
  using FlowCallback = void (*)(const WorkloadFlow&);

  /// Call it once the application is on its node. `ordinal` tells apart the workloads of one node.
  void Join(std::shared_ptr<Group> group, size_t member, uint32_t ordinal);

 private:
  using SocketPtr = ns3::Ptr<ns3::Socket>;

  /// One end of a flow.
  struct End {
    ns3::Address sender;
    uint64_t flow = 0;
    uint64_t left = 0;  ///< to write, or to receive
    uint32_t segment = 0;
  };

  void DoInitialize() override;
  void DoDispose() override;
  void StartApplication() override { AwaitNextFlow(); }
  void StopApplication() override { m_next.Cancel(); }

  SocketPtr NewSocket(uint16_t port) const;
  void AwaitNextFlow();
  void StartFlow();
  void Fail(WorkloadFlow flow);

  void OnConnected(SocketPtr socket);
  void OnWritable(SocketPtr socket, uint32_t room);
  void Forget(SocketPtr socket);
  void OnSenderFailed(SocketPtr socket);

  void OnAccepted(SocketPtr socket, const ns3::Address& from);
  void OnReadable(SocketPtr socket);
  void OnReceiverClosed(SocketPtr socket);

  std::shared_ptr<Group> m_group;
  size_t m_member = 0;
  ns3::DataRate m_linkRate;
  uint16_t m_port = 0;
  // Each choice has its own stream, so that a change of load leaves the pairs and the sizes as they were.
  Random m_arrivals;
  Random m_sizes;
  Random m_peers;
  ns3::EventId m_next;
  SocketPtr m_listener;
  std::map<SocketPtr, End> m_ends;
  ns3::TracedCallback<const WorkloadFlow&> m_started;
  ns3::TracedCallback<const WorkloadFlow&> m_completed;
  ns3::TracedCallback<const WorkloadFlow&> m_failed;
};

}  // namespace weft
