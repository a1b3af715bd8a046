#include "virtual-mac/virtual-mac-entries.h"

namespace weft::sdn::vmac {
namespace {

using of::Field;

constexpr uint8_t kForwarding = 1;
constexpr uint64_t kTreeByte = 0xff'0000;
constexpr uint64_t kSwitchByte = 0xff00;
constexpr uint64_t kPortByte = 0xff;

/// An entry of table 0. One of a higher `rank` goes before others that match.
of::FlowMod Rewriting(of::Match match, of::Actions actions, uint16_t rank) {
  of::FlowMod entry = Controller::Entry(std::move(match), std::move(actions));
  entry.priority += rank;
  if (entry.instructions[0].actions.empty()) entry.instructions.clear();
  entry.instructions.push_back({of::Instruction::GotoTable, kForwarding});
  return entry;
}

of::FlowMod Forwarding(of::Match match, of::Actions actions) {
  of::FlowMod entry = Controller::Entry(std::move(match), std::move(actions));
  entry.table = kForwarding;
  return entry;
}

}  // namespace

of::FlowMod TransitEntry() { return Rewriting({{Field::EthSrc, kPrefix, kPrefixMask}}, {}, 0); }

of::Match OnTree(size_t tree) {
  return {{Field::EthSrc, VirtualAddress(tree, 0, 0).bits, kPrefixMask | kTreeByte}};
}

std::vector<of::FlowMod> TreeEntries(size_t tree, const Branching& branching) {
  const of::Term onTree = OnTree(tree)[0];
  std::vector<of::FlowMod> entries;
  for (SwitchId to = 1; to < branching.toward.size(); ++to) {
    if (branching.toward[to] == 0) continue;
    entries.push_back(Forwarding({{Field::EthDst, kPrefix | to << 8, kPrefixMask | kSwitchByte}, onTree},
                                 {of::OutputTo(branching.toward[to])}));
  }
  // A flood that comes in by a port that is not on its tree matches nothing, so it cannot circle.
  for (const PortNumber in : branching.ports) {
    of::Actions outputs;
    for (const PortNumber out : branching.ports) {
      if (out != in) outputs.push_back(of::OutputTo(out));
    }
    if (outputs.empty()) outputs.push_back(of::OutputTo(of::kLocal));
    entries.push_back(Forwarding({{Field::InPort, in}, ToAnyGroup(), onTree}, std::move(outputs)));
  }
  return entries;
}

std::vector<of::FlowMod> DeliveryEntries(const Host& host) {
  const of::Term address{Field::EthDst, VirtualAddress(0, host.at, host.port).bits & ~kTreeByte,
                         kPrefixMask | kSwitchByte | kPortByte};
  const of::Action restore = of::Set(Field::EthDst, host.mac.bits);
  of::FlowMod reply =
      Forwarding({address, {Field::EthType, wire::Ethernet::kArp}, {Field::ArpOp, wire::Arp::kReply}},
                 {restore, of::Set(Field::ArpTha, host.mac.bits), of::OutputTo(host.port)});
  ++reply.priority;
  return {reply, Forwarding({address}, {restore, of::OutputTo(host.port)})};
}

of::FlowMod SourceEntry(const Host& host, size_t tree, bool arp) {
  const uint64_t address = VirtualAddress(tree, host.at, host.port).bits;
  of::Match match{{Field::InPort, host.port}, {Field::EthSrc, host.mac.bits}};
  of::Actions actions{of::Set(Field::EthSrc, address)};
  if (arp) {
    match.emplace_back(Field::EthType, wire::Ethernet::kArp);
    actions.push_back(of::Set(Field::ArpSha, address));
  }
  return Rewriting(std::move(match), std::move(actions), arp ? 1 : 0);
}

of::FlowMod PairEntry(const Host& host, size_t tree, const Host& destination) {
  return Rewriting(Between(host.mac, destination.mac),
                   {of::Set(Field::EthSrc, VirtualAddress(tree, host.at, host.port).bits),
                    of::Set(Field::EthDst, VirtualAddress(tree, destination.at, destination.port).bits)},
                   2);
}

}  // namespace weft::sdn::vmac
