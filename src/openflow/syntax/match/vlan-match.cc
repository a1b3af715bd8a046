#include "openflow/syntax/match/vlan-match.h"

#include <fmt/format.h>

#include "openflow/syntax/field-syntax.h"

namespace weft::of {
namespace {

constexpr uint16_t kIdBits = 0x0fff;
constexpr uint16_t kVidBits = kIdBits | kVlanPresent;
constexpr uint16_t kPriorityBits = 0xe000;
constexpr uint16_t kTagBits = 0xffff;
constexpr unsigned kPriorityShift = 13;

}  // namespace

void VlanMatch::Set(const FieldName& name, uint16_t value, uint16_t mask) {
  if (name.form == FieldName::VlanTag) return Replace(kTagBits, value, mask);
  const bool priority = name.field == Field::VlanPcp;
  if (mask == 0) {
    // With neither an id nor a priority left, it no longer matters whether there is a tag.
    const bool last = (m_mask & (priority ? kIdBits : kPriorityBits)) == 0;
    return Replace(last ? kTagBits : (priority ? kPriorityBits : kIdBits), 0, 0);
  }
  if (priority) {
    if (mask != 7) throw std::invalid_argument("vlan_pcp cannot have a mask");
    const uint16_t part = kPriorityBits | kVlanPresent;
    return Replace(part, value << kPriorityShift | kVlanPresent, part);
  }
  if (name.form == FieldName::Plain) return Replace(kVidBits, value, mask);
  if (mask != kTagBits) throw std::invalid_argument("dl_vlan cannot have a mask");
  if (value == kTagBits) return Replace(kTagBits, 0, kTagBits);
  Replace(kVidBits,
          kVlanPresent | static_cast<unsigned>(ParseNumber(std::to_string(value), kIdBits, "dl_vlan")),
          kVidBits);
}

void VlanMatch::SetBits(uint16_t value, uint16_t mask) { Replace(mask, value, mask); }

void VlanMatch::Replace(uint16_t part, unsigned value, unsigned mask) {
  const auto newMask = static_cast<uint16_t>((m_mask & ~part) | (mask & part));
  const auto newValue = static_cast<uint16_t>(((m_value & ~part) | (value & part)) & newMask);
  unsigned changed = (m_value ^ newValue) & m_mask & newMask;
  // An id shows that a tag is meant, whatever the bit for it says, and without a tag there is no priority.
  if ((newValue & kIdBits) != 0) changed &= ~kVlanPresent;
  if (m_value == 0 || newValue == 0) changed &= ~kPriorityBits;
  if (changed != 0) throw std::invalid_argument("the VLAN tag is given two different values");
  if ((m_mask & ~newMask) != 0)
    m_remarks.Doubt(
        "a later word about the VLAN tag replaces an earlier one, which is ignored; write only one of the "
        "two");
  m_value = newValue;
  m_mask = newMask;
}

Match VlanMatch::Terms() const {
  const unsigned id = m_value & kVidBits;
  const bool hasPriority = (m_mask & kPriorityBits) != 0;
  const bool lacksBit = id != 0 && (id & kVlanPresent) == 0;
  if (hasPriority && id != 0) {
    if ((m_mask & kPriorityBits) != kPriorityBits)
      throw std::invalid_argument("the priority in vlan_tci cannot have a mask");
    if (lacksBit) {
      m_remarks.Doubt(
          fmt::format("Open vSwitch refuses this rule, because the VLAN id lacks the bit 0x1000; Weft adds "
                      "the bit; write dl_vlan={}",
                      id));
    }
    return {MaskedTerm(Field::VlanVid, id | kVlanPresent, (m_mask & kVidBits) | kVlanPresent),
            {Field::VlanPcp, Wide{m_value} >> kPriorityShift}};
  }
  if (hasPriority && (m_value != 0 || (m_mask & kVlanPresent) == 0)) {
    m_remarks.Doubt(
        "the VLAN priority is ignored, as it is by ovs-ofctl, because the match does not ask for a tag; "
        "write dl_vlan_pcp");
  }
  if (lacksBit && (m_mask & kVlanPresent) != 0)
    m_remarks.Doubt(fmt::format(
        "the rule never matches, because the VLAN id lacks the bit 0x1000; write dl_vlan={}", id));
  if ((m_mask & kVidBits) == 0) return {};
  return {MaskedTerm(Field::VlanVid, id, m_mask & kVidBits)};
}

}  // namespace weft::of
