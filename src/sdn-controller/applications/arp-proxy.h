#pragma once

#include "sdn-controller/application.h"

namespace weft::sdn {

/// Keeps broadcasts out of the fabric. It answers an ARP request for a known host itself. Any other broadcast
/// goes out of every edge port that the sender could reach, and an ARP reply straight to the host that asked.
class ArpProxy : public Application {
 public:
  using Application::Application;

  bool OnQuestion(const Question& question) override;

 protected:
  /// The address that `asker` is told for `target`.
  virtual MacAddress AddressOf(const Host& target, const Host& /*asker*/) { return target.mac; }

 private:
  void Reply(const Host& target, IpAddress targetIp, const Host& asker, IpAddress askerIp);
  void Spread(const Question& question);
};

}  // namespace weft::sdn
