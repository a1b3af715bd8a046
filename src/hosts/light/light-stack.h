#pragma once

#include <deque>
#include <map>

#include "hosts/host-stack.h"
#include "hosts/light/light-host.h"
#include "hosts/light/tcp-ends.h"

namespace weft {

/// Weft's own ARP, ICMP echo, UDP, TCP and RoCE, working on frames. A flow's server has no end until the
/// first of the flow's frames reaches it.
class LightStack final : public HostStack, LightHost::Servers {
 public:
  /// `settings` must be resolved. It and `log` must outlive the stack.
  LightStack(const std::vector<HostInterface>& hosts, const HostSettings& settings, FlowLog& log,
             uint64_t seed);

  std::unique_ptr<Conversation> Open(FlowId id, Conversation::Listener& listener) override;
  void Crash(uint32_t host) override;
  SenderState SenderOf(FlowId id) override;

 private:
  class Served;
  class TcpConversation;
  class UdpConversation;
  class RdmaConversation;

  void OnStray(LightHost& host, const Frame& frame) override;

  LightHost::Commons m_commons;
  std::map<std::string, HostSettings> m_byControl;  ///< for the flows that have their own
  HostSettings m_forRdma;
  std::deque<LightHost> m_hosts;
  std::deque<TcpEnds> m_tcp;    ///< one for each host
  FlatTable<Served*> m_served;  ///< by flow
};

}  // namespace weft
