// A file of rules. Whatever a switch takes must also cross the wire unchanged, and set no VLAN id that
// ovs-ofctl cannot print.

#include "entry.h"
#include "openflow/datapath/tables/tables.h"
#include "openflow/syntax/rule-syntax.h"
#include "openflow/wire/codec.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  of::Tables tables(4, 100);
  for (const of::RuleLine& rule : of::ParseRules(bytes, {"rules", 1})) {
    try {
      tables.Modify(of::Message(rule.mod), 0s);
    } catch (const of::Refusal&) {
      continue;
    }
    const of::Octets wire = of::Encode(rule.mod);
    const of::Message decoded = of::Decode(wire.data(), wire.size());
    Require(decoded.body.index() == rule.mod.body.index() && of::Encode(decoded) == wire);
    const auto* flow = rule.mod.As<of::FlowMod>();
    for (const of::Instruction& instruction : flow != nullptr ? flow->instructions : of::Instructions()) {
      for (const of::Action& action : instruction.actions)
        Require(action.term.field != of::Field::VlanVid || (action.term.value & of::kVlanPresent) != 0);
    }
  }
}
