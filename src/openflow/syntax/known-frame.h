#pragma once

#include "openflow/wire/actions.h"

namespace weft::of {

/// What an entry is sure of about a frame, from its match and its actions so far. ovs-ofctl refuses an action
/// on a header that the frame might not have.
class KnownFrame {
 public:
  explicit KnownFrame(const Match& match);

  /// What the match needs, such as "tcp", to be sure that the frame has this field. Empty if it is sure.
  std::string_view Lacks(Field field) const;
  int Tags() const { return m_tags; }
  void Follow(const Action& action);

 private:
  bool IsIp() const;
  bool Has(Field field) const;

  // Each is 0 unless it is known.
  uint32_t m_type;
  uint32_t m_protocol;
  uint32_t m_icmpType;
  int m_tags;
};

}  // namespace weft::of
