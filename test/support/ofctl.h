#pragma once

// ovs-ofctl as the judge of rules.

#include <atomic>
#include <mutex>
#include <optional>
#include <thread>

#include "openflow/wire/protocol.h"
#include "support/process.h"

namespace weft::test {

/// A stand-in for a switch, on a Unix socket of its own, which keeps what ovs-ofctl sends it. It uses none of
/// Weft's code. Its ports are s1-eth1 to s1-eth8.
class Ofctl {
 public:
  static constexpr uint32_t kPorts = 8;

  Ofctl();
  Ofctl(const Ofctl&) = delete;
  Ofctl& operator=(const Ofctl&) = delete;
  ~Ofctl();

  /// The message that ovs-ofctl makes of a "flow", a "group" or a "meter", with 0 for its transaction.
  /// Nothing if it refuses the rule.
  std::optional<of::Octets> Send(const std::string& kind, const std::string& rule);

 private:
  void Serve();
  bool Answer(int peer);

  TempFolder m_folder;
  int m_listener;
  std::atomic<bool> m_stopping{false};
  std::mutex m_mutex;
  std::optional<of::Octets> m_received;
  std::thread m_server;
};

/// What ovs-ofctl prints for these messages, its complaints included.
std::string OfctlPrint(const of::Octets& messages);

}  // namespace weft::test
