#pragma once

#include "arppath/arp-path.h"

namespace weft {

/// The scheme `tcp-path`: a TcpPathSwitch at every node that forwards.
class TcpPath final : public ArpPath {
 public:
  static RegisteredScheme Registration() { return {"tcp-path", MakeScheme<TcpPath>, NthStyle(20)}; }
  using ArpPath::ArpPath;

  ns3::Ptr<Switch> MakeSwitch(Network& /*network*/, NodeId /*node*/) override;
  std::string WhyNotDivided(Duration /*window*/) const override { return ""; }
  std::string WhyNotAlone() const override {
    return "each switch needs a list of its own hosts, and cannot learn that list on a channel that it "
           "shares with another switch";
  }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;
};

}  // namespace weft
