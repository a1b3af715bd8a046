#pragma once

#include <map>

#include "sdn-controller/application.h"

namespace weft::sdn {

/// Answers what the firewall sends to the controller. Unless the destination is refused, it lets that one
/// connection through in both directions, at every switch that has the entry, until it has been idle for a
/// minute.
class Admission final : public Application {
 public:
  struct Policy {
    std::vector<of::Term> refused;  ///< on Ipv4Dst
    std::vector<SwitchId> switches;
  };
  /// By the cookie of the firewall's entry.
  using Policies = std::map<uint64_t, Policy>;

  Admission(Controller& controller, Policies policies)
      : Application(controller), m_policies(std::move(policies)) {}

  bool OnQuestion(const Question& question) override;
  void OnMessage(SwitchId from, const of::Message& message) override;

 private:
  Policies m_policies;
  std::map<SwitchId, Duration> m_fullUntil;
};

}  // namespace weft::sdn
