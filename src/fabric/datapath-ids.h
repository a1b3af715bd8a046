#pragma once

#include <optional>
#include <vector>

#include "engine/flat-table.h"
#include "fabric/address.h"

namespace weft {

/// Relates the switches' indexes, which count from 0 with no gaps, to their datapath ids, which users see and
/// may choose. While it is empty, each id is the index plus one.
class DatapathIds {
 public:
  /// The switch gets the next index.
  void Add(uint32_t id) {
    m_indexes[id] = static_cast<uint32_t>(m_ids.size());
    m_ids.push_back(id);
  }

  uint32_t IdAt(uint32_t index) const { return m_ids.empty() ? index + 1 : m_ids[index]; }
  /// None if no switch has that id.
  std::optional<uint32_t> IndexOf(uint32_t id) const {
    if (m_ids.empty()) return id - 1;
    const uint32_t* index = m_indexes.Find(id);
    return index != nullptr ? std::optional(*index) : std::nullopt;
  }

 private:
  std::vector<uint32_t> m_ids;
  FlatTable<uint32_t> m_indexes;
};

}  // namespace weft
