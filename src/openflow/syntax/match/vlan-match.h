#pragma once

#include "openflow/syntax/match/field-names.h"

namespace weft::of {

/// The VLAN part of a match. Five names each give some of the 16 bits of a tag, and a later one can undo an
/// earlier one. Each function throws std::invalid_argument with the cause.
class VlanMatch {
 public:
  explicit VlanMatch(Remarks& remarks) : m_remarks(remarks) {}

  /// A mask of 0 allows any value.
  void Set(const FieldName& name, uint16_t value, uint16_t mask);
  /// Leaves the other bits as they are.
  void SetBits(uint16_t value, uint16_t mask);
  /// On VlanVid and VlanPcp.
  Match Terms() const;

 private:
  /// Replaces the bits of `part`.
  void Replace(uint16_t part, unsigned value, unsigned mask);

  Remarks& m_remarks;
  uint16_t m_value = 0;
  uint16_t m_mask = 0;
};

}  // namespace weft::of
